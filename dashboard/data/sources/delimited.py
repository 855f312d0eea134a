"""From text to cells: finding the delimiter and splitting by it."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import chain, islice, pairwise

from dashboard.data.cells.grid import Grid, check_size
from dashboard.data.cells.vocabulary import Kind, classify, shape_of
from dashboard.data.cells.words import is_about_time
from dashboard.data.limits import MAX_CELLS, MAX_POINTS, MAX_SERIES, MAX_SPAN
from dashboard.data.sources.aligned import aligned_rows
from dashboard.errors import InputError, LimitError

DELIMITERS = {"tab": "\t", "semicolon": ";", "comma": ",", "bar": "|"}
_SNIFFED_LINES, _SNIFFED_WIDTH = 200, 4000
_SAMPLE_ROWS, _SAMPLE_CHARACTERS, _SAMPLE_PARTS = 2 * MAX_POINTS, 4 << 20, 8
_WIDEST, _WORDS_IN_A_DATE = MAX_SPAN + MAX_SERIES, 3
_LEGIBLE = (Kind.NUMBER, Kind.DATE, Kind.PART)
_DATE_STEPS = {1, 7, 28, 29, 30, 31, 90, 91, 92, 365, 366}


def split(text: str) -> tuple[Grid, str | None]:
    """The cells of a text, and the name of its delimiter: None for a single column."""
    if '"' not in text:  # or a cell might span lines
        check_size(text.count("\n"), 1)
    stated = re.match(r'"?sep=(.)"?[,;]*\n', text)
    names = [name for name, char in DELIMITERS.items() if stated and char == stated[1]]
    delimiter = names[0] if names else _sniff(text)
    if stated:
        text = text[stated.end() - 1 :]
    if delimiter == "spaces":
        lines = text.split("\n")
        if (words := len(max(lines, key=len).split())) > _WORDS_IN_A_DATE * _WIDEST:
            _check_width(words)
        return _grid(aligned_rows(lines)), delimiter
    if delimiter is None:
        return _grid([line.strip().strip('"')] for line in text.split("\n")), None
    try:
        return _grid(_checked(_rows(text, DELIMITERS[delimiter]), delimiter)), delimiter
    except csv.Error as error:
        raise InputError("A quotation mark in the file is never closed. Remove it or add its partner.") from error


def with_plain_line_ends(text: str) -> str:
    if "\r\r\n" in text:  # a line end that was converted twice
        text = re.sub(r"\r+\n", "\n", text)
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _rows(text: str, delimiter: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)


def _grid(rows: Iterable[list[str]]) -> Grid:
    cells: list[str] = []
    widths, widest = [], 0
    for height, row in enumerate(rows, 1):
        cells += row
        widths.append(len(row))
        if len(row) > widest:
            widest = len(row)
            _check_width(widest)
        if height * widest > MAX_CELLS:
            check_size(height, widest, f"row {height:,}")
    return Grid.of(cells, widths)


def _check_width(width: int) -> None:
    """Whichever way the table runs, so many columns are too many series or too many periods."""
    if width > _WIDEST:
        raise LimitError(
            f"A row has {width:,} cells, and the limits are {MAX_SERIES:,} series and {MAX_POINTS:,} values in each. "
            "Keep only the series and years that you need."
        )


def samples_of(text: str) -> list[str]:
    """Whole lines from the top of a long text, and from all through it; unless reading it all is nearly as quick."""
    size = min(_SAMPLE_CHARACTERS, len(text) * _SAMPLE_ROWS // (text.count("\n") + 1))
    if 4 * size > len(text):
        return []
    starts = [0, *(text.find("\n", len(text) * part // _SAMPLE_PARTS) + 1 for part in range(1, _SAMPLE_PARTS))]
    spread = "".join(_whole_lines(text[start : start + size // _SAMPLE_PARTS]) for start in dict.fromkeys(starts))
    return [_whole_lines(text[:size]), spread] if spread else []


def _whole_lines(text: str) -> str:
    return text[: text.rfind("\n") + 1]


def _kind(cell: str) -> Kind:
    return classify(shape_of(" ".join(cell.split())))[0]


def _sniff(text: str) -> str | None:
    """The delimiter that leaves the most text in cells that are numbers or dates."""
    # The top of a file may be all notes, and its foot too.
    every_line = text.split("\n")
    spread = every_line[_SNIFFED_LINES :: max(len(every_line) // _SNIFFED_LINES, 1)]
    sample = "\n".join(line[:_SNIFFED_WIDTH] for line in every_line[:_SNIFFED_LINES] + spread)
    lines = [line for line in shape_of(sample).split("\n") if line.strip()]
    splits: dict[str | None, Iterable[list[str]]] = {
        name: _rows_split_by(char, lines) for name, char in DELIMITERS.items()
    }
    scores = {name: _legible(rows) for name, rows in splits.items()}
    scores[None] = _legible(([line.strip().strip('"')] for line in lines), (Kind.NUMBER,))
    # Spaces also occur inside cells, so they count only where no surer delimiter runs through the text.
    surer = [DELIMITERS[name] for name in ("tab", "semicolon", "bar") if scores[name]]
    # A comma may be inside the numbers. The headings show whether it is.
    headings = [line for line in lines[:20] if "9" not in line]
    if headings and not any("," in line for line in headings):
        scores["comma"] *= 0.75 if "  " in sample else 1
    elif headings and scores["comma"] and _commas(headings[-1]) == _commas(lines[len(lines) // 2]):
        surer.append(",")
    if not any(sum(char in line for line in lines) > 0.6 * len(lines) for char in surer):
        words = ([cell.strip('"') for cell in line.split() if cell[-1] != ","] for line in lines)
        scores["spaces"] = 0.8 * _legible(words, at_least=2)
    best = max(scores, key=lambda name: scores[name])
    if not scores[best]:
        return next((name for name, char in DELIMITERS.items() if char in sample), None)
    if best == "comma" and scores[None] >= 0.9 * scores[best]:
        return None if _is_one_column(sample) else best
    if best is None and scores["comma"] and not _is_one_column(sample):
        return "comma"
    return best


def _rows_split_by(char: str, lines: list[str]) -> Iterator[list[str]]:
    # A line without the delimiter may close a quotation that an earlier line opened.
    kept = [line for line in lines if char in line or line.count('"') % 2]
    return (row for row in csv.reader(kept, delimiter=char, skipinitialspace=True) if len(row) > 1)


def _commas(line: str) -> int:
    """Those outside quotation marks."""
    return re.sub(r'"[^"]*"', "", line).count(",")


def _legible(rows: Iterable[list[str]], kinds: tuple[Kind, ...] = _LEGIBLE, at_least: int = 1) -> float:
    """The length of the cells of these kinds, in the rows that have at least so many of them."""
    is_legible = cache(lambda cell: "\t" not in cell and _kind(cell) in kinds)
    score = 0
    try:
        for row in rows:
            lengths = [len(" ".join(cell.split())) + 1 for cell in row if is_legible(cell)]
            score += sum(lengths) if len(lengths) >= at_least else 0
    except csv.Error:
        return 0
    return score


def _is_one_column(sample: str) -> bool:
    """Whether lines such as 12,5 are single numbers, and not a year or an index followed by a value."""
    rows = [row for row in _rows(sample, ",") if row]
    headings = [row for row in rows if _kind(row[0]) == Kind.TEXT]
    if any(len(row) > 1 for row in headings):
        return False
    firsts = [row[0] for row in rows if row[0].isdecimal() and len(row[0]) < 20]
    steps = [abs(int(later) - int(earlier)) for earlier, later in pairwise(firsts)]
    compact_dates = all(len(first) in (6, 8) and first[:2] in ("19", "20") for first in firsts)
    spaced = sum(step in _DATE_STEPS for step in steps) >= 0.9 * len(steps)
    return not compact_dates and not (spaced and (not headings or all(len(first) >= 4 for first in firsts)))


def _checked(rows: Iterator[list[str]], delimiter: str) -> Iterator[list[str]]:
    """The rows, once it is sure that the headings stand over their own columns and that no row is swallowed."""
    top = list(islice(rows, 2))
    headed = len(top) == 2 and len(top[0]) > 0 and all(_kind(cell) != Kind.NUMBER for cell in top[0])
    headed = headed and _kind(top[0][0]) != Kind.DATE and any(_kind(cell) == Kind.NUMBER for cell in top[1])
    if headed and len(top[1]) == len(top[0]) + 1 and top[1][-1].strip() and _has_row_names(*top):
        top[0].insert(0, "")
    dated = headed and len(top[0]) > 1 and _kind(top[1][0]) in (Kind.DATE, Kind.NUMBER)
    width = len(top[0]) if dated and delimiter == "comma" else None
    number, row = 0, list[str]()
    for number, row in enumerate(chain(top, rows), 1):
        if (
            width
            and len(row) > width
            and re.fullmatch(r"\d+(\.\d+)?", row[width])
            and shape_of(row[0]) == shape_of(top[1][0])
        ):
            raise InputError(
                f"Row {number} has more cells than there are headings: “{','.join(row)[:60]}”. If its numbers have "
                "commas in them, save the file with semicolons or as a workbook; if not, add the missing heading."
            )
        yield row
    if row and len(row[-1]) > 20 and row[-1].count("\n") > 3 and row[-1].endswith("\n"):
        raise InputError(f"A quotation mark in row {number} is never closed. Remove it or add its partner.")


def _has_row_names(headings: list[str], first: list[str]) -> bool:
    """Statistical packages write the names of the rows without a heading."""
    if _kind(first[0]) == Kind.DATE:
        return len(headings) > 1 and not is_about_time(headings[0])
    return first[0] in ("0", "1")
