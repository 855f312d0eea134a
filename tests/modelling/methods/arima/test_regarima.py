from datetime import datetime

import numpy as np
import pytest

from dashboard.data.frequency import ANNUAL
from dashboard.data.timeline import Timeline
from dashboard.modelling.decisions import Log
from dashboard.modelling.effects.listing import effects, outlier_records, without_effect
from dashboard.modelling.history import Driver, History
from dashboard.modelling.methods.arima.regarima.outliers import critical_value, t_statistics
from dashboard.modelling.methods.arima.regarima.procedure import fit_regarima
from dashboard.modelling.methods.arima.regarima.unit_roots import find_unit_roots
from dashboard.modelling.methods.arima.selection.automatic import fit_arima
from dashboard.modelling.methods.arima.selection.draft import draft
from dashboard.modelling.spec import ModelSpec
from tests.support import airline, reference, simulate


def regarima(history, **spec):
    return fit_regarima(history, ModelSpec(method="regarima", **spec))


def simulated_airline(seed):
    """Twelve years of the airline model, with innovations of size 1."""
    changes = simulate(np.random.default_rng(seed), 144, ma=np.convolve([1, -0.4], np.r_[1, np.zeros(11), -0.6]), d=1)
    return 500 + changes.reshape(12, 12).cumsum(axis=0).ravel() + 10 * np.sin(np.pi * np.arange(144) / 6)


def found(fit):
    return {(effect.type, effect.first) for effect in effects(fit) if effect.kind == "event"}


def test_the_airline_passengers_get_what_x13_gives_them():
    fit = regarima(airline())
    spec = fit.spec
    assert (spec.method, spec.transform, spec.order, spec.seasonal) == ("regarima", "log", (0, 1, 1), (0, 1, 1))
    assert (spec.trading_days, spec.leap_year, spec.easter, spec.constant) == ("weekday", True, 1, False)
    assert outlier_records(fit) == [{"type": "AO", "date": "1951-05-01"}]
    assert "1,021.2 untransformed and 987.4 on logs" in fit.decisions[0].reason
    assert fit_arima(airline(), spec.changed(method="arima")).coefficients == fit.coefficients


def test_the_nile_fell_in_1899():
    # Cobb (1978), "The problem of the Nile".
    fit = regarima(
        History(reference("nile"), 1, Timeline(ANNUAL, datetime(1871, 1, 1))), transform="none", order=(0, 0, 0)
    )
    assert {"type": "LS", "date": "1899-01-01"} in outlier_records(fit)


def test_the_critical_value_is_that_of_x13():
    assert critical_value(144) == pytest.approx(3.8898, abs=0.005)
    assert critical_value(36) < critical_value(144) < critical_value(360)


@pytest.mark.parametrize("gaps", [[], [0, 1, 30, 31, 143]])
def test_the_scan_agrees_with_fitting_each_outlier(gaps):
    values = airline().values.copy()
    values[gaps] = np.nan
    history, spec = History(values, 12), ModelSpec(order=(0, 1, 0), seasonal=(0, 1, 0), event=["LS:50"])
    scan = t_statistics(draft(history, spec), ("AO", "LS", "TC"))
    plain, gains = fit_arima(history, spec).equation.variance, []
    cases = [(row, kind, position) for row, kind in enumerate(("AO", "LS", "TC")) for position in (5, 29, 140)]
    for _, kind, position in cases:
        wider = fit_arima(history, spec.changed(event=("LS:50", f"{kind}:{position + 1}")))
        gains.append(plain - wider.equation.variance)
    # A squared t-statistic is the fall in the sum of squares, over a scale that all of them share.
    ratios = np.array([scan[row, position] ** 2 for row, _, position in cases]) / gains
    assert ratios == pytest.approx(np.full(len(cases), ratios[0]), rel=1e-6)


def test_a_planted_spike_and_shift_are_found_at_their_dates():
    hits = 0
    for seed in range(30):
        values = simulated_airline(seed) + 8 * (np.arange(144) == 40) - 8 * (np.arange(144) >= 90)
        hits += {("AO", 40), ("LS", 90)} <= found(regarima(airline().with_values(values)))
    assert hits >= 27


def test_clean_series_seldom_get_an_outlier():
    assert sum(bool(found(regarima(airline().with_values(simulated_airline(seed))))) for seed in range(40)) <= 5


def test_the_refit_finds_a_shift_in_the_holdout_and_keeps_the_other_choices():
    history = airline().with_values(airline().values * np.where(np.arange(144) >= 137, 0.7, 1))
    early = regarima(history.window(0, 132))
    late = early.refit(history)
    assert ("LS", 137) in found(late) - found(early)
    assert late.spec.changed(event=()) == early.spec.changed(event=())
    assert late.forecast(12).median == pytest.approx(0.7 * regarima(airline()).forecast(12).median, rel=0.06)


def test_an_outlier_at_the_last_value_is_ambiguous_until_more_data_arrive():
    history = airline().with_values(airline().values * np.where(np.arange(144) == 131, 1.5, 1))
    early = regarima(history.window(0, 132))
    assert ("AO", 131) in found(early)
    assert "cannot be told apart" in " ".join(early.notes)
    assert early.refit(history).notes == ()


def test_a_removed_effect_is_not_chosen_again_nor_a_neighbour_in_its_place():
    history = airline().with_values(simulated_airline(1) + 15 * (np.arange(144) >= 90))
    asked = ModelSpec(method="regarima")
    (shift,) = (effect for effect in effects(fit_regarima(history, asked)) if effect.kind == "event")
    assert (shift.automatic, shift.first) == (True, 90)
    assert found(fit_regarima(history, without_effect(asked, shift, history))) == set()
    (easter,) = (effect for effect in effects(regarima(airline())) if effect.setting == "easter")
    assert fit_regarima(airline(), without_effect(asked, easter, airline())).spec.easter == 0


def test_what_is_given_stays():
    given = {"order": (1, 1, 0), "seasonal": (0, 1, 1), "transform": "sqrt", "easter": 8, "event": ("LS:1958-01",)}
    spec = regarima(airline(), outliers="none", **given).spec
    assert {name: getattr(spec, name) for name in given} == given


@pytest.mark.parametrize(
    ("history", "order", "seasonal", "note"),
    [
        (airline().window(0, 35), None, (0, 0, 0), "under three years"),
        (airline().window(0, 36), (0, 1, 1), (0, 1, 1), "airline model"),
        (airline().window(0, 62), (0, 1, 1), (0, 1, 1), "airline model"),
        (History(reference("nile")[:10], 1, Timeline(ANNUAL)), (0, 2, 2), (0, 0, 0), "too few"),
        (History(np.array([3.0, 5, 4])), (0, 1, 0), (0, 0, 0), "too few"),
    ],
)
def test_short_series_get_a_fixed_model_and_a_note(history, order, seasonal, note):
    fit = regarima(history)
    assert (fit.spec.order, fit.spec.seasonal) == (order or fit.spec.order, seasonal)
    assert note in fit.notes[0]


@pytest.mark.parametrize("d", [0, 1, 2])
def test_differencing_is_usually_right(d):
    series = (simulate(np.random.default_rng(seed), 200, [1, -0.3], d=d) for seed in range(50))
    assert [find_unit_roots(values, 1, 0, Log()).d for values in series].count(d) >= 42


def test_an_autoregression_beats_the_default_model():
    series = (50 + simulate(np.random.default_rng(seed), 200, [1, -0.9, 0.5]) for seed in range(20))
    assert [regarima(History(values)).spec.order for values in series].count((2, 0, 0)) >= 15


def test_a_jump_that_a_driver_explains_is_no_outlier():
    rng = np.random.default_rng(0)
    price = rng.normal(size=100) + 20 * (np.arange(100) == 50)
    fit = regarima(History(3 * price + rng.normal(size=100), drivers=(Driver("price", price),)))
    assert (found(fit), fit.equation.slopes["price"]) == (set(), pytest.approx(3, abs=0.15))


def test_the_sales_of_an_intermittent_series_are_not_outliers():
    values = np.zeros(70)
    values[[5, 23, 31, 60]] = 40, 12, 25, 30
    fit = regarima(History(values))
    assert (found(fit), fit.equation.variance > 1) == (set(), True)
