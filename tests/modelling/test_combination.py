"""The combination, and the calibrated bands that it has by default."""

import numpy as np
import pytest

from dashboard.errors import InputError
from dashboard.modelling import combination, methods
from dashboard.modelling.history import History
from dashboard.modelling.spec import ModelSpec
from tests.support import airline, reference


def fit(history, method="combination", **settings):
    return methods.fit(history, ModelSpec(method=method, **settings))


def width(forecast):
    lower, upper = forecast.band(95)
    return upper - lower


def test_a_seasonal_series_gets_the_average_of_three_methods():
    alone = [fit(airline(), method).forecast(12).median for method in ("arima", "ets", "theta")]
    blend = fit(airline())
    assert methods.forecast(blend, 12).median == pytest.approx(np.mean(alone, axis=0))
    assert [part.weight for part in blend.contributions(12)] == pytest.approx([1 / 3] * 3)
    assert np.array([part.forecast.median for part in blend.contributions(12)]) == pytest.approx(np.array(alone))


def test_without_a_season_drift_joins_and_the_extremes_are_trimmed():
    river = History(reference("nile"))
    alone = [fit(river, method).forecast(6).median for method in ("arima", "ets", "theta", "drift")]
    assert fit(river).forecast(6).median == pytest.approx(np.median(alone, axis=0))


def test_a_member_that_fails_is_named_and_leaves_the_label(monkeypatch):
    def refuse(history, spec):
        raise InputError("It would take too long.")

    monkeypatch.setitem(combination._MEMBERS, "arima", ("ARIMA", refuse))
    blend = fit(airline())
    assert blend.label == "Combination of ETS and Theta"
    assert blend.notes == ("ARIMA is left out of the combination. It would take too long.",)


def test_bands_are_calibrated_by_default_for_the_combination_only():
    assert (fit(airline()).spec.bands, fit(airline(), "ets").spec.bands) == ("calibrated", None)
    plain = fit(airline(), bands="model")
    assert width(methods.forecast(plain, 6)) == pytest.approx(width(plain.forecast(6)))


def test_a_steps_band_does_not_depend_on_the_horizon():
    blend = fit(airline())
    assert width(methods.forecast(blend, 30))[:4] == pytest.approx(width(methods.forecast(blend, 4)))


def test_calibration_restores_the_coverage_that_a_short_history_loses():
    walks = np.cumsum(np.random.default_rng(0).normal(0.3, 1, (200, 20)), axis=1) - 50
    held = {"model": [], "calibrated": []}
    for bands, shares in held.items():
        for values in walks:
            lower, upper = methods.forecast(fit(History(values[:14]), "drift", bands=bands), 6).band(95)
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
    assert (width(methods.forecast(stormy, 3)) > 1.4 * width(methods.forecast(calm, 3))).all()
    assert "4 backtests" in methods.forecast(stormy, 3).basis


def test_a_volatile_positive_series_gets_a_band_from_zero_to_something_sane():
    values = np.exp(np.random.default_rng(2).normal(3, 1, 60))
    forecast = methods.forecast(fit(History(values, 12)), 24)
    lower, upper = forecast.band(99.9)
    assert lower.min() == 0
    assert upper.max() < 10 * values.max()
    assert (forecast.mean > forecast.median).all()
