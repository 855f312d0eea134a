"""Tests of residuals. Each returns None where there are too few residuals, or they do not vary.

They run on every forecast, where statsmodels' own would take longer to import than the forecast takes to make.
"""

from functools import lru_cache
from math import isfinite
from typing import SupportsFloat

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import chdtrc, ndtr, stdtr
from statsmodels.stats._lilliefors_critical_values import PERCENTILES, asymp_critical_values, critical_values

from dashboard.modelling.arrays import Floats
from dashboard.modelling.description.stationarity import SHORTEST, TestResult, varies


def _result(statistic: SupportsFloat, p_value: SupportsFloat) -> TestResult | None:
    return TestResult(float(statistic), float(p_value)) if isfinite(statistic) and isfinite(p_value) else None


def _standardised(values: Floats) -> Floats:
    return (values - values.mean()) / values.std()


def mean_zero(residuals: Floats) -> TestResult | None:
    n = len(residuals)
    t = residuals.mean() / residuals.std(ddof=1) * np.sqrt(n)
    return _result(t, 2 * stdtr(n - 1, -abs(t)))


def jarque_bera_test(residuals: Floats) -> TestResult | None:
    z = _standardised(residuals)
    statistic = len(z) / 6 * (np.mean(z**3) ** 2 + (np.mean(z**4) - 3) ** 2 / 4)
    return _result(statistic, chdtrc(2, statistic))


def lilliefors_test(residuals: Floats) -> TestResult | None:
    """Kolmogorov-Smirnov against a normal whose mean and variance were estimated."""
    n = len(residuals)
    beyond = np.arange(1, n + 1) / n - ndtr(np.sort(residuals - residuals.mean()) / residuals.std(ddof=1))
    distance = max(beyond.max(), 1 / n - beyond.min())
    return _result(distance, np.interp(distance, _lilliefors_quantiles(n), 1 - np.array(PERCENTILES) / 100))


@lru_cache(maxsize=256)
def _lilliefors_quantiles(n: int) -> Floats:
    """From statsmodels' simulated table, and its fitted curves beyond the table's largest size."""
    table, curves = critical_values["normal"], asymp_critical_values["normal"]
    sizes = sorted(table)
    if n > sizes[-1]:
        return np.exp(np.array([curves[share] for share in sorted(curves)]) @ np.log(n) ** np.arange(3))
    return np.array([np.interp(n, sizes, column) for column in np.array([table[size] for size in sizes]).T])


def geary_test(residuals: Floats) -> TestResult | None:
    """The mean absolute deviation over the standard deviation: about 0.80 if normal, less with heavy tails."""
    n, ratio = len(residuals), np.abs(_standardised(residuals)).mean()
    z = (ratio - np.sqrt(2 / np.pi) * (1 + 1 / (4 * n))) / np.sqrt((1 - 3 / np.pi) / n)
    return _result(ratio, 2 * ndtr(-abs(z)))


def kurtosis_test(residuals: Floats) -> TestResult | None:
    """The statistic is the kurtosis itself, 3 if normal; the p-value is Anscombe and Glynn's (1983)."""
    if (n := len(residuals)) < 20:
        return None
    kurtosis = np.mean(_standardised(residuals) ** 4)
    variance = 24 * n * (n - 2) * (n - 3) / ((n + 1) ** 2 * (n + 3) * (n + 5))
    skew = 6 * (n * n - 5 * n + 2) / ((n + 7) * (n + 9)) * np.sqrt(6 * (n + 3) * (n + 5) / (n * (n - 2) * (n - 3)))
    freedom = 6 + 8 / skew * (2 / skew + np.sqrt(1 + 4 / skew**2))
    scaled = 1 + (kurtosis - 3 * (n - 1) / (n + 1)) / np.sqrt(variance) * np.sqrt(2 / (freedom - 4))
    z = (1 - 2 / (9 * freedom) - np.cbrt((1 - 2 / freedom) / scaled)) / np.sqrt(2 / (9 * freedom))
    return _result(kurtosis, 2 * ndtr(-abs(z)))


def white_test(residuals: Floats, fitted: Floats) -> TestResult | None:
    """Squared residuals against the fitted values and their squares; against time where the fit is level."""
    level = _standard_level(fitted)
    return _multiplier_test(_squares(residuals), np.column_stack([level, level**2]), white_freedom(fitted))


def white_freedom(fitted: Floats) -> int:
    """A fit with only two levels, such as a mean with a shift, has squares that say nothing more."""
    return min(len(np.unique(_standard_level(fitted))) - 1, 2)


def _standard_level(fitted: Floats) -> Floats:
    """Rounded, so that one level reached by two routes is one value."""
    return np.round(_standardised(fitted if varies(fitted) else np.arange(len(fitted), dtype=float)), 8)


def arch_lags(count: int, period: int) -> int:
    return max(min(period if 1 < period <= 12 else 4, count // SHORTEST), 1)


def arch_test(residuals: Floats, lags: int) -> TestResult | None:
    """Engle's test: squared residuals against their own past."""
    rows = sliding_window_view(_squares(residuals), lags + 1)
    return _multiplier_test(rows[:, -1], rows[:, :-1], lags)


def _squares(residuals: Floats) -> Floats:
    return (residuals / np.abs(residuals).max()) ** 2


def _multiplier_test(values: Floats, columns: Floats, freedom: int) -> TestResult | None:
    """Lagrange's: the count times the R² of a regression with a constant."""
    if not varies(values):
        return None
    centred, columns = _standardised(values), columns - columns.mean(axis=0)
    statistic = float(np.sum((columns @ np.linalg.lstsq(columns, centred)[0]) ** 2))
    return _result(statistic, chdtrc(freedom, statistic))
