"""The methods that work on seasonally adjusted values, against statsmodels and arithmetic."""

import numpy as np
import pytest
from statsmodels.tsa.forecasting.theta import ThetaModel
from statsmodels.tsa.seasonal import seasonal_decompose

from dashboard.modelling import fitting
from dashboard.modelling.history import History
from dashboard.modelling.methods.smoothing.seasonal_indices import seasonal_indices
from dashboard.modelling.spec import ModelSpec
from tests.support import airline, reference

THETA, SAMA = ModelSpec(method="theta"), ModelSpec(method="sama")


@pytest.mark.parametrize("period", [7, 12])
@pytest.mark.parametrize("model", ["additive", "multiplicative"])
def test_indices_are_those_of_the_classical_decomposition(period, model):
    values = airline().values[5:]
    indices = seasonal_indices(values, period, multiplicative=model == "multiplicative", start=5)
    assert indices.at(5, len(values)) == pytest.approx(seasonal_decompose(values, model, period=period).seasonal)


def test_a_long_season_loses_its_noise_and_keeps_a_spike():
    rng, wave = np.random.default_rng(0), 10 * np.sin(2 * np.pi * np.arange(52) / 52)
    smooth = seasonal_indices(np.tile(wave, 4) + rng.normal(size=208), 52, multiplicative=False)
    assert np.std(smooth.values - wave) < 0.6 / np.sqrt(3)  # a plain average of three years would leave 1 / √3
    spike = seasonal_indices(np.tile(80.0 * (np.arange(52) == 50), 4) + rng.normal(size=208), 52, multiplicative=False)
    assert spike.values[50] == pytest.approx(80 - 80 / 52, abs=2)


@pytest.mark.parametrize(("name", "period"), [("airline", 12), ("accidental_deaths", 12), ("nile", 1)])
def test_theta_forecasts_as_statsmodels_does(name, period):
    values = reference(name)
    theirs = ThetaModel(values, period=period, deseasonalize=period > 1).fit()
    ours = fitting.fit(History(values, period), THETA)
    assert ours.coefficients[1].estimate == pytest.approx(theirs.params["b0"] / 2)
    assert ours.forecast(18).median == pytest.approx(theirs.forecast(18).to_numpy(), rel=0.003)


def test_theta_sees_a_plain_season_in_little_more_than_two_cycles_and_none_in_noise():
    assert fitting.fit(airline().window(108, 135), THETA).spec.season == "multiplicative"
    assert fitting.fit(History(50 + np.random.default_rng(1).normal(size=27), 12), THETA).spec.season == "none"


def test_sama_is_the_last_adjusted_year_times_the_indices():
    values = airline().values
    season = seasonal_decompose(values, "multiplicative", period=12).seasonal
    fit = fitting.fit(airline(), SAMA)
    assert fit.forecast(12).median == pytest.approx(np.mean((values / season)[-12:]) * season[:12])
    assert fit.fitted[100] == pytest.approx(np.mean((values / season)[88:100]) * season[100])


def test_sama_without_a_season_averages_the_last_three_known_values():
    assert fitting.fit(History(np.array([9.0, 1, 2, np.nan, 6])), SAMA).forecast(2).median == pytest.approx([3, 3])


def test_the_band_of_sama_grows_as_a_random_walks_does():
    walk = np.cumsum(np.random.default_rng(3).normal(size=20_000))
    # The next value less the mean of the last three is e1 + 2/3 e2 + 1/3 e3.
    assert fitting.fit(History(walk), SAMA).forecast(5).spread ** 2 == pytest.approx(14 / 9 + np.arange(5), rel=0.06)
