"""Correlograms, identification and residual tests. Figures are R's for the level of Lake Huron."""

from dataclasses import replace
from math import erfc

import numpy as np
import pytest
from scipy.stats import kurtosistest
from statsmodels.tsa.stattools import acf

from dashboard.modelling import fitting
from dashboard.modelling.description.correlogram import correlogram
from dashboard.modelling.description.identification import read_correlogram, schemes
from dashboard.modelling.description.stationarity import adf_test, kpss_test
from dashboard.modelling.fit import Coefficient
from dashboard.modelling.history import History
from dashboard.modelling.methods.arima.selection.automatic import fit_arima
from dashboard.modelling.orders import Differencing
from dashboard.modelling.quality.diagnostics import statistics
from dashboard.modelling.quality.diagnostics.checks import diagnose
from dashboard.modelling.quality.diagnostics.verdicts import Check, Diagnosis, Verdict
from dashboard.modelling.spec import ModelSpec
from tests.support import airline, reference, simulate, untreated

LAKE = reference("lake_huron")
CHANGES = np.diff(LAKE)


def fit(values, order, **spec):
    return fit_arima(History(np.array(values, float)), ModelSpec(order=order, **spec))


def check(fitted, topic):
    diagnosis = diagnose(fitted)
    return next(found for found in (*diagnosis.checks, diagnosis.recent_error) if found.topic == topic)


def noise(n=200, seed=0):
    return np.random.default_rng(seed).normal(size=n)


def test_acf_and_pacf_are_those_of_r():
    gram = correlogram(LAKE)
    assert gram.acf[:5] == pytest.approx([0.8319112, 0.6099371, 0.4582506, 0.3705031, 0.3255537])
    assert gram.pacf[:5] == pytest.approx([0.8319112, -0.2667516, 0.1307541, 0.03405705, 0.06209209])


def test_a_gap_adds_nothing_to_the_acf_and_is_no_observation():
    # Eight values of ±1 have seven neighbouring pairs, and the gap parts one of them.
    gram = correlogram(np.array([1, -1, 1, -1, np.nan, 1, -1, 1, -1]))
    assert gram.acf[0] == pytest.approx(-6 / 8)
    assert gram.ljung_box(1).statistic == pytest.approx(8 * 10 * (6 / 8) ** 2 / 7)


def test_bounds_are_bartletts():
    gram, peer = correlogram(LAKE), acf(LAKE, nlags=24, alpha=0.05, result_object=True)
    assert gram.acf_bounds == pytest.approx((peer.confint[:, 1] - peer.acf)[1:])
    assert gram.pacf_bounds == pytest.approx(np.full(24, 1.959964 / np.sqrt(98)))
    assert gram.spikes(partial=True)[:2] == [1, 2]


def test_portmanteau_tests_lose_a_degree_of_freedom_for_each_term():
    tests = {test.name: test for test in check(fit(LAKE, (2, 0, 0)), "Pattern").tests}
    for name, expected in {"Ljung-Box": (5.94574, 0.65331), "Box-Pierce": (5.37704, 0.71662)}.items():
        test = tests[f"{name} to lag 10"]
        assert (test.statistic, test.p_value, test.freedom) == pytest.approx((*expected, 8), rel=1e-3)


def test_tests_of_residuals_are_those_of_r():
    assert tuple(vars(statistics.mean_zero(CHANGES)).values()) == pytest.approx((-0.05693155, 0.954718))
    assert tuple(vars(statistics.jarque_bera_test(CHANGES)).values()) == pytest.approx((1.859195, 0.3947125))
    assert statistics.lilliefors_test(CHANGES).statistic == pytest.approx(0.07810866)
    assert statistics.geary_test(CHANGES).statistic == pytest.approx(0.7857481)
    assert statistics.kurtosis_test(CHANGES).statistic == pytest.approx(3.1072)
    assert statistics.white_test(CHANGES, LAKE[:-1]).statistic == pytest.approx(2.202628)
    assert statistics.arch_test(CHANGES, 4).statistic == pytest.approx(7.712192)


def test_tests_of_the_variance_have_a_degree_of_freedom_for_each_regressor():
    # The chi-squared tail is exp(-x/2) with two degrees of freedom, and that times 1 + x/2 with four.
    assert statistics.white_test(CHANGES, LAKE[:-1]).p_value == pytest.approx(np.exp(-2.202628 / 2))
    assert statistics.arch_test(CHANGES, 4).p_value == pytest.approx(np.exp(-7.712192 / 2) * (1 + 7.712192 / 2))


def test_errors_of_one_size_have_no_test_of_their_variance():
    signs = np.tile([1.0, -1.0], 20)
    assert (statistics.white_test(signs, LAKE[:40]), statistics.arch_test(signs, 4)) == (None, None)


@pytest.mark.parametrize("n", [20, 133, 2500])
def test_the_p_value_of_the_kurtosis_is_that_of_scipy(n):
    values = np.random.default_rng(n).standard_t(12, n)
    assert statistics.kurtosis_test(values).p_value == pytest.approx(kurtosistest(values).pvalue)


def test_gearys_test_has_its_nominal_size():
    p_values = np.array([statistics.geary_test(noise(60, seed)).p_value for seed in range(1500)])
    assert np.mean(p_values < 0.05) == pytest.approx(0.05, abs=0.015)


def test_stationarity_tests_are_those_of_r():
    assert adf_test(LAKE, "ct", 4).statistic == pytest.approx(-2.779592)
    assert kpss_test(LAKE).statistic == pytest.approx(1.221219)


def test_the_airline_passengers_are_steadiest_with_both_differences():
    logs = np.log(airline().values)
    best, changes = min(schemes(logs, 12), key=lambda scheme: scheme.deviation), np.diff(logs)
    assert best.differencing == Differencing(1, 1, 12)
    assert best.deviation == pytest.approx(np.std(changes[12:] - changes[:-12], ddof=1))


@pytest.mark.parametrize(
    ("model", "advice"),
    [({"d": 1}, "Add a difference"), ({"ar": [1, -0.6]}, "p = 1"), ({"ma": [1, 0.7]}, "q = 1"), ({}, "no AR or MA")],
)
def test_correlograms_are_read_as_in_a_textbook(model, advice):
    grams = (correlogram(simulate(np.random.default_rng(seed), 400, **model)) for seed in range(20))
    assert sum(advice in read_correlogram(gram, Differencing()) for gram in grams) >= 14


@pytest.mark.parametrize(
    ("values", "topic", "verdict"),
    [
        (LAKE, "Pattern", Verdict.POOR),
        (noise() + 1, "Bias", Verdict.CHECK),
        (noise() ** 3, "Normality", Verdict.CHECK),
        (noise() * np.linspace(0.2, 3, 200), "Variance", Verdict.CHECK),
        (noise(5), "Pattern", Verdict.NOT_TESTED),
    ],
)
def test_each_fault_is_flagged(values, topic, verdict):
    assert check(fit(values, (0, 0, 0), constant=topic != "Bias"), topic).verdict == verdict


def test_a_true_model_usually_passes():
    series = (100 + simulate(np.random.default_rng(seed), 150, [1, -0.6]) for seed in range(30))
    assert [diagnose(fit(values, (1, 0, 0))).verdict for values in series].count(Verdict.GOOD) >= 24


def test_a_difference_too_many_is_flagged():
    assert "undo a difference" in check(fit(noise(seed=1), (0, 1, 1)), "Roots").advice


@pytest.mark.parametrize(
    ("checks", "verdict"),
    [
        ([(Verdict.GOOD, False), (Verdict.CHECK, True)], Verdict.GOOD),
        ([(Verdict.GOOD, False), (Verdict.CHECK, True), (Verdict.CHECK, True)], Verdict.CHECK),
        ([(Verdict.CHECK, False)], Verdict.CHECK),
        ([(Verdict.NOT_TESTED, False)], Verdict.CHECK),
        ([(Verdict.GOOD, False), (Verdict.POOR, True)], Verdict.POOR),
    ],
)
def test_checks_add_up_to_one_verdict(checks, verdict):
    assert Diagnosis(tuple(Check("", own, "A", "", "", minor=minor) for own, minor in checks)).verdict == verdict


def test_recent_mape_is_its_arithmetic_and_undefined_at_zero():
    walk = fit([5, 9, 7, 10, 8, 10, 20], (0, 1, 0))
    assert check(walk, "Recent fit").tests[0].statistic == pytest.approx(100 * (2 / 8 + 2 / 10 + 10 / 20) / 3)
    assert check(walk, "Recent fit").verdict == Verdict.POOR
    undefined = check(fit([5, 9, 7, 10, 8, 0, 20], (0, 1, 0)), "Recent fit")
    assert (undefined.verdict, undefined.tests[0].statistic, "zero" in undefined.evidence) == (
        Verdict.NOT_TESTED,
        None,
        True,
    )


def test_calendar_terms_are_not_judged_one_by_one():
    rows = (Coefficient("ar1", 0.5, 0.1, "arma"), Coefficient("Monday", 0.1, 1, "calendar"))
    fitted = replace(fit(LAKE, (1, 0, 0)), coefficients=rows)
    assert check(fitted, "Terms").verdict == Verdict.GOOD
    weak = replace(fitted, coefficients=(*rows, Coefficient("Strike", 0.1, 1, "event")))
    assert check(weak, "Terms").evidence == "p > 0.05 for Strike"


def test_terms_without_standard_errors_are_not_said_to_earn_their_place():
    rows = (Coefficient("ar1", 0.5, None, "arma"), Coefficient("mean", 579, 1, "constant"))
    assert "Terms" not in [found.topic for found in diagnose(replace(fit(LAKE, (1, 0, 0)), coefficients=rows)).checks]


def test_whites_test_has_one_degree_of_freedom_for_a_fit_with_two_levels():
    shifted = fit(noise() + 9 * (np.arange(200) >= 100), (0, 0, 0), event=["LS:101"])
    white = check(shifted, "Variance").tests[0]
    assert (white.freedom, white.p_value) == pytest.approx((1, erfc(np.sqrt(white.statistic / 2))))


def fit_airline(method, **spec):
    return fitting.fit(airline(), untreated(method=method, **spec))


def test_the_blend_is_judged_on_shares_where_its_errors_grow_with_the_level():
    blend = fit_airline("combination")
    assert blend.residuals[13:] == pytest.approx((airline().values / blend.fitted - 1)[13:])
    assert diagnose(blend).verdict == Verdict.GOOD
    level = fitting.fit(History(noise()), ModelSpec(method="combination"))
    assert level.residuals[1:] == pytest.approx((noise() - level.fitted)[1:])


@pytest.mark.parametrize("bands", ["model", "calibrated"])
@pytest.mark.parametrize("method", ["naive", "sama"])
def test_a_strong_pattern_under_another_method_is_a_check_whatever_the_band(method, bands):
    found = check(fit_airline(method, bands=bands), "Pattern")
    assert (found.verdict, found.minor) == (Verdict.CHECK, False)
    assert "MA term" not in found.advice


def test_a_calibrated_band_answers_for_heavy_tails_up_to_its_own():
    heavy, wild = np.random.default_rng(0).laplace(size=400), noise(400) ** 3
    verdicts = [
        check(fit(values, (0, 0, 0), bands=bands), "Normality").verdict
        for values, bands in ((heavy, "model"), (heavy, "calibrated"), (wild, "calibrated"))
    ]
    assert verdicts == [Verdict.CHECK, Verdict.GOOD, Verdict.CHECK]
