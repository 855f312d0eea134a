"""The contract that every method keeps."""

from typing import get_args

import numpy as np
import pytest

from dashboard.errors import InputError
from dashboard.modelling import methods
from dashboard.modelling.history import History
from dashboard.modelling.spec import MethodName, ModelSpec
from tests.support import airline

every_method = pytest.mark.parametrize("method", methods.METHODS)


def fit(method, history=None):
    return methods.fit(history or airline(), ModelSpec(method=method))


def test_the_specification_and_the_table_name_the_same_methods():
    assert set(get_args(MethodName)) == set(methods.METHODS)


@every_method
def test_bands_surround_the_forecast_and_widen_with_the_level(method):
    forecast = methods.forecast(fit(method), 18)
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
    scaled = methods.forecast(fit(method, airline().with_values(airline().values * 1e6)), 12)
    assert scaled.band(95)[1] == pytest.approx(methods.forecast(fit(method), 12).band(95)[1] * 1e6, rel=1e-3)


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
    assert "order" in methods.fit(airline(), ModelSpec(method="naive", order=(1, 1, 1))).notes[0]
