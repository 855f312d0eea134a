"""Put a specification's target on an analysis, lengthening the horizon if it lies beyond."""

from collections.abc import Callable
from dataclasses import replace

from dashboard.data.series import Dataset
from dashboard.errors import InputError
from dashboard.planning.analysis import Analysis
from dashboard.planning.spec import AnalysisSpec
from dashboard.planning.target.goal import asks_for_target, goal_for

TARGET_LEFT_OUT = "The target is left out."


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
