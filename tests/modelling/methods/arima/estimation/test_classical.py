"""Conditional least squares, Yule-Walker, and a constant after two differences."""

import numpy as np
import pytest
from statsmodels.regression.linear_model import yule_walker
from statsmodels.tsa.ar_model import AutoReg
from statsmodels.tsa.arima.model import ARIMA

from dashboard.errors import InputError
from dashboard.modelling import fitting
from dashboard.modelling.history import History
from tests.support import airline, reference, simulate, untreated

AIRLINE = {"order": "0,1,1", "seasonal": "0,1,1", "transform": "log"}
HURON = reference("lake_huron")


def fitted(history, **settings):
    return fitting.fit(history, untreated(**settings))


def estimates(fit):
    return [row.estimate for row in fit.coefficients]


def test_the_airline_model_by_conditional_least_squares_is_that_of_r():
    fit = fitted(airline(), estimation="cls", **AIRLINE)
    assert estimates(fit) == pytest.approx([-0.377, -0.572], abs=5e-4)
    differenced = np.diff(np.log(airline().values[12:] / airline().values[:-12]))
    peer = ARIMA(differenced, order=(0, 0, 1), seasonal_order=(0, 0, 1, 12), trend="n", concentrate_scale=True)
    assert fit.criteria.loglik == pytest.approx(peer.loglike(np.array(estimates(fit))), abs=1e-4)
    assert any("exact ones at these estimates" in note for note in fit.notes)


@pytest.mark.parametrize("unit", [1, 1e-6])
def test_an_autoregression_by_conditional_least_squares_is_a_regression_on_its_lags(unit):
    intercept, *ar = AutoReg(HURON, 2).fit().params
    fit = fitted(History(unit * HURON), estimation="cls", order="2,0,0")
    assert estimates(fit) == pytest.approx([*ar, unit * intercept / (1 - sum(ar))], rel=1e-5)


def test_yule_walker_solves_the_sample_equations_around_the_sample_mean():
    peer = yule_walker(HURON, 2, method="mle", result_object=True)
    fit = fitted(History(HURON), estimation="yule-walker", order="2,0,0")
    assert estimates(fit) == pytest.approx([*peer.rho, HURON.mean()])
    assert fit.equation.variance == pytest.approx(peer.sigma**2 * 98 / 95)


def test_automatic_orders_for_yule_walker_have_only_ar_terms():
    fit = fitted(airline(), estimation="yule-walker")
    assert all(row.name.startswith("ar") for row in fit.coefficients if row.kind == "arma")


@pytest.mark.parametrize(
    ("values", "settings", "words"),
    [
        (HURON, {"estimation": "yule-walker", "order": "1,0,1"}, "only AR terms"),
        (reference("approval_with_gaps"), {"estimation": "cls", "order": "1,0,0"}, "without gaps"),
        (1.2 ** np.arange(30) + np.sin(np.arange(30)), {"estimation": "cls", "order": "1,0,0"}, "not stationary"),
    ],
)
def test_what_an_estimator_cannot_do_is_refused(values, settings, words):
    with pytest.raises(InputError, match=words):
        fitted(History(values), **settings)


@pytest.mark.parametrize("seasonal", [0, 1])
def test_a_constant_after_two_differences_is_the_mean_of_the_differences(seasonal):
    values = simulate(np.random.default_rng(1), 60, d=2) + 0.1 * np.arange(60) ** 2
    lag = 4 if seasonal else 1
    mean = np.diff(values[lag:] - values[:-lag]).mean()
    fit = fitted(History(values, 4), order=(0, 2 - seasonal, 0), seasonal=(0, seasonal, 0), constant=True)
    assert [(row.name, row.estimate) for row in fit.coefficients] == [("constant", pytest.approx(mean))]
    assert fit.forecast(1).median[0] == pytest.approx(values[-1] + values[-lag] - values[-lag - 1] + mean)
    assert any("keeps accelerating" in note for note in fit.notes)
