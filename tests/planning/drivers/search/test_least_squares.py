import numpy as np
import pytest
import statsmodels.api as sm
from scipy.stats import pearsonr
from statsmodels.stats.multitest import multipletests
from statsmodels.stats.outliers_influence import variance_inflation_factor
from statsmodels.tsa.stattools import ccf

from dashboard.planning.drivers.search.by_hand import cross_correlations
from dashboard.planning.drivers.search.least_squares import granger_test, inflation_factors, partial_correlations
from dashboard.planning.drivers.search.multiple_testing import holm
from dashboard.planning.drivers.search.screening import stepwise

N = 90
CONSTANT = np.ones((1, N))


@pytest.fixture
def noise():
    return np.random.default_rng(3).normal(size=(5, N))


def test_correlations_are_pearsons_and_partial_ones_have_the_p_value_of_least_squares(noise):
    a, b, c, *_ = noise
    y = 0.3 * a + b + c
    (r,), (p,) = partial_correlations(y, a[None], CONSTANT)
    assert (r, p) == pytest.approx(tuple(pearsonr(a, y)))
    (p,) = partial_correlations(y, 1e9 * a[None], np.vstack([CONSTANT, b]))[1]
    assert p == pytest.approx(sm.OLS(y, sm.add_constant(np.c_[a, b])).fit().pvalues[1])


def test_granger_is_the_f_test_of_the_causes_lags(noise):
    cause, effect = noise[0], noise[1] + 0.25 * np.roll(noise[0], 1)
    own = sm.add_constant(np.c_[effect[2:-1], effect[1:-2], effect[:-3]])
    full = sm.OLS(effect[3:], np.c_[own, cause[2:-1], cause[1:-2]]).fit()
    result = granger_test(cause, effect, CONSTANT, order=2, own=3)
    assert (result.statistic, result.p_value) == pytest.approx(full.compare_f_test(sm.OLS(effect[3:], own).fit())[:2])


def test_inflation_factors(noise):
    rows = np.array([noise[0], noise[0] + 0.3 * noise[1], 5 + noise[2]])
    expected = [variance_inflation_factor(sm.add_constant(rows.T), i) for i in (1, 2, 3)]
    assert inflation_factors(rows) == pytest.approx(expected)


def test_holm_counts_the_candidates_that_fell_out_earlier():
    p = {"a": 0.0004, "b": 0.00001, "c": 0.000401}
    expected = multipletests([*p.values(), *[1.0] * 67], method="holm")[1][:3]
    assert holm(p, 70) == pytest.approx(dict(zip(p, expected, strict=True)))


def test_cross_correlations_put_a_leading_series_at_positive_lags(noise):
    x, y = noise[0], noise[1] + np.roll(noise[0], 3)
    found = cross_correlations(x, y, 5)
    assert found[5:] == pytest.approx(ccf(y, x, adjusted=False)[:6])
    assert np.argmax(found) == 5 + 3


def test_stepwise_drops_a_proxy_once_the_real_causes_have_entered(noise):
    a, b, blur, error, _ = noise
    inside, p = stepwise(a + b + 0.2 * error, np.array([a + b + 0.6 * blur, a, b]), CONSTANT, room=3)
    assert sorted(inside) == [1, 2]
    assert p[0] > 0.05


def test_stepwise_ends_when_a_candidate_may_enter_but_not_stay(noise):
    x, rest = noise[0], sm.OLS(noise[1], sm.add_constant(noise[0])).fit().resid
    y = rest / rest.std() + 0.19 * x / x.std()
    assert 0.05 < pearsonr(x, y).pvalue < 0.10
    assert stepwise(y, x[None], CONSTANT, room=3)[0] == []
