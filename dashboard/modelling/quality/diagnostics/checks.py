"""The questions asked of every fit, each with its rule and its advice."""

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.modelling.description.correlogram import Portmanteau, correlogram
from dashboard.modelling.description.sparsity import is_sparse
from dashboard.modelling.description.stationarity import SHORTEST, TestResult, varies
from dashboard.modelling.fit import Coefficient, Fit
from dashboard.modelling.methods.arima.model import ArimaFit
from dashboard.modelling.methods.arima.selection.order_grid import ROOT_MARGIN
from dashboard.modelling.quality.diagnostics import advice as remedies
from dashboard.modelling.quality.diagnostics import statistics
from dashboard.modelling.quality.diagnostics.verdicts import Check, Diagnosis, Test, Verdict
from dashboard.modelling.words import listed, number, p_equals, percent

SIGNIFICANT, CLEAR = 0.05, 0.01
UNSUITABLE_MAPE = 15.0
# An autocorrelation under this explains less than a tenth of the errors' variance.
_SLIGHT = 0.316
# The kurtosis of the t distribution behind a calibrated band.
_KURTOSIS_ALLOWED_FOR = 9


def diagnose(fit: Fit) -> Diagnosis:
    known = ~np.isnan(fit.residuals)
    residuals = fit.residuals[known]
    if len(residuals) < SHORTEST or not varies(residuals):
        why = f"There are only {len(residuals)} errors" if len(residuals) < SHORTEST else "The errors do not vary"
        advice = "Treat the band with caution."
        checks = [Check("Pattern", Verdict.NOT_TESTED, "The errors cannot be tested", why, advice)]
    else:
        standard = residuals / residuals.std()
        level = fit.transform.forward(fit.fitted[known])
        checks = [_pattern(fit), _bias(standard, fit)]
        if fit.bell_shaped and not is_sparse(fit.history):
            checks += [_normality(standard, fit), _variance(standard, level, fit)]
    if isinstance(fit, ArimaFit) and fit.criteria and fit.equation.terms.size:
        checks.append(_roots(fit))
    if judged := _judged_terms(fit):
        checks.append(_significance(judged))
    return Diagnosis(tuple(checks), _recent_error(fit))


def _test(name: str, result: TestResult | None, freedom: int | None = None) -> Test:
    if result is None:
        return Test(name, None, None, Verdict.NOT_TESTED)
    verdict = Verdict.CHECK if result.p_value < SIGNIFICANT else Verdict.GOOD
    return Test(name, result.statistic, result.p_value, verdict, freedom)


def _portmanteau(test: Portmanteau, fit: Fit) -> Test:
    """ARIMA claims errors without any pattern. Other methods do not, and often forecast well in spite of one."""
    worst = Verdict.POOR if isinstance(fit, ArimaFit) else Verdict.CHECK
    verdict = worst if test.p_value < CLEAR else Verdict.CHECK if test.p_value < SIGNIFICANT else Verdict.GOOD
    return Test(f"{test.name} to lag {test.lag}", test.statistic, test.p_value, verdict, test.freedom)


def _evidence(tests: tuple[Test, ...]) -> str:
    """The test that speaks most against the model."""
    p_value, name = min(((test.p_value, test.name) for test in tests if test.p_value is not None), default=(None, ""))
    return "No test applies" if p_value is None else f"{name}, {p_equals(p_value)}"


def _clear(tests: tuple[Test, ...]) -> bool:
    """Several tests of one question are read at 1%, which is about Bonferroni's correction."""
    return any(test.p_value is not None and test.p_value < CLEAR for test in tests)


def _pattern(fit: Fit) -> Check:
    period, used = fit.history.period, fit.fitted_lags
    gram = correlogram(fit.residuals, period, at_least=used + 3)
    lag = gram.main_lag(period, used) if gram else None
    if gram is None or lag is None:
        why = "The model has too many terms for its errors"
        return Check("Pattern", Verdict.NOT_TESTED, "The errors cannot be tested for a pattern", why, "Use fewer.")
    lags = gram.test_lags(period, used)
    tests = tuple(_portmanteau(test(k, used), fit) for test in (gram.ljung_box, gram.box_pierce) for k in lags)
    main = tests[lags.index(lag)]
    if main.verdict == Verdict.GOOD and not _clear(tests):
        advice = "The model has used what the past can tell."
        return Check("Pattern", Verdict.GOOD, "No pattern left in the errors", _evidence((main,)), advice, tests)
    worst = int(np.argmax(np.abs(gram.acf[: lags[-1]]))) + 1
    strongest = f"The strongest is at lag {worst}."
    if not isinstance(fit, ArimaFit) and remedies.is_calibrated(fit) and abs(gram.acf[worst - 1]) < _SLIGHT:
        advice = f"{strongest} It is too weak to matter much, and the band is checked against real errors."
        headline = "A slight pattern is left in the errors"
        return Check("Pattern", Verdict.CHECK, headline, _evidence(tests), advice, tests, minor=True)
    advice = f"{strongest} {remedies.for_pattern(fit, worst)}"
    if main.verdict == Verdict.GOOD:
        return Check("Pattern", Verdict.CHECK, "A pattern may be left in the errors", _evidence(tests), advice, tests)
    return Check("Pattern", main.verdict, "A pattern is left in the errors", _evidence((main,)), advice, tests)


def _bias(residuals: Floats, fit: Fit) -> Check:
    test = _test("Mean zero (t)", statistics.mean_zero(residuals), len(residuals) - 1)
    if test.verdict == Verdict.GOOD:
        headline, advice = "The errors average zero", "The model leans neither high nor low."
    else:
        headline = f"The model runs too {'low' if residuals.mean() > 0 else 'high'} on average"
        advice = remedies.for_bias(fit)
    return Check("Bias", test.verdict, headline, _evidence((test,)), advice, (test,))


def _normality(residuals: Floats, fit: Fit) -> Check:
    tests = (
        _test("Jarque-Bera", statistics.jarque_bera_test(residuals), 2),
        _test("Kolmogorov-Smirnov (Lilliefors)", statistics.lilliefors_test(residuals)),
        _test("Geary's a", statistics.geary_test(residuals)),
        _test("Kurtosis", statistics.kurtosis_test(residuals)),
    )
    verdict, headline, advice = Verdict.GOOD, "The errors are close to bell-shaped", "The band assumes that they are."
    if remedies.is_calibrated(fit):
        advice = "A calibrated band expects large misses more often than the bell curve does."
    if _clear(tests):
        if remedies.is_calibrated(fit) and np.mean((residuals - residuals.mean()) ** 4) <= _KURTOSIS_ALLOWED_FOR:
            headline = "The errors are not bell-shaped, and the band allows for that"
        else:
            verdict, headline, advice = Verdict.CHECK, "The errors are not bell-shaped", remedies.for_shape(fit)
    return Check("Normality", verdict, headline, _evidence(tests), advice, tests, minor=True)


def _variance(residuals: Floats, level: Floats, fit: Fit) -> Check:
    lags = statistics.arch_lags(len(residuals), fit.history.period)
    white = statistics.white_test(residuals, level) if np.isfinite(level).all() else None
    tests = (
        _test("White", white, statistics.white_freedom(level) if white else None),
        _test("ARCH", statistics.arch_test(residuals, lags), lags),
    )
    verdict, headline, advice = Verdict.GOOD, "The errors keep a steady size", "One band width suits calm and change."
    if _clear(tests):
        verdict, headline, advice = Verdict.CHECK, "The size of the errors changes", remedies.for_variance(fit)
    return Check("Variance", verdict, headline, _evidence(tests), advice, tests, minor=True)


def _roots(fit: ArimaFit) -> Check:
    sizes = {block: float(np.abs(roots).max()) for block, roots in fit.equation.inverse_roots().items()}
    block = max(sizes, key=sizes.__getitem__)
    verdict = Verdict.GOOD if sizes[block] <= ROOT_MARGIN else Verdict.CHECK
    headline, advice = "The model is stable", f"Every inverse root is within {ROOT_MARGIN}."
    if verdict == Verdict.CHECK:
        seasonal = "seasonal " if block.startswith("s") else ""
        headline = f"A root of the {seasonal}{block[-2:].upper()} part is at the limit"
        advice = f"It acts like a {seasonal}difference: use one in its place."
        if block.endswith("ma"):
            advice = f"It may undo a {seasonal}difference: try one fewer, or fewer terms."
    if not fit.converged:
        verdict, headline, advice = Verdict.POOR, "The estimation did not converge", "Try lower orders."
    test = Test("Largest inverse root", sizes[block], None, verdict)
    return Check("Roots", verdict, headline, f"Largest inverse root {number(sizes[block], 3)}", advice, (test,))


def _judged_terms(fit: Fit) -> list[Coefficient]:
    """Fourier and weekday terms describe a shape together, so they are not judged one by one."""
    rows = [row for row in fit.coefficients if row.kind not in ("fourier", "calendar") and row.name != "mean"]
    # Where the ARMA terms have no standard errors, nothing can be said of "every term".
    if any(row.kind == "arma" and row.se is None for row in rows):
        return []
    return [row for row in rows if row.p_value is not None]


def _significance(rows: list[Coefficient]) -> Check:
    weak = [row.name for row in rows if row.p_value is not None and row.p_value > SIGNIFICANT]
    verdict, headline, advice = Verdict.GOOD, "Every term earns its place", "None could be dropped without loss."
    if weak:
        verdict, headline = Verdict.CHECK, f"{'Some terms' if len(weak) > 1 else 'One term'} may not be needed"
        advice = "Try without the weakest; keep it if AICc gets worse."
    evidence = f"p > {SIGNIFICANT} for {listed(weak)}" if weak else f"All p < {SIGNIFICANT}"
    test = Test("Insignificant terms", len(weak), None, verdict)
    return Check("Terms", verdict, headline, evidence, advice, (test,), minor=True)


def _recent_error(fit: Fit) -> Check:
    """The screening rule of X-11-ARIMA: a model that misses by 15% on the last three years is unsuitable."""
    per_year = fit.history.per_year()
    span = max(round(3 * (per_year or fit.history.period)), 3)
    actual, fitted = fit.history.values[-span:], fit.fitted[-span:]
    known = ~np.isnan(actual + fitted)
    actual, fitted = actual[known], fitted[known]
    name = f"In-sample MAPE, last {'three years' if per_year else f'{span} periods'}"
    if not len(actual) or actual.min() <= 0 <= actual.max():
        why = "The recent values touch or cross zero" if len(actual) else "No recent value has a forecast"
        tests = (Test(name, None, None, Verdict.NOT_TESTED),)
        return Check("Recent fit", Verdict.NOT_TESTED, "Percentage errors are undefined", why, "Judge by MASE.", tests)
    mape = float(np.mean(np.abs(1 - fitted / actual)) * 100)
    verdict, headline, advice = Verdict.GOOD, "Recent values are followed closely", f"Under {UNSUITABLE_MAPE:g}% suits."
    if mape >= UNSUITABLE_MAPE:
        verdict, headline = Verdict.POOR, "The series is noisy: recent values are missed by a wide margin"
        advice = f"At {UNSUITABLE_MAPE:g}% or more the line is a poor guide. Try longer periods, or plan by the band."
    return Check(
        "Recent fit", verdict, headline, f"{name}: {percent(mape)}", advice, (Test(name, mape, None, verdict),)
    )
