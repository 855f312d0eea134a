"""The shape of the year, by the calendar: by ISO week or by date, and never by a count of periods.

A period is given what the other years did at its place, so the history less this shape still has honest errors. The
slow swell and the sharp peaks are each trusted as far as one year has foretold the next.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from dashboard.modelling.arrays import Floats, Ints, filled_around, known_median
from dashboard.modelling.history import interpolated

_MOST_YEARS = 8
_SWELL_WEEKS, _PLAIN_PEAK = 3, 3.0
_PRIOR_TRUST, _PRIOR_SPREAD = 0.4, 0.35


@dataclass(frozen=True, eq=False)
class Year:
    """`shapes` has a row for each year from `first`, and a last one for all the years to come."""

    shapes: Floats
    first: int

    def at(self, years: Ints, places: Ints) -> Floats:
        rows = years - self.first
        return self.shapes[np.where((rows >= 0) & (rows < len(self.shapes)), rows, -1), places]


def year_shape(values: Floats, years: Ints, places: Ints, size: int) -> Year | None:
    """`values` have one for each week or day, with no shorter cycle left in them. None without a year and a half."""
    kept = years > years[-1] - _MOST_YEARS - 1
    values, years, places = values[kept], years[kept], places[kept]
    per_year, first = _per_year(years, size), int(years[0])
    if np.count_nonzero(~np.isnan(values)) < 1.25 * per_year:
        return None
    rows, shape = years - first, np.zeros(len(values))
    for _ in range(2):  # the trend at the ends is better seen once the shape is out
        around = values - _trend(values - shape, round(per_year))
        table = np.full((rows[-1] + 1, size), np.nan)
        table[rows[::-1], places[::-1]] = around[::-1]
        shape = filled_around(_typical(table))[places]
    swell = _swell(around, round(per_year * _SWELL_WEEKS / 52))
    tables = np.full((2, *table.shape), np.nan)
    tables[:, rows[::-1], places[::-1]] = np.array([swell, around - swell])[:, ::-1]
    swells, peaks = (_from_other_years(one) for one in tables)
    step = max(round(size / 13), 1)
    moves, foretold = (np.roll(one, -step, axis=1) - one for one in (tables[0], swells[:-1]))
    smooth = _trust(moves, foretold, step) * swells
    shapes = smooth + _sharp(tables[1], peaks)
    return Year(np.where(np.isnan(shapes), shapes[-1], shapes), first)


def _per_year(years: Ints, size: int) -> int:
    """Working days are fewer than the year's dates."""
    return size if size < 100 else int(max(np.bincount(years - years[0]).max(), 250))


def _trend(values: Floats, window: int) -> Floats:
    """A centred mean over a year, carried straight on to both ends."""
    sums, half = np.cumsum(np.r_[0, interpolated(values)]), window // 2
    inner = (sums[window:] - sums[:-window]) / window
    reach = min(half, len(inner) - 1)
    slopes = [(inner[reach] - inner[0]) / max(reach, 1), (inner[-1] - inner[-1 - reach]) / max(reach, 1)]
    before, after = np.arange(-half, 0), np.arange(1, len(values) - len(inner) - half + 1)
    return np.r_[inner[0] + slopes[0] * before, inner, inner[-1] + slopes[1] * after]


def _swell(values: Floats, window: int) -> Floats:
    """A running median, which a peak does not lift, and then a running mean."""
    middle = scipy.ndimage.median_filter(interpolated(values), 2 * window - 1, mode="nearest")
    return np.where(np.isnan(values), np.nan, scipy.ndimage.uniform_filter1d(middle, window, mode="nearest"))


def _typical(table: Floats) -> Floats:
    """Half way between the mean of the years and their median, which a year of shock does not move."""
    counts = np.count_nonzero(~np.isnan(table), axis=0)
    return (known_median(table) + np.nansum(table, axis=0) / np.maximum(counts, 1)) / 2


def _from_other_years(table: Floats) -> Floats:
    """For each year, and then for those to come. NaN where no other year has the place."""
    whole = filled_around(_typical(table))
    others = np.array([_typical(np.delete(table, row, axis=0)) for row in range(len(table))])
    return np.vstack([others, whole])


def _trust(actual: Floats, foretold: Floats, span: int = 1) -> float:
    """The slope of what happened on what the other years foretold, from 0 to 1. Weak evidence leaves it near a prior.

    Values within `span` of each other count as one, and so do two years that foretell each other.
    """
    both = ~np.isnan(actual + foretold) & (foretold != 0)
    if not (power := float(np.sum(foretold[both] ** 2))):
        return _PRIOR_TRUST
    slope = float(np.sum(actual[both] * foretold[both])) / power
    variance = 2 * span * float(np.mean((actual - slope * foretold)[both] ** 2)) / power
    variance += _PRIOR_SPREAD**2 * span / both.sum()  # a few values can agree by chance
    return float(np.clip(_PRIOR_TRUST + (slope - _PRIOR_TRUST) / (1 + variance / _PRIOR_SPREAD**2), 0, 1))


def _sharp(actual: Floats, foretold: Floats) -> Floats:
    """Peaks that stand well out of the noise, and the ripples between them, are trusted separately."""
    noise = 1.48 * np.nanmedian(np.abs(actual[np.nan_to_num(actual) != 0])) if np.nansum(np.abs(actual)) else 0.0
    tall = np.abs(foretold) > _PLAIN_PEAK * noise
    parts = [np.where(tall == kind, foretold, 0 * foretold) for kind in (True, False)]
    return np.sum([_trust(actual, part[:-1]) * part for part in parts], axis=0)
