"""A data set as it was read: as a JSON-ready record, as rows, and as text. It needs none of the statistics."""

import json
import re
from collections.abc import Iterator

import numpy as np

from dashboard.charts.traces import numbers
from dashboard.data.series import Dataset, Series
from dashboard.exports.formats.csv import Row
from dashboard.exports.formats.terminal import note_lines
from dashboard.exports.record import Record, Shape, Unpromised
from dashboard.exports.table import Column, Table

_PARTICULARS = re.compile(r"“[^”]*”|\b[A-Z][a-z][a-z] (?=\d)|[\W\d]")
"""What varies between like notes: quoted names, months, numbers and punctuation."""
_LETTERS_COMPARED, _MOST_LISTED = 32, 3


class ReadSeries(Shape):
    name: str
    frequency: str
    keys: Unpromised[dict[str, str]]
    dates: list[str]
    values: list[float | None]


class ReadData(Shape):
    series: list[ReadSeries]
    notes: list[str]


def _read(series: Series) -> Record:
    dates, frequency = series.timeline.iso(range(len(series))), series.timeline.frequency.name
    return ReadSeries.record(series, frequency=frequency, dates=dates, values=numbers(series.values))


def dataset_record(dataset: Dataset) -> Record:
    return ReadData.record(series=[_read(one) for one in dataset.series], notes=all_notes(dataset))


def dataset_json(dataset: Dataset, **leading: str) -> Iterator[str]:
    """The record's text, a series at a time. With every gap written out, that of a small file can be gigabytes."""
    yield json.dumps(leading | {"series": []}).removesuffix("]}")
    for place, series in enumerate(dataset.series):
        yield ("," if place else "") + json.dumps(_read(series))
    yield f'], "notes": {json.dumps(all_notes(dataset))}}}'


def dataset_rows(dataset: Dataset) -> Iterator[Row]:
    yield "series", "date", "value"
    for series in map(_read, dataset.series):
        yield from ((series["name"], *point) for point in zip(series["dates"], series["values"], strict=True))


def overview(dataset: Dataset) -> Table:
    listed = dataset.series
    return Table.of(
        Column("Series", [one.name for one in listed]),
        Column("Frequency", [one.timeline.frequency.name for one in listed]),
        Column("From", [one.timeline.label(0) for one in listed]),
        Column("To", [one.timeline.label(len(one) - 1) for one in listed]),
        Column("Values", [int((~np.isnan(one.values)).sum()) for one in listed], "count"),
        Column("Gaps", [int(np.isnan(one.values).sum()) for one in listed], "count"),
    )


def dataset_text(dataset: Dataset) -> str:
    layout = [dataset.reading.layout, ""] if dataset.reading else []
    return "\n".join([*layout, *overview(dataset).lines(), *note_lines(all_notes(dataset))])


def all_notes(dataset: Dataset) -> list[str]:
    problems = [series.problem for series in dataset.series if series.problem]
    return [*dataset.notes, *series_notes(dataset), *_once_each([("", problem) for problem in problems])]


def series_notes(dataset: Dataset) -> list[str]:
    return _once_each([(f"{series.name}: ", note) for series in dataset.series for note in series.notes])


def _once_each(notes: list[tuple[str, str]]) -> list[str]:
    """Each under its series' name. Many that differ only in their names, numbers and dates are said once."""
    kinds: dict[str, list[str]] = {}
    for name, note in notes:
        kinds.setdefault(_PARTICULARS.sub("", note)[:_LETTERS_COMPARED], []).append(name + note)
    said = []
    for alike in kinds.values():
        if len(alike) <= _MOST_LISTED:
            said += alike
        else:
            said.append(f"{alike[0]} The like holds for {len(alike) - 1:,} more series.")
    return said
