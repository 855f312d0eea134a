"""Whatever its layout, a table comes down to observations: a series, a period and a value."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from dashboard.data.cells.vocabulary import Floats, Ints, Mask
from dashboard.data.dates.parts import Parts, refined
from dashboard.data.dates.stamps import Stamps
from dashboard.data.limits import MAX_SERIES
from dashboard.data.reading import Reading
from dashboard.data.records.listing import BLANK, Listing, find_listing
from dashboard.data.tables.account import (
    describe_columns,
    describe_layout,
    describe_records,
    rows_left_out,
    what_was_left_out,
)
from dashboard.data.tables.blocks import NO_NUMBERS, Block
from dashboard.data.tables.choices import Choices
from dashboard.data.tables.folded import find_fold
from dashboard.data.tables.headings import Header, find_header, levels_of
from dashboard.data.tables.labels import Level, combined, joined, keys_from, names_from, needed
from dashboard.data.tables.roles import Roles, numeric_columns
from dashboard.data.tables.values import Values, read_values
from dashboard.errors import InputError, LimitError

_COUNT = "Number of records"


@dataclass(frozen=True)
class Table:
    """`series`, `stamps` and `values` have an entry for each observation; `series` indexes `names` and `keys`."""

    names: list[str]
    keys: list[dict[str, str]]
    series: Ints
    stamps: Stamps
    values: Floats
    dated: bool
    where: Callable[[int], str]
    """The place of an observation in the file."""
    notes: list[str]
    reading: Reading


@dataclass(frozen=True)
class _Groups:
    """The rows, or the columns, that belong to one series: the group of each, and each group's name and keys."""

    of: Ints
    names: list[str]
    keys: list[dict[str, str]]


def read_table(block: Block, choices: Choices, delimiter: str | None, fallback_name: str) -> Table:
    grid, rows = block.grid, block.axis.rows
    if block.axis.stamps.doubt:
        raise block.axis.stamps.doubt
    numeric = numeric_columns(block)
    header = find_header(block, numeric if len(numeric) else np.arange(grid.width), choices)
    _check_columns(block, header, numeric, choices)
    listing, roles = find_listing(block, numeric, header.headings, choices)
    if listing:
        return _of_records(block, header, listing, choices, delimiter)
    if not grid.numeric.any():
        raise InputError(NO_NUMBERS)
    if not roles.values:
        raise InputError("No column of numbers was found beside the dates. Choose the columns (--value-column).")
    columns = np.array(roles.values)
    levels = levels_of(block, header, columns)
    if grid.turned and choices.keys is not None:
        levels = [level for level in levels if level.source < 0 or grid.rows[level.source] in choices.keys]
    if grid.turned and choices.values is not None:
        rows = rows[np.isin(grid.rows[rows], choices.values)]
    labelling = levels
    parts: Parts | None = None
    if fold := find_fold(block, levels, columns):
        kept = np.flatnonzero(fold[1].known)
        columns, parts = columns[kept], fold[1].take(kept)
        levels = [level.take(kept) for level in levels if level is not fold[0]]
        if len(np.unique(parts.numbers)) == len(columns):
            # With each part there once, what else stands above them is no more than a title.
            levels = [level for level in levels if not level.varies]
        if fold[0] is None and grid.numeric[rows[0]].sum() == 2 and grid.text(rows[0], 0) in grid.texts(rows[1:2], 0):
            # A line with the first and last year stands in place of headings.
            rows = rows[1:]
    by_row = _row_groups(block, header, roles, np.isin(block.axis.rows, rows))
    by_column = _column_groups(block, header, levels, columns, folded=parts is not None)
    values = read_values(grid, rows, columns, choices.options.decimal, delimiter)
    stamps = block.axis.stamps
    row, column = np.nonzero(~np.isnan(values.numbers))
    if parts:
        stamps = refined(
            stamps.take(np.repeat(rows, len(columns))), parts.take(np.tile(np.arange(len(columns)), len(rows)))
        )
        if stamps.doubt:
            raise stamps.doubt
        known = stamps.dated[row * len(columns) + column]
        row, column = row[known], column[known]
    if not len(row):
        raise InputError("There are no numbers in the chosen columns. Choose others (--value-column).")
    pairs, series = np.unique(by_row.of[row] * len(by_column.names) + by_column.of[column], return_inverse=True)
    check_series_count(len(pairs))
    titles = block.titles()
    names, keys = _identities(by_row, by_column, pairs, _best_title(titles) or fallback_name)
    roles.values = columns.tolist()
    reading = Reading(
        layout=describe_layout(block, parts, keyed=bool(roles.keys)),
        direction="across" if grid.turned else "down",
        header_row=_header_row(block, header),
        columns=describe_columns(block, header, roles, rows, labelling),
        date_order=stamps.order,
        decimal=values.decimal,
        needs_year=block.needs_year,
    )
    notes = [*block.notes, *stamps.notes, *values.notes, *roles.notes, *what_was_left_out(block, header, roles)]
    if fold and fold[0] is None:
        notes.append("The twelve columns beside the years have no headings, and were read as January to December.")
    return Table(
        names=names,
        keys=keys,
        series=series,
        stamps=stamps.take(row * len(columns) + column if parts else rows[row]),
        values=values.numbers[row, column],
        dated=bool(block.axis.columns),
        where=lambda place: grid.place(rows[row[place]], columns[column[place]]),
        notes=notes,
        reading=reading,
    )


def _of_records(block: Block, header: Header, listing: Listing, choices: Choices, delimiter: str | None) -> Table:
    grid, roles, rows = block.grid, listing.roles, block.axis.rows[listing.kept]
    columns = np.array(roles.values or block.axis.columns[:1])
    values = Values(np.ones((len(rows), 1)), "point", [])
    names = [_COUNT]
    if roles.values:
        values = read_values(grid, rows, columns, choices.options.decimal, delimiter)
        names = [header.headings[column] or grid.column_title(column) for column in roles.values]
        names = [f"Average {name}" for name in names] if listing.aggregate == "mean" else names
    row, column = np.nonzero(~np.isnan(values.numbers))
    if not len(row):
        raise InputError("There are no numbers in the chosen columns. Choose others (--value-column).")
    by_row = _row_groups(block, header, roles, listing.kept, blank=BLANK)
    pairs, series = np.unique(by_row.of[row] * len(names) + column, return_inverse=True)
    check_series_count(len(pairs))
    described = describe_columns(block, header, roles, block.axis.rows, [])
    reading = Reading(
        layout="A list of records",
        direction="down",
        header_row=_header_row(block, header),
        columns=described,
        date_order=block.axis.stamps.order,
        decimal=values.decimal,
        records=describe_records(listing, described),
    )
    notes = [*block.notes, *block.axis.stamps.notes, *values.notes, *roles.notes]
    return Table(
        *_identities(by_row, _Groups(np.arange(len(names)), names, [{} for _ in names]), pairs, ""),
        series=series,
        stamps=block.axis.stamps.take(rows[row]),
        values=values.numbers[row, column],
        dated=True,
        where=lambda place: grid.place(rows[row[place]], columns[column[place]]),
        notes=notes + rows_left_out(block, header, roles.values),
        reading=reading,
    )


def _check_columns(block: Block, header: Header, numeric: Ints, choices: Choices) -> None:
    """Before each is given its role, which is slow. Half may be footnotes, and a fold makes one series of many."""
    too_many = len(numeric) > 2 * MAX_SERIES and choices.values is None and not block.grid.turned
    if too_many and not find_fold(block, levels_of(block, header, numeric), numeric):
        check_series_count(len(numeric))


def check_series_count(count: int) -> None:
    if count > MAX_SERIES:
        raise LimitError(
            f"The data holds {count:,} series, and the limit is {MAX_SERIES:,}. "
            "Keep only the ones that you need, or choose fewer key columns (--key-column)."
        )


def _best_title(lines: list[str]) -> str:
    """The fullest of the first lines, preferring a title to a "Source: ..." line."""
    return max(lines[:4], key=lambda line: (len(line) < 120, ": " not in line, len(line)), default="")


def _header_row(block: Block, header: Header) -> int | None:
    grid = block.grid
    if grid.turned:
        return int(grid.columns[block.axis.columns[-1]]) + 1 if block.axis.columns else None
    return 0 if header.main is None else int(grid.rows[header.main]) + 1


def _row_groups(block: Block, header: Header, roles: Roles, kept: Mask, blank: str = "") -> _Groups:
    grid = block.grid
    of = combined(list(roles.keys.values()), len(kept))
    firsts = np.unique(of, return_index=True)[1]
    levels = [
        Level(
            header.headings[column] or grid.column_title(column),
            [label or blank for label in grid.vocabulary.texts[codes[firsts]].tolist()],
        )
        for column, codes in roles.keys.items()
    ]
    # A bare number says little without its heading: "Shop 12".
    spoken = [
        Level(level.name, [f"{level.name} {label}" for label in level.labels]) if level.legibility == 0 else level
        for level in needed(levels)
    ]
    return _Groups(of[kept], names_from(spoken, len(firsts)), keys_from(levels, len(firsts)))


def _column_groups(block: Block, header: Header, levels: list[Level], columns: Ints, *, folded: bool) -> _Groups:
    grid = block.grid
    of: Ints = np.arange(len(columns))
    if folded:
        levels = [level for level in levels if all(level.labels) and level.legibility > 0]
        of = combined([level.codes for level in levels], len(columns))
        levels = [level.take(np.unique(of, return_index=True)[1]) for level in levels]
    count = int(of.max()) + 1
    main = next((level for level in levels if level.source == header.main), None)
    if grid.turned:
        # Row numbers tell every row apart, but name nothing.
        levels = [level for level in levels if not level.counts_rows] or levels
    naming = needed(levels, main)
    if not naming and (grid.turned or not block.titles()):
        naming = sorted(levels, key=lambda level: -level.legibility)[:1]
    names = names_from(naming, count)
    if not folded:
        names = [name or header.headings[column] for name, column in zip(names, columns, strict=True)]
    if grid.turned and not all(names):  # a total may be labelled in another column than the items
        others = names_from([level for level in levels if level.varies and level.legibility > 0], count)
        uses = Counter([*names, *(other for name, other in zip(names, others, strict=True) if not name)])
        names = [name or (other if uses[other] == 1 else "") for name, other in zip(names, others, strict=True)]
    if count > 1:
        places = columns[np.unique(of, return_index=True)[1]]
        names = [name or grid.column_title(column) for name, column in zip(names, places, strict=True)]
    keyed = naming if len(naming) > 1 else []
    if grid.turned:
        keyed = [level for level in levels if level.varies]
    return _Groups(of, names, keys_from(keyed, count))


def _identities(by_row: _Groups, by_column: _Groups, pairs: Ints, title: str) -> tuple[list[str], list[dict[str, str]]]:
    """The name and keys of each series, from those of its rows and of its column."""
    names, keys = [], []
    several_rows, several_columns = len(by_row.names) > 1, len(by_column.names) > 1
    for pair in pairs.tolist():
        row, column = divmod(pair, len(by_column.names))
        measure = by_column.names[column]
        names.append(joined(by_row.names[row], measure if several_columns else "") or measure or title)
        own = by_column.keys[column] or ({"Measure": measure} if several_rows and several_columns else {})
        keys.append(own | by_row.keys[row])
    return names, keys
