"""A rectangle of cells that remembers where in the file each came from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from dashboard.data.cells.vocabulary import Floats, Ints, Kind, Mask, Vocabulary, encode
from dashboard.data.cells.words import is_about_time
from dashboard.data.limits import MAX_CELLS
from dashboard.errors import LimitError


@dataclass(frozen=True)
class Grid:
    """`rows` and `columns` are positions in the file, from 0. In a `turned` grid the rows are the file's columns."""

    codes: Ints
    vocabulary: Vocabulary
    rows: Ints
    columns: Ints
    turned: bool = False

    @classmethod
    def of(cls, cells: Sequence[str], widths: Sequence[int]) -> "Grid":
        """From the cells in reading order and the number of them in each row."""
        lengths = np.array(widths, dtype=np.int64)
        height, width = len(lengths), int(lengths.max(initial=0))
        check_size(height, width)
        flat, vocabulary = encode(cells)
        codes = np.zeros((height, width), dtype=np.int32)
        codes[np.arange(width) < lengths[:, None]] = flat
        width = int(np.flatnonzero(codes.any(axis=0)).max(initial=-1)) + 1
        return cls(codes[:, :width], vocabulary, np.arange(height), np.arange(width))

    @property
    def height(self) -> int:
        return len(self.rows)

    @property
    def width(self) -> int:
        return len(self.columns)

    @cached_property
    def kinds(self) -> NDArray[np.int8]:
        return self.vocabulary.kinds[self.codes]

    @cached_property
    def numeric(self) -> Mask:
        return self.kinds == Kind.NUMBER

    def text(self, row: int, column: int) -> str:
        return str(self.vocabulary.texts[self.codes[row, column]])

    def texts(self, rows: Ints | int | slice, columns: Ints | int | slice) -> list[str]:
        """The texts along one row or one column."""
        return self.vocabulary.texts[self.codes[rows, columns]].tolist()

    def numbers(self, rows: Ints | slice, column: int) -> Floats:
        return self.vocabulary.numbers[self.codes[rows, column]]

    def part(self, rows: Ints | slice = slice(None), columns: slice = slice(None)) -> "Grid":
        return replace(self, codes=self.codes[rows, columns], rows=self.rows[rows], columns=self.columns[columns])

    def rewritten(self, texts: NDArray[np.object_]) -> "Grid":
        """Other texts in the same places."""
        rebuilt = Grid.of(texts.ravel().tolist(), [self.width] * self.height)
        return replace(rebuilt, rows=self.rows, columns=self.columns[: rebuilt.width], turned=self.turned)

    def with_ones(self) -> "Grid":
        """With a last column that has the number 1 in every row that has a date."""
        (code,), one = encode(["1"])
        own, arrays = self.vocabulary, ("texts", "kinds", "point", "comma", "numbers")
        longer = {name: np.append(getattr(own, name), getattr(one, name)[code]) for name in arrays}
        vocabulary = Vocabulary(
            shape_ids=np.append(own.shape_ids, len(own.shapes)), shapes=[*own.shapes, "9"], **longer
        )
        codes = np.column_stack([self.codes, len(own.texts) * (self.kinds == Kind.DATE).any(axis=1)])
        return replace(self, codes=codes, vocabulary=vocabulary, columns=np.append(self.columns, self.columns[-1] + 1))

    def turn(self) -> "Grid":
        return Grid(self.codes.T, self.vocabulary, self.columns, self.rows, not self.turned)

    def row_name(self, row: int) -> str:
        """What the user calls this row of the grid: "row 7", or "column C" if the grid is turned."""
        return _name(int(self.rows[row]), is_column=self.turned)

    def column_name(self, column: int) -> str:
        return _name(int(self.columns[column]), is_column=not self.turned)

    def column_title(self, column: int) -> str:
        """A name for a column that has no heading."""
        name = self.column_name(column)
        return name[0].upper() + name[1:]

    def place(self, row: int, column: int) -> str:
        """Where a cell is in the file: "row 7, column C"."""
        return ", ".join(sorted((self.row_name(row), self.column_name(column)), reverse=True))


def _name(position: int, *, is_column: bool) -> str:
    return f"column {letter(position)}" if is_column else f"row {position + 1}"


def letter(column: int) -> str:
    """A column's name in a spreadsheet: A for 0, AA for 26."""
    return (letter(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def heading_above(grid: Grid, column: int, row: int) -> str:
    """The nearest words above a cell; a heading that names a unit of time wins over a line of units below it."""
    above = grid.texts(np.flatnonzero(grid.kinds[:row, column] == Kind.TEXT)[::-1][:3], column)
    return next(filter(is_about_time, above), above[0] if above else "")


def last_where(present: Mask) -> Ints:
    """For each place, the latest one up to it that is present, or -1: indexing with it fills blanks from above."""
    return np.maximum.accumulate(np.where(present, np.arange(len(present)), -1))


def filled_down(codes: Ints) -> Ints:
    return codes[np.maximum(last_where(codes != 0), 0)]


def check_size(height: int, width: int, place: str | None = None) -> None:
    """`place` is the cell or row that makes the table this large."""
    if height * width > MAX_CELLS:
        up_to = f"As far as {place}, the" if place else "The"
        columns = "columns" if width > 1 else "column"
        raise LimitError(
            f"{up_to} table has {height:,} rows and {width:,} {columns}, and the limit is {MAX_CELLS:,} cells. "
            "Delete what is not needed, and any stray cell far from the data."
        )
