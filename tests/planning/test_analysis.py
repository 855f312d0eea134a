import numpy as np
import pytest

from dashboard.data.frequency import ANNUAL, QUARTERLY
from dashboard.errors import InputError
from dashboard.planning import narrative
from dashboard.planning.pipeline import analyse
from dashboard.planning.selection import default_holdout
from dashboard.planning.spec import AnalysisSpec
from tests.support import dataset, reference


def run(values, **spec):
    return analyse(dataset(value=values), AnalysisSpec(**spec))


@pytest.mark.parametrize("gaps", ["keep", "interpolate"])
def test_nothing_in_the_holdout_reaches_the_model_tested_on_it(gaps):
    values = reference("airline")
    values[[50, 130, 131]] = np.nan
    altered = np.r_[values[:132], 5000 + 100 * np.arange(12)]
    first, second = (run(series, gaps=gaps).holdout for series in (values, altered))
    assert first.fit.spec == second.fit.spec
    assert np.array_equal(first.projection.upper, second.projection.upper)


def test_the_future_refits_the_chosen_model_to_all_the_data():
    analysis = run(reference("airline"))
    assert analysis.fit.spec == analysis.holdout.fit.spec
    assert (len(analysis.holdout.fit.history), len(analysis.fit.history)) == (132, 144)


def test_accuracy_is_its_arithmetic():
    scores = run([2, 4, 6, 8, 10, 8], method="naive", holdout=2, period=1).holdout.accuracy
    expected = {"me": 1, "mae": 1, "mse": 2, "rmse": 2**0.5, "mpe": 10, "mape": 10, "smape": 100 / 9, "mase": 0.5}
    assert {name: scores[name] for name in expected} == pytest.approx(expected)
    assert scores["coverage"] == 1


def test_an_undefined_measure_has_its_reason():
    scores = run([2, 4, 6, 9, 0, 8], method="naive", holdout=2).holdout.accuracy
    assert (scores["mape"], scores.undefined["mape"]) == (None, "an actual value is zero")


def test_the_mean_on_logs_is_the_lognormal_mean():
    forecast = run(reference("airline"), point="mean").forecast
    assert forecast.value == pytest.approx(np.exp(forecast.distribution.centre + forecast.distribution.spread**2 / 2))


@pytest.mark.parametrize(
    ("length", "period", "usual", "holdout"),
    [(144, 12, 12, 12), (36, 12, 12, 9), (27, 12, 12, 2), (24, 12, 12, 0), (9, 1, 5, 0)],
)
def test_the_default_holdout_shrinks(length, period, usual, holdout):
    assert default_holdout(length, period, usual) == holdout


def test_a_default_holdout_gives_way_to_the_model_but_an_explicit_one_does_not():
    model = {"order": (0, 1, 1), "seasonal": (0, 1, 1)}
    analysis = run(reference("airline")[:28], **model)
    assert analysis.holdout is None
    assert "too short" in analysis.notes[0]
    with pytest.raises(InputError, match="at least 26 values"):
        run(reference("airline")[:28], holdout=3, **model)


def test_a_zero_in_the_holdout_overrules_automatic_logs_with_a_note():
    values = reference("airline")
    values[-3] = 0
    analysis = run(values)
    assert (analysis.holdout.fit.transform.name, analysis.fit.transform.name) == ("log", "none")
    assert "does not suit" in " ".join(analysis.notes)


def test_gaps_can_be_zero_and_months_can_be_rolled_up():
    values = [1, 2, 3, 4, np.nan, 6, 7, 8, 9, 10, 11, 12, 13, 14]
    assert run(values, gaps="zero").series.values[4] == 0
    rolled = run(values, gaps="zero", roll_up="quarterly")
    assert (rolled.series.timeline.frequency, rolled.series.values.tolist()) == (QUARTERLY, [6, 10, 24, 33])
    assert "incomplete" in " ".join(rolled.notes)


def test_a_positive_series_forecast_below_zero_is_flagged():
    falling = 100 - 4 * np.arange(24) + np.random.default_rng(0).normal(size=24)
    analysis = run(falling, order=(0, 1, 0), constant=True)
    assert [(one.kind, one.treated) for one in analysis.findings] == [("never-negative", False)]
    assert "below zero" in analysis.findings[0].text
    assert not run(falling, order=(0, 1, 0), constant=True, transform="log").findings


def test_only_a_flat_forecast_is_explained():
    nile = analyse(dataset(ANNUAL, flow=reference("nile")), AnalysisSpec(order=(0, 1, 1)))
    assert "no trend or season" in narrative.why_flat(nile)
    assert narrative.why_flat(run(reference("airline"))) is None


def test_a_specification_survives_its_text_form():
    spec = AnalysisSpec(order=(2, 1, 0), ma_lags=(), constant=False, driver=("a,b:2", "c"), level=97.5, series="x & y")
    assert AnalysisSpec.from_pairs(spec.to_pairs()) == spec


@pytest.mark.parametrize(("method", "length"), [("arima", 24), ("ets", 24), ("regarima", 38)])
def test_the_default_holdout_never_costs_a_method_its_season(method, length):
    truth = 100 + 30 * np.sin(np.pi * np.arange(length + 12) / 6)
    analysis = run(truth[:length] + np.random.default_rng(0).normal(size=length), method=method)
    assert analysis.forecast.value == pytest.approx(truth[length:], abs=5)
    assert "too short to keep a holdout" in analysis.notes[0]


@pytest.mark.parametrize("shift", [0, 100])
def test_a_break_in_the_holdout_is_pointed_out(shift):
    values = 100 + np.random.default_rng(0).normal(size=48) + shift * (np.arange(48) >= 40)
    assert ("chosen on all the data" in " ".join(run(values).notes)) == bool(shift)


def test_interpolation_keeps_a_positive_series_above_zero():
    values = [100, 1, 100, 100, 100, 1, 100, 100, 10, np.nan, 6, 8]
    assert run(values, gaps="interpolate", period=4, method="naive", transform="log").fit.history.values[9] == (
        pytest.approx(8)
    )


def test_a_band_that_closes_at_zero_is_explained():
    roots = 25 - np.arange(24) + np.random.default_rng(0).normal(0, 0.1, 24)
    analysis = run(roots**2, method="drift", transform="sqrt")
    assert analysis.forecast.upper[-1] == 0
    assert "whole band reaches zero" in " ".join(analysis.notes)
