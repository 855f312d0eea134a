"""From a data set and a specification to an analysis: select, fit or carry a kept model forward, add the target."""

from dashboard.data.series import Dataset
from dashboard.errors import InputError
from dashboard.planning.analysis import Analysis, analyse_selection
from dashboard.planning.attaching import with_plans
from dashboard.planning.kept_model import carried_forward
from dashboard.planning.selection import select
from dashboard.planning.spec import AnalysisSpec


def analyse(dataset: Dataset, spec: AnalysisSpec) -> Analysis:
    return with_plans(dataset, spec, _forecast)


def _forecast(dataset: Dataset, spec: AnalysisSpec) -> Analysis:
    selection = select(dataset, spec)
    timeline, last = selection.series.timeline, len(selection.series) - 1
    dates = {timeline.locate(date, end=True): date for date in (spec.estimate_to, spec.choose_to) if date}
    if min(dates, default=last + 1) > last:
        return analyse_selection(selection, spec)
    if min(dates) < 0:
        raise InputError(f"The model cannot be fitted to the data up to {dates[min(dates)]}, before the series begins.")
    return carried_forward(dataset, spec, selection, dates[min(dates)])
