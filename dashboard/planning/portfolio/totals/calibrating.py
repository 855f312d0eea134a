"""Widen the bands of sums by the errors that the total has made.

The errors of parts with a common trend are more correlated at long horizons than one step ahead.
"""

from collections.abc import Mapping

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.planning.portfolio.totals.base_forecasts import Window

_MEAN_ABSOLUTE_NORMAL = np.sqrt(2 / np.pi)
_PRIOR_COUNT = 6  # the variance ratio is shrunk towards 1 as if by so many errors of the expected size
_WINSORISED_AT = 5


def calibrated(forecasts: Mapping[Window, Floats], actual: Floats, sums: int, z: float) -> dict[Window, Floats]:
    """Each window learns only from errors that were known by its origin. `z` is the band's normal quantile."""
    result = {}
    for window, forecast in forecasts.items():
        known = actual[: window[0]]
        errors = np.concatenate([_standardised(other, earlier, known, z) for earlier, other in forecasts.items()])
        weight = len(errors) / (len(errors) + _PRIOR_COUNT)
        ratio = max(float(errors.mean()) / _MEAN_ABSOLUTE_NORMAL, 1) if len(errors) else 1
        result[window] = forecast.copy()
        value, limits = forecast[0, :, :sums], forecast[1:, :, :sums]
        wider = value + (limits - value) * np.sqrt(1 + weight * (ratio**2 - 1))
        result[window][1:, :, :sums] = np.where(limits >= 0, np.maximum(wider, 0), wider)
    return result


def _standardised(forecast: Floats, window: Window, known: Floats, z: float) -> Floats:
    """The total's absolute errors, in the standard deviations that its band implied."""
    actual = known[window[0] : sum(window)]
    value, lower, upper = forecast[:, : len(actual), 0]
    with np.errstate(divide="ignore", invalid="ignore"):
        sizes = np.abs(actual - value) / ((upper - lower) / (2 * z))
    return np.minimum(sizes[np.isfinite(sizes)], _WINSORISED_AT)
