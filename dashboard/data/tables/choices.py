"""The user's corrections, turned into positions in one sheet."""

from dataclasses import dataclass

from dashboard.data.cells.grid import Grid, letter
from dashboard.data.reading import NO_COLUMN, ReadOptions
from dashboard.errors import InputError

_HEADING_ROWS = 100


@dataclass(frozen=True)
class Choices:
    """Rows and columns of the file, from 0. None leaves the matter to the reader; a header of -1 means no header."""

    options: ReadOptions
    header: int | None
    dates: tuple[int, ...] | None
    values: tuple[int, ...] | None
    keys: tuple[int, ...] | None
    filters: dict[tuple[int, bool], list[str]]
    """By column, and by whether they are wanted: its labels."""

    @classmethod
    def of(cls, options: ReadOptions, grid: Grid) -> "Choices":
        header = None if options.header_row is None else options.header_row - 1
        if header is not None and header >= grid.height - 1:
            raise InputError(f"There is nothing below row {header + 1}. Choose another header row (--header-row).")
        dates, values, keys = (
            _columns(refs, grid, header) for refs in (options.date_column, options.value_column, options.key_column)
        )
        taken = [*(dates or ()), *(values or ()), *(keys or ())]
        if twice := [column for column in set(taken) if taken.count(column) > 1]:
            raise InputError(f"Column {letter(twice[0])} was given two roles. Give it one.")
        filters: dict[tuple[int, bool], list[str]] = {}
        for text in options.filter:
            ref, sign, label = text.partition("=")
            if not sign or not (found := _columns((ref.removesuffix("!").strip(),), grid, header)):
                raise InputError(
                    f"Write the filter “{text[:60]}” as a column, = or != and a value, such as Region=North."
                )
            filters.setdefault((found[0], not ref.endswith("!")), []).append(label.strip())
        return cls(options, header, dates, values, keys, filters)


def _columns(refs: tuple[str, ...], grid: Grid, header: int | None) -> tuple[int, ...] | None:
    if not refs or refs == (NO_COLUMN,):
        return () if refs else None
    rows = [header] if header is not None and header >= 0 else []
    rows += range(min(grid.height, _HEADING_ROWS))
    headed: dict[str, int] = {}
    for row in rows:
        for column, text in enumerate(grid.texts(row, slice(None))):
            headed.setdefault(text.casefold(), column)
    lettered = {letter(column): column for column in range(grid.width)}
    # A capital letter is a heading only if it is in the header: further down it may be a flag or a key.
    top = {text: column for column, text in enumerate(grid.texts(rows[0], slice(None)))}
    found = []
    for ref in refs:
        tries = (
            top.get(ref),
            lettered.get(ref),
            headed.get(" ".join(ref.split()).casefold()),
            lettered.get(ref.upper()),
        )
        match = next((each for each in tries if each is not None), None)
        if match is None:
            raise InputError(
                f"There is no column “{ref}”. Name it by its heading or by its letter, A to {letter(grid.width - 1)}."
            )
        found.append(match)
    return tuple(dict.fromkeys(found))
