"""The model that makes the forecast: the one tested on the holdout, unless the holdout has refuted it."""

import numpy as np

from dashboard.errors import InputError
from dashboard.modelling import fitting
from dashboard.modelling.description.decomposition import chance_of_no_season
from dashboard.modelling.fit import Fit
from dashboard.modelling.history import History, interpolated
from dashboard.modelling.methods.arima.selection.runaway import chooses_its_scale, runs_away
from dashboard.modelling.methods.catalogue import METHODS
from dashboard.modelling.quality.accuracy import Outcome, accuracy
from dashboard.planning.projection import Trial
from dashboard.planning.spec import AnalysisSpec

_FEWEST_TO_REFUTE = 2
_BREAK_RMSE_RATIO = 2.5
_FEWEST_FOR_A_BREAK = 8
_SEASON_P_VALUE = 0.01


def final_fit(history: History, spec: AnalysisSpec, holdout: Trial | None, notes: list[str]) -> Fit:
    """On all the data. Only what was chosen automatically can be chosen again."""
    if holdout is None or METHODS[spec.method].treats:  # the blend's members always choose on all the data
        return fitting.fit(history, spec)
    tested = holdout.fit
    try:
        refitted = fitting.refit(tested, history, spec)
    except InputError:
        return _chosen_again(tested, history, spec, notes, refuted=False)
    no_longer_exact = tested.exact and not refitted.exact
    if not tested.decisions:
        return fitting.fit(history, spec) if no_longer_exact else refitted
    if refutes((holdout.hindsight or holdout).outcome, spec.level) or _has_a_break(tested, refitted):
        return _chosen_again(tested, history, _without_spurious_season(spec, tested), notes, refuted=True)
    if no_longer_exact or (chooses_its_scale(spec) and runs_away(refitted)):
        return _chosen_again(tested, history, spec, notes, refuted=False)
    return refitted


def _chosen_again(tested: Fit, history: History, spec: AnalysisSpec, notes: list[str], *, refuted: bool) -> Fit:
    fit = fitting.fit(history, spec)
    if fit.label != tested.label:
        why = "failed that test" if refuted else "does not suit the holdout's own values"
        notes.append(
            f"The model tested on the holdout, {tested.label}, {why}, so the forecast uses one chosen on all the data."
        )
    elif refuted:
        notes.append("The model failed its test on the holdout, but choosing again on all the data gives the same one.")
    return fit


def refutes(outcome: Outcome, level: float) -> bool:
    """Half or more of the actual values fell outside the band, and twice as many as it allows for."""
    scores = accuracy(outcome)
    return scores.count >= _FEWEST_TO_REFUTE and 1 - (scores["coverage"] or 0) >= max(0.5, 2 * (1 - level / 100))


def _has_a_break(tested: Fit, refitted: Fit) -> bool:
    """A level shift late in the holdout leaves most of it inside the band, but inflates the residuals' variance."""
    before, after = (part[~np.isnan(part)] for part in (tested.residuals, refitted.residuals))
    if len(before) < _FEWEST_FOR_A_BREAK or tested.exact:
        return False
    # As in Chow's predictive test: the rise in the residual sum of squares for each value added.
    added = max(float(after @ after - before @ before), 0.0) / max(len(after) - len(before), 1)
    return bool(added > _BREAK_RMSE_RATIO**2 * np.mean(before**2))


def _without_spurious_season(spec: AnalysisSpec, tested: Fit) -> AnalysisSpec:
    """A seasonal ARMA term could fit a level shift to the noise of a year before, and would then forecast it away."""
    past = tested.history
    if spec.seasonal or tested.spec.seasonal is None or tested.spec.seasonal[1] or past.period < 2:
        return spec
    testable = len(past.known) >= 3 * past.period
    if testable and chance_of_no_season(interpolated(past.values), past.period) > _SEASON_P_VALUE:
        return spec.changed(seasonal=(0, 0, 0), fourier=tested.spec.fourier)
    return spec
