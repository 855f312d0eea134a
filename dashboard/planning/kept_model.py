"""Carry a model that was chosen at an earlier period forward to newer actuals."""

from dataclasses import replace

from dashboard.data.series import Dataset
from dashboard.modelling.fitting import carry
from dashboard.planning.analysis import Analysis, analyse_selection, assemble, holdout_trial
from dashboard.planning.dataset.vintages import as_of
from dashboard.planning.final_model import final_fit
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
    fit = final_fit(earlier.history, spec, tested, [])
    if not fit.history.drivers:  # a method that has no use for them
        selection = replace(selection, history=replace(selection.history, drivers=()))
    kept_at, was_exact = spec.estimate_to, fit.exact
    if kept_at and timeline.locate(kept_at, end=True) < len(selection.series):
        fit = fit if kept_at == chosen_at else carry(fit, then(kept_at).history, spec, estimate=True)
        fit = carry(fit, selection.history, spec)
        notes = [f"The coefficients are kept as they were estimated on the data up to {when(kept_at)}."]
    else:
        fit = carry(fit, selection.history, spec, estimate=True)
        notes = [f"The model is kept as it was chosen on the data up to {when(chosen_at)}, and estimated again."]
    if was_exact and not fit.exact:
        note = f"The data up to {when(chosen_at)} had no variation to learn from, so the model is chosen afresh."
        return analyse_selection(replace(selection, notes=(*selection.notes, note)), spec)
    holdout = None
    # The model that was tested then has seen nothing of a holdout that begins no earlier than its own.
    if tested and selection.holdout and len(selection.training) >= tested.fit.history.end:
        carried = carry(tested.fit, selection.training, spec, estimate=not kept_at)
        holdout = trial(carried, selection, spec)
    elif spec.holdout != 0:
        notes.append("That model had no test on a holdout that could be repeated, so the forecast has not been tested.")
    return assemble(selection, spec, fit, holdout, [*selection.notes, *notes])
