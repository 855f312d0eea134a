"""Put a specification's target and periods on an analysis, lengthening the horizon as far as they need."""

from collections.abc import Callable
from dataclasses import replace

from dashboard.data.series import Dataset
from dashboard.data.timeline import Timeline
from dashboard.errors import InputError
from dashboard.planning.adjustments import each_period_notes
from dashboard.planning.analysis import Analysis
from dashboard.planning.goal import asks_for_target, goal_for
from dashboard.planning.lookup import find_series
from dashboard.planning.periods.calendar import Periods
from dashboard.planning.selection import shaped
from dashboard.planning.settings.periods import PeriodSettings
from dashboard.planning.spec import MAX_HORIZON, AnalysisSpec, CommonSpec

TARGET_LEFT_OUT = "The target is left out."


def with_plans(dataset: Dataset, spec: AnalysisSpec, forecast: Callable[[Dataset, AnalysisSpec], Analysis]) -> Analysis:
    """`forecast` is never told of either, so one that remembers need not fit again when only they change.

    A target that does not suit the series is left out with a note: the forecast stands without it.
    """
    plain, goal, notes = spec.without_target().changed(**PeriodSettings().model_dump()), None, []
    if asks_for_target(spec):
        try:
            goal = goal_for(dataset, spec)
        except InputError as error:
            notes.append(f"{TARGET_LEFT_OUT} {error}")
    if goal or spec.per:
        series = goal.series if goal else shaped(find_series(dataset, spec.series), spec)
        usual = spec.horizon or series.timeline.frequency.horizon
        needed = max(usual, goal.horizon if goal else 0)
        if (horizon := to_a_period_end(series.timeline, len(series), needed, spec)) > usual:
            why = "which the target needs" if horizon == needed else f"to finish the last {spec.per}"
            plain, reach = plain.changed(horizon=horizon), series.timeline.frequency.count(horizon)
            notes += [f"The horizon is lengthened to {reach}, {why}."] if spec.horizon else []
    if goal and spec.tolerance and not goal.aim.tolerance:
        notes.append(f"The tolerance is not used, since the target is {goal.aim.words}.")
    analysis = forecast(dataset, plain)
    notes += each_period_notes(spec.adjust, analysis.series.timeline) if spec.per else []
    return analysis if spec == plain else replace(analysis, spec=spec, goal=goal, notes=(*analysis.notes, *notes))


def to_a_period_end(timeline: Timeline, length: int, horizon: int, spec: CommonSpec) -> int:
    """The horizon, grown to finish the last of the planner's periods."""
    if spec.per is None:
        return horizon
    last = Periods(timeline, spec.per, spec.year_starts).holding(length + horizon - 1)
    if (grown := last.positions.stop - length) > MAX_HORIZON:
        raise InputError(
            f"To finish {last.label} takes {timeline.frequency.count(grown)}, and a forecast reaches "
            f"{MAX_HORIZON:,} at most. Use a shorter horizon, or roll the series up to longer periods first."
        )
    return grown
