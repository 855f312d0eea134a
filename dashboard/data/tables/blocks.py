"""The tables of a sheet: which way their dates run, and where one ends and the next begins."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from dashboard.data.cells.grid import Grid, heading_above
from dashboard.data.cells.span import Span
from dashboard.data.cells.vocabulary import Ints, Kind
from dashboard.data.cells.words import TITLES, TOTALS, is_about_time, mentions, time_unit, words_in
from dashboard.data.dates.parts import written_parts
from dashboard.data.dates.stamps import Stamps
from dashboard.data.tables.axis import Axis, find_axis
from dashboard.data.tables.choices import Choices
from dashboard.data.tables.counted import counting_row, with_start_dates
from dashboard.data.tables.embedded import (
    with_month_of_title,
    with_periods_apart,
    with_year_of_title,
    without_shared_words,
)
from dashboard.errors import InputError

NO_NUMBERS = "There are no numbers to read. The table needs a column or a row of values."
_LIKE_A_DATE = re.compile(r"(?<!\d)(19|20)\d\d(?!\d)|\d[-/.]\d+[-/.]\d")


@dataclass(frozen=True)
class Block:
    """One table, turned if need be so that its dates run down."""

    grid: Grid
    axis: Axis
    notes: tuple[str, ...] = ()
    needs_year: bool = False

    def titles(self) -> list[str]:
        """The lines of words above the values, from the top, with a line labelled as the title first."""
        upright = self.grid.turn() if self.grid.turned else self.grid
        end = min(self.axis.columns, default=0) if self.grid.turned else int(self.axis.rows[0])
        labelled, lines = [], []
        for row in range(max(end - 40, 0), end):
            words = upright.texts(row, np.flatnonzero(upright.kinds[row] == Kind.TEXT))
            if len(words) == 2 and mentions(words[0], TITLES) and np.count_nonzero(upright.codes[row]) == 2:
                labelled.append(words[1])
            elif len(words) == 1 and not is_about_time(words[0]) and not (upright.kinds[row] == Kind.PART).any():
                lines.append(words[0].lstrip("# "))
        return labelled[:1] or [line for line in lines if words_in(line)]


def find_blocks(grid: Grid, choices: Choices, sheet: str | None) -> list[Block]:
    if not grid.numeric.any():  # a log of events, perhaps
        if choices.dates != () and (axis := find_axis(grid.with_ones(), choices)):
            return [Block(grid, axis)]
        raise InputError(NO_NUMBERS)
    layout = choices.options.layout or ("down" if choices.dates else None)
    ways = [way for name, way in (("down", grid), ("across", grid.turn())) if layout in (None, name)]
    found = [Block(way, axis) for way in ways if choices.dates != () and (axis := find_axis(way, choices))]
    if not found and choices.dates != ():
        found = _with_help(grid, choices, sheet)
    if not found:
        return [_undated(grid, choices)]
    if len(found) == 2 and _is_one_period(*(block.axis for block in found)):
        found = found[:1]
    best = max(found, key=lambda block: block.axis.score)
    return [part for block in _side_by_side(best, choices) for part in _one_under_another(block, choices)]


def _is_one_period(down: Axis, across: Axis) -> bool:
    """In one month's rows of a long table, a row's date and its figure would pass for two periods across."""
    return down.stamps.periods == 1 and not down.guessed and len(down.rows) > 1 and across.columns[0] in down.rows


def _with_help(grid: Grid, choices: Choices, sheet: str | None) -> list[Block]:
    """Dates that are incomplete or mixed with words, and can be read once the grid is rewritten."""
    if (apart := with_periods_apart(grid)) and (axis := find_axis(apart.turn(), choices)):
        return [Block(apart.turn(), axis)]
    for way in (grid, grid.turn()):
        if (bare := without_shared_words(way)) and (axis := find_axis(bare[0], choices)):
            return [Block(bare[0], axis, (bare[1],))]
    title = str(choices.options.year) if choices.options.year and not re.search(r"\d{4}", sheet or "") else sheet
    for rewrite in (with_year_of_title, with_start_dates, with_month_of_title):
        if (titled := rewrite(grid, title)) and (axis := find_axis(titled[0], choices)):
            return [Block(titled[0], axis, (titled[1],))]
    return []


def _blocks_in(grids: list[Grid], whole: Block, choices: Choices) -> list[Block]:
    if whole.grid.turned:
        # The chosen header row is the first table's, and the others have their own.
        choices = replace(choices, header=None)
    blocks = [Block(grid, axis, whole.notes) for grid in grids if (axis := find_axis(grid, choices))]
    return blocks if len(blocks) > 1 else [whole]


def _side_by_side(block: Block, choices: Choices) -> list[Block]:
    """Split where a second column of dates begins another table. In a turned grid that is a second row of them."""
    grid, axis = block.grid, block.axis
    if choices.dates:
        return [block]
    main, rows = axis.columns[0], axis.rows
    written, numbers = (grid.kinds == Kind.DATE).sum(axis=0), grid.numeric.sum(axis=0)
    if grid.turned:
        written += (grid.kinds == Kind.PART).sum(axis=0)
    shared = np.isin(grid.codes, grid.codes[rows, main][grid.codes[rows, main] != 0]).sum(axis=0)
    dated = (written > np.maximum(numbers, 1)) | (shared > np.maximum(0.6 * numbers, 2))
    for column in np.flatnonzero(dated).tolist():
        # One date all the way down says when the table was published.
        dated[column] = len(np.unique(grid.codes[rows, column][grid.codes[rows, column] != 0])) != 1
    if not grid.turned and len(axis.columns) == 1 and time_unit(heading := heading_above(grid, main, int(rows[0]))):
        # Years are bare numbers, and a long table may be printed in two halves.
        above = grid.codes[: rows[0]][-3:]
        dated |= (grid.vocabulary.texts[above] == heading).any(axis=0) & (numbers > 0)
    dated[main] = True
    valued = (grid.numeric[rows if grid.turned else slice(None)].sum(axis=0) > 0) & ~dated
    valued[[*axis.columns]] = False
    empty = np.count_nonzero(grid.codes[rows], axis=0) == 0
    cuts = [0]
    for previous, column in pairwise(np.flatnonzero(dated).tolist()):
        between = previous + np.flatnonzero(valued[previous:column])
        if len(between) and valued[column:].any():
            first, second = (words_in(heading_above(grid, each, int(rows[0]))) for each in (previous, column))
            if first == second or grid.turned or empty[between[-1] : column].any():
                cuts.append(int(between[-1]) + 1)
    if len(cuts) == 1:
        return [block]
    return _blocks_in([grid.part(columns=slice(*ends)) for ends in pairwise([*cuts, grid.width])], block, choices)


def _one_under_another(block: Block, choices: Choices) -> list[Block]:
    """Split where words interrupt the rows, and either the periods start again or the headings change."""
    grid, stamps = block.grid, block.axis.stamps
    rows = block.axis.rows[grid.numeric[block.axis.rows].any(axis=1)]
    if grid.turned or not len(rows):
        return [block]
    top, main = np.arange(rows[0]), block.axis.columns[0]
    headers = {grid.codes[row].tobytes() for row in top if np.count_nonzero(grid.codes[row]) > 1}
    worded = np.flatnonzero((grid.kinds == Kind.TEXT).any(axis=1) & ~stamps.dated)
    worded = worded[~grid.numeric[worded].any(axis=1) | (grid.kinds[worded, main] == Kind.TEXT)]
    breaks = [
        row
        for row in worded[(worded > rows[0]) & (worded < rows[-1])].tolist()
        if grid.codes[row].tobytes() not in headers and not is_summary(grid, row)
    ]
    if not breaks:
        return [block]
    runs = np.split(rows, np.unique(np.searchsorted(rows, breaks)).astype(int))
    starts, seen = [0], _identities(block, runs[0])
    for before, run in pairwise(runs):
        gap, periods = np.arange(before[-1] + 1, run[0]), _identities(block, run)
        renamed = any(
            grid.codes[row].tobytes() not in headers and grid.codes[row, main] in (0, *grid.codes[top, main])
            for row in _heading_rows(grid, gap, run)
        )
        if len(periods) > 1 and len(seen) > 1 and (renamed or 2 * len(periods & seen) > len(periods)):
            starts.append(int(gap[0]))
            seen = set()
        seen |= periods
    if len(starts) == 1:
        return [block]
    grids = []
    for start, stop in pairwise([*starts, grid.height]):
        own = rows[(rows >= start) & (rows < stop)]
        headed = start == 0 or len(_heading_rows(grid, np.arange(start, own[0]), own))
        inherited = top[:0] if headed else _heading_rows(grid, top, own)
        grids.append(grid.part(rows=np.r_[inherited, start:stop]))
    return _blocks_in(grids, block, choices)


def _identities(block: Block, rows: Ints) -> set[tuple[int, int, int]]:
    """What each row is about: its period, and a digest of its labels, which in a long table make it distinct."""
    grid, stamps = block.grid, block.axis.stamps
    labels = np.where(grid.kinds[rows] == Kind.TEXT, grid.codes[rows], 0).astype(np.int64)
    # A flag on a few rows is no part of their identity.
    digests = (labels[:, labels.all(axis=0)] ** 2).sum(axis=1)
    moments = stamps.moments[rows].astype(np.int64)
    return set(zip(stamps.spans[rows].tolist(), moments.tolist(), digests.tolist(), strict=True))


def _heading_rows(grid: Grid, candidates: Ints, data: Ints) -> Ints:
    """The rows with words over most of the columns that have numbers in the data."""
    numeric = grid.numeric[data].any(axis=0)
    worded = (grid.kinds[candidates] >= Kind.PART) & numeric
    return candidates[(2 * worded.sum(axis=1) > numeric.sum()) & (np.count_nonzero(grid.codes[candidates], axis=1) > 1)]


def is_summary(grid: Grid, row: int) -> bool:
    """Whether a row is a total or an average."""
    labels = grid.texts(row, np.flatnonzero(grid.kinds[row] == Kind.TEXT)[:4])
    return bool(grid.numeric[row].any()) and any(mentions(label, TOTALS) for label in labels)


def _undated(grid: Grid, choices: Choices) -> Block:
    """Values with no dates are periods 1, 2, 3 and so on."""
    if choices.dates:
        raise InputError(
            "The chosen date column has no dates beside numbers. Choose another (--date-column), "
            "or write the dates like 2024-03-31."
        )
    counting = None if choices.options.layout == "down" else counting_row(grid)
    flat = grid.numeric.any(axis=1).sum() == 1 and grid.numeric.sum() > 3 and counting is None
    if flat and (np.diff(grid.vocabulary.numbers[grid.codes[grid.numeric]]) == 1).all():
        raise InputError("There is a row of headings, but there are no values under it.")
    yearless = _lacks_a_year(grid)
    if counting is not None:
        grid = _under_headings(grid, counting)
    elif choices.options.layout == "across" or (flat and choices.options.layout is None):
        grid = grid.turn()
    held = grid.numeric.sum(axis=1) > 0
    if choices.header is not None and not grid.turned:
        held &= grid.rows > choices.header
    for row in np.flatnonzero(held & (grid.kinds == Kind.TEXT).any(axis=1))[-5:]:
        held[row] = not is_summary(grid, row)
    if not held.any():
        raise InputError("There are no numbers below the header row. Choose another (--header-row).")
    if choices.dates is None:
        _refuse_unread_dates(grid, np.flatnonzero(held))
    inside = np.maximum.accumulate(held) & np.maximum.accumulate(held[::-1])[::-1]
    blank = inside & (np.count_nonzero(grid.codes, axis=1) == 0)
    # In a single column an empty line is an empty cell, unless the whole file is double-spaced.
    kept = inside & ~blank if grid.width > 1 or 3 * blank.sum() > inside.sum() else inside
    days = (np.cumsum(kept) - 1).astype("datetime64[D]").astype("datetime64[s]")
    stamps = Stamps(np.where(kept, Span.DAY, Span.NONE), days, np.zeros(grid.height, dtype=np.int64))
    note = "No dates were found, so the values are numbered 1, 2, 3 in their order."
    if yearless and choices.dates is None:
        note = (
            "The periods have no year, so they are numbered 1, 2, 3. Give the year of the first to date them (--year)."
        )
    return Block(grid, Axis((), stamps.noted(note)), needs_year=yearless and choices.dates is None)


def _lacks_a_year(grid: Grid) -> bool:
    """Whether a row or a column names months, quarters or weeks."""
    parts = grid.kinds == Kind.PART
    lines = grid.codes[int(parts.sum(axis=1).argmax())], grid.codes[:, int(parts.sum(axis=0).argmax())]
    return any((found := written_parts(grid.vocabulary, line)).unit == "month" and found.convincing for line in lines)


def _under_headings(grid: Grid, row: int) -> Grid:
    """The rows under headings that count periods, turned. A column of totals among them is no period."""
    totals = [mentions(heading, TOTALS) for heading in grid.texts(row, slice(None))]
    kept = np.flatnonzero(~(np.array(totals) & grid.numeric[row + 1 :].any(axis=0)))
    return grid.part(rows=slice(row + 1, None)).turn().part(rows=kept)


def _refuse_unread_dates(grid: Grid, rows: Ints) -> None:
    """Labels that look like dates, but cannot be read as dates, must not be dropped in silence."""
    for column in np.flatnonzero((grid.kinds[rows] >= Kind.DATE).mean(axis=0) > 0.5)[:5]:
        labels = grid.texts(rows[:50], column)
        if 2 * sum(bool(_LIKE_A_DATE.search(label)) for label in labels) > len(labels):
            raise InputError(
                f"“{labels[0]}” in {grid.place(rows[0], column)} cannot be read as a date. Write the dates like "
                "2024-03-31, 2024-03 or 2024 Q1, or read the values without dates (--date-column none)."
            )
    if len(rows) < 2:
        raise InputError("No table of dates and values was found. It needs at least two rows of values.")
