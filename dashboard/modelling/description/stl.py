"""STL without robustness weights (Cleveland, Cleveland, McRae and Terpenning, 1990).

Every automatic forecast needs it, and importing statsmodels' own takes longer than the rest of that forecast.
"""

from collections.abc import Callable
from functools import lru_cache
from math import ceil

import numpy as np

from dashboard.modelling.arrays import Floats

SEASONAL_WINDOW = 11
_PASSES = 2


def trend_and_season(values: Floats, period: int) -> tuple[Floats, Floats]:
    """Smoothing at every tenth of a window and interpolating between is STL's own shortcut for long periods."""
    n, trend_window = len(values), 1.5 * period / (1 - 1.5 / SEASONAL_WINDOW)
    smooth_trend = _loess(n, ceil(trend_window) | 1, ceil(trend_window / 10))
    smooth_low = _loess(n, (period + 1) | 1, ceil(period / 10))
    smooth_seasons = _by_season(n, period)
    trend = np.zeros(n)
    for _ in range(_PASSES):
        low = cycle = smooth_seasons(values - trend)
        for length in (period, period, 3):
            low = np.convolve(low, np.full(length, 1 / length), "valid")
        season = cycle[period:-period] - smooth_low(low)
        trend = smooth_trend(values - season)
    return trend, season


def _by_season(n: int, period: int) -> Callable[[Floats], Floats]:
    """Smooths each season's values across the cycles, and carries them one cycle beyond each end."""
    cycles, longer = divmod(n, period)
    groups = [
        (np.arange(count + 2)[:, None] * period + seasons, _loess(count, SEASONAL_WINDOW, 2, level_only=True))
        for count, seasons in ((cycles + 1, np.arange(longer)), (cycles, np.arange(longer, period)))
        if len(seasons)
    ]

    def smooth(values: Floats) -> Floats:
        cycle = np.empty(n + 2 * period)
        for places, loess in groups:
            cycle[places] = loess(values[places[:-2]])
        return cycle

    return smooth


@lru_cache(maxsize=4)  # a series is decomposed on more than one scale
def _loess(n: int, window: int, jump: int, *, level_only: bool = False) -> Callable[[Floats], Floats]:
    """A smoother down the first axis. One of `level_only` fits no slope, and reaches a step beyond each end."""
    width, fitted = min(window, n), np.arange(0, n, min(jump, n - 1))
    first = np.clip(fitted - window // 2, 0, n - width)
    if fitted[-1] < n - 1:
        fitted, first = np.append(fitted, n - 1), np.append(first, first[-1])
    if level_only:
        fitted, first = np.concatenate(([-1], fitted, [n])), np.concatenate(([0], first, [n - width]))
    near = first[:, None] + np.arange(width)
    offsets = near - fitted[:, None]
    distance = np.abs(offsets) / (np.abs(offsets).max(axis=1, keepdims=True) + (window - width) // 2)
    weights = np.where(distance <= 0.001, 1.0, (1 - distance**3) ** 3 * (distance <= 0.999))
    weights /= weights.sum(axis=1, keepdims=True)
    if not level_only:
        centre = (weights * offsets).sum(axis=1, keepdims=True)
        spread = (weights * (offsets - centre) ** 2).sum(axis=1, keepdims=True)
        weights *= 1 - centre * (offsets - centre) / np.where(np.sqrt(spread) > 0.001 * (n - 1), spread, np.inf)
    place = np.interp(np.arange(fitted[0], fitted[-1] + 1), fitted, np.arange(len(fitted)))
    left = np.minimum(place.astype(int), len(fitted) - 2)

    def smooth(values: Floats) -> Floats:
        found = np.einsum("fw,fw...->...f", weights, values[near])
        return np.asarray(found[..., left] + (place - left) * np.diff(found)[..., left]).T

    return smooth
