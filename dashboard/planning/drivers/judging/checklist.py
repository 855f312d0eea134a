"""The six assumptions of a model with drivers, checked on the fit that makes the forecast."""

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.modelling.effects.listing import arima_in
from dashboard.modelling.methods.arima.model import ArimaFit
from dashboard.modelling.quality.diagnostics.checks import CLEAR
from dashboard.modelling.quality.diagnostics.verdicts import Check, Test, Verdict
from dashboard.modelling.words import listed, number, p_equals
from dashboard.planning.analysis import Analysis
from dashboard.planning.drivers.judging.effects import Term, terms
from dashboard.planning.drivers.search.error_model import ljung_box
from dashboard.planning.drivers.search.least_squares import inflation_factors, partial_correlations
from dashboard.planning.drivers.search.pruning import MOST_INFLATION, SIGN_WORDS
from dashboard.planning.drivers.search.stationary import (
    SIGNIFICANT,
    Stationary,
    differenced,
    feedback_test,
    make_stationary,
    unit_root_tests,
)

_USUAL_LAGS = 4


def checklist(analysis: Analysis) -> tuple[Check, ...]:
    """Empty for a model without drivers."""
    fit, used = arima_in(analysis.fit), [term for term in terms(analysis) if term.coefficient]
    if not used or fit is None:
        return ()
    stationary = make_stationary(fit.history, fit.spec)
    return (
        *(_stationary(fit), _uncorrelated(fit), _significant(used)),
        *(_no_feedback(used, stationary), _signs(used, stationary), _no_collinearity(fit, used)),
    )


def _label(term: Term) -> str:
    return f"“{term.name}”" + (f" at lag {term.lag}" if len(term.path.terms) > 1 else "")


def _values(term: Term, lag: int, length: int) -> Floats:
    """On the target's latest positions, with NaN where only a forecast stands in."""
    path = term.path
    real = np.where(path.base.spread > 0, np.nan, path.base.values)
    return real[path.lead - lag : path.observed.present - lag][-length:]


def _untested(topic: str, why: str) -> Check:
    return Check(topic, Verdict.NOT_TESTED, "This cannot be tested", why, "")


def _by_p(p_value: float) -> Verdict:
    return Verdict.POOR if p_value < CLEAR else Verdict.CHECK if p_value < SIGNIFICANT else Verdict.GOOD


def _stationary(fit: ArimaFit) -> Check:
    topic, equation = "Stationary residuals", fit.equation
    errors = fit.transform.apply(fit.history) - equation.regression(fit.history, fit.spec, len(fit.history))
    state = unit_root_tests(differenced(errors, equation.differencing))
    if state.adf is None or not equation.variance:
        return _untested(topic, "The errors are too few, or do not vary")
    verdict = Verdict.GOOD if state.adf_rejects else Verdict.POOR if state.kpss_rejects else Verdict.CHECK
    headline, advice = "What the drivers leave unexplained is steady", ""
    if not state.adf_rejects:
        headline = "What the drivers leave unexplained may wander"
        advice = "The relation could be spurious. Add a difference (d)."
    test = Test("ADF", state.adf.statistic, state.adf.p_value, verdict)
    evidence = f"ADF with {equation.differencing.words}, {p_equals(state.adf.p_value)}"
    return Check(topic, verdict, headline, evidence, advice, (test,))


def _uncorrelated(fit: ArimaFit) -> Check:
    topic, result = "No serial correlation", ljung_box(fit.residuals, fit.history.period, fit.fitted_lags)
    if result is None:
        return _untested(topic, "The errors are too few, or do not vary")
    verdict, name = _by_p(result.p_value), f"Ljung-Box to lag {result.lag}"
    headline, advice = "No pattern is left in the errors", ""
    if verdict != Verdict.GOOD:
        headline, advice = "A pattern is left in the errors", "Add AR or MA terms, or look for outliers."
    test = Test(name, result.statistic, result.p_value, verdict, result.freedom)
    return Check(topic, verdict, headline, f"{name}, {p_equals(result.p_value)}", advice, (test,))


def _significant(used: list[Term]) -> Check:
    topic = "Significance"
    tests = tuple(
        Test(_label(term), row.z, row.p_value, Verdict.GOOD if row.p_value < SIGNIFICANT else Verdict.POOR)
        for term in used
        if (row := term.coefficient) and row.p_value is not None
    )
    if not tests:
        return _untested(topic, "The coefficients have no standard errors")
    weakest = max(tests, key=lambda test: test.p_value or 0)
    evidence = f"{'Weakest: ' if len(tests) > 1 else ''}{weakest.name}, {p_equals(weakest.p_value or 0)}"
    if weak := [test.name for test in tests if test.verdict != Verdict.GOOD]:
        headline = f"{listed(weak)} may have no effect"
        return Check(topic, Verdict.POOR, headline, evidence, "Remove the weakest, or try another lag.", tests)
    return Check(topic, Verdict.GOOD, "Every driver has a clear effect", evidence, "", tests)


def _no_feedback(used: list[Term], stationary: Stationary) -> Check:
    topic, tests = "No feedback", []
    for name, term in {term.name: term for term in used}.items():
        levels = _values(term, 0, len(stationary.values))
        if result := feedback_test(stationary, levels, max(term.path.lead, _USUAL_LAGS)):
            tests.append(Test(f"“{name}”", result.statistic, result.p_value, _by_p(result.p_value)))
    if not tests:
        return _untested(topic, "There are too few values for a Granger test")
    worst = min(tests, key=lambda test: test.p_value or 0)
    evidence = f"Granger test of {worst.name}, {p_equals(worst.p_value or 0)}"
    headline, advice = "No driver follows the series", ""
    if following := [test.name for test in tests if test.verdict != Verdict.GOOD]:
        headline = f"The series helps to predict {listed(following)}"
        advice = "Cause may run both ways, so a scenario that changes it can mislead."
    return Check(topic, worst.verdict, headline, evidence, advice, tuple(tests))


def _signs(used: list[Term], stationary: Stationary) -> Check:
    tests, evidence = [], []
    for term in used:
        expected, basis = term.path.sign, "as you set it"
        if not expected:
            changes = differenced(_values(term, term.lag, len(stationary.values)), stationary.differencing)
            rows = ~np.isnan(changes + stationary.values)
            if rows.sum() < 3:
                continue
            r = partial_correlations(stationary.values[rows], changes[None, rows], stationary.controls[:, rows])[0][0]
            expected, basis = 1 if r >= 0 else -1, f"from its correlation of {number(r, 2)}"
        slope = term.coefficient.estimate if term.coefficient else 0.0
        tests.append(Test(_label(term), slope, None, Verdict.GOOD if slope * expected >= 0 else Verdict.POOR))
        evidence.append(f"{_label(term)} should be {SIGN_WORDS[expected]}, {basis}")
    if not tests:
        return _untested("Sign", "There are too few values for a correlation")
    wrong = [i for i, test in enumerate(tests) if test.verdict != Verdict.GOOD]
    if not wrong:
        return Check("Sign", Verdict.GOOD, "Every effect has the expected sign", "; ".join(evidence), "", tuple(tests))
    headline = f"The effect of {listed([tests[i].name for i in wrong])} has the wrong sign"
    advice = "Remove it, or a driver that overlaps with it."
    return Check("Sign", Verdict.POOR, headline, "; ".join(evidence[i] for i in wrong), advice, tuple(tests))


def _no_collinearity(fit: ArimaFit, used: list[Term]) -> Check:
    topic = "No collinearity"
    levels = np.array([_values(term, term.lag, len(fit.history)) for term in used])
    columns = differenced(levels, fit.equation.differencing)
    columns = columns[:, ~np.isnan(columns.sum(axis=0))]
    if columns.shape[1] < len(used) + 2:
        return _untested(topic, "The drivers share too few periods")
    factors = inflation_factors(columns) if len(used) > 1 else np.ones(1)
    tests = tuple(
        Test(_label(term), float(factor), None, Verdict.POOR if factor > MOST_INFLATION else Verdict.GOOD)
        for term, factor in zip(used, factors, strict=True)
    )
    evidence = f"Largest variance inflation factor {number(factors.max(), 1)}, limit {MOST_INFLATION}"
    if inflated := [test.name for test in tests if test.verdict != Verdict.GOOD]:
        advice = "Their separate effects cannot be trusted. Remove one."
        return Check(topic, Verdict.POOR, f"Drivers overlap: {listed(inflated)}", evidence, advice, tests)
    headline = "The drivers do not overlap" if len(used) > 1 else "A single driver has none to overlap with"
    return Check(topic, Verdict.GOOD, headline, evidence, "", tests)
