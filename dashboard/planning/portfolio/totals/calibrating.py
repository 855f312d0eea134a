"""Widen the bands of sums by the errors that the total has made.

Parts that drift the same way make larger errors together, far ahead, than their one-step correlations show.
"""

from collections.abc import Mapping

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.planning.portfolio.totals.base_forecasts import Window

_MEAN_SIZE = np.sqrt(2 / np.pi)  # of a normal error, in standard deviations
_HALF_WEIGHT_AT, _LARGEST_MISS = 6, 5


def calibrated(forecasts: Mapping[Window, Floats], actual: Floats, sums: int, reach: float) -> dict[Window, Floats]:
    """Each window learns only from errors that were known by its origin. `reach` is the band's in deviations."""
    result = {}
    for window, forecast in forecasts.items():
        misses = np.concatenate(
            [_misses(other, earlier, actual[: window[0]], reach) for earlier, other in forecasts.items()]
        )
        weight = len(misses) / (len(misses) + _HALF_WEIGHT_AT)
        ratio = max(float(misses.mean()) / _MEAN_SIZE, 1) if len(misses) else 1
        result[window] = forecast.copy()
        value, limits = forecast[0, :, :sums], forecast[1:, :, :sums]
        wider = value + (limits - value) * np.sqrt(1 + weight * (ratio**2 - 1))
        result[window][1:, :, :sums] = np.where(limits >= 0, np.maximum(wider, 0), wider)
    return result


def _misses(forecast: Floats, window: Window, known: Floats, reach: float) -> Floats:
    actual = known[window[0] : sum(window)]
    value, lower, upper = forecast[:, : len(actual), 0]
    with np.errstate(divide="ignore", invalid="ignore"):
        sizes = np.abs(actual - value) / ((upper - lower) / (2 * reach))
    return np.minimum(sizes[np.isfinite(sizes)], _LARGEST_MISS)
