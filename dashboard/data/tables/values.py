"""The numbers of a table, read with one decimal mark."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from dashboard.data.cells.grid import Grid
from dashboard.data.cells.numbers import spelling
from dashboard.data.cells.vocabulary import Floats, Ints, Kind, Mask
from dashboard.data.reading import AmbiguityError, DecimalMark, quoted


@dataclass(frozen=True)
class Values:
    numbers: Floats
    decimal: DecimalMark
    notes: list[str]


def read_values(grid: Grid, rows: Ints, columns: Ints, decimal: DecimalMark | None, delimiter: str | None) -> Values:
    cells = _Cells(grid, rows, columns)
    notes: list[str] = []
    decimal = decimal or _decimal_mark(cells, delimiter, notes)
    preferred, other = (cells.point, cells.comma) if decimal == "point" else (cells.comma, cells.point)
    if decimal == "comma" and (cells.differ | np.isnan(cells.point) & ~np.isnan(cells.comma)).any():
        notes.append("Numbers were read with a decimal comma.")
    if (strays := np.isnan(preferred) & ~np.isnan(other)).any():
        notes.append(f"Some numbers use the other decimal mark and were read by it, such as {cells.first(strays)}.")
    table = np.full(len(grid.vocabulary.texts), np.nan)
    table[cells.used] = np.where(strays, other, preferred)
    if scaled := _are_scaled(cells, table):
        for shape_id, found in cells.spellings.items():
            table[cells.used[cells.shape_ids == shape_id]] *= found.factor
    notes += _thousands_perhaps(cells, table, np.abs(preferred) < np.abs(other))
    return Values(table[cells.codes], decimal, notes + _repairs(cells, scaled=scaled))


class _Cells:
    """The distinct cells among the values. Each mask here has one entry for each of them."""

    def __init__(self, grid: Grid, rows: Ints, columns: Ints) -> None:
        self.grid, self.rows, self.columns = grid, rows, columns
        self.codes = grid.codes[np.ix_(rows, columns)]
        counts = np.bincount(self.codes.ravel())
        self.used = np.flatnonzero(counts)
        self.counts = counts[self.used]
        self.point, self.comma = grid.vocabulary.point[self.used], grid.vocabulary.comma[self.used]
        self.differ = np.abs(self.point - self.comma) > 0
        self.kinds, self.shape_ids = grid.vocabulary.kinds[self.used], grid.vocabulary.shape_ids[self.used]
        numeric = np.unique(self.shape_ids[self.kinds == Kind.NUMBER]).tolist()
        self.spellings = {each: found for each in numeric if (found := spelling(grid.vocabulary.shapes[each]))}

    def texts(self, which: Mask) -> list[str]:
        return self.grid.vocabulary.texts[self.used[which]].tolist()

    def first(self, which: Mask) -> str:
        """The first such cell and its place, for a message."""
        row, column = divmod(int(np.isin(self.codes, self.used[which]).argmax()), len(self.columns))
        row, column = int(self.rows[row]), int(self.columns[column])
        return f"“{self.grid.text(row, column)}” in {self.grid.place(row, column)}"


def _decimal_mark(cells: _Cells, delimiter: str | None, notes: list[str]) -> DecimalMark:
    points = int((~np.isnan(cells.point) & np.isnan(cells.comma)).sum())
    commas = int((np.isnan(cells.point) & ~np.isnan(cells.comma)).sum())
    if not cells.differ.any() or max(points, commas) > 10 * min(points, commas):
        return "comma" if commas > points else "point"
    if not points and not commas:
        with_comma = cells.differ & (np.abs(cells.point) > np.abs(cells.comma))
        if delimiter == "comma" or (delimiter == "spaces" and not with_comma.any()):
            if with_comma.any():
                notes.append(f"A comma in a number, as in {cells.first(with_comma)}, was read as marking thousands.")
            return "point"
        # 987 among 1.012 and 1.140 shows that the mark stands for thousands.
        plain = np.abs(cells.point[cells.point == cells.comma])
        small = np.minimum(np.abs(cells.point), np.abs(cells.comma))[cells.differ]
        lettered = any(found.scale for found in cells.spellings.values())
        one_mark = with_comma.sum() in (0, cells.differ.sum()) and not lettered
        if one_mark and len(plain) and max(100, 20 * small.min()) <= plain.max() < 1000 and _share_a_column(cells):
            notes.append(f"The mark in numbers such as {cells.first(cells.differ)} was read as marking thousands.")
            return "point" if with_comma.any() else "comma"
        if delimiter == "semicolon" and with_comma.sum() == cells.differ.sum():
            notes.append(
                f"The comma in {cells.first(with_comma)} was taken for a decimal mark, as is usual with semicolons."
            )
            return "comma"
    example = np.arange(len(cells.used)) == cells.differ.argmax()
    point, comma = (f"{values[example][0]:.12g}" for values in (cells.point, cells.comma))
    raise AmbiguityError(
        f"The number {cells.first(example)} is ambiguous, and the other numbers do not settle it. Choose the decimal "
        f"mark: a point makes it {point} (--decimal point), a comma {comma} (--decimal comma).",
        "decimal",
        {"point": f"Decimal point: {point}", "comma": f"Decimal comma: {comma}"},
    )


def _share_a_column(cells: _Cells) -> bool:
    """Whether some series has both marked numbers and plain ones in the hundreds."""
    hundreds = (cells.point == cells.comma) & (np.abs(cells.point) >= 100)
    marked, plain = (np.isin(cells.codes, cells.used[which]).any(axis=0) for which in (cells.differ, hundreds))
    return bool((marked & plain).any())


def _beside_the_rest(marked: Mask, table: Floats) -> Iterator[tuple[int, Floats, Floats]]:
    """The first 200 columns with marked cells: each with the sizes of those, and of its other values but zeros."""
    for column in np.flatnonzero(marked.any(axis=0))[:200].tolist():
        sizes, own = np.abs(table[:, column]), marked[:, column]
        yield column, sizes[own], sizes[~own & (sizes > 0)]


def _thousands_perhaps(cells: _Cells, values: Floats, doubtful: Mask) -> list[str]:
    """5.000 among 4870.5 and 5110.25 was probably typed with a mark for thousands. `values` are indexed by code."""
    if not doubtful.any():
        return []
    marked = np.isin(cells.codes, cells.used[doubtful])
    for column, own, rest in _beside_the_rest(marked, values[cells.codes]):
        if len(rest) > len(own) and rest.min() > 100 * own.max():
            example = cells.first(np.isin(cells.used, cells.codes[marked[:, column], column]))
            return [
                f"{example} was read as a decimal, and is far below the rest of its series. If it means thousands, "
                "remove its mark in the file."
            ]
    return []


def _are_scaled(cells: _Cells, values: Floats) -> bool:
    """1.2K after 980 is twelve hundred. 985K after 980 is a number with a flag. `values` are indexed by code."""
    sure = [each for each, found in cells.spellings.items() if found.surely_scaled]
    if not sure:
        return False
    lettered = np.isin(cells.grid.vocabulary.shape_ids[cells.codes], sure)
    flagged = 0
    for _, own, plain in _beside_the_rest(lettered, values[cells.codes]):
        if len(plain) > max(len(own), 5):
            flagged += 1 if 0.2 < np.median(own) / np.median(plain) < 5 else -1
        else:
            flagged -= 1
    return flagged <= 0


def _repairs(cells: _Cells, *, scaled: bool) -> list[str]:
    vocabulary, kinds, notes = cells.grid.vocabulary, cells.kinds, []
    if (missing := kinds == Kind.MISSING).any():
        notes.append(f"Cells marked {quoted(cells.texts(missing))} were read as missing values.")
    if (unread := kinds > Kind.NUMBER).any():
        more = int(cells.counts[unread].sum()) - 1
        rest = {0: "", 1: ", as was one more"}.get(more, f", as were {more:,} more such cells")
        notes.append(f"{cells.first(unread)} is not a number and was left as a gap{rest}.")
    shapes = {each: vocabulary.shapes[each] for each in cells.spellings}
    repairs = {
        "Letters or marks beside a number were ignored, as in {}.": [
            each for each, found in cells.spellings.items() if found.flagged or (found.scale and not scaled)
        ],
        "Numbers such as {} were multiplied out.": [
            each for each, found in cells.spellings.items() if found.scale and scaled
        ],
        "Numbers in brackets, such as {}, were read as negative.": [
            each for each, shape in shapes.items() if re.match(r"[^9(]*\([^9)]*9", shape)
        ],
        "Percentages such as {} were kept as they stand, not divided by 100.": [
            each for each, shape in shapes.items() if "%" in shape
        ],
    }
    return notes + [note.format(cells.first(np.isin(cells.shape_ids, ids))) for note, ids in repairs.items() if ids]
