"""What each driver of a fitted model does, and where its future comes from, in words and units."""

from dataclasses import dataclass
from math import floor, log10

import numpy as np

from dashboard.modelling.effects.listing import arima_in
from dashboard.modelling.fit import Coefficient, Fit
from dashboard.modelling.words import number, percent
from dashboard.planning.analysis import Analysis
from dashboard.planning.driver_futures.paths import DriverPath
from dashboard.planning.drivers.search.procedure import lag_words


@dataclass(frozen=True, eq=False)
class Term:
    """One driver at one lag. `coefficient` is None where the fit left it out."""

    path: DriverPath
    lag: int
    coefficient: Coefficient | None

    @property
    def name(self) -> str:
        return self.path.name


@dataclass(frozen=True, eq=False)
class Effect:
    """A rise of `step` in the driver goes with a `change` in the series: in its units, or in per cent."""

    term: Term
    step: float
    change: float | None
    interval: tuple[float, float] | None
    in_percent: bool
    words: str


def paths_in(analysis: Analysis) -> tuple[DriverPath, ...]:
    """None for a method that takes no drivers."""
    return analysis.selection.paths if analysis.fit.history.drivers else ()


def terms(analysis: Analysis) -> list[Term]:
    rows = {row.name: row for row in (arima_in(analysis.fit) or analysis.fit).coefficients if row.kind == "driver"}
    return [Term(path, lag, rows.get(name)) for path in paths_in(analysis) for lag, name in path.terms.items()]


def future_sources(analysis: Analysis, scenario: str | None = None) -> dict[str, str]:
    """For each driver by name, where its future comes from."""
    return {path.name: path.words(scenario) for path in paths_in(analysis)}


def effects(analysis: Analysis) -> list[Effect]:
    """From the fit to all the data."""
    return [_effect(analysis, term) for term in terms(analysis)]


def _effect(analysis: Analysis, term: Term) -> Effect:
    fit, row, step = arima_in(analysis.fit) or analysis.fit, term.coefficient, _round_step(term.path)
    in_percent = fit.transform.power == 0
    if row is None:
        words = f"“{term.name}” has no effect to measure: over these dates it is constant, or repeats other terms."
        return Effect(term, step, None, None, in_percent, words)
    change = _in_units(fit, row.estimate * step)
    limits = row.interval()
    interval = limits and (_in_units(fit, limits[0] * step), _in_units(fit, limits[1] * step))
    words = (
        f"A rise of {step_text(step)} in “{term.name}” goes with a {'rise' if change >= 0 else 'fall'} of "
        f"{change_text(abs(change), in_percent=in_percent)} in “{analysis.series.name}” "
        f"{lag_words(analysis.series, term.lag, 'later')}"
    )
    if fit.transform.name != "none" and not in_percent:
        words += ", at its latest level"
    return Effect(term, step, change, interval, in_percent, words + _interval_words(interval, in_percent=in_percent))


def _interval_words(interval: tuple[float, float] | None, *, in_percent: bool) -> str:
    if interval is None:
        return "."
    low, high = (change_text(abs(limit), in_percent=in_percent) for limit in interval)
    if interval[0] < 0 < interval[1]:
        return f". It cannot be told apart from no effect (95% interval: from a fall of {low} to a rise of {high})."
    return f" (95% interval {low} to {high})." if interval[0] >= 0 else f" (95% interval {high} to {low})."


def step_text(step: float) -> str:
    return number(step, digits=1)


def change_text(change: float | None, *, in_percent: bool) -> str:
    if in_percent and change is not None:
        return percent(change, 1 if abs(change) >= 1 else 2 if abs(change) >= 0.1 else 3)
    return number(change, digits=3)


def _round_step(path: DriverPath) -> float:
    """A power of ten near the driver's usual move, so that the sentence speaks of a change that really happens."""
    observed = path.observed.values[: path.observed.present]
    known = observed[~np.isnan(observed)]
    usual = float(np.diff(known).std())
    step = 10.0 ** floor(log10(usual) + 0.7) if usual > 1e-10 * np.abs(known).max() else 1.0
    return max(step, 1.0) if (known == np.round(known)).all() else step  # a count or a switch moves by whole steps


def _in_units(fit: Fit, change: float) -> float:
    """From the model's scale: per cent after logs, and after another transform the change from the latest value."""
    if fit.transform.name == "none":
        return change
    if fit.transform.power == 0:
        return float(100 * np.expm1(min(change, 100)))
    latest = fit.history.known[-1:]
    return float((fit.transform.inverse(fit.transform.forward(latest) + change) - latest)[0])
