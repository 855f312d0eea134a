"""A data set as it was read: as a JSON-ready record, as rows, and as text. It needs none of the statistics."""

import re
from collections.abc import Iterator
from math import isnan
from typing import Any

import numpy as np

from dashboard.data.series import Dataset
from dashboard.exports.formats.csv import Row
from dashboard.exports.formats.terminal import note_lines
from dashboard.exports.table import Column, Table

_PARTICULARS = re.compile(r"“[^”]*”|\b[A-Z][a-z][a-z] (?=\d)|[\W\d]")
"""What varies between like notes: quoted names, months, numbers and punctuation."""
_LETTERS_COMPARED, _MOST_LISTED = 32, 3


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
