"""Tests of residuals. Each returns None where there are too few residuals, or they do not vary."""

from math import isfinite

import numpy as np
from scipy.special import ndtr
from scipy.stats import kurtosistest
from statsmodels.stats.diagnostic import het_arch, het_white, lilliefors
from statsmodels.stats.stattools import jarque_bera
from statsmodels.stats.weightstats import DescrStatsW

from dashboard.modelling.arrays import Floats
from dashboard.modelling.description.stationarity import SHORTEST, TestResult, quietly, varies


def _result(statistic: float, p_value: float) -> TestResult | None:
    return TestResult(float(statistic), float(p_value)) if isfinite(statistic) and isfinite(p_value) else None


def _standardised(values: Floats) -> Floats:
    return (values - values.mean()) / values.std()


def mean_zero(residuals: Floats) -> TestResult | None:
    return _result(*DescrStatsW(residuals).ttest_mean()[:2])


def jarque_bera_test(residuals: Floats) -> TestResult | None:
    return _result(*jarque_bera(_standardised(residuals))[:2])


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
    if len(residuals) < 20:
        return None
    z = _standardised(residuals)
    return _result(float(np.mean(z**4)), kurtosistest(z).pvalue)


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
