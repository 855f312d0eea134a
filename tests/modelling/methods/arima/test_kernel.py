"""The arithmetic at fixed parameters, held tightly to statsmodels on seeded random models."""

import numpy as np
import pytest
from statsmodels.tsa.arima_process import arma2ma, arma_acovf
from statsmodels.tsa.statespace.sarimax import SARIMAX
from statsmodels.tsa.statespace.tools import constrain_stationary_univariate

from dashboard.modelling.methods.arima.equation import Equation
from dashboard.modelling.methods.arima.estimation.sample import prepare
from dashboard.modelling.methods.arima.kernel.filters import chandrasekhar, kalman
from dashboard.modelling.methods.arima.kernel.likelihood import scaled_residuals
from dashboard.modelling.methods.arima.kernel.polynomials import autocovariances, divide, expand, inverse_roots_within
from dashboard.modelling.orders import Differencing, Terms, up_to
from dashboard.modelling.regressors.columns import Regressor

SEEDS = range(25)


def random_model(seed):
    rng = np.random.default_rng(seed)
    p, q = rng.integers(0, 4, 2)
    terms = Terms(up_to(p), up_to(q), int(rng.integers(0, 3)), int(rng.integers(0, 3)))
    blocks = [
        sign * constrain_stationary_univariate(rng.normal(0, 0.6, size))
        for size, sign in zip(terms.sizes, (1, -1, 1, -1), strict=True)
        if size
    ]
    return rng, terms, np.concatenate([np.zeros(0), *blocks]), int(rng.choice([4, 7, 12]))


def peer(values, terms, differencing, **options):
    order = (terms.p, differencing.d, terms.q)
    seasonal = (terms.seasonal_ar, differencing.seasonal_d, terms.seasonal_ma, differencing.period)
    return SARIMAX(values, order=order, seasonal_order=seasonal, tolerance=0, **options)


@pytest.mark.parametrize("seed", SEEDS)
def test_moments(seed):
    _, terms, coefficients, period = random_model(seed)
    ar, ma = expand(coefficients, *terms.layout(period))
    assert autocovariances(ar, ma, 30) == pytest.approx(arma_acovf(ar, ma, 30), rel=1e-7, abs=1e-9)
    assert divide(ma, ar, 30) == pytest.approx(arma2ma(ar, ma, 30))
    largest = np.abs(np.roots(ar)).max(initial=0.01)
    assert inverse_roots_within(ar, largest * 1.001)
    assert len(ar) == 1 or not inverse_roots_within(ar, largest * 0.999)


@pytest.mark.parametrize("seed", SEEDS)
def test_likelihood_with_regressors(seed):
    rng, terms, coefficients, period = random_model(seed)
    differencing = Differencing(seed % 3, seed % 2, period)
    values, drivers = rng.normal(size=90).cumsum(), rng.normal(size=(2, 90))
    sample = prepare(values, [Regressor(str(i), "driver", row) for i, row in enumerate(drivers)], differencing)
    slopes, _, variance = sample.regression(terms, coefficients)
    expected = peer(values, terms, differencing, exog=drivers.T, simple_differencing=True)
    ours = sample.criteria(terms, sample.deviance(terms, coefficients)).loglik
    assert ours == pytest.approx(expected.loglike(np.r_[slopes, coefficients, variance]), abs=1e-6)
    assert ours > expected.loglike(np.r_[slopes + 0.01, coefficients, variance])


@pytest.mark.parametrize("seed", SEEDS)
def test_the_two_filters_agree_on_complete_data(seed):
    rng, terms, coefficients, period = random_model(seed)
    differencing, values = Differencing(seed % 3, seed % 2, period), rng.normal(size=(1, 200)).cumsum(axis=1)
    ar, ma = expand(coefficients, *terms.layout(period))
    differenced = np.ascontiguousarray(differencing.apply(values))
    fast, fast_variances = chandrasekhar(ar, ma, differenced)
    slow, slow_variances = kalman(ar, ma, differencing.polynomial(), values)
    assert np.isinf(slow_variances[: differencing.lost]).all()
    assert slow_variances[differencing.lost :] == pytest.approx(fast_variances, rel=1e-7)
    assert (values - slow)[0, differencing.lost :] == pytest.approx((differenced - fast)[0], abs=1e-6)


@pytest.mark.parametrize("seed", SEEDS)
def test_predictions_across_gaps_even_at_the_start(seed):
    rng, terms, coefficients, period = random_model(seed)
    differencing, values = Differencing(seed % 2, seed // 2 % 2, period), rng.normal(size=80).cumsum()
    values[[1, 5, 30, 31, 32, 79]] = np.nan
    ours, variances = Equation(terms, differencing, coefficients, {}, 1.0).predict(values, np.zeros(90))
    model = peer(values, terms, differencing, use_exact_diffuse=True)
    expected = model.filter(np.r_[coefficients, 1.0]).get_prediction(40, 89)
    assert ours[40:] == pytest.approx(expected.predicted_mean, abs=1e-6)
    assert variances[40:] == pytest.approx(expected.var_pred_mean, rel=1e-6)


def test_a_model_that_is_not_stationary_has_no_likelihood():
    sample = prepare(np.random.default_rng(0).normal(size=50), [], Differencing())
    assert sample.deviance(Terms((1, 3)), np.array([0.7, 0.4])) == np.inf


@pytest.mark.parametrize("seed", SEEDS)
def test_a_few_gaps_keep_the_fast_filter_and_the_exact_likelihood(seed):
    rng, terms, coefficients, period = random_model(seed)
    terms, coefficients = (terms, coefficients) if terms.seasonal_ma else (Terms((), (1,), 0, 1), np.array([0.3, -0.5]))
    values = rng.normal(size=120)
    values[[40, 41, 42, int(rng.integers(60, 118))]] = np.nan
    differencing = Differencing(0, 0, period)
    sample = prepare(values, [], differencing)
    ours = sample.criteria(terms, sample.deviance(terms, coefficients)).loglik
    variance = sample.regression(terms, coefficients)[2]
    assert ours == pytest.approx(peer(values, terms, differencing).loglike(np.r_[coefficients, variance]), abs=1e-6)
    differenced = prepare(values, [], Differencing(1, 1, period))
    by_kalman = scaled_residuals(coefficients, *terms.layout(period), differenced.difference, differenced.data, 0)[1]
    assert differenced.for_likelihood(terms)[2] == 4
    assert differenced.deviance(terms, coefficients) == pytest.approx(by_kalman, abs=1e-6)
