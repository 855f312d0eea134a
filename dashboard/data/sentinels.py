"""Numbers that stand for a missing value, as -999 and 999.9 do in scientific files."""

import numpy as np

from dashboard.data.cells.vocabulary import Floats, Mask

_LOW = (-9.99, -99, -99.9, -99.99, -999, -999.9, -999.99, -9999, -9999.9, -99999, -999999)
_HIGH = (99.99, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 999999)


def find_sentinels(values: Floats) -> Mask:
    """Only the lowest or the highest value of a series can be one, and only when it is far from all the others."""
    if (lowest := values.min()) in _LOW and len(rest := values[values != lowest]):
        far_below = rest.min() > lowest / 2 and rest.min() - lowest > np.ptp(rest) / 2
        if far_below or (rest.min() >= 0 and len(values) - len(rest) > 1):
            return values == lowest
    if (highest := values.max()) in _HIGH and len(rest := values[values != highest]) > 5:
        # A single 9999 may be a real peak, and 99.99 may be a price.
        telling = len(values) - len(rest) > 1 or (highest % 1 and highest > 100)
        if telling and 5 * np.abs(rest).max() < highest:
            return values == highest
    return np.zeros(len(values), dtype=bool)
