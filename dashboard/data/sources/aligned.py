"""Text whose columns are lined up with spaces."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from dashboard.data.cells.words import MONTHS

_MONTH = "(?i:" + "|".join(name for name in MONTHS if name.isascii()) + r")\.?"
_CELL = re.compile(
    rf"""(?:\d[-\d/.]{{7,9}}\ \d\d?:\d\d\S*(?:\ [AP]M)?
    |(?:\d\d?\ )?(?=[A-Za-z]{{3,10}}\.?\ \d){_MONTH}\ (?:\d\d?,\ )?\d{{4}}
    |Q\d\ \d{{4}}|\d{{4}}\ (?:Q\d|[A-Z][A-Za-z]{{2}})(?=\ |$))(?!\S)
    |(?:-?\d*\.\d+|\d{{4}})(?=-\d*\.\d)  # a wide negative number leaves no space before it
    |"[^"]*"|\S+""",
    re.VERBOSE,
)
_FIGURE = re.compile(r'"?[-+($€£]?[.\d]|[-*.:]+$|NaN?$')
_PERIOD = re.compile(rf"(?:{_MONTH}|Q\d)(?: .*\d)?")
Extent = tuple[int, int]


def aligned_rows(lines: list[str]) -> Iterator[list[str]]:
    """The cells of each line. Where a line has too few or too many, their position says which column each is in."""
    lines = [re.sub(r"^[#%]", " ", line.expandtabs()) for line in lines]
    if series := _printed_vector(lines):
        yield from series
        return
    rows = [_CELL.findall(line) for line in lines]
    counts = Counter(len(row) for row in rows[:2000] + rows[-2000:] if _is_data(row))
    if not counts:
        yield from ([line] for line in lines)
        return
    # Labels of several words add cells and blanks remove them, so the usual count is weighed by its size.
    width = max(counts, key=lambda count: counts[count] * count)
    full = [line for line, row in zip(lines, rows, strict=True) if len(row) == width and _is_data(row)]
    extents = _extents(full[:500] + full[-500:])
    for line, row in zip(lines, rows, strict=True):
        if len(row) == width and (extents is None or _is_data(row)):
            cells = row
        elif len(spaced := re.split(r"\s{2,}", line.strip())) == width:
            cells = spaced
        elif extents and len(spaced) == width - 1 > 1 and not line[: extents[0][1]].strip():
            cells = ["", *spaced]
        elif len(row) == width - 1 and all(cell[0] == '"' for cell in row) and not _is_data(row):
            cells = ["", *row]
        elif len(row) == width:
            cells = row
        else:
            cells = _by_position(line, extents) if extents else _by_count(line, row, width)
        yield [cell.strip('"') for cell in cells]


def _is_data(row: list[str]) -> bool:
    figures = sum(bool(_FIGURE.match(cell)) for cell in row)
    figures += bool(figures) and bool(_PERIOD.fullmatch(row[0]))
    return figures >= 2 and 3 * figures >= len(row)


def _extents(lines: list[str]) -> list[Extent] | None:
    """The stretch of the line that each column covers, or None if the columns are not lined up."""
    spans = [[match.span() for match in _CELL.finditer(line)] for line in lines]
    columns = list(zip(*spans, strict=True))
    extents = [(min(start for start, _ in column), max(end for _, end in column)) for column in columns]
    return extents if all(left[1] <= right[0] for left, right in pairwise(extents)) else None


def _by_position(line: str, extents: list[Extent]) -> list[str]:
    cells = [""] * (len(extents) + 1)
    matches = list(_CELL.finditer(line))
    is_data = _is_data([match[0] for match in matches])
    for match in matches:
        overlaps = [min(end, match.end()) - max(start, match.start()) for start, end in extents]
        if sum(overlap > 0 for overlap in overlaps) > 1 and not is_data:
            return [line]
        column = overlaps.index(max(overlaps))
        if is_data and match.start() > extents[-1][1] and cells[column]:
            column += 1
        cells[column] = f"{cells[column]} {match[0]}".strip()
    return cells


def _by_count(line: str, row: list[str], width: int) -> list[str]:
    if _is_data(row):
        # The extra words belong to a label, which is the run of words that the line has.
        words = [place for place, cell in enumerate(row) if not _FIGURE.match(cell)]
        extra = len(row) - width
        if 0 < extra < len(words):
            return [*row[: words[0]], " ".join(row[words[0] : words[0] + extra + 1]), *row[words[0] + extra + 1 :]]
        return row
    return ["", *row] if len(row) == width - 1 > 1 else [line]


def _printed_vector(lines: list[str]) -> list[list[str]]:
    """Values printed in wrapped lines, each led by a position in brackets, perhaps under the year of the first."""
    wrapped = [match[1].split() for line in lines[:20_000] if (match := re.match(r"\s*\[\d+\] (.*)", line))]
    if not wrapped or 2 * len(wrapped) + 8 < sum(bool(line.strip()) for line in lines[:20_000]):
        return []
    values = [value for line in wrapped for value in line]
    top = " ".join(lines[:6])
    start = re.search(r"Start = (\d{4})\b", top)
    if start and re.search(r"Frequency = 1\b", top):
        return [[str(year), value] for year, value in enumerate(values, int(start[1]))]
    return [[value] for value in values]
