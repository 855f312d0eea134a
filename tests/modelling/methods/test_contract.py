"""The contract that every method keeps."""

from dataclasses import replace
from functools import cache
from typing import get_args

import numpy as np
import pytest
from numba.core import event

from dashboard.errors import InputError
from dashboard.modelling import fitting
from dashboard.modelling.history import Driver, History
from dashboard.modelling.methods.catalogue import METHODS
from dashboard.modelling.quality.calibration import banded_forecast
from dashboard.modelling.spec import MethodName, ModelSpec
from dashboard.modelling.warm_up import warm_up
from tests.support import airline, untreated

every_method = pytest.mark.parametrize("method", METHODS)
beyond_arima = pytest.mark.parametrize("method", [name for name, m in METHODS.items() if not m.takes_drivers])


def fit(method, history=None, **settings):
    if history is None and not settings:
        return airline_fit(method)
    return fitting.fit(history or airline(), untreated(method=method, **settings))


@cache
def airline_fit(method):
    return fitting.fit(airline(), untreated(method=method))


def awkward_histories():
    rng = np.random.default_rng(5)
    noisy = rng.normal(size=48)
    return {
        "three values": History(np.array([4.0, 9.0, 5.0])),
        "two cycles": History(50 + noisy[:8], 4),
        "around zero": History(noisy, 4),
        "mostly zero": History(np.where(noisy > 1.2, 30.0, 0.0), 4),
        "high and steady": History(1e9 + noisy, 4),
        "tiny": History(1e-90 * np.exp(noisy), 4),
        "falling to nothing": History(100 * 0.7 ** np.arange(48) * np.exp(noisy / 5), 4),
        "gaps at both ends": History(np.r_[np.nan, np.nan, 20 + noisy, np.nan, np.nan, np.nan], 4),
        "whole numbers, read-only and strided": History(np.broadcast_to(np.round(20 + 3 * noisy), 48)[::2], 4),
    }


def test_the_specification_and_the_table_name_the_same_methods():
    assert set(get_args(MethodName)) == set(METHODS)


@every_method
def test_bands_surround_the_forecast_and_widen_with_the_level(method):
    forecast = banded_forecast(fit(method), 18)
    (low, high), (lower, upper) = forecast.band(80), forecast.band(95)
    assert (np.diff([lower, low, forecast.median, high, upper], axis=0) > 0).all()


@every_method
def test_gaps_have_no_residual_and_spoil_no_forecast(method):
    values = airline().values.copy()
    values[[3, 70, 71, 142]] = np.nan
    fitted = fit(method, airline().with_values(values))
    assert np.isnan(fitted.residuals[[3, 70, 71, 142]]).all()
    assert fitted.forecast(12).median == pytest.approx(fit(method).forecast(12).median, rel=0.15)


@every_method
def test_results_do_not_depend_on_the_unit(method):
    scaled = banded_forecast(fit(method, airline().with_values(airline().values * 1e6)), 12)
    assert scaled.band(95)[1] == pytest.approx(banded_forecast(fit(method), 12).band(95)[1] * 1e6, rel=1e-3)


@every_method
def test_apply_keeps_the_coefficients_and_refit_keeps_the_choices(method):
    early = fit(method, airline().window(0, 120))
    applied, refitted = early.apply(airline()), early.refit(airline())
    assert applied.coefficients == early.coefficients
    assert applied.fitted[60:120] == pytest.approx(early.fitted[60:], rel=1e-6)
    assert (len(applied.fitted), len(refitted.fitted)) == (144, 144)
    assert (refitted.spec.method, refitted.transform) == (method, early.transform)


@every_method
def test_two_values_are_refused(method):
    with pytest.raises(InputError, match="only 2 values"):
        fit(method, History(np.array([5.0, 7.0])))


def test_the_yardsticks_are_their_arithmetic():
    values = airline().values
    assert fit("naive").forecast(3).median == pytest.approx([432] * 3)
    assert fit("naive").forecast(4).spread[3] == pytest.approx(2 * np.sqrt(np.mean(np.diff(values) ** 2)))
    assert fit("seasonal-naive").forecast(14).median == pytest.approx(np.r_[values[-12:], values[-12:-10]])
    assert fit("drift").forecast(2).median == pytest.approx(432 + np.array([1, 2]) * (432 - 112) / 143)


def test_a_setting_that_a_method_ignores_gets_a_note():
    assert "order" in fitting.fit(airline(), ModelSpec(method="naive", order=(1, 1, 1))).notes[0]


def test_a_driver_that_a_method_ignores_is_named_and_stays_out_of_a_refit():
    history = replace(airline(), drivers=(Driver("fuel_price", np.arange(160.0) % 7),))
    fitted = fit("theta", history)
    assert "“fuel_price”" in fitted.notes[0]
    assert fitted.refit(history).history.drivers == ()


@beyond_arima
def test_awkward_series_get_a_sound_band_and_compile_nothing(method):
    warm_up()
    with event.install_recorder("numba:compile") as compiled:
        for name, history in awkward_histories().items():
            if method == "seasonal-naive" and history.period == 1:
                continue
            forecast = banded_forecast(fit(method, history, bands="calibrated"), 6)
            lower, upper = forecast.band(99.9)
            assert (lower <= forecast.median).all() and (forecast.median < upper).all(), name
            assert (upper - lower).max() < 100 * np.ptp(history.known), name
    assert not compiled.buffer


@pytest.mark.parametrize("method", ["arima", "subset", "regarima"])
def test_the_arima_methods_compile_nothing_after_the_warm_up(method):
    warm_up()
    histories = awkward_histories()
    with event.install_recorder("numba:compile") as compiled:
        for name in ("gaps at both ends", "whole numbers, read-only and strided"):
            banded_forecast(fit(method, histories[name], bands="calibrated"), 6)
    assert not compiled.buffer


@beyond_arima
@pytest.mark.parametrize("level", [0.0, -250.0, 0.1])
def test_a_constant_series_stays_constant_and_is_noted(method, level):
    fitted = fit(method, History(np.full(30, level), 12), bands="calibrated")
    assert np.array(banded_forecast(fitted, 3).band(95)) == pytest.approx(np.full((2, 3), level))
    assert "constant" in " ".join(fitted.notes)


@pytest.mark.parametrize("method", ["combination", "ets", "holt-winters"])
@pytest.mark.parametrize("season", [(0, 0, 0, 0), (3, -8, 1, 4)])
def test_an_exact_trend_and_season_are_continued(method, season):
    values = 40.0 + 2 * np.arange(32) + np.tile(season, 8)
    forecast = banded_forecast(fit(method, History(values[:28], 4)), 4)
    assert np.array(forecast.band(95)) == pytest.approx(np.array([values[28:]] * 2))


@beyond_arima
def test_gaps_at_the_end_count_as_steps_already_taken(method):
    short = airline().window(0, 141)
    gapped = fit(method, short).apply(airline().with_values(np.r_[short.values, [np.nan] * 3]))
    assert gapped.forecast(5).band(95)[1] == pytest.approx(fit(method, short).forecast(8).band(95)[1][3:])


@beyond_arima
def test_apply_follows_a_window_that_starts_in_another_season(method):
    moved = fit(method).apply(airline().window(29, 144))
    assert moved.forecast(12).median == pytest.approx(fit(method).forecast(12).median, rel=0.04)


@beyond_arima
def test_a_log_transform_is_the_method_on_logs(method):
    logged = fit(method, transform="log")
    assert logged.label.endswith("on logs")
    assert logged.residuals[20:] == pytest.approx(np.log(airline().values / logged.fitted)[20:], nan_ok=True)
    assert np.isfinite(logged.residuals[72:]).all()
    assert logged.forecast(3).transform.name == "log"


@beyond_arima
def test_the_written_specification_gives_the_same_forecast(method):
    again = fitting.fit(airline(), untreated().with_model(fit(method).spec))
    assert again.forecast(12).median == pytest.approx(fit(method).forecast(12).median)
    assert again.notes == ()


@beyond_arima
def test_an_excluded_stretch_is_not_learnt_from(method):
    spoilt = airline().with_values(np.where(np.arange(144) // 3 == 40, 1e4, airline().values))
    spoilt, sound = spoilt.window(84, 144), airline().window(84, 144)
    clean, dirty = (fit(method, history, exclude=("1959-01..1959-03",)) for history in (sound, spoilt))
    for one, other in ((clean, dirty), (clean, clean.refit(spoilt)), (clean, clean.apply(spoilt))):
        assert other.forecast(12).median == pytest.approx(one.forecast(12).median)
    assert sum("excluded" in note for note in dirty.notes) == 1


@every_method
def test_the_kind_of_band_survives_refit_and_apply(method):
    early = fit(method, airline().window(0, 60), bands="calibrated")
    later = airline().window(0, 66)
    assert [one.spec.bands for one in (early, early.refit(later), early.apply(later))] == ["calibrated"] * 3


@pytest.mark.parametrize("method", ["ets", "holt-winters", "theta", "sama"])
@pytest.mark.parametrize(("period", "length"), [(52, 160), (365, 900), (7, 20_000)])
def test_long_seasons_and_long_series_are_learnt(method, period, length):
    truth = 100 + 20 * np.sin(2 * np.pi * np.arange(length + period) / period)
    values = truth[:length] + np.random.default_rng(period).normal(0, 2, length)
    forecast = fit(method, History(values, period)).forecast(period)
    assert np.abs(forecast.median - truth[length:]).mean() < 2


@pytest.mark.parametrize(
    ("method", "arima"),
    [
        ("naive", {"order": (0, 1, 0)}),
        ("drift", {"order": (0, 1, 0), "constant": True}),
        ("seasonal-naive", {"order": (0, 0, 0), "seasonal": (0, 1, 0)}),
    ],
)
def test_the_yardsticks_are_random_walks_across_gaps(method, arima):
    values = airline().values.copy()
    values[[40, 41, 100, 139]] = np.nan
    ours = fit(method, History(values, 12))
    theirs = fit("arima", History(values, 12), **arima)
    assert [row.estimate for row in ours.coefficients] == pytest.approx([row.estimate for row in theirs.coefficients])
    assert np.array(ours.forecast(15).band(95)) == pytest.approx(np.array(theirs.forecast(15).band(95)))
    assert ours.criteria.aic == pytest.approx(theirs.criteria.aic)


def test_a_power_without_box_cox_gets_a_note():
    assert "power" in fit("naive", power=0.3).notes[0]


def test_box_cox_refuses_values_whose_digits_it_would_lose():
    with pytest.raises(InputError, match="lose their digits"):
        fit("naive", airline().with_values(airline().values * 1e-20), transform="boxcox", power=1)


def test_subset_differences_a_parabola_alike_in_any_unit():
    for unit in (1, 1e-9, 1e12 / 7):
        forecast = fit("subset", History(unit * np.arange(48.0) ** 2, 5), transform="none").forecast(1)
        assert forecast.median == pytest.approx(unit * (2 * 47**2 - 46**2), rel=1e-6, abs=0)


@pytest.mark.parametrize(("method", "rough"), [("arima", True), ("subset", False), ("regarima", False)])
def test_only_plain_arima_skips_its_standard_errors_in_a_rough_refit(method, rough):
    fitted, past = fit(method).refit(airline()), airline().window(0, 132)
    quick, full = fitted.roughly_refit(past), fitted.refit(past)
    assert all(row.se is None for row in quick.coefficients) == rough
    assert quick.forecast(12).median == pytest.approx(full.forecast(12).median, rel=0.01)
