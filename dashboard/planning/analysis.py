"""One analysis: choose and test a model without the holdout, then refit it to everything and forecast."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from dashboard.data.series import Dataset, Series
from dashboard.errors import InputError
from dashboard.modelling import methods
from dashboard.modelling.accuracy import Accuracy, Outcome, accuracy, naive_error
from dashboard.modelling.arima.regarima import has_room_for_a_season
from dashboard.modelling.arrays import Floats
from dashboard.modelling.diagnostics.findings import diagnose
from dashboard.modelling.diagnostics.verdicts import Diagnosis
from dashboard.modelling.fit import Fit
from dashboard.modelling.forecast import Forecast
from dashboard.modelling.history import History
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.words import number
from dashboard.planning.adjustments import Adjusted, adjust
from dashboard.planning.monitoring.vintages import as_of
from dashboard.planning.selection import Selection, select
from dashboard.planning.spec import AnalysisSpec
from dashboard.planning.target.goal import Goal, asks_for_target, goal_for

TARGET_LEFT_OUT = "The target is left out."
_BREAK, _FEWEST_FOR_A_BREAK = 5, 8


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
    goal: Goal | None = None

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
    return with_target(dataset, spec, _forecast)


def with_target(
    dataset: Dataset, spec: AnalysisSpec, forecast: Callable[[Dataset, AnalysisSpec], Analysis]
) -> Analysis:
    """`forecast` is never told of the target, so one that remembers need not fit again when only the target changes.

    A target that does not suit the series is left out with a note: the forecast stands without it.
    """
    plain, goal, notes = spec.without_target(), None, []
    if asks_for_target(spec):
        try:
            goal = goal_for(dataset, spec)
        except InputError as error:
            notes.append(f"{TARGET_LEFT_OUT} {error}")
    if goal and goal.horizon > (spec.horizon or goal.series.timeline.frequency.horizon):
        plain, reach = plain.changed(horizon=goal.horizon), goal.series.timeline.frequency.count(goal.horizon)
        notes += [f"The horizon is lengthened to {reach}, which the target needs."] if spec.horizon else []
    if goal and spec.tolerance and not goal.aim.tolerance:
        notes.append(f"The tolerance is not used, since the target is {goal.aim.words}.")
    analysis = forecast(dataset, plain)
    return analysis if spec == plain else replace(analysis, spec=spec, goal=goal, notes=(*analysis.notes, *notes))


def _forecast(dataset: Dataset, spec: AnalysisSpec) -> Analysis:
    selection = select(dataset, spec)
    timeline, last = selection.series.timeline, len(selection.series) - 1
    dates = {timeline.locate(date, end=True): date for date in (spec.estimate_to, spec.choose_to) if date}
    if min(dates, default=last + 1) > last:
        return analyse_selection(selection, spec)
    if min(dates) < 0:
        raise InputError(f"The model cannot be fitted to the data up to {dates[min(dates)]}, before the series begins.")
    return _carried_forward(dataset, spec, selection, dates[min(dates)])


def _carried_forward(dataset: Dataset, spec: AnalysisSpec, selection: Selection, chosen_at: str) -> Analysis:
    """The model that was chosen at an earlier period, estimated again or with its coefficients kept."""
    timeline, name = selection.series.timeline, selection.series.name

    def then(date: str) -> Selection:
        return select(as_of(dataset, date), spec.changed(series=name, end=date, horizon=1, future=(), scenario=()))

    def when(date: str) -> str:
        return timeline.label(timeline.locate(date, end=True))

    earlier = then(chosen_at)
    tested = _holdout_trial(earlier, spec, [])
    fit = _final_fit(earlier, spec, tested, [])
    if not fit.history.drivers:  # a method that has no use for them
        selection = replace(selection, history=replace(selection.history, drivers=()))
    kept_at = spec.estimate_to
    if kept_at and timeline.locate(kept_at, end=True) < len(selection.series):
        fit = (fit if kept_at == chosen_at else _estimated_again(fit, then(kept_at).history)).apply(selection.history)
        notes = [f"The coefficients are kept as they were estimated on the data up to {when(kept_at)}."]
    else:
        fit = _estimated_again(fit, selection.history)
        notes = [f"The model is kept as it was chosen on the data up to {when(chosen_at)}, and estimated again."]
    holdout = None
    # The model that was tested then has seen nothing of a holdout that begins no earlier than its own.
    if tested and selection.holdout and len(selection.training) >= len(tested.fit.history):
        carried = tested.fit.apply(selection.training) if kept_at else _estimated_again(tested.fit, selection.training)
        holdout = trial(carried, selection.series.values[-selection.holdout :], spec)
    elif spec.holdout != 0:
        notes.append("That model had no test on a holdout that could be repeated, so the forecast has not been tested.")
    return _assemble(selection, spec, fit, holdout, [*selection.notes, *notes])


def _estimated_again(fit: Fit, history: History) -> Fit:
    """It is first moved to the newer values, which would otherwise reopen a combination's choices."""
    return fit.apply(history if fit.history.drivers else replace(history, drivers=())).refit(history)


def analyse_selection(selection: Selection, spec: AnalysisSpec) -> Analysis:
    notes = list(selection.notes)
    holdout = _holdout_trial(selection, spec, notes)
    return _assemble(selection, spec, _final_fit(selection, spec, holdout, notes), holdout, notes)


def _assemble(selection: Selection, spec: AnalysisSpec, fit: Fit, holdout: Trial | None, notes: list[str]) -> Analysis:
    forecast = project(fit, selection.horizon, spec)
    notes += fit.notes
    if holdout and fit.history.drivers:
        notes.append("The holdout test uses the drivers' actual values, which a real forecast would not have had.")
    if fit.history.known.min() >= 0 and forecast.value.min() < -1e-9 * fit.history.known.max():
        remedy = "the log" if fit.history.known.min() > 0 else "the square root"
        notes.append(f"The series has never been negative, but the forecast falls below zero. Try {remedy} transform.")
    if (closed := (forecast.upper == 0) & (forecast.distribution.spread > 0)).any():
        when = selection.series.timeline.label(forecast.positions[int(closed.argmax())])
        notes.append(f"In {when} the whole band reaches zero, where the model's scale ends. It is not certain.")
    adjusted = adjust(spec.adjust, selection.series.timeline, forecast.positions, forecast.value, notes)
    return Analysis(spec, selection, fit, forecast, holdout, tuple(dict.fromkeys(notes)), adjusted)


def _holdout_trial(selection: Selection, spec: AnalysisSpec, notes: list[str]) -> Trial | None:
    """A holdout that the user asked for must work; the default one gives way to a model that needs the data."""
    too_short = "The series is too short to keep a holdout, so the forecast has not been tested."
    if not selection.holdout:
        notes += [too_short] if spec.holdout is None else []
        return None
    if spec.holdout is None and _costs_regarima_its_season(selection, spec):
        notes.append(f"{too_short} RegARIMA needs three whole cycles for its season.")
        return None
    try:
        return trial(methods.fit(selection.training, spec), selection.series.values[-selection.holdout :], spec)
    except InputError as error:
        if spec.holdout is not None:
            raise
        notes.append(
            f"The data before the holdout are too short for this model, or do not suit it, so the forecast has not "
            f"been tested. {error}"
        )
        return None


def _costs_regarima_its_season(selection: Selection, spec: AnalysisSpec) -> bool:
    if spec.method != "regarima":
        return False
    return has_room_for_a_season(selection.history, spec) and not has_room_for_a_season(selection.training, spec)


def _final_fit(selection: Selection, spec: AnalysisSpec, holdout: Trial | None, notes: list[str]) -> Fit:
    if holdout is None:
        return methods.fit(selection.history, spec)
    chosen = holdout.fit
    try:
        refitted = chosen.refit(selection.history)
        if refitted.exact or not chosen.exact:
            notes += _break_note(chosen, refitted)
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


def _break_note(chosen: Fit, refitted: Fit) -> list[str]:
    """A model that was chosen before a break is kept, as the holdout demands, but may be wrong for what follows it."""
    if not chosen.alternatives:
        return []
    before, after = (part[~np.isnan(part)] for part in (chosen.residuals, refitted.residuals))
    if len(before) < _FEWEST_FOR_A_BREAK or chosen.exact:
        return []
    # The holdout's share of the squared errors, with the earlier ones at the size that they had without it.
    added = max(float(after @ after - before @ before), 0.0) / max(len(after) - len(before), 1)
    ratio = float(np.sqrt(added / np.mean(before**2)))
    if ratio < _BREAK:
        return []
    return [
        f"The holdout breaks with the past: it brings errors {number(ratio, 0)} times the usual size, and the model "
        "was chosen without seeing it. Set the holdout to 0 to choose on all the data, or mark the break as an event."
    ]
