"""Finding the column, or the columns, that give each row of a grid its date."""

from dataclasses import dataclass, replace

import numpy as np

from dashboard.data.cells.grid import Grid, heading_above, last_where
from dashboard.data.cells.patterns import pattern
from dashboard.data.cells.span import Span
from dashboard.data.cells.vocabulary import Ints, Kind, Mask
from dashboard.data.cells.words import (
    CODES,
    EVENTS,
    FINANCIAL,
    TOTALS,
    ends_with,
    is_about_time,
    mentions,
    time_unit,
    words_in,
)
from dashboard.data.dates.column import read_dates, read_short_years
from dashboard.data.dates.fields import could_be_date
from dashboard.data.dates.spacing import calendar, regularity
from dashboard.data.dates.stamps import Stamps, commonest
from dashboard.data.frequency import FREQUENCIES
from dashboard.data.tables.choices import Choices
from dashboard.data.tables.narrowing import narrowed_by_parts

_MOST_CANDIDATES = 8
_LONGEST_PREAMBLE = 100


@dataclass(frozen=True)
class Axis:
    """The columns that hold the dates, and how much of the grid they explain. Undated values have no columns."""

    columns: tuple[int, ...]
    stamps: Stamps
    score: float = 0
    guessed: bool = False
    """The dates are bare numbers that no heading vouches for."""

    @property
    def rows(self) -> Ints:
        return np.flatnonzero(self.stamps.dated)


def find_axis(grid: Grid, choices: Choices) -> Axis | None:
    """The most convincing dates that run down the grid."""
    given = None if grid.turned or choices.dates is None else np.flatnonzero(np.isin(grid.columns, choices.dates))
    axes = []
    for rank, column in enumerate(_candidates(grid) if given is None else given.tolist()):
        axis = _axis_from(grid, column, given, choices)
        if axis and grid.turned and choices.header is not None and choices.header not in grid.columns[[*axis.columns]]:
            continue
        if axis:
            # Of two columns of dates that do equally well, the first is the one meant.
            axes.append(replace(axis, score=axis.score * 0.97**rank))
    return max(axes, key=lambda axis: axis.score * (0.3 if axis.guessed else 1), default=None)


def _candidates(grid: Grid) -> list[int]:
    written, numbers = (grid.kinds == Kind.DATE).sum(axis=0), grid.numeric.sum(axis=0)
    plain = np.flatnonzero(numbers)[: 3 * _MOST_CANDIDATES]
    sized = could_be_date(grid.vocabulary.numbers[grid.codes[:, plain]]).sum(axis=0) + written[plain]
    parts = (grid.kinds[:, plain] == Kind.PART).sum(axis=0)
    numeric = plain[(sized >= 0.7 * numbers[plain]) | ((parts > 0) & (sized > 0))]
    worded = np.flatnonzero((written > 0) & (written >= numbers / 20))
    worded = worded[np.argsort(-written[worded], kind="stable")]
    values = grid.vocabulary.numbers
    is_year = (values >= 1800) & (values < 2100) & (values == np.floor(values))
    yearly = np.flatnonzero(is_year[grid.codes].sum(axis=0) > 0.9 * numbers)
    short = np.array([column for column in plain.tolist() if _is_headed_year(grid, column)], dtype=int)
    return sorted(
        {column for found in (worded, numeric, yearly, short) for column in found[:_MOST_CANDIDATES].tolist()}
    )


def _is_headed_year(grid: Grid, column: int) -> bool:
    return not grid.turned and time_unit(heading_above(grid, column, int(grid.numeric[:, column].argmax()))) == "year"


def _axis_from(grid: Grid, column: int, given: Ints | None, choices: Choices) -> Axis | None:
    has_values = grid.numeric.sum(axis=1) > grid.numeric[:, column]
    codes = _date_cells(grid, column, has_values, choices)
    stamps = read_dates(grid, column, codes, choices.options.date_order)
    if not stamps.dated.any() and _is_headed_year(grid, column):
        stamps = read_short_years(grid, np.where(has_values, codes, 0)) or stamps
    if not stamps.dated.any() or _among_other_numbers(grid, column, stamps):
        return None
    heading = heading_above(grid, column, int(stamps.dated.argmax()))
    bare = grid.numeric[stamps.dated, column].mean() > 0.9
    trusted = given is not None or (is_about_time(heading) and not (bare and _may_head_values(heading, stamps)))
    guessed = bare and not trusted
    # Invoice I24 reads as a date, but any column that is called one does better.
    top = heading_above(grid, column, int(has_values.argmax()))
    numbering = not (trusted or bare or (stamps.spans == Span.DAY).any()) and ends_with(top, CODES | EVENTS)
    if guessed and not (_years_beside_parts(grid, column, stamps) or _numbers_are_dates(grid, column, stamps, heading)):
        return None
    if mentions(heading, FINANCIAL) and not stamps.financial:
        stamps = replace(stamps, named_by_end=True)
    columns, stamps = narrowed_by_parts(grid, column, stamps, given)
    stamps = _carried_down(grid, columns, stamps, has_values)
    periods = stamps.periods
    explained = grid.numeric[stamps.dated].sum() - grid.numeric[:, columns][stamps.dated].sum()
    if not explained or (
        periods < 2 and not trusted and (bare or (grid.turned and not _names_a_month(grid, column, stamps)))
    ):
        return None
    if not trusted and (stamps.dated & has_values).sum() < 0.2 * has_values.sum():
        return None
    # More periods count for a little even when there are many, so that dates outdo a column of their years.
    weight = (0.4 + 0.6 * regularity(stamps)) * periods / (periods + 3) * periods**0.05
    return Axis(
        tuple(columns),
        stamps,
        weight * grid.numeric[stamps.dated].sum() * (0.8 if guessed else 0.1 if numbering else 1),
        guessed,
    )


def _names_a_month(grid: Grid, column: int, stamps: Stamps) -> bool:
    """Whether the one period is a month or quarter that heads a column of named values."""
    row = int(stamps.dated.argmax())
    return bool(
        stamps.spans[row] in (Span.MONTH, Span.QUARTER)
        and row > 0
        and grid.numeric.sum() == grid.numeric[row].sum()
        and grid.numeric[row, column + 1 :].any()
    )


def _may_head_values(heading: str, stamps: Stamps) -> bool:
    """Data are dates in Italian and values in English. A time may be a clock's (1430) or a duration."""
    words = words_in(heading)
    if "data" in words or "time" not in words:
        return "data" in words
    earliest = np.where(stamps.spans == Span.DAY, 1927, 1500)
    return bool((stamps.years < earliest)[stamps.dated].any())


def _date_cells(grid: Grid, column: int, has_values: Mask, choices: Choices) -> Ints:
    """The column without its header, and without full dates that stand alone above or below the table."""
    codes = grid.codes[:, column].copy()
    if choices.header is not None and not grid.turned:
        codes[grid.rows <= choices.header] = 0
    inside = np.maximum.accumulate(has_values) & np.maximum.accumulate(has_values[::-1])[::-1]
    first = int(has_values.argmax())
    headings = np.flatnonzero(grid.kinds[:first, column] == Kind.TEXT)
    if len(headings) and grid.kinds[first, column] == Kind.DATE:  # such as "April 2021 to March 2024" under a title
        codes[: headings[-1]] = 0
    outside = np.flatnonzero(~inside & (grid.kinds[:, column] == Kind.DATE))
    for shape, places in grid.vocabulary.by_shape(codes[outside]):
        if (found := pattern(shape)) and found.span == Span.DAY:
            rows = outside[places]
            codes[rows[np.count_nonzero(grid.codes[rows], axis=1) == 1]] = 0
    return codes


def _among_other_numbers(grid: Grid, column: int, stamps: Stamps) -> bool:
    """A column of values may have a date at its head, or a few values the size of years."""
    others = grid.numeric[:, column] & ~stamps.dated
    first = stamps.dated.argmax()
    return bool(others[first:].sum() > stamps.dated.sum() or others[:first].sum() > _LONGEST_PREAMBLE)


def _years_beside_parts(grid: Grid, column: int, stamps: Stamps) -> bool:
    """Years show what they are by the months or quarters next to them, of which there are several to a year."""
    parts = grid.kinds[:, max(column - 1, 0) : column + 2] == Kind.PART
    if parts[stamps.dated].mean(axis=0).max() < 0.8 or (stamps.spans[stamps.dated] != Span.YEAR).any():
        return False
    in_order = np.isin(np.diff(stamps.years[stamps.dated]), (-1, 0, 1)).sum() >= 0.7 * (stamps.dated.sum() - 1)
    return bool(in_order and parts.sum(axis=0).max() >= 1.5 * stamps.periods)


def _numbers_are_dates(grid: Grid, column: int, stamps: Stamps, heading: str) -> bool:
    """With no heading to say so, numbers are dates only if they come before the values, in order, evenly spaced."""
    rows = np.flatnonzero(stamps.dated)
    before = grid.vocabulary.numbers[grid.codes[rows, :column]]
    if (before % 1 > 0).any() or len(rows) < 0.7 * grid.numeric[:, column].sum():
        return False
    if (grid.numeric[rows, :column].mean(axis=0) > 0.5).any() if grid.turned else ends_with(heading, CODES):
        return False
    if (grid.kinds[rows, :column] == Kind.PART).sum() > 0.8 * len(rows):
        return False
    span = Span(commonest(stamps.spans[rows]))
    moments = stamps.moments[stamps.spans == span]
    if span != Span.DAY and not (stamps.years[rows].min() >= 1600 and stamps.years[rows].max() <= 2150):
        return False
    frequency = calendar(moments, span).frequency
    distinct, ranks, counts = np.unique(moments, return_inverse=True, return_counts=True)
    shuffled = column == 0 and len(distinct) > 4 and np.ptp(counts) <= 1 and regularity(stamps) > 0.95
    orderly = bool(len(ranks) < 3 or (np.abs(np.diff(ranks)) <= 1).mean() >= 0.6 or shuffled)
    if grid.numbers(rows, column).max() < 100_000 and span == Span.DAY:
        since_1927 = grid.numbers(rows, column).min() > 10_000
        return (
            since_1927 and orderly and len(distinct) > 4 and frequency.name in FREQUENCIES and regularity(stamps) > 0.85
        )
    steps = np.ediff1d(np.unique(stamps.years[rows])).astype(np.int64)
    # Censuses and surveys leave years out, but they leave out the same number again and again.
    stepped = span == Span.YEAR and len(steps) > 3 and bool(np.mean(steps == commonest(steps)) >= 0.5)
    usual = frequency.name in FREQUENCIES or frequency.step in (24, 60, 120) or frequency.unit == "minute"
    return orderly and (stepped or (usual and regularity(stamps) > 0.7))


def _carried_down(grid: Grid, columns: list[int], stamps: Stamps, has_values: Mask) -> Stamps:
    """A report may give a date once, for a group of labelled rows."""
    blank = np.count_nonzero(grid.codes[:, columns], axis=1) == 0
    above = last_where(~blank)
    bare = blank & has_values & (above >= 0) & stamps.dated[above] & (grid.kinds == Kind.TEXT).any(axis=1)
    if bare.sum() < max(0.5 * stamps.dated.sum(), 2):
        return stamps
    labels = np.unique(grid.codes[bare][grid.kinds[bare] == Kind.TEXT])
    totals = [code for code in labels if mentions(grid.vocabulary.texts[code], TOTALS)]
    own = np.isin(grid.codes, np.setdiff1d(totals, grid.codes[stamps.dated])).any(axis=1)
    return stamps.take(np.where(bare & ~own, above, np.arange(grid.height)))
