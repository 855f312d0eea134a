"""Tests of residuals. Each returns None where there are too few residuals, or they do not vary.

The two tests of moments are written out: the libraries' own would add about 4% to a portfolio of automatic ARIMA.
"""

from math import isfinite
from typing import SupportsFloat

import numpy as np
from scipy.special import chdtrc, ndtr
from statsmodels.stats.diagnostic import het_arch, het_white, lilliefors
from statsmodels.stats.weightstats import DescrStatsW

from dashboard.modelling.arrays import Floats
from dashboard.modelling.description.stationarity import SHORTEST, TestResult, quietly, varies


def _result(statistic: SupportsFloat, p_value: SupportsFloat) -> TestResult | None:
    return TestResult(float(statistic), float(p_value)) if isfinite(statistic) and isfinite(p_value) else None


def _standardised(values: Floats) -> Floats:
    return (values - values.mean()) / values.std()


def mean_zero(residuals: Floats) -> TestResult | None:
    return _result(*DescrStatsW(residuals).ttest_mean()[:2])


def jarque_bera_test(residuals: Floats) -> TestResult | None:
    z = _standardised(residuals)
    statistic = len(z) / 6 * (np.mean(z**3) ** 2 + (np.mean(z**4) - 3) ** 2 / 4)
    return _result(statistic, chdtrc(2, statistic))


def lilliefors_test(residuals: Floats) -> TestResult | None:
    """Kolmogorov-Smirnov against a normal whose mean and variance were estimated."""
    return _result(*lilliefors(residuals))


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
    if not varies(residuals**2):
        return None
    with quietly():
        return _result(*het_white(residuals, np.column_stack([np.ones(len(fitted)), _standard_level(fitted)]))[:2])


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
    if not varies(residuals[lags:] ** 2):
        return None
    with quietly():
        result = het_arch(residuals / np.abs(residuals).max(), nlags=lags, result_object=True)
    return _result(result.lm, result.lmpval)
