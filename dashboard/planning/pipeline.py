"""From a data set and a specification to an analysis: select, fit or carry a kept model forward, add the target."""

from collections.abc import Callable
from dataclasses import replace

from dashboard.data.series import Dataset
from dashboard.errors import InputError
from dashboard.planning.adjustments import each_period_notes
from dashboard.planning.analysis import Analysis, analyse_selection
from dashboard.planning.goal import asks_for_target, goal_for
from dashboard.planning.kept_model import carried_forward
from dashboard.planning.periods.calendar import to_a_period_end
from dashboard.planning.selection import select, selected_series
from dashboard.planning.settings.periods import PeriodSettings
from dashboard.planning.spec import AnalysisSpec


def _forecast(dataset: Dataset, spec: AnalysisSpec) -> Analysis:
    selection = select(dataset, spec)
    timeline, last = selection.series.timeline, len(selection.series) - 1
    dates = {timeline.locate(date, end=True): date for date in (spec.estimate_to, spec.choose_to) if date}
    if min(dates, default=last + 1) > last:
        return analyse_selection(selection, spec)
    if min(dates) < 0:
        raise InputError(f"The model cannot be fitted to the data up to {dates[min(dates)]}, before the series begins.")
    return carried_forward(dataset, spec, selection, dates[min(dates)])


def analyse(
    dataset: Dataset, spec: AnalysisSpec, forecast: Callable[[Dataset, AnalysisSpec], Analysis] = _forecast
) -> Analysis:
    """The horizon is lengthened as far as the target and the planner's periods need.

    `forecast` is told of neither, so one that is cached need not fit again when only they change.
    A target that does not suit the series is left out with a note: the forecast stands without it.
    """
    plain, goal, notes = spec.without_target().changed(**PeriodSettings().model_dump()), None, []
    if asks_for_target(spec):
        try:
            goal = goal_for(dataset, spec)
        except InputError as error:
            notes.append(f"The target is left out. {error}")
    if goal or spec.per:
        series = selected_series(dataset, spec)
        usual = spec.horizon or series.timeline.frequency.horizon
        needed = max(usual, goal.horizon if goal else 0)
        if (horizon := to_a_period_end(series.timeline, len(series), needed, spec)) > usual:
            plain = plain.changed(horizon=horizon)
            if spec.horizon:
                why = "which the target needs" if horizon == needed else f"to finish the last {spec.per}"
                notes.append(f"The horizon is lengthened to {series.timeline.frequency.count(horizon)}, {why}.")
    if goal and spec.tolerance and not goal.aim.tolerance:
        notes.append(f"The tolerance is not used, since the target is {goal.aim.words}.")
    analysis = forecast(dataset, plain)
    if spec.per:
        notes += each_period_notes(spec.adjust, analysis.series.timeline)
    return analysis if spec == plain else replace(analysis, spec=spec, goal=goal, notes=(*analysis.notes, *notes))
