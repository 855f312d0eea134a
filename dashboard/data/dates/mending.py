"""Undoing what other programs did to dates. Each repair is made only where the dates themselves prove the damage."""

from dataclasses import replace

import numpy as np

from dashboard.data.cells.grid import Grid
from dashboard.data.cells.span import Span
from dashboard.data.cells.vocabulary import Ints
from dashboard.data.dates.spacing import regularity
from dashboard.data.dates.stamps import Stamps

_HOUR, _DAY = 3600, 86400


def mended(grid: Grid, codes: Ints, stamps: Stamps) -> Stamps:
    """The stamps of a column whose cells are `codes`, with a note for any repair."""
    if not (stamps.spans == Span.DAY).any():
        return stamps
    return _at_local_midnight(_with_days_as_years(_unswapped(grid, codes, stamps)))


def _unswapped(grid: Grid, codes: Ints, stamps: Stamps) -> Stamps:
    """A spreadsheet set to another country swaps day and month where it can, and leaves the other dates as text."""
    typed = np.array([shape.startswith("9999-99-99") for shape in grid.vocabulary.shapes])
    typed = typed[grid.vocabulary.shape_ids[codes]] & stamps.dated
    months = stamps.moments.astype("datetime64[M]")
    days = (stamps.moments.astype("datetime64[D]") - months).astype(np.int64)
    if typed.sum() < 12 or not 0 < days[typed].max() < 12 or regularity(stamps) > 0.8:
        return stamps
    into_year = months.astype(np.int64) % 12
    swapped = (months - into_year + days).astype("datetime64[s]") + into_year * 86400
    repaired = replace(stamps, moments=np.where(typed, swapped, stamps.moments))
    if regularity(repaired) < 0.9:
        return stamps
    return repaired.noted(
        "A spreadsheet seems to have swapped days and months. They were swapped back, to even spacing."
    )


def _with_days_as_years(stamps: Stamps) -> Stamps:
    """A spreadsheet takes a typed Jan-19 for the 19th of January in the current year."""
    daily = stamps.spans == Span.DAY
    if np.ptp(stamps.years[daily]) > 0:
        return stamps
    months = stamps.moments.astype("datetime64[M]")
    days = (stamps.moments.astype("datetime64[D]") - months).astype(np.int64) + 1
    meant = (2000 + days - 1970) * 12 + months.astype(np.int64) % 12
    steps = np.diff(list(dict.fromkeys(meant[daily][:5000].tolist())))
    if len(steps) < 12 or set(steps) not in ({1}, {-1}, {3}, {-3}):
        return stamps
    moments = np.where(daily, meant.astype("datetime64[M]").astype("datetime64[s]"), stamps.moments)
    return replace(stamps, spans=np.where(daily, Span.MONTH, stamps.spans), moments=moments).noted(
        "A spreadsheet seems to have taken months such as Jan-19 for days of one year. They were read as months."
    )


def _at_local_midnight(stamps: Stamps) -> Stamps:
    """Midnight in Europe, written in UTC, is late on the day before, and moves by an hour when the clocks change."""
    daily = stamps.spans == Span.DAY
    times = stamps.moments.astype(np.int64) % _DAY
    if times.max() != 23 * _HOUR or set(np.unique(times[daily]).tolist()) not in (
        {22 * _HOUR, 23 * _HOUR},
        {23 * _HOUR, 0},
    ):
        return stamps
    if np.diff(np.unique(stamps.moments[daily])).astype(np.int64).min() < 23 * _HOUR:
        return stamps
    return replace(stamps, moments=stamps.moments + -times % _DAY).noted(
        "Times just before midnight that move with the clocks were read as the local day that begins then."
    )
