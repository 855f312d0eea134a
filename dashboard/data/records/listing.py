"""Tell a list of records from a table of series, and settle what is to be made of it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from dashboard.data.cells.grid import letter
from dashboard.data.cells.span import Span
from dashboard.data.cells.vocabulary import Ints, Mask
from dashboard.data.dates.spacing import calendar, nearest_positions
from dashboard.data.dates.stamps import commonest
from dashboard.data.reading import Aggregate, quoted
from dashboard.data.records.columns import Columns
from dashboard.data.records.unlike import telling_apart
from dashboard.data.tables.blocks import Block
from dashboard.data.tables.choices import Choices
from dashboard.data.tables.labels import combined
from dashboard.data.tables.roles import Roles, assign_roles, labels_in
from dashboard.errors import InputError

BLANK = "(blank)"
_FEWEST_RECORDS = 15


@dataclass(frozen=True)
class Listing:
    """`kept` are the dated rows that pass the filter. A count has no value column."""

    aggregate: Aggregate
    roles: Roles
    kept: Mask
    columns: Columns


def find_listing(block: Block, numeric: Ints, headings: list[str], choices: Choices) -> tuple[Listing | None, Roles]:
    """With the roles to read the table by. A rule for duplicates keeps a table's own series, and its calendar."""
    options, columns = choices.options, Columns(block, headings, numeric.tolist())
    possible = bool(block.axis.columns) and not block.grid.turned and options.aggregate != "none"
    forced = options.aggregate not in (None, "none") or bool(options.filter)
    if forced and not possible:
        raise InputError(
            "Only a list with a date in each row can be counted or filtered. Check its date column (--date-column)."
        )
    as_table = options.duplicates is not None and not forced
    possible &= not as_table or (options.duplicates == options.roll_up_by == "sum" and options.roll_up is not None)
    # Finding the keys of a long list is slow, and needless where it plainly is one.
    plain = possible and not as_table and (forced or _is_plainly_a_list(columns))
    roles = Roles([]) if plain else assign_roles(block, numeric, headings, choices)
    if not (plain or (possible and (_is_plainly_a_list(columns) or _is_a_list(columns, roles)))):
        return None, roles
    aggregate: Aggregate = "sum"
    if not as_table:
        aggregate, roles = _wanted(columns, choices)
    return Listing(aggregate, roles, _filtered(columns, choices), columns), roles


def _cells(block: Block) -> tuple[Ints, float]:
    """Each row's place on the calendar of all the dates, and the length of a period in days."""
    stamps = block.axis.stamps.take(block.axis.rows)
    timeline = calendar(stamps.moments, Span(commonest(stamps.spans)))
    return nearest_positions(timeline, stamps.moments), timeline.frequency.days


def _is_plainly_a_list(columns: Columns) -> bool:
    """Its rows are numbered as events, or have nothing to measure; and they are not one to each period."""
    if len(columns.block.axis.rows) < _FEWEST_RECORDS or not (columns.numbers_its_events or columns.has_no_figures):
        return False
    positions = _cells(columns.block)[0]
    counts = np.bincount(positions - positions.min())
    return bool(counts.max() > 1 or counts.mean() < 0.6)


def _is_a_list(columns: Columns, roles: Roles) -> bool:
    """A table has each series once in nearly every period. A list has any number of rows in one, or seldom any."""
    block = columns.block
    if (
        len(block.axis.rows) < _FEWEST_RECORDS
        or not columns.may_be_events
        or (block.axis.stamps.spans[block.axis.rows] != Span.DAY).any()
    ):
        return False
    positions, days = _cells(block)
    series = combined(list(roles.keys.values()), len(positions))
    counts = np.bincount(combined([series, positions - positions.min()], len(positions)))
    spans = pd.Series(positions).groupby(series).agg(["min", "max"])
    filled = len(counts) / float((spans["max"] - spans["min"] + 1).sum())
    varied = np.mean(counts == commonest(counts)) < 0.8 and counts.max() > 2
    if days > 1:
        return bool(columns.has_named_amount and varied and counts.mean() > 2)
    scattered = filled < 0.6 and (counts > 1).sum() > 1
    return bool(varied or scattered or (columns.has_named_amount and filled < 0.4 and _is_irregular(positions, series)))


def _is_irregular(positions: Ints, series: Ints) -> bool:
    """Weekly and monthly series among daily ones leave most days empty too, but at even steps."""
    order = np.lexsort((positions, series))
    steps = np.diff(positions[order])[np.diff(series[order]) == 0]
    return len(steps) > 2 and bool(np.mean(np.abs(np.diff(steps)) <= 0.15 * steps[1:]) < 0.45)


def _wanted(columns: Columns, choices: Choices) -> tuple[Aggregate, Roles]:
    """The total of the main amount, or the count where there is none; unsplit, unless the user says otherwise."""
    grid, asked = columns.block.grid, choices.options.aggregate

    def own(given: tuple[int, ...] | None) -> list[int]:
        return np.flatnonzero(np.isin(grid.columns, given or ())).tolist()

    suitable = [column for column in columns.measures if asked == "mean" or columns.adds_up(column)]
    values = [] if asked == "count" else own(choices.values) or suitable[:1]
    if not values and asked in ("sum", "mean"):
        raise InputError(
            "No column of amounts was found. Choose one (--value-column), or count the rows (--aggregate count)."
        )
    usual: Aggregate = "count" if not values else "sum" if all(map(columns.adds_up, values)) else "mean"
    aggregate, split, warnings = usual if asked is None or asked == "none" else asked, own(choices.keys), []
    if aggregate == "sum" and (unlike := telling_apart(columns, values[0])):
        column, reason = unlike
        if not any(place == grid.columns[column] for place, _ in choices.filters):
            split = [column] if choices.keys is None else split
            done = "is split" if column in split else "should be split"
            warnings.append(f"The list {done} by “{columns.headings[column]}”, because {reason}.")
    if aggregate == "sum" and columns.repeats_on_each_line(values[0]):
        warnings.append(
            f"“{columns.headings[values[0]]}” is repeated on each line of an order, so its sum is too large."
        )
    keys, notes = labels_in(columns.block, columns.headings, split)
    return aggregate, Roles(values, keys, [*warnings, *notes])


def _filtered(columns: Columns, choices: Choices) -> Mask:
    """Values of one column are alternatives. Different columns must all agree."""
    grid, kept = columns.block.grid, np.ones(len(columns.block.axis.rows), bool)
    for (place, wanted), labels in choices.filters.items():
        if place not in grid.columns:
            raise InputError(f"Column {letter(place)} is not in this list, so it cannot be filtered by.")
        column = int(np.flatnonzero(grid.columns == place)[0])
        codes = pd.unique(columns.codes(column))
        texts = [text or BLANK for text in grid.vocabulary.texts[codes].tolist()]
        if absent := [label for label in labels if label.casefold() not in map(str.casefold, texts)]:
            raise InputError(
                f"No record has {quoted(absent)} in column {letter(place)}. "
                f"Choose from {quoted(sorted(texts), 8)} (--filter)."
            )
        chosen = codes[[text.casefold() in map(str.casefold, labels) for text in texts]]
        kept &= np.isin(columns.codes(column), chosen) == wanted
    if not kept.any():
        raise InputError("No record passes every filter. Remove one (--filter).")
    return kept
