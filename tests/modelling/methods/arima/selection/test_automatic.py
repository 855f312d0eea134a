from datetime import datetime

import numpy as np
import pytest

from dashboard.data.frequency import DAILY, WEEKLY
from dashboard.data.timeline import Timeline
from dashboard.modelling import fitting
from dashboard.modelling.decisions import Log
from dashboard.modelling.history import History
from dashboard.modelling.methods.arima.selection.differencing import choose_differencing
from dashboard.modelling.quality.calibration import banded_forecast
from dashboard.modelling.spec import ModelSpec
from tests.support import airline, reference, simulate


def auto(history, **spec):
    return fitting.fit(history, ModelSpec(**spec))


def test_the_airline_passengers_get_the_airline_model():
    fit = auto(airline())
    assert fit.label == "ARIMA(0,1,1)(0,1,1)[12] on logs"
    scores = [choice.score for choice in fit.alternatives]
    assert len(scores) == 6
    assert scores == sorted(scores)
    assert scores[0] == pytest.approx(fit.criteria.aicc, abs=0.01)


def test_the_choice_written_into_the_specification_gives_the_same_fit():
    history = History(reference("gas_subset"), 4)
    chosen = auto(history)
    assert fitting.fit(history, chosen.spec).forecast(8).median == pytest.approx(chosen.forecast(8).median, rel=1e-12)


@pytest.mark.parametrize("unit", [1e-7, 1e9])
@pytest.mark.parametrize("transform", ["auto", "boxcox"])
def test_the_choice_does_not_depend_on_the_unit(unit, transform):
    history = History(reference("accidental_deaths"), 12)
    plain, scaled = (auto(history.with_values(history.values * k), transform=transform) for k in (1, unit))
    assert scaled.label == plain.label
    assert scaled.forecast(12).median == pytest.approx(plain.forecast(12).median * unit, rel=1e-5)


@pytest.mark.parametrize("d", [0, 1, 2])
def test_differencing_is_usually_right(d):
    series = (simulate(np.random.default_rng(seed), 200, [1, -0.3], d=d) for seed in range(300))
    found = [choose_differencing(values, 1, 0, Log()).d for values in series]
    assert found.count(d) / len(found) >= 0.8


def test_chosen_models_keep_their_distance_from_the_unit_circle():
    for seed in range(10):
        fit = auto(History(simulate(np.random.default_rng(seed), 60, ma=[1, -0.95], d=1), 4))
        assert fit.equation.largest_root() < 0.99


def test_box_cox_finds_the_power_that_made_the_data():
    roots = 10 + np.random.default_rng(2).normal(0.5, 0.5, 600).cumsum()
    assert auto(History(roots**2), order=(0, 1, 0), transform="boxcox").spec.power == pytest.approx(0.5, abs=0.1)


@pytest.mark.parametrize(
    ("values", "period", "expected"),
    [
        ([250] * 9, 1, [250, 250]),
        ([0] * 30, 12, [0, 0]),
        ([10, 15, 20, 25, 30], 1, [35, 40]),
        ([k * k for k in range(1, 13)], 1, [169, 196]),
        ([2.0**k for k in range(12)], 1, [4096, 8192]),
        ([4, 3, 5, 6] * 4, 4, [4, 3]),
        ([40, 35, 52, 61, 48, 43, 60, 69, 56, 51, 68, 77], 4, [64, 59]),
    ],
)
def test_exact_patterns_continue_with_a_note(values, period, expected):
    fit = auto(History(np.array(values, float), period))
    lower, upper = fit.forecast(2).band(95)
    assert (list(lower), list(upper)) == (pytest.approx(expected), pytest.approx(expected))
    assert "no variation" in " ".join(fit.notes)


@pytest.mark.parametrize(("frequency", "period", "n"), [(DAILY, 365, 1000), (WEEKLY, 52, 160)])
def test_long_seasons_get_fourier_terms(frequency, period, n):
    season = 20 * np.sin(2 * np.pi * np.arange(n + period) * frequency.step / 365.25)
    values = 100 + season[:n] + np.random.default_rng(0).normal(size=n)
    fit = auto(History(values, period, Timeline(frequency, datetime(2020, 1, 1))))
    assert fit.spec.seasonal == (0, 0, 0)
    assert "Fourier" in fit.notes[0]
    assert fit.forecast(period).median == pytest.approx(100 + season[n:], abs=1.5)


def test_what_is_given_stays_while_the_rest_is_chosen():
    fit = auto(airline(), seasonal=(1, 1, 0), transform="sqrt")
    assert (fit.spec.seasonal, fit.transform.name) == ((1, 1, 0), "sqrt")
    assert auto(airline(), ar_lags="1,3").equation.terms[:2] == ((1, 3), ())


def test_given_orders_get_nothing_unasked():
    assert auto(airline(), order=(1, 1, 0)).label == "ARIMA(1,1,0)"
    assert auto(airline(), order=(1, 0, 0)).label == "ARIMA(1,0,0) with mean"
    assert auto(airline(), order=(0, 2, 1)).label == "ARIMA(0,2,1)"


def test_a_given_seasonal_root_at_the_limit_does_not_stop_the_search():
    values = simulate(np.random.default_rng(1), 120, [1, -0.6]) + 5 * np.sin(np.pi * np.arange(120) / 2)
    fit = auto(History(values, 4), seasonal=(0, 1, 1))
    assert fit.equation.arma[-1] < -0.99
    assert fit.equation.terms.ar


def test_three_values_in_a_line_get_a_random_walk():
    assert auto(History(np.array([10.0, 15, 20]))).forecast(1).median == pytest.approx([20])


def test_an_exact_season_gets_no_drift_of_zero():
    assert auto(History(np.tile([4.0, 3, 5, 6], 4), 4)).coefficients == ()


@pytest.mark.parametrize("method", ["arima", "regarima", "combination"])
def test_a_season_that_is_missing_every_year_lies_between_its_neighbours(method):
    truth = 100 + np.arange(60) + 30 * np.sin(np.pi * np.arange(60) / 6)
    values = np.where(np.arange(48) % 12 == 5, np.nan, truth[:48] + np.random.default_rng(0).normal(size=48))
    fit = auto(History(values, 12), method=method)
    lower, upper = banded_forecast(fit, 12).band(95)
    assert fit.forecast(12).median == pytest.approx(truth[48:], rel=0.04)
    assert (upper - lower)[4:7].argmax() == 1
    assert "1 of the 12 seasons" in " ".join(fit.notes)
