"""Telling the user how a table was understood, and what was left out of it."""

from collections import Counter

import numpy as np

from dashboard.data.cells.grid import Grid, letter
from dashboard.data.cells.vocabulary import Ints, Kind
from dashboard.data.dates.parts import Parts
from dashboard.data.reading import NO_COLUMN, Column, Preview, Records, Role, quoted
from dashboard.data.records.listing import BLANK, Listing
from dashboard.data.tables.blocks import Block, is_summary
from dashboard.data.tables.headings import Header
from dashboard.data.tables.labels import Level
from dashboard.data.tables.roles import Roles
from dashboard.errors import InputError

_PREVIEW_ROWS, _PREVIEW_COLUMNS, _PREVIEW_LENGTH = 15, 12, 80
_MOST_LABELS = 100
_SPAN_WORDS = ("", "day", "week", "month", "quarter", "half-year")


def preview_of(grid: Grid, sheet: str | None, header_row: int | None = None) -> Preview:
    """The first rows; under a long preamble, a few of them and then the top of the table."""
    rows = list(range(min(grid.height, _PREVIEW_ROWS)))
    if header_row and header_row > _PREVIEW_ROWS - 3:
        rows = [*rows[:4], *range(header_row - 4, min(header_row + 7, grid.height))]
    return Preview(
        sheet=sheet,
        letters=tuple(letter(column) for column in range(min(grid.width, _PREVIEW_COLUMNS))),
        row_numbers=tuple(row + 1 for row in rows),
        rows=tuple(tuple(text[:_PREVIEW_LENGTH] for text in grid.texts(row, slice(_PREVIEW_COLUMNS))) for row in rows),
    )


def describe_layout(block: Block, parts: Parts | None, *, keyed: bool) -> str:
    if not block.axis.columns:
        return "Values without dates"
    if parts:
        outer = {"month": "years", "day": "months", "hour": "days"}[parts.unit]
        inner = "hours" if parts.unit == "hour" else f"{_SPAN_WORDS[parts.spans[0]]}s"
        down, across = (inner, outer) if block.grid.turned else (outer, inner)
        return f"A grid with {down} down the side and {across} along the top"
    if block.grid.turned:
        return "A row for each series, with the periods across the columns"
    layout = "A long table, with key columns that tell the series apart" if keyed else "A column for each series"
    return layout + (", and the date in several columns" if len(block.axis.columns) > 1 else "")


def describe_columns(block: Block, header: Header, roles: Roles, rows: Ints, levels: list[Level]) -> tuple[Column, ...]:
    """The columns of the file, which are the rows of a turned grid."""
    grid = block.grid
    role: dict[int, Role] = {}
    if grid.turned:
        positions, used = grid.rows, np.count_nonzero(grid.codes, axis=1)
        headings = grid.texts(slice(None), block.axis.columns[-1]) if block.axis.columns else [""] * grid.height
        keys = {level.source for level in levels}
        role |= dict.fromkeys(keys, "key")
        role |= dict.fromkeys(rows.tolist(), "value")
    else:
        positions, used, headings = grid.columns, np.count_nonzero(grid.codes[rows], axis=0), header.headings
        role |= dict.fromkeys(roles.values, "value")
        role |= dict.fromkeys(roles.keys, "key")
        role |= dict.fromkeys(block.axis.columns, "date")
    counts = Counter(heading.casefold() for heading in [*headings, "", NO_COLUMN])
    distinct = set() if grid.turned else {heading for heading, count in counts.items() if count == 1}
    return tuple(
        Column(
            ref=heading if heading.casefold() in distinct and len(heading) < 40 else letter(position),
            letter=letter(position),
            heading=heading,
            role=role.get(place, "ignored"),
        )
        for place, (position, heading) in enumerate(zip(positions.tolist(), headings, strict=True))
        if used[place] or place in role
    )


def describe_records(listing: Listing, described: tuple[Column, ...]) -> Records:
    columns, by_letter = listing.columns, {one.letter: one.ref for one in described}

    def ref(column: int) -> str:
        return by_letter[letter(int(columns.block.grid.columns[column]))]

    return Records(
        aggregate=listing.aggregate,
        amounts=tuple(ref(column) for column in columns.measures if columns.adds_up(column)),
        measures=tuple(map(ref, columns.measures)),
        splits={
            ref(column): tuple(label or BLANK for label in labels) if len(labels) <= _MOST_LABELS else ()
            for column, labels in columns.splits.items()
        },
    )


def what_was_left_out(block: Block, header: Header, roles: Roles) -> list[str]:
    """Notes on the rows and columns that hold something but were not used."""
    grid, rows, notes = block.grid, block.axis.rows, rows_left_out(block, header, roles.values)
    unused = (grid.kinds[rows] > Kind.MISSING).sum(axis=0) > 0
    unused[[*block.axis.columns, *roles.values, *roles.keys]] = False
    if unused.any() and not grid.turned:
        names = list(
            dict.fromkeys(header.headings[each] or grid.column_name(int(each)) for each in np.flatnonzero(unused))
        )
        notes.append(f"{'These columns were' if len(names) > 1 else 'This column was'} not used: {quoted(names, 8)}.")
    return notes


def rows_left_out(block: Block, header: Header, values: list[int]) -> list[str]:
    """A note on those without a date. One with a date that cannot be is refused."""
    grid, rows, notes = block.grid, block.axis.rows, []
    held = grid.numeric[:, values].any(axis=1) if values else np.count_nonzero(grid.codes, axis=1) > 1
    skipped = ~block.axis.stamps.dated & held
    # Rows above the first date are headings, unless they have values and something like a date.
    headings = [row for row in header.rows if row < rows[0] and not (skipped[row] and _has_digits(block, row))]
    skipped[: max(headings, default=-1) + 1] = False
    lost = np.flatnonzero(skipped)
    if block.axis.columns:
        _refuse_bad_dates(block, lost[(lost >= rows[0] - 1) & (lost <= rows[-1] + 1)])
    if len(lost):
        label = next((text for text in grid.texts(lost[0], np.flatnonzero(grid.kinds[lost[0]] > Kind.NUMBER))), "")
        why = "is a total or an average" if is_summary(grid, lost[0]) else "has no date"
        more = f", like {len(lost) - 1:,} more without a date" if len(lost) > 1 else ""
        named = f" ({quoted([label])})" if label else ""
        notes.append(f"{grid.turn().column_title(lost[0])}{named} {why} and was left out{more}.")
    return notes


def _has_digits(block: Block, row: int) -> bool:
    return any(char.isdigit() for column in block.axis.columns for char in block.grid.text(row, column))


def _refuse_bad_dates(block: Block, rows: Ints) -> None:
    grid, column = block.grid, block.axis.columns[0]
    shapes = grid.vocabulary.shape_ids
    counts = np.bincount(shapes[grid.codes[block.axis.rows, column]], minlength=len(grid.vocabulary.shapes))
    alike = counts[shapes[grid.codes[rows, column]]] >= min(2, len(block.axis.rows))
    bad = rows[(grid.kinds[rows, column] == Kind.DATE) & alike]
    # A thirteenth month is how some tables write the year's average.
    bad = [row for row in bad[:200] if not grid.text(row, column).endswith("M13")]
    if bad and len(block.axis.columns) == 1:
        raise InputError(
            f"“{grid.text(bad[0], column)}” in {grid.place(bad[0], column)} is not a date when read like the others. "
            "Correct it, or choose the date order (--date-order)."
        )
