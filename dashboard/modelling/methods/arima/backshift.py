"""The fitted model written out in backshift notation."""

from math import factorial, prod

from dashboard.modelling.arrays import Floats
from dashboard.modelling.methods.arima.model import ArimaFit
from dashboard.modelling.regressors.calendar import leap_factor
from dashboard.modelling.words import number

_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def written_out(fit: ArimaFit) -> list[str]:
    """The regression if there is one, the ARIMA equation, and the size of the innovations."""
    equation, period = fit.equation, fit.equation.differencing.period
    series = {"none": "yₜ", "log": "log yₜ", "sqrt": "√yₜ"}.get(fit.transform.name, f"yₜ^({fit.transform.power:g})")
    if leap_factor(fit.history, fit.spec, len(fit.history)).any():
        series = "log (yₜ / leap-year factor)"
    lines = []
    if equation.slopes:
        steps = equation.differencing.steps
        curve = f" t{str(len(steps)).translate(_RAISED)}/{factorial(len(steps)) * prod(steps)}"
        trends = {"mean": "", "drift": " t"} | ({"constant": curve} if fit.spec.constant else {})
        terms = [(slope, trends.get(name, f" [{name}]")) for name, slope in equation.slopes.items()]
        lines.append(f"{series} = {_sum(terms)} + uₜ")
        series = "uₜ"
    factors = {
        block: _factor(polynomial, period if block.startswith("s") else 1)
        for block, polynomial in equation.terms.factors(equation.arma).items()
    }
    differences = "".join(f"(1 − {_shift(step)})" for step in equation.differencing.steps)
    left = factors.get("ar", "") + factors.get("sar", "") + differences
    right = factors.get("ma", "") + factors.get("sma", "")
    lines.append(f"{left} {series} = {right} εₜ".strip().replace("  ", " "))
    return [*lines, f"σ = {number(equation.variance**0.5)}"]


def _shift(lag: int) -> str:
    return "B" if lag == 1 else f"B{str(lag).translate(_RAISED)}"


def _factor(polynomial: Floats, step: int) -> str:
    terms = [
        f" {'−' if value < 0 else '+'} {abs(value):.3f} {_shift(lag * step)}"
        for lag, value in enumerate(polynomial)
        if lag and value
    ]
    return f"(1{''.join(terms)})"


def _sum(terms: list[tuple[float, str]]) -> str:
    text = " ".join(f"{'−' if value < 0 else '+'} {number(abs(value))}{name}" for value, name in terms)
    return text.removeprefix("+ ")
