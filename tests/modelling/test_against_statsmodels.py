"""The statistics that are computed here for speed give what statsmodels and scipy give."""

import warnings
from math import ceil

import numpy as np
import pytest
from scipy import stats
from statsmodels.stats.diagnostic import het_arch, het_white, lilliefors
from statsmodels.stats.stattools import jarque_bera
from statsmodels.tsa.seasonal import STL
from statsmodels.tsa.stattools import acf, kpss, levinson_durbin, q_stat

from dashboard.modelling.description.correlogram import correlogram
from dashboard.modelling.description.stationarity import kpss_test
from dashboard.modelling.description.stl import trend_and_season
from dashboard.modelling.quality.diagnostics import statistics

SIZES = (20, 47, 133, 1600, 2500)


def noise(n):
    return np.random.default_rng(n).standard_t(12, n) * 30


@pytest.mark.parametrize("period", [2, 3, 4, 7, 12, 24, 52, 168])
def test_stl(period):
    for n in (2 * period, 2 * period + 1, 3 * period - 1, 11 * period, 12 * period + 1, 90 * period + 3):
        values = np.cumsum(noise(n)) + 50 * np.sin(np.arange(n) * 2 * np.pi / period)
        jumps = {"trend_jump": ceil(1.5 * period / (1 - 1.5 / 11) / 10), "low_pass_jump": ceil(period / 10)}
        expected = STL(values, period, seasonal=11, seasonal_deg=0, seasonal_jump=2, **jumps).fit(inner_iter=2)
        np.testing.assert_allclose(trend_and_season(values, period), (expected.trend, expected.seasonal), atol=1e-7)


@pytest.mark.parametrize("n", SIZES)
def test_correlations_with_gaps(n):
    values = np.cumsum(noise(n))
    values[[3, 9]] = np.nan
    found = correlogram(values, 12)
    expected = acf(values, nlags=len(found), missing="conservative", result_object=False)
    np.testing.assert_allclose(found.acf, expected[1:], atol=1e-12)
    np.testing.assert_allclose(found.pacf, levinson_durbin(expected, len(found), isacov=True)[2][1:], atol=1e-9)
    assert found.ljung_box(6).statistic == pytest.approx(q_stat(expected[1:7], n - 2)[0][-1])


@pytest.mark.parametrize("n", SIZES)
def test_tests(n):
    values, fitted = noise(n), np.linspace(3, 9, n) ** 2
    drifting = values + np.linspace(0, 230 / np.sqrt(n), n)
    with warnings.catch_warnings(action="ignore"):
        level = kpss(drifting, nlags=int(3 * np.sqrt(n) / 13), result_object=True)
    arch = het_arch(values, nlags=2, result_object=True)
    pairs = [
        (kpss_test(drifting), (level.statistic, level.pvalue)),
        (statistics.mean_zero(values), stats.ttest_1samp(values, 0)),
        (statistics.jarque_bera_test(values), jarque_bera(values)),
        (statistics.lilliefors_test(values), lilliefors(values)),
        (statistics.kurtosis_test(values), (stats.kurtosis(values, fisher=False), stats.kurtosistest(values).pvalue)),
        (statistics.white_test(values, fitted), het_white(values, np.column_stack([np.ones(n), fitted]))),
        (statistics.arch_test(values, 2), (arch.lm, arch.lmpval)),
    ]
    for found, expected in pairs:
        assert (found.statistic, found.p_value) == pytest.approx((expected[0], expected[1]), rel=1e-5)
