"""The combination, and the calibrated bands that it has by default."""

from datetime import datetime

import numpy as np
import pytest

from dashboard.data.frequency import DAILY
from dashboard.data.timeline import Timeline
from dashboard.errors import InputError
from dashboard.modelling import fitting
from dashboard.modelling.effects.listing import effects
from dashboard.modelling.history import History
from dashboard.modelling.methods.blend import frequent, trimmed
from dashboard.modelling.methods.cycles.model import Backtested
from dashboard.modelling.methods.fit_cache import sharing_fits
from dashboard.modelling.quality.calibration import banded_forecast
from dashboard.modelling.spec import ModelSpec
from tests.support import airline, reference, untreated


def fit(history, method="combination", **settings):
    return fitting.fit(history, untreated(method=method, **settings))


def width(forecast):
    lower, upper = forecast.band(95)
    return upper - lower


def test_a_seasonal_series_gets_the_middle_two_of_four_forecasts():
    values = airline().values
    alone = [fit(airline(), method).forecast(12).median for method in ("arima", "ets", "theta")]
    alone.append(values[-12:] + np.median(values[12:] - values[:-12]))
    blend = fit(airline())
    assert banded_forecast(blend, 12).median == pytest.approx(np.median(alone, axis=0))
    assert sum(part.weight for part in blend.contributions(12)) == pytest.approx(1)
    assert np.array([part.forecast.median for part in blend.contributions(12)]) == pytest.approx(np.array(alone))


@pytest.mark.parametrize("period", [1, 12])
def test_without_a_season_the_fourth_member_is_plain_drift(period):
    river = History(reference("nile"), period)
    alone = [fit(river, method).forecast(6).median for method in ("arima", "ets", "theta")]
    alone.append(river.values[-1] + np.median(np.diff(river.values)) * np.arange(1, 7))
    assert fit(river).forecast(6).median == pytest.approx(np.median(alone, axis=0))


def test_a_member_that_fails_is_named_and_leaves_the_label(monkeypatch):
    def refuse(history, spec):
        raise InputError("It would take too long.")

    monkeypatch.setitem(trimmed.MEMBERS, "arima", ("ARIMA", refuse))
    blend = fit(airline())
    assert blend.label == "Combination of ETS, Theta and seasonal drift"
    assert blend.notes == ("The combination goes without ARIMA. It would take too long.",)


def test_a_new_member_takes_one_line(monkeypatch):
    def repeat_the_last(history, spec):
        return fit(history, "naive")

    monkeypatch.setitem(trimmed.MEMBERS, "pooled", ("pool", repeat_the_last))
    blend = fit(airline())
    assert blend.label == "Combination of ARIMA, ETS, Theta, seasonal drift and pool"
    five = np.array([part.forecast.median for part in blend.contributions(12)])
    assert five[-1] == pytest.approx(np.full(12, airline().values[-1]))
    assert blend.forecast(12).median == pytest.approx(np.sort(five, axis=0)[1:-1].mean(axis=0))


def test_a_new_member_of_a_frequent_blend_is_weighted_by_its_backtests(monkeypatch):
    def faultless(stage, spec):
        return Backtested(fit(stage.history, "naive"), stage.outcomes)

    monkeypatch.setitem(frequent.MEMBERS, "pool", faultless)
    values = 100 + np.random.default_rng(7).normal(size=150)
    blend = fit(History(values, 7, Timeline(DAILY, datetime(2020, 1, 1))))
    assert blend.names == ("ARIMA", "pool", "lag regression", "recent profile")
    assert blend.forecast(5).median == pytest.approx(np.full(5, values[-1]))


def test_bands_are_calibrated_by_default_for_the_combination_only():
    assert (fit(airline()).spec.bands, fit(airline(), "ets").spec.bands) == ("calibrated", None)
    plain = fit(airline(), bands="model")
    assert width(banded_forecast(plain, 6)) == pytest.approx(width(plain.forecast(6)))


def test_a_steps_band_does_not_depend_on_the_horizon():
    blend = fit(airline())
    assert width(banded_forecast(blend, 30))[:4] == pytest.approx(width(banded_forecast(blend, 4)))


def test_calibration_restores_the_coverage_that_a_short_history_loses():
    walks = np.cumsum(np.random.default_rng(0).normal(0.3, 1, (200, 20)), axis=1) - 50
    held = {"model": [], "calibrated": []}
    for bands, shares in held.items():
        for values in walks:
            lower, upper = banded_forecast(fit(History(values[:14]), "drift", bands=bands), 6).band(95)
            shares.append(np.mean((lower <= values[14:]) & (values[14:] <= upper)))
    assert np.mean(held["model"]) < 0.92
    # Here the model is exactly right, so the allowance for a wrong one is to spare.
    assert 0.95 <= np.mean(held["calibrated"]) < 0.99


def test_misses_in_the_backtests_widen_the_band():
    changes = np.random.default_rng(1).normal(size=120) * np.where(np.arange(120) < 108, 1, 5)
    # The same changes in the opposite order have the same model band.
    stormy, calm = (
        fit(History(np.cumsum(np.r_[-500, c])), "naive", bands="calibrated") for c in (changes, changes[::-1])
    )
    assert width(stormy.forecast(3)) == pytest.approx(width(calm.forecast(3)))
    assert (width(banded_forecast(stormy, 3)) > 1.4 * width(banded_forecast(calm, 3))).all()
    assert "4 backtests" in banded_forecast(stormy, 3).basis


def test_a_volatile_positive_series_gets_a_band_from_zero_to_something_sane():
    values = np.exp(np.random.default_rng(2).normal(3, 1, 60))
    forecast = banded_forecast(fit(History(values, 12)), 24)
    lower, upper = forecast.band(99.9)
    assert lower.min() == 0
    assert upper.max() < 10 * values.max()


@pytest.mark.parametrize("method", ["combination", "arima", "ets"])
def test_the_kind_of_band_moves_neither_the_median_nor_the_mean(method):
    plain, wide = (banded_forecast(fit(airline(), method, bands=bands), 12) for bands in ("model", "calibrated"))
    assert np.array([wide.median, wide.mean]) == pytest.approx(np.array([plain.median, plain.mean]))
    assert (wide.mean > 1.0001 * wide.median).any() == (method != "ets")  # only ARIMA is on logs


def test_a_steady_trend_widens_the_band_by_at_most_root_two():
    noise = np.random.default_rng(3).normal(size=60)
    level, rising = (
        banded_forecast(fit(History(np.cumsum(noise - noise[1:].mean() + slope) - 1e4), "drift", bands="calibrated"), 6)
        for slope in (0, 50)
    )
    assert width(rising) / width(level) == pytest.approx(np.full(6, np.sqrt(2)), rel=0.05)


def test_a_forecast_of_zero_keeps_its_reach_upward():
    values = np.r_[np.tile([0.0, 4.0], 20), 0.0]
    fitted = fit(History(values), "naive", bands="calibrated")
    lower, upper = banded_forecast(fitted, 1).band(95)
    assert lower[0] == 0
    assert upper[0] > fitted.forecast(1).band(95)[1][0] * 0.9


def test_new_values_reopen_the_members_choices():
    early = fit(airline().window(0, 14))
    assert early.label.endswith("and drift")
    assert early.refit(airline()).forecast(12).median == pytest.approx(fit(airline()).forecast(12).median)


@pytest.mark.parametrize("transform", [None, "log"])
def test_a_marked_event_reaches_every_member(transform):
    spoilt = airline().with_values(airline().values * np.where(np.arange(144) == 142, 3, 1))
    blend = fit(spoilt, event=["AO:1960-11:Strike"], transform=transform)
    for one in (blend, blend.apply(spoilt), blend.refit(spoilt)):
        for part, sound in zip(one.contributions(6), fit(airline(), transform=transform).contributions(6), strict=True):
            assert part.forecast.median == pytest.approx(sound.forecast.median, rel=0.04)
        assert one.fitted[142] == pytest.approx(spoilt.values[142], rel=0.03)
    assert [effect.name for effect in effects(blend)] == ["Strike"]


def test_a_fading_event_is_carried_into_the_blend():
    values = 100 + np.random.default_rng(4).normal(0, 0.5, 60) + np.r_[np.zeros(58), 50, 35]
    forecast = fit(History(values), event=["TC:59"]).forecast(3)
    assert forecast.median == pytest.approx(100 + 50 * 0.7 ** np.arange(2, 5), abs=1)


def test_the_year_in_daily_data_reaches_every_member():
    days = np.arange(860)
    truth = 100 + 30 * np.sin(2 * np.pi * days / 365.25) + 10 * (days % 7 == 0)
    values = truth[:800] + np.random.default_rng(6).normal(size=800)
    blend = fit(History(values, 7, Timeline(DAILY, datetime(2020, 1, 1))))
    assert blend.forecast(60).median == pytest.approx(truth[800:], abs=2)


def test_an_event_that_cannot_be_placed_is_refused():
    with pytest.raises(InputError, match="soon"):
        fit(airline(), event=["AO:soon"])


def test_the_blend_stops_at_zero_only_for_a_series_that_has_never_been_below_it():
    falling = 100 - 3 * np.arange(30) + np.random.default_rng(5).normal(size=30)
    positive, crossing = (fitting.fit(History(falling - less), ModelSpec(method="combination")) for less in (0, 20))
    forecast = banded_forecast(positive, 12)
    assert (forecast.median[-1], forecast.band(95)[0].min()) == (0, 0)
    assert "stop at zero" in positive.treatment.findings[0].text
    assert banded_forecast(crossing, 12).median[-1] < -20
    assert crossing.treatment.findings == ()


def test_what_no_member_can_do_is_refused_once():
    with pytest.raises(InputError, match=r"^The log transform needs [^.]+\. Use [^.]+\.$"):
        fit(History(np.arange(-3.0, 9)), transform="log")


def test_a_comparison_shares_a_member_with_the_method_alone_but_not_with_other_data():
    changed = airline().with_values(np.r_[airline().values[:-1], 500.0])
    with sharing_fits():
        member, alone, other = fit(airline()).members[1], fit(airline(), "ets"), fit(changed, "ets")
    assert alone.smoother is member.smoother
    assert fit(airline(), "ets").smoother is not member.smoother
    assert other.forecast(3).median == pytest.approx(fit(changed, "ets").forecast(3).median)
