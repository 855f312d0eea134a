"""Periods that stand among other words: in headings such as "pop_2019", or in a title such as "Sales 2019"."""

import re
from dataclasses import replace

import numpy as np

from dashboard.data.cells.grid import Grid
from dashboard.data.cells.patterns import pattern
from dashboard.data.cells.vocabulary import Kind, shape_of
from dashboard.data.reading import quoted

_HEADER_ROWS = 30
_LONGEST_DATE = 3
_WORD = re.compile(r"[^\s_()\[\]]+")
_YEAR = re.compile(r"(?<![\d.,/-])(?:19|20)\d\d(?!\d|[-/]\d\d[-/])")
_YEAR_AFTER_WORD = re.compile(r"(?<=[a-z]{2})\.?(?=(?:19|20)\d\d$)")


def with_periods_apart(grid: Grid) -> Grid | None:
    """The grid with such a row of headings made into two, words above periods. None if it has no such row."""
    for row in range(min(grid.height - 1, _HEADER_ROWS)):
        headings = grid.texts(row, slice(None))
        if (grid.kinds[row] == Kind.TEXT).sum() < 3:
            continue
        words, periods = zip(*map(_apart, headings), strict=True)
        if len(set(periods) - {""}) >= 3 and 2 * sum(map(bool, periods)) > sum(map(bool, headings)):
            upper = [word if period else "" for word, period in zip(words, periods, strict=True)]
            lower = [period or word for word, period in zip(words, periods, strict=True)]
            texts = grid.vocabulary.texts[grid.codes]
            cells = [*texts[:row].ravel(), *upper, *lower, *texts[row + 1 :].ravel()]
            rebuilt = Grid.of(cells, [grid.width] * (grid.height + 1))
            return replace(rebuilt, rows=np.insert(grid.rows, row, grid.rows[row]))
    return None


def with_year_of_title(grid: Grid, sheet: str | None) -> tuple[Grid, str] | None:
    """For a run of bare months or quarters: the grid, turned so that they run down, with their year; and a note."""
    parts = grid.kinds == Kind.PART
    row, column = int(parts.sum(axis=1).argmax()), int(parts.sum(axis=0).argmax())
    across = len(set(grid.codes[row, parts[row]])) > len(set(grid.codes[parts[:, column], column]))
    if across:
        starts = [(row, int(parts[row].argmax())) for row in np.flatnonzero(parts.sum(axis=1) >= 3).tolist()]
    else:
        rows = np.flatnonzero(parts[:, column])
        starts = [(row, column) for row in rows[np.diff(rows, prepend=-2) > 1].tolist()] * (len(rows) >= 3)
    texts, used, since = grid.vocabulary.texts[grid.codes], list[str](), 0
    for row, column in starts:
        # A run takes the year nearest above it. Failing that, a row repeats the last year, and a column runs on.
        worded = [line for line in range(since, row) if grid.numeric[line].sum() <= 1 and not parts[line].any()]
        titles = [*texts[row, : column * across], *texts[worded[::-1]].ravel()]
        # The name of the sheet is surer than a title, which may say when the table was printed.
        titles = [*titles, *used[-1:] * across] if used else [sheet or "", *titles]
        if year := next(filter(None, (_YEAR.search(title) for title in titles)), None):
            texts[row, column] += f" {year[0]}"
            used.append(year.string)
        since = row
    if not used:
        return None
    rebuilt = Grid.of(texts.ravel().tolist(), [grid.width] * grid.height)
    note = f"The periods have no year of their own, so it was taken from {quoted(list(dict.fromkeys(used)))}."
    return rebuilt.turn() if across else rebuilt, note


def _apart(heading: str) -> tuple[str, str]:
    """The words of a heading, and the period at its end or its start."""
    heading = _YEAR_AFTER_WORD.sub(" ", heading)
    spans = [word.span() for word in _WORD.finditer(heading)]
    for length in range(min(_LONGEST_DATE, len(spans) - 1), 0, -1):
        for run in (spans[-length:], spans[:length]):
            start, end = run[0][0], run[-1][1]
            found = pattern(shape_of(heading[start:end]))
            if found and found.has_year and (length == 1 or found.worded):
                return (heading[:start].rstrip(" _([") + heading[end:].lstrip(" _)]")).strip(" -:,"), heading[start:end]
    return heading, ""
