"""Holt-Winters and ETS against statsmodels: the arithmetic at fixed parameters, then the optimiser."""

import warnings

import numpy as np
import pandas as pd
import pytest
from statsmodels.tsa.exponential_smoothing.ets import ETSModel
from statsmodels.tsa.holtwinters import ExponentialSmoothing

from dashboard.errors import InputError
from dashboard.modelling import fitting
from dashboard.modelling.history import History
from dashboard.modelling.methods.smoothing.form import Form
from dashboard.modelling.methods.smoothing.kernel import LEVEL, SEASON, SLOPE
from dashboard.modelling.methods.smoothing.model import Smoother
from dashboard.modelling.quality.calibration import banded_forecast
from dashboard.modelling.spec import ModelSpec
from tests.support import airline, reference

KINDS = {"none": None, "additive": "add", "damped": "add", "multiplicative": "mul"}
every_trend = pytest.mark.parametrize("trend", ["none", "additive", "damped"])
every_season = pytest.mark.parametrize("season", ["none", "additive", "multiplicative"])


def fit(history=None, method="holt-winters", **settings):
    return fitting.fit(history or airline(), ModelSpec(method=method, **settings))


def their_form(trend, season):
    return {"trend": KINDS[trend], "damped_trend": trend == "damped", "seasonal": KINDS[season], "seasonal_periods": 12}


def their_start(smoother):
    form, point = smoother.form, smoother.point
    return {
        **their_form(form.trend, form.season),
        "initialization_method": "known",
        "initial_level": point[LEVEL],
        "initial_trend": None if form.trend == "none" else point[SLOPE],
        "initial_seasonal": None if form.season == "none" else point[SEASON:],
    }


@every_trend
@every_season
def test_typed_constants_give_the_recursions_of_statsmodels(trend, season):
    ours = fit(trend=trend, season=season, alpha=0.4, beta=0.2, gamma=0.5, phi=0.9)
    theirs = ExponentialSmoothing(airline().values, **their_start(ours.smoother)).fit(
        smoothing_level=0.4,
        smoothing_trend=0.2,
        smoothing_seasonal=0.5 * (1 - 0.4),  # theirs is measured against the level before it is updated
        damping_trend=0.9 if trend == "damped" else None,
        optimized=False,
    )
    assert ours.fitted == pytest.approx(theirs.fittedvalues)
    assert ours.forecast(11).median == pytest.approx(theirs.forecast(11))


@every_trend
@every_season
def test_least_squares_is_at_least_as_good_as_in_statsmodels(trend, season):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        theirs = ExponentialSmoothing(airline().values, **their_form(trend, season)).fit(use_brute=False)
    assert np.sum(fit(trend=trend, season=season).residuals ** 2) <= theirs.sse * 1.01


@pytest.mark.parametrize(("name", "relative"), [("airline", True), ("accidental_deaths", False)])
def test_the_likelihood_is_that_of_statsmodels(name, relative):
    values = reference(name) + (0 if relative else -9000)
    ours = fit(History(values, 12), "ets", trend="damped", season="additive", alpha=0.4, beta=0.2, gamma=0.5, phi=0.9)
    model = ETSModel(pd.Series(values), error="mul" if relative else "add", **their_start(ours.smoother))
    theirs = model.smooth([0.4, 0.4 * 0.2, 0.6 * 0.5, 0.9])
    assert ours.smoother.form.relative == relative
    assert ours.criteria.loglik == pytest.approx(theirs.llf)
    if not relative:
        variances = theirs.get_prediction(len(values), len(values) + 11).forecast_variance
        assert ours.forecast(12).spread ** 2 / ours.smoother.variance == pytest.approx(variances / theirs.mse)


@pytest.mark.parametrize("season", ["additive", "multiplicative"])
def test_the_spread_under_relative_errors_matches_simulated_futures(season):
    multiplicative = season == "multiplicative"
    alpha, beta, gamma, phi, sigma = 0.5, 0.2, 0.6, 0.9, 0.04
    indices = np.array([0.7, 1.1, 1.4, 0.8] if multiplicative else [-30.0, 10, 40, -20])
    smoother = Smoother(Form("damped", season, True), np.r_[alpha, beta, gamma, phi, 100, 3, indices], 0, sigma**2)
    rng, futures = np.random.default_rng(1), []
    level, slope, indices = 100.0, 3.0, list(indices)
    for step in range(13):  # the textbook's equations; the first value is known, and has no error
        base, index = level + phi * slope, indices[step]
        value = (base * index if multiplicative else base + index) * (1 + rng.normal(0, sigma * (step > 0), 40_000))
        updated = alpha * (value / index if multiplicative else value - index) + (1 - alpha) * base
        slope, level = beta * (updated - level) + (1 - beta) * phi * slope, updated
        indices.append(gamma * (value / level if multiplicative else value - level) + (1 - gamma) * index)
        futures.append(value)
    forecast = smoother.forecast(futures[0][:1], 0, 12)
    assert forecast.spread == pytest.approx(np.std(futures[1:], axis=1), rel=0.02)
    assert forecast.median == pytest.approx(np.mean(futures[1:], axis=1), rel=0.005)


def test_ets_finds_the_form_and_writes_it_in():
    passengers, river = fit(method="ets"), fit(History(reference("nile")), "ets")
    assert (passengers.spec.season, river.spec.trend, river.spec.season) == ("multiplicative", "none", "none")
    assert passengers.alternatives[0].label == passengers.label == passengers.decisions[-1].outcome
    assert passengers.spec.alpha is None


def test_a_long_series_overcomes_the_caution_about_a_changing_slope():
    shocks = np.random.default_rng(2).normal(size=1500)
    slope = np.cumsum(0.5 * 0.4 * shocks)
    level = np.cumsum(np.r_[0, slope[:-1]] + 0.5 * shocks)
    values = np.r_[0, (level + slope)[:-1]] + shocks
    short, long = (fit(History(values[:n]), "ets", trend="additive").coefficients[1].estimate for n in (30, 1500))
    assert short < 0.4 / 2 < long < 0.4
    assert fit(History(values), trend="additive").coefficients[1].estimate == pytest.approx(0.4, abs=0.07)


def test_what_was_changed_or_left_unused_is_noted():
    assert "no use for phi" in fit(trend="additive", phi=0.9).notes[0]
    assert "made additive" in fit(season="multiplicative", transform="log").notes[0]
    assert "too few to learn a season" in fit(airline().window(0, 20)).notes[0]
    assert "latest 2,000" in fit(History(np.random.default_rng(0).normal(size=2500))).notes[0]


@pytest.mark.parametrize(
    ("history", "message"),
    [
        (airline().with_values(airline().values - 104), "Nov 1949 is 0"),
        (airline().window(0, 23), "at least 24 values"),
        (History(reference("nile")), "seasonal period"),
    ],
)
def test_a_season_that_the_data_cannot_have_is_refused(history, message):
    with pytest.raises(InputError, match=message):
        fit(history, season="multiplicative")


@pytest.mark.parametrize("spike", [3, 22])
def test_one_spike_does_not_make_a_band_explode(spike):
    values = 10 + np.random.default_rng(0).normal(0, 0.1, 24)
    values[spike] = 1000
    for method in ("ets", "combination"):
        upper = banded_forecast(fit(History(values), method), 24).band(95)[1]
        # The band of a random walk through the same values is the widest that they could justify.
        assert upper.max() < 1000 + 1.96 * np.sqrt(24 * np.mean(np.diff(values) ** 2))


def test_relative_errors_stop_compounding_once_the_level_is_lost():
    smoother = Smoother(Form(relative=True), np.array([1.0, 0, 0, 1, 10, 0, 0]), 0, 1.0)
    # Each step adds 100 plus the variance so far, and at most 200.
    assert smoother.forecast(np.array([10.0]), 0, 4).spread ** 2 == pytest.approx([100, 300, 500, 700])


def test_a_damped_trend_through_three_values_is_not_called_exact():
    assert fit(History(np.array([-51.2, -52.15, -52.95])), "ets").forecast(1).spread[0] > 0
