"""One analysis: choose and test a model without the holdout, then refit it to everything and forecast."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dashboard.data.series import Dataset, Series
from dashboard.errors import InputError
from dashboard.modelling import methods
from dashboard.modelling.accuracy import Accuracy, Outcome, accuracy, naive_error
from dashboard.modelling.arrays import Floats
from dashboard.modelling.diagnostics.findings import diagnose
from dashboard.modelling.diagnostics.verdicts import Diagnosis
from dashboard.modelling.fit import Fit
from dashboard.modelling.forecast import Forecast
from dashboard.modelling.spec import ModelSpec
from dashboard.planning.adjustments import Adjusted, adjust
from dashboard.planning.selection import Selection, select
from dashboard.planning.spec import AnalysisSpec


@dataclass(frozen=True, eq=False)
class Projection:
    """A forecast in the series' units, at the series' `positions`."""

    positions: range
    value: Floats
    lower: Floats
    upper: Floats
    distribution: Forecast


@dataclass(frozen=True, eq=False)
class Trial:
    """A fit that never saw some periods, and how it did on them."""

    fit: Fit
    projection: Projection
    outcome: Outcome
    accuracy: Accuracy


@dataclass(frozen=True, eq=False)
class Analysis:
    """`fit` is to all the data and gives `forecast`; `holdout.fit` is the one that was chosen and tested."""

    spec: AnalysisSpec
    selection: Selection
    fit: Fit
    forecast: Projection
    holdout: Trial | None
    notes: tuple[str, ...]
    adjusted: Adjusted | None = None

    @property
    def series(self) -> Series:
        return self.selection.series

    @cached_property
    def diagnosis(self) -> Diagnosis:
        return diagnose(self.fit)

    @cached_property
    def yardstick(self) -> Trial | None:
        """The seasonal naive forecast on the same holdout, or the naive one where there is no season to repeat."""
        if self.holdout is None:
            return None
        training = self.selection.training
        for method in ("seasonal-naive", "naive"):
            try:
                return trial(methods.fit(training, ModelSpec(method=method)), self.holdout.outcome.actual, self.spec)
            except InputError:
                continue
        return None

    @property
    def dips_below_zero(self) -> bool:
        """A series that has never been negative is forecast, or allowed by its band, to be so."""
        return bool(
            self.fit.history.known.min() >= 0 and self.forecast.lower.min() < -1e-9 * self.fit.history.known.max()
        )


def project(fit: Fit, horizon: int, spec: AnalysisSpec) -> Projection:
    with np.errstate(over="ignore"):
        distribution = methods.forecast(fit, horizon)
        lower, upper = distribution.band(spec.level)
        value = distribution.mean if spec.point == "mean" else distribution.median
    finite = np.isfinite(lower + value + upper) & (np.abs(upper) < 1e150)
    if not finite.all():
        raise InputError(
            f"The forecast grows beyond any number after {int(np.argmin(finite)):,} periods. "
            "Use a shorter horizon, fewer differences or no transform."
        )
    start = fit.history.offset + len(fit.history)
    return Projection(range(start, start + horizon), value, lower, upper, distribution)


def trial(fit: Fit, actual: Floats, spec: AnalysisSpec) -> Trial:
    """Score a fit on the actual values that follow its history."""
    projection = project(fit, len(actual), spec)
    outcome = Outcome(actual, projection.value, projection.lower, projection.upper, naive_error(fit.history))
    return Trial(fit, projection, outcome, accuracy(outcome))


def analyse(dataset: Dataset, spec: AnalysisSpec) -> Analysis:
    return analyse_selection(select(dataset, spec), spec)


def analyse_selection(selection: Selection, spec: AnalysisSpec) -> Analysis:
    notes = list(selection.notes)
    holdout = _holdout_trial(selection, spec, notes)
    fit = _final_fit(selection, spec, holdout, notes)
    forecast = project(fit, selection.horizon, spec)
    notes += fit.notes
    if holdout and fit.history.drivers:
        notes.append("The holdout test uses the drivers' actual values, which a real forecast would not have had.")
    if fit.history.known.min() >= 0 and forecast.value.min() < -1e-9 * fit.history.known.max():
        remedy = "the log" if fit.history.known.min() > 0 else "the square root"
        notes.append(f"The series has never been negative, but the forecast falls below zero. Try {remedy} transform.")
    adjusted = adjust(spec.adjust, selection.series.timeline, forecast.positions, forecast.value, notes)
    return Analysis(spec, selection, fit, forecast, holdout, tuple(dict.fromkeys(notes)), adjusted)


def _holdout_trial(selection: Selection, spec: AnalysisSpec, notes: list[str]) -> Trial | None:
    """A holdout that the user asked for must work; the default one gives way to a model that needs the data."""
    too_short = "The series is too short to keep a holdout, so the forecast has not been tested."
    if not selection.holdout:
        notes += [too_short] if spec.holdout is None else []
        return None
    try:
        return trial(methods.fit(selection.training, spec), selection.series.values[-selection.holdout :], spec)
    except InputError:
        if spec.holdout is not None:
            raise
        notes.append(too_short.replace("short", "short for this model"))
        return None


def _final_fit(selection: Selection, spec: AnalysisSpec, holdout: Trial | None, notes: list[str]) -> Fit:
    if holdout is None:
        return methods.fit(selection.history, spec)
    chosen = holdout.fit
    try:
        refitted = chosen.refit(selection.history)
        if np.nanmax(np.abs(chosen.residuals)) > 0 or np.nanmax(np.abs(refitted.residuals)) == 0:
            return refitted
    except InputError:
        pass
    fit = methods.fit(selection.history, spec)
    if fit.label != chosen.label:
        notes.append(
            f"The model tested on the holdout, {chosen.label}, does not suit the holdout's own values, "
            "so the forecast uses one chosen on all the data."
        )
    return fit
