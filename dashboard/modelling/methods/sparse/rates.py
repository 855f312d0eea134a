"""Three estimates of the demand in a period. Each gives it before every value, and after the last."""

from collections.abc import Callable

import numpy as np
import scipy

from dashboard.modelling.arrays import Floats

_SIZE_RATE, _CHANCE_RATE = 0.1, 0.1
_AGGREGATE_RATES, _MOST_AGGREGATED = (0.2, 0.25, 0.3), 12


def smoothed(values: Floats, rate: float) -> Floats:
    """From the mean of the first values, so that one early zero or sale does not linger."""
    start = float(values[: round(1 / rate)].mean())
    return np.r_[start, scipy.signal.lfilter([rate], [1, rate - 1], values, zi=[(1 - rate) * start])[0]]


def _at_sales(values: Floats, of_sales: Floats) -> Floats:
    return smoothed(of_sales, _SIZE_RATE)[np.r_[0, np.cumsum(values != 0)]]


def sba(values: Floats, pace: float) -> Floats:
    """Croston's size over interval, less its bias (Syntetos and Boylan, 2005)."""
    sales = np.flatnonzero(values)
    intervals = np.diff(sales, prepend=-1).astype(float)
    bias = 0 if values.all() else _SIZE_RATE / 2  # it comes from intervals that vary
    return (1 - bias) * _at_sales(values, values[sales]) / _at_sales(values, intervals)


def tsb(values: Floats, pace: float) -> Floats:
    """Size times the chance of a sale, which falls while nothing sells (Teunter, Syntetos and Babai, 2011)."""
    return _at_sales(values, values[values != 0]) * smoothed((values != 0).astype(float), _CHANCE_RATE * pace)


def aggregated(values: Floats, pace: float) -> Floats:
    """Smoothed sums of 1, 2, … periods, up to the usual interval between sales (Petropoulos and Kourentzes, 2015)."""
    n, interval = len(values), len(values) / np.count_nonzero(values)
    estimates = []
    for size in range(1, int(np.clip(round(interval), 1, min(_MOST_AGGREGATED, max(n // 3, 1)))) + 1):
        means = values[n % size :].reshape(-1, size).mean(axis=1)
        tried = [smoothed(means, rate * pace) for rate in _AGGREGATE_RATES]
        best = min(tried, key=lambda levels: round(float(np.mean((means - levels[:-1]) ** 2) / np.mean(values**2)), 9))
        estimates.append(best[np.maximum(np.arange(n + 1) - n % size, 0) // size])
    return np.mean(estimates, axis=0)


RATES: dict[str, Callable[[Floats, float], Floats]] = {"sba": sba, "tsb": tsb, "aggregation": aggregated}
