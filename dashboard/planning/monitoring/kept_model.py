"""Carry a model that was chosen at an earlier period forward to newer actuals."""

from dataclasses import replace

from dashboard.data.series import Dataset
from dashboard.modelling.fit import Fit
from dashboard.modelling.history import History
from dashboard.planning.analysis import Analysis, assemble, final_fit, holdout_trial
from dashboard.planning.monitoring.vintages import as_of
from dashboard.planning.projection import trial
from dashboard.planning.selection import Selection, select
from dashboard.planning.spec import AnalysisSpec


def carried_forward(dataset: Dataset, spec: AnalysisSpec, selection: Selection, chosen_at: str) -> Analysis:
    """The model that was chosen at an earlier period, estimated again or with its coefficients kept."""
    timeline, name = selection.series.timeline, selection.series.name

    def then(date: str) -> Selection:
        return select(as_of(dataset, date), spec.changed(series=name, end=date, horizon=1, future=(), scenario=()))

    def when(date: str) -> str:
        return timeline.label(timeline.locate(date, end=True))

    earlier = then(chosen_at)
    tested = holdout_trial(earlier, spec, [])
    fit = final_fit(earlier, spec, tested, [])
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
    return assemble(selection, spec, fit, holdout, [*selection.notes, *notes])


def _estimated_again(fit: Fit, history: History) -> Fit:
    """It is first moved to the newer values, which would otherwise reopen a combination's choices."""
    return fit.apply(history if fit.history.drivers else replace(history, drivers=())).refit(history)
