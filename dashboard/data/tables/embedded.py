"""Periods that stand among other words: in headings ("pop_2019"), in codes ("CPI-201903") or in a title."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from dashboard.data.cells.grid import Grid, heading_above
from dashboard.data.cells.patterns import pattern
from dashboard.data.cells.vocabulary import Kind, shape_of
from dashboard.data.cells.words import MONTHS, time_unit, words_in
from dashboard.data.reading import quoted
from dashboard.data.timeline import MONTHS as MONTH_LABELS

_HEADER_ROWS = 30
_LABEL_COLUMNS = 30
_LONGEST_DATE = 3
_WORD = re.compile(r"[^\s_;|()\[\]]+")
_YEAR = re.compile(r"(?<![\d.,/-])(?:19|20)\d\d(?!\d|[-/]\d\d[-/])")
_YEAR_INSIDE = re.compile(r"(?:19|20)\d\d")
_LEADING_WORD = re.compile(r"[^\W\d_]{2,}[-_: ]*")
_YEAR_AFTER_WORD = re.compile(r"(?<=[A-Za-z]{2})\.?(?=(?:19|20)\d\d$)")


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


def without_shared_words(grid: Grid) -> tuple[Grid, str] | None:
    """The grid with a column of labels such as CPI-201903 cut down to their periods; and a note."""
    for column in np.flatnonzero((grid.kinds == Kind.TEXT).sum(axis=0) >= 6)[:_LABEL_COLUMNS]:
        codes = np.unique(grid.codes[grid.kinds[:, column] == Kind.TEXT, column])
        labels = [label for label in grid.vocabulary.texts[codes] if _YEAR_INSIDE.search(label)]
        prefixes = Counter(match[0] for label in labels if (match := _LEADING_WORD.match(label)))
        prefix = max(prefixes, key=prefixes.__getitem__, default="")
        if prefixes[prefix] < max(6, 0.7 * len(labels)):
            continue
        labels = [label for label in labels if label.startswith(prefix)]
        # Store 2001, Store 2002 and Store 2003 are not years.
        if all(len(label) - len(prefix) <= 4 for label in labels):
            continue
        texts = grid.vocabulary.texts[grid.codes]
        periods = {label: label.removeprefix(prefix) for label in labels}
        texts[:, column] = [periods.get(text, text) for text in texts[:, column]]
        return grid.rewritten(texts), f"Labels such as “{labels[0]}” were read as dates, without their “{prefix}”."
    return None


def with_year_of_title(grid: Grid, sheet: str | None) -> tuple[Grid, str] | None:
    """For a run of bare months or quarters: the grid, turned so that they run down, with their year; and a note."""
    parts = grid.kinds == Kind.PART
    row, column = int(parts.sum(axis=1).argmax()), int(parts.sum(axis=0).argmax())
    across = len(set(grid.codes[row, parts[row]])) > len(set(grid.codes[parts[:, column], column]))
    # The sheet for a year that has just begun has only a month or two.
    fewest = min(3, int(parts.sum())) if sheet and _YEAR.search(sheet) and parts.any() else 3
    across = across or bool(parts.sum() == 1 and not grid.numeric[row].any())
    if across:
        starts = [(row, int(parts[row].argmax())) for row in np.flatnonzero(parts.sum(axis=1) >= fewest).tolist()]
    else:
        rows = np.flatnonzero(parts[:, column])
        if len(rows) < fewest:
            return None
        starts = [(row, column) for row in rows[np.diff(rows, prepend=-2) > 1].tolist()]
    texts, used, since = grid.vocabulary.texts[grid.codes], list[str](), 0
    for row, column in starts:
        # A run takes the year nearest above it. Failing that, a row repeats the last year, and a column runs on.
        worded = [line for line in range(since, row) if grid.numeric[line].sum() <= 1 and not parts[line].any()]
        titles = [*texts[worded[::-1]].ravel()]
        if across:
            titles = [*texts[row, :column], *titles, *used[-1:]]
        if not used:  # the name of the sheet is surer than a title, which may say when the table was printed
            titles.insert(0, sheet or "")
        if year := next(filter(None, (_YEAR.search(title) for title in titles)), None):
            texts[row, column] += f" {year[0]}"
            used.append(year.string)
        since = row
    if not used:
        return None
    rebuilt = grid.rewritten(texts)
    note = f"The periods have no year of their own, so it was taken from {quoted(list(dict.fromkeys(used)))}."
    return rebuilt.turn() if across else rebuilt, note


def with_month_of_title(grid: Grid, sheet: str | None) -> tuple[Grid, str] | None:
    """For days numbered from 1 under the name of a month: the grid, with the days as dates; and a note."""
    for way in (grid, grid.turn()):
        for column in range(min(way.width, _LABEL_COLUMNS)):
            rows = np.flatnonzero(way.numeric[:, column])
            days = way.numbers(rows, column)
            if not 5 <= len(rows) <= 31 or not np.array_equal(days, np.arange(1, len(rows) + 1)):
                continue
            if time_unit(heading_above(way, column, rows[0])) not in ("day", "date") and not (
                way.turned and len(rows) >= 28
            ):
                continue
            above = grid.vocabulary.texts[grid.codes[: column if way.turned else rows[0]]].ravel()
            for title in (sheet or "", *above):
                if month := _month_in(title):
                    texts = way.vocabulary.texts[way.codes]
                    texts[rows, column] = [f"{day:.0f} {month}" for day in days]
                    note = f"The days have no month of their own, so it was taken from “{title}”."
                    return way.rewritten(texts), note
    return None


def _month_in(title: str) -> str | None:
    """Its one month and year, as in "Mar 2024"."""
    months, year = {MONTHS[word] for word in words_in(title) if word in MONTHS}, _YEAR.search(title)
    return f"{MONTH_LABELS[months.pop() - 1]} {year[0]}" if year and len(months) == 1 else None


def _apart(heading: str) -> tuple[str, str]:
    """The words of a heading, and the period among them: by preference at its end, or else at its start."""
    heading = _YEAR_AFTER_WORD.sub(" ", heading)
    spans = [word.span() for word in _WORD.finditer(heading)]
    for length in range(min(_LONGEST_DATE, len(spans) - 1), 0, -1):
        inner = [spans[first : first + length] for first in range(1, len(spans) - length)]
        for run in (spans[-length:], spans[:length], *inner):
            start, end = run[0][0], run[-1][1]
            found = pattern(shape_of(heading[start:end]))
            if found and found.has_year and (length == 1 or found.worded):
                words = f"{heading[:start].rstrip(' _;|([')} {heading[end:].lstrip(' _;|)]')}"
                return words.strip(" -:,"), heading[start:end]
    return heading, ""
