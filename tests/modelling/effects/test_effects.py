"""Effects in a fitted model: their estimates, their sizes, and the series without them."""

from datetime import datetime

import numpy as np
import pytest

from dashboard.data.frequency import DAILY
from dashboard.data.timeline import Timeline
from dashboard.errors import InputError
from dashboard.modelling.effects.listing import effects, outlier_records, without_effect
from dashboard.modelling.effects.seasonal_adjustment import seasonally_adjusted, without_season
from dashboard.modelling.history import History
from dashboard.modelling.methods.arima.components import without_effects
from dashboard.modelling.methods.arima.selection.automatic import fit_arima
from dashboard.modelling.spec import ModelSpec
from tests.support import REFERENCE, airline

AIRLINE = {"order": (0, 1, 1), "seasonal": (0, 1, 1), "transform": "log"}
X13_EFFECTS = {"trading_days": "weekday", "leap_year": True, "easter": 1, "event": ["AO:1951-05"]}


def fit(history=None, **spec):
    return fit_arima(history or airline(), ModelSpec(**AIRLINE | spec))


def test_estimates_and_forecasts_are_those_of_x13():
    fitted = fit(**X13_EFFECTS)
    x13 = {"ma1": -0.11562, "sma1": -0.49736, "Weekday": -0.0029497, "Easter[1]": 0.017767, "AO May 1951": 0.100156}
    assert {row.name: row.estimate for row in fitted.coefficients} == pytest.approx(x13, rel=2e-4)
    assert fitted.criteria.loglik == pytest.approx(267.9632, abs=1e-3)
    assert fitted.forecast(4).median == pytest.approx([444.2964, 413.5093, 465.5498, 497.5508], abs=1e-3)


def test_sizes_on_logs_are_in_per_cent():
    listed = {effect.name: effect for effect in effects(fit(**X13_EFFECTS))}
    assert listed["Spike"].sentence == "A spike raises the series by 10.5% in May 1951 only."
    assert (listed["Spike"].first, listed["Spike"].date, listed["Spike"].automatic) == (28, "1951-05-01", False)
    assert listed["Easter"].size.value == pytest.approx(100 * np.expm1(0.017767), rel=1e-3)
    assert listed["Easter"].t == pytest.approx(2.482, abs=0.01)
    assert listed["Leap year"].size.value == pytest.approx(100 / 28)


@pytest.mark.parametrize("transform", ["none", "sqrt"])
def test_other_sizes_are_in_the_units_of_the_series(transform):
    time = np.arange(80)
    values = 100 + np.random.default_rng(0).normal(0, 0.2, 80) + 4 * np.clip(time - 39, 0, 5)
    fitted = fit_arima(History(values), ModelSpec(order=(0, 0, 0), transform=transform, event=["RP:40..45:Launch"]))
    (ramp,) = effects(fitted)
    assert (ramp.name, ramp.first, ramp.last, ramp.size.in_percent) == ("Launch", 39, 44, False)
    assert ramp.size.value == pytest.approx(20, abs=0.3)
    assert without_effects(fitted) == pytest.approx(np.full(80, 120), abs=1)
    assert outlier_records(fitted) == []


def test_every_effect_can_be_removed():
    fitted = fit(**X13_EFFECTS, exclude=["1955-02..1955-04"])
    keys = [effect.key for effect in effects(fitted)]
    assert len(keys) == 5
    for effect in effects(fitted):
        rest = fit_arima(airline(), without_effect(fitted.spec, effect, fitted.history))
        assert [other.key for other in effects(rest)] == [key for key in keys if key != effect.key]


@pytest.mark.parametrize("event", ["AO:1960-03", "LS:1960-01", "TC:1960-03", "RP:1959-12..1960-06", "TC:1948-06"])
def test_an_event_outside_the_training_data_changes_nothing(event):
    training = airline().window(0, 132)
    marked = fit(training, event=[event])
    assert marked.forecast(12).median == pytest.approx(fit(training).forecast(12).median)
    assert "left out" in marked.notes[0]
    assert (outlier_records(marked), effects(marked)[0].size) == ([], None)


def test_an_event_in_the_holdout_is_measured_by_the_refit():
    refitted = fit(airline().window(0, 132), event=["AO:1960-03"]).refit(airline())
    assert (outlier_records(refitted), refitted.notes) == ([{"type": "AO", "date": "1960-03-01"}], ())


def test_an_excluded_stretch_is_a_gap_whatever_it_holds():
    closed, missing = airline().values.copy(), airline().values.copy()
    closed[72:84], missing[72:84] = 0, np.nan
    excluded, gapped = fit(airline().with_values(closed), exclude=["1955"]), fit(airline().with_values(missing))
    assert excluded.coefficients == gapped.coefficients
    assert excluded.apply(airline().with_values(closed)).fitted[90:] == pytest.approx(gapped.fitted[90:])
    assert "Jan 1955 to Dec 1955" in excluded.notes[0]


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ({"exclude": ["1949..1960"]}, "leave fewer"),
        ({"exclude": ["1956..1955"]}, "Swap"),
        ({"event": ["RP:1956-01..1955-01"]}, "later period"),
        ({"event": ["AO:soon"]}, "not a date"),
    ],
)
def test_impossible_dates_are_refused(spec, message):
    with pytest.raises(InputError, match=message):
        fit(**spec)


def test_calendar_effects_without_dates_get_a_note():
    fitted = fit(History(airline().values, 12), easter=8)
    assert ("Easter" in fitted.notes[0], len(fitted.coefficients)) == (True, 2)


@pytest.mark.parametrize("days", [355, 1085])
def test_a_holiday_dip_is_forecast(days):
    calendar = Timeline(DAILY, datetime(2021, 1, 1))
    dates = calendar.iso(range(days + 14))
    fixed = ("01-01", "05-01", "10-03", "12-25", "12-26")
    movable = ("2021-04-02", "2021-04-05", "2021-05-13", "2021-05-24", "2022-04-15", "2022-04-18", "2022-05-26")
    movable += ("2022-06-06", "2023-04-07", "2023-04-10", "2023-05-18", "2023-05-29")
    truth = np.array([70.0 if date.endswith(fixed + movable) else 100.0 for date in dates])
    history = History(truth[:days] + np.random.default_rng(0).normal(0, 0.5, days), 7, calendar)
    fitted = fit_arima(history, ModelSpec(order=(0, 0, 0), holidays="DE"))
    assert truth[days:].min() == 70
    assert fitted.forecast(14).median == pytest.approx(truth[days:], abs=1.5)


def test_seasonal_adjustment_takes_out_the_season_and_leaves_the_events():
    time = np.arange(144)
    underlying = 100 * np.exp(0.005 * time + 0.2 * (time >= 72) + np.random.default_rng(0).normal(0, 0.003, 144))
    seasonal = airline().with_values(underlying * np.exp(0.2 * np.sin(np.pi * time / 6)))
    assert seasonally_adjusted(fit(seasonal, event=["LS:1955-01"])) == pytest.approx(underlying, rel=0.006)
    assert seasonally_adjusted(fit_arima(History(underlying), ModelSpec(order=(0, 1, 0)))) is None


def test_effects_can_be_given_on_the_command_line(lagwise):
    options = ["--event", "LS:1958-01:Slump", "--event", "RP:1953-06..1954-01", "--exclude", "1950-02", "--easter", "8"]
    result = lagwise("forecast", REFERENCE / "airline.csv", "--method", "regarima", "--outliers", "none", *options)
    names = [row["name"] for row in result["model"]["coefficients"]]
    assert names[-3:] == ["Easter[8]", "RP Jun 1953 to Jan 1954", "Slump (LS Jan 1958)"]
    assert "Feb 1950" in " ".join(result["notes"])


@pytest.mark.parametrize("multiplicative", [False, True])
def test_the_season_is_taken_out_on_its_own_scale_without_a_model(multiplicative):
    trend, wave = 100 + 2.0 * np.arange(96), np.sin(np.arange(96) * np.pi / 6)
    values = trend * np.exp(0.2 * wave) if multiplicative else trend + 40 * wave
    assert without_season(History(values, 12)) == pytest.approx(trend, rel=0.015)
    assert without_season(History(values)) is None
