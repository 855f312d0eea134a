"""The shape of the year, by the calendar: by ISO week or by date, and never by a count of periods.

Each year's shape is estimated from the other years (leave-one-out), so the history less it has out-of-sample errors.
The smooth part and the sharp peaks are each shrunk by how well the other years predicted them.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from dashboard.modelling.arrays import Floats, Ints, filled_around, known_median
from dashboard.modelling.history import interpolated

_MOST_YEARS = 8
_SMOOTHING_WEEKS, _PEAK_SIGMAS = 3, 3.0
_PRIOR_MEAN, _PRIOR_DEVIATION = 0.4, 0.35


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
    slow = _smoothed(around, round(per_year * _SMOOTHING_WEEKS / 52))
    tables = np.full((2, *table.shape), np.nan)
    tables[:, rows[::-1], places[::-1]] = np.array([slow, around - slow])[:, ::-1]
    slow_shapes, peaks = (_from_other_years(one) for one in tables)
    step = max(round(size / 13), 1)
    moves, predicted = (np.roll(one, -step, axis=1) - one for one in (tables[0], slow_shapes[:-1]))
    smooth = _shrinkage(moves, predicted, step) * slow_shapes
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


def _smoothed(values: Floats, window: int) -> Floats:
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


def _shrinkage(actual: Floats, predicted: Floats, span: int = 1) -> float:
    """The posterior mean, under a normal prior, of the slope of the actual on the predicted. It is kept from 0 to 1.

    Values within `span` of each other count as one, and so do two years that predict each other.
    """
    both = ~np.isnan(actual + predicted) & (predicted != 0)
    if not (power := float(np.sum(predicted[both] ** 2))):
        return _PRIOR_MEAN
    slope = float(np.sum(actual[both] * predicted[both])) / power
    variance = 2 * span * float(np.mean((actual - slope * predicted)[both] ** 2)) / power
    variance += _PRIOR_DEVIATION**2 * span / both.sum()  # a few values can agree by chance
    return float(np.clip(_PRIOR_MEAN + (slope - _PRIOR_MEAN) / (1 + variance / _PRIOR_DEVIATION**2), 0, 1))


def _sharp(actual: Floats, predicted: Floats) -> Floats:
    """Peaks that stand well out of the noise, and the ripples between them, are shrunk separately."""
    sigma = 1.48 * np.nanmedian(np.abs(actual[np.nan_to_num(actual) != 0])) if np.nansum(np.abs(actual)) else 0.0
    tall = np.abs(predicted) > _PEAK_SIGMAS * sigma
    parts = [np.where(tall == kind, predicted, 0 * predicted) for kind in (True, False)]
    return np.sum([_shrinkage(actual, part[:-1]) * part for part in parts], axis=0)
