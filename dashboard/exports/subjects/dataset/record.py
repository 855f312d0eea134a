"""A data set as it was read: as a JSON-ready record, as rows, and as text. It needs none of the statistics."""

import re
from collections.abc import Iterator
from math import isnan
from typing import Any

import numpy as np

from dashboard.data.series import Dataset
from dashboard.exports.formats.csv import Row
from dashboard.exports.formats.terminal import columns, note_lines

_PARTICULARS = re.compile(r"“[^”]*”|\b[A-Z][a-z][a-z] (?=\d)|[\W\d]")
_TELLING, _FEW = 32, 3


def dataset_record(dataset: Dataset) -> dict[str, Any]:
    listed = [
        {
            "name": series.name,
            "frequency": series.timeline.frequency.name,
            "keys": series.keys,
            "dates": series.timeline.iso(range(len(series))),
            "values": [None if isnan(value) else value for value in series.values.tolist()],
        }
        for series in dataset.series
    ]
    return {"series": listed, "notes": all_notes(dataset)}


def dataset_rows(dataset: Dataset) -> Iterator[Row]:
    yield "series", "date", "value"
    for series in dataset_record(dataset)["series"]:
        yield from ((series["name"], *point) for point in zip(series["dates"], series["values"], strict=True))


def overview(dataset: Dataset) -> list[tuple[str, ...]]:
    """A row of headings, and one for each series. The first four columns are words."""
    rows: list[tuple[str, ...]] = [("Series", "Frequency", "From", "To", "Values", "Gaps")]
    for series in dataset.series:
        timeline, gaps = series.timeline, int(np.isnan(series.values).sum())
        first, last = timeline.labels([0, len(series) - 1])
        rows.append((series.name, timeline.frequency.name, first, last, f"{len(series) - gaps:,}", f"{gaps:,}"))
    return rows


def dataset_text(dataset: Dataset) -> str:
    layout = [dataset.reading.layout, ""] if dataset.reading else []
    return "\n".join([*layout, *columns(overview(dataset), text_columns=4), *note_lines(all_notes(dataset))])


def all_notes(dataset: Dataset) -> list[str]:
    problems = [series.problem for series in dataset.series if series.problem]
    return [*dataset.notes, *series_notes(dataset), *_once_each([("", problem) for problem in problems])]


def series_notes(dataset: Dataset) -> list[str]:
    return _once_each([(f"{series.name}: ", note) for series in dataset.series for note in series.notes])


def _once_each(notes: list[tuple[str, str]]) -> list[str]:
    """Each under its series' name. Many that differ only in their names, numbers and dates are said once."""
    kinds: dict[str, list[str]] = {}
    for name, note in notes:
        kinds.setdefault(_PARTICULARS.sub("", note)[:_TELLING], []).append(name + note)
    return [
        note
        for alike in kinds.values()
        for note in (
            alike if len(alike) <= _FEW else [f"{alike[0]} The like holds for {len(alike) - 1:,} more series."]
        )
    ]
