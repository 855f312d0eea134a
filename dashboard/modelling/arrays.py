"""Names for the arrays that the statistics pass around."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


def known_median(rows: Floats) -> Floats:
    """Down the first axis, as `np.nanmedian`, but many times quicker, and silent where nothing is known."""
    ordered, counts = np.sort(rows, axis=0), np.count_nonzero(~np.isnan(rows), axis=0)[None]
    low, high = (np.take_along_axis(ordered, at, axis=0)[0] for at in (np.maximum(counts - 1, 0) // 2, counts // 2))
    return np.asarray((low + high) / 2, dtype=float)


def known_means(slots: Ints, values: Floats, size: int) -> Floats:
    """The mean of the values in each of `size` slots, and NaN for a slot in which none is known."""
    known = ~np.isnan(values)
    counts = np.bincount(slots[known], minlength=size)
    return np.where(counts > 0, np.bincount(slots[known], values[known], size) / np.maximum(counts, 1), np.nan)


def filled_around(cycle: Floats) -> Floats:
    """Unknown slots interpolated between their neighbours, of which the last and the first are a pair."""
    known = np.flatnonzero(~np.isnan(cycle))
    if not len(known):
        return np.zeros(len(cycle))
    return np.interp(np.arange(len(cycle)), known, cycle[known], period=len(cycle))
