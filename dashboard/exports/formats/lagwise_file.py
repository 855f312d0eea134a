"""A saved analysis as one JSON file, with every version and the series that each used, for another installation."""

import json
from collections.abc import Callable, Sequence
from datetime import datetime
from typing import Any, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from dashboard.charts.traces import numbers
from dashboard.data.limits import MAX_SPAN
from dashboard.data.series import Dataset, Series
from dashboard.data.timeline import Timeline
from dashboard.errors import InputError
from dashboard.exports.document import Document, Heading
from dashboard.exports.formats.catalogue import FORMATS
from dashboard.planning.related.knowledge import Packed
from dashboard.planning.series_used import series_used, travelling
from dashboard.storage import saved
from dashboard.storage.database import Database, now, stamp
from dashboard.storage.datasets import store_dataset

ENDING = "lagwise"
_FORMAT = 1


class _Series(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)

    name: str
    calendar: dict[str, Any]
    keys: dict[str, str]
    notes: tuple[str, ...]
    values: list[float | None] = Field(min_length=1, max_length=MAX_SPAN)
    context: Packed | None = None


class _Data(BaseModel):
    name: str
    series: list[_Series] = Field(min_length=1)


class _Version(BaseModel):
    created: datetime
    note: str = Field(max_length=saved.LONGEST_NOTE)
    summary: str
    data: int = Field(ge=0)
    query: str
    document: Document


class _Label(BaseModel):
    kind: Literal["lagwise-analysis"]
    format: int


class _Parcel(_Label):
    name: str
    datasets: list[_Data]
    versions: list[_Version] = Field(min_length=1)


def pack(name: str, issued: Sequence[tuple[saved.Version, str | None]], load: Callable[[str], Dataset]) -> bytes:
    """The other series of a data set stay behind: they may be large, or not meant for the receiver."""
    used: dict[tuple[str, str], dict[str, Series]] = {}
    versions = []
    for version, document in issued:
        if document is None:
            raise InputError("A portfolio run travels as its Excel workbook or CSV, not as a Lagwise file.")
        series, query = travelling(load(version.dataset_id), version.query)
        key = (version.dataset_id, json.dumps(series[0].context and [series[0].name, series[0].context]))
        used.setdefault(key, {}).update({one.name: one for one in series})
        facts: dict[str, Any] = {"note": version.note, "summary": version.summary, "query": query}
        facts["created"], place = version.created or now(), list(used).index(key)
        versions.append(_Version(**facts, data=place, document=Document.model_validate_json(document)))
    datasets = [
        _Data(name=load(key[0]).name, series=[_packed(one) for one in series.values()]) for key, series in used.items()
    ]
    parcel = _Parcel(kind="lagwise-analysis", format=_FORMAT, name=name, datasets=datasets, versions=versions)
    return parcel.model_dump_json().encode()


def _packed(series: Series) -> _Series:
    calendar, values = series.timeline.to_json(), numbers(series.values)
    context = None if series.context is None else Packed.model_validate(series.context)
    return _Series(
        name=series.name, calendar=calendar, keys=series.keys, notes=series.notes, values=values, context=context
    )


Contents = tuple[str, list[Dataset], list[_Version]]


def contents_of(content: bytes) -> Contents:
    """Its name, data sets and versions. It is refused unless all of it can be shown."""
    try:
        if (found := _Label.model_validate_json(content).format) > _FORMAT:
            raise InputError(f"This file is from a newer Lagwise (format {found}). Upgrade Lagwise to open it.")
        parcel = _Parcel.model_validate_json(content)
        datasets = [Dataset(data.name, tuple(map(_unpacked, data.series))) for data in parcel.datasets]
        for version in parcel.versions:
            series_used(datasets[version.data], version.query)
            for kind in FORMATS.values():
                kind.make(version.document, Heading())
        return saved.checked_name(parcel.name), datasets, parcel.versions
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError):
        raise InputError(
            "This is not a Lagwise analysis file, or it is damaged. To forecast a table, upload it on the workbench."
        ) from None


def unpack(database: Database, contents: Contents, owner: str) -> str:
    """Store them as a new saved analysis."""
    name, datasets, packed = contents
    ids = [store_dataset(database, dataset, owner) for dataset in datasets]
    versions = [
        (
            saved.Version(
                dataset_id=ids[one.data],
                query=one.query,
                summary=one.summary,
                note=one.note,
                created=stamp(one.created),
            ),
            one.document.model_dump_json(),
        )
        for one in packed
    ]
    return saved.create(database, name, owner, versions)


def _unpacked(packed: _Series) -> Series:
    values = np.array(packed.values, dtype=float)
    if np.isnan(values[[0, -1]]).any():
        raise ValueError("a series begins or ends with a gap")
    context = None if packed.context is None else packed.context.model_dump(mode="json", exclude_defaults=True)
    return Series(packed.name, values, Timeline.from_json(packed.calendar), packed.keys, packed.notes, context=context)
