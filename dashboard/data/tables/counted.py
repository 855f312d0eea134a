"""Periods that are only counted: days numbered from a start date, or headings such as W1, W2, W3 with no year."""

import re
from datetime import date
from itertools import pairwise

import numpy as np

from dashboard.data.cells.grid import Grid
from dashboard.data.cells.vocabulary import Kind
from dashboard.data.cells.words import time_unit, words_in
from dashboard.data.dates.column import read_dates
from dashboard.data.dates.parts import written_parts

_LINES_ABOVE, _FIRST_COLUMNS, _FEWEST = 8, 3, 4
_DATE = re.compile(
    r"(?<!\d)((?:19|20)\d\d)[-/.]?(\d\d)[-/.]?(\d\d)(?!\d)|\d\d?[./ -]\w+[./ -](?:19|20)\d\d|\w+ \d\d?, \d{4}"
)
_STEPS = {"day": np.timedelta64(1, "D"), "week": np.timedelta64(7, "D"), "month": np.timedelta64(1, "M")}
_NUMBERED = re.compile(r"(\D*?)0*(\d{1,4})")


def with_start_dates(grid: Grid, _: str | None) -> tuple[Grid, str] | None:
    """For each run 0, 1, 2 or 1, 2, 3 of days, weeks or months under a date: the grid, with them dated; and a note."""
    texts, used = grid.vocabulary.texts[grid.codes], None
    for column in range(min(grid.width, _FIRST_COLUMNS)):
        edges = np.flatnonzero(np.diff(grid.numeric[:, column], prepend=False, append=False))
        start = None
        for top, end in zip(edges[::2].tolist(), edges[1::2].tolist(), strict=True):
            numbers = grid.numbers(slice(top, end), column)
            heading = grid.text(top - 1, column) if top else ""
            unit = next((unit for unit in map(time_unit, words_in(heading)) if unit in _STEPS), None)
            counts = numbers.min() in (0, 1) and numbers.max() <= 10_000 and not (numbers % 1).any()
            if not (unit and counts and end - top >= _FEWEST):
                continue
            if start := _start_above(grid, top - 1) or start:
                first = np.datetime64(start, "M" if unit == "month" else "D")
                texts[top:end, column] = (first + (numbers - numbers.min()).astype(int) * _STEPS[unit]).astype(str)
                used = used or f"The {unit}s are numbered, and were dated from the start date above them, {start}."
    return (grid.rewritten(texts), used) if used else None


def _start_above(grid: Grid, row: int) -> date | None:
    """The earliest of the dates in the lines of words just above a row."""
    found = []
    for line in range(row - 1, max(row - _LINES_ABOVE, 0) - 1, -1):
        if grid.numeric[line, 0]:
            break
        found += [
            "-".join(match.groups()) if match[1] else match[0]
            for match in _DATE.finditer(" ".join(grid.texts(line, slice(None))))
        ]
    if not found:
        return None
    dates = Grid.of(found, [1] * len(found))
    stamps = read_dates(dates, 0, dates.codes[:, 0], None)
    return stamps.moments[stamps.dated].min().item().date() if stamps.dated.any() and not stamps.doubt else None


def counting_row(grid: Grid) -> int | None:
    """The row of headings that count periods over a table whose rows are named, if it has one."""
    for row in range(min(grid.height - 1, 30)):
        below = grid.numeric[row + 1 :].any(axis=1)
        columns = np.flatnonzero(grid.numeric[row + 1 :].any(axis=0) & (grid.codes[row] != 0))
        if len(columns) < _FEWEST:
            continue
        named = np.count_nonzero(grid.kinds[row + 1 :, : columns[-1]] >= Kind.DATE, axis=1)[below] > 0
        parts = written_parts(grid.vocabulary, grid.codes[row, columns])
        counted = (parts.worded and parts.known.mean() > 0.7) or _counts_up(grid.texts(row, columns))
        # Many rows of a few numbered columns, with no names, are variables such as x1 to x5.
        if counted and (named.mean() > 0.8 or parts.worded or below.sum() < len(columns) / 2):
            return row if parts.worded or len(columns) > 8 or parts.known.all() else None
    return None


def _counts_up(headings: list[str]) -> bool:
    matches = [match for heading in headings if (match := _NUMBERED.fullmatch(heading))]
    steps = sum(one[1] == other[1] and int(other[2]) - int(one[2]) == 1 for one, other in pairwise(matches))
    return steps >= max(0.45 * len(headings), _FEWEST - 1)
