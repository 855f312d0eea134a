"""The rows above a table's values, and what they call each column."""

import re
from dataclasses import dataclass

import numpy as np

from dashboard.data.cells.grid import Grid, filled_down, last_where, letter
from dashboard.data.cells.vocabulary import Ints, Kind
from dashboard.data.cells.words import TITLES, is_about_time, looks_like_code, mentions
from dashboard.data.tables.blocks import Block
from dashboard.data.tables.choices import Choices
from dashboard.data.tables.labels import Level

_MOST_ROWS = 40


@dataclass(frozen=True)
class Header:
    """The rows that say something about the columns, the main one among them, and a heading for each column."""

    rows: list[int]
    main: int | None
    headings: list[str]


def find_header(block: Block, numeric: Ints, choices: Choices) -> Header:
    """`numeric` are the columns that hold numbers."""
    grid, first = block.grid, int(block.axis.rows[0])
    rows = [row for row in range(max(first - _MOST_ROWS, 0), first) if (grid.kinds[row, numeric] > Kind.MISSING).any()]
    if grid.turned:
        after = range(block.axis.rows[-1] + 1, min(block.axis.rows[-1] + _MOST_ROWS, grid.height))
        rows = rows or [row for row in after if 2 * (grid.kinds[row, numeric] == Kind.TEXT).sum() > len(numeric)]
        return Header(rows, None, [""] * grid.width)
    chosen = [row for row in range(first) if grid.rows[row] == choices.header]
    if choices.header == -1 or not (rows or chosen):
        return Header([], None, [""] * grid.width)
    main = chosen[0] if chosen else _main_row(block, rows, numeric)
    headings = grid.texts(main, slice(None))
    # A column that the main row leaves blank may be headed in a row next to it.
    for row in [*range(main + 1, first), *([main - 1] if main and np.count_nonzero(grid.codes[main - 1]) > 1 else [])]:
        headings = [own or other for own, other in zip(headings, grid.texts(row, slice(None)), strict=True)]
    return Header(sorted({*rows, main}), main, headings)


def _row_label(block: Block, row: int) -> str:
    return next(filter(None, (block.grid.text(row, column) for column in block.axis.columns)), "")


def _main_row(block: Block, rows: list[int], numeric: Ints) -> int:
    grid = block.grid
    filled = {row: int((grid.kinds[row, numeric] > Kind.MISSING).sum()) for row in rows}
    full = [row for row in rows if filled[row] >= 0.6 * max(filled.values())]
    worded = [row for row in full if (grid.kinds[row, numeric] >= Kind.PART).sum() > filled[row] / 2]
    labels = {row: _row_label(block, row) for row in full}
    titled = [row for row in worded if mentions(labels[row], TITLES)]
    # The row that heads the dates heads the values too, unless it only gives their units or their codes.
    for row in reversed(full):
        texts = grid.texts(row, numeric)
        distinct = len(set(texts)) > 1 or len(numeric) == 1 or len(worded) < 2
        coded = bool(titled) and all(looks_like_code(text) and len(text) > 8 for text in texts)
        if is_about_time(labels[row]) and distinct and not coded and (row in worded or row == full[-1]):
            return row
    if titled:
        return titled[0]
    nearest = _unbroken(grid, worded or full)
    nearest = [row for row in nearest if not all(text[:1] in "([" for text in grid.texts(row, numeric))] or nearest
    unlabelled = [row for row in nearest if not labels[row]]
    if len(nearest) <= 2 and labels[nearest[-1]] and not unlabelled:
        return nearest[-1] if len(numeric) == 1 else max(reversed(nearest), key=lambda row: _merit(grid, row, numeric))
    return max(unlabelled or nearest, key=lambda row: _merit(grid, row, numeric))


def _unbroken(grid: Grid, rows: list[int]) -> list[int]:
    """Those of the rows that no empty row separates from the last."""
    empty = np.flatnonzero(~grid.codes[: rows[-1]].any(axis=1))
    return [row for row in rows if row > empty.max(initial=-1)]


def _merit(grid: Grid, row: int, numeric: Ints) -> tuple[bool, int]:
    texts = set(grid.texts(row, numeric)) - {""}
    readable = sum(not looks_like_code(text) and text[0] not in "([" for text in texts)
    return 2 * readable > len(texts), len(texts)


def levels_of(block: Block, header: Header, columns: Ints) -> list[Level]:
    """Each row of the header as labels for the columns. A merged cell labels all the columns under it."""
    grid, levels = block.grid, []
    if grid.turned and header.rows:
        # Sections may be headed in a column of their own, to the left of the labels.
        for row in sorted({*range(max(header.rows[0] - _MOST_ROWS, 0), header.rows[-1])} - {*header.rows}):
            codes = np.where(np.arange(grid.width) > max(block.axis.columns, default=-1), grid.codes[row], 0)
            levels += _sections(grid, codes, columns)
    fences = np.zeros(grid.width, bool)  # where a heading above begins, past which none below it reaches
    for row in header.rows:
        codes, name = grid.codes[row].copy(), _row_label(block, row)
        codes[[*block.axis.columns]] = 0
        if grid.turned:
            above = max(min(block.axis.columns, default=0) - 1, 0)
            if not name and block.axis.columns and np.count_nonzero(grid.codes[:, above]) > 1:
                name = grid.text(row, above)
            codes[: min(block.axis.columns, default=0)] = 0
            levels += _sections(grid, codes, columns)
        spreads = row < header.rows[-1] and (grid.turned or row <= (header.main or 0) or not name)
        spread = codes[np.maximum(last_where((codes != 0) | fences), 0)] if spreads else codes
        labels = grid.vocabulary.texts[spread[columns]].tolist()
        if spreads and len(np.unique(spread[columns])) < len(columns):
            fences |= np.diff(spread, prepend=0) != 0
        fallback = f"Column {letter(int(grid.rows[row]))}" if grid.turned else f"Heading {len(levels) + 1}"
        if row == header.main and is_about_time(name):
            name = "Measure"
        level = Level(name or fallback, labels, row)
        levels += _split(level) if grid.turned else [level]
    return levels


def _sections(grid: Grid, codes: Ints, columns: Ints) -> list[Level]:
    """A label with nothing beside it heads the rows below it."""
    alone = (codes != 0) & (np.count_nonzero(grid.codes, axis=0) == 1)
    if alone[: columns[-1]].sum() < 2 and not alone[columns[0] : columns[-1]].any():
        return []
    labels = grid.vocabulary.texts[filled_down(np.where(alone, codes, 0))[columns]].tolist()
    repeated = len(set(codes[columns].tolist())) < len(columns)
    return [Level("Section", labels)] if repeated else []


def _split(level: Level) -> list[Level]:
    """Several keys joined in one cell, under their names joined in the same way: unit,geo\\time."""
    names = re.split(r"[,;]", level.name.split("\\")[0])
    parts = [re.split(r"[,;]", label) for label in level.labels] if len(names) > 1 else []
    if not parts or any(len(each) != len(names) for each in parts):
        return [Level(level.name.split("\\")[0].strip(), level.labels, level.source)]
    return [
        Level(name.strip(), [each[place].strip() for each in parts], level.source) for place, name in enumerate(names)
    ]
