"""When a holdout refutes the model that was chosen without it, and how to choose again."""

import numpy as np

from dashboard.modelling.description.decomposition import chance_of_no_season
from dashboard.modelling.fit import Fit
from dashboard.modelling.history import interpolated
from dashboard.modelling.quality.accuracy import Outcome, accuracy
from dashboard.planning.spec import AnalysisSpec

_BREAK, _FEWEST_FOR_A_BREAK = 2.5, 8


_FEWEST_TO_REFUTE, _CLEAR_SEASON = 2, 0.01


def refutes(outcome: Outcome, level: float) -> bool:
    """Half or more of the actual values fell outside the band, and twice as many as it allows for."""
    scores = accuracy(outcome)
    return scores.count >= _FEWEST_TO_REFUTE and 1 - (scores["coverage"] or 0) >= max(0.5, 2 * (1 - level / 100))


def without_a_false_season(spec: AnalysisSpec, chosen: Fit) -> AnalysisSpec:
    """A seasonal term could explain one huge error by the noise of a year before, and would then undo the break."""
    past = chosen.history
    if spec.seasonal or chosen.spec.seasonal is None or chosen.spec.seasonal[1] or past.period < 2:
        return spec
    seen = len(past.known) >= 3 * past.period
    none = seen and chance_of_no_season(interpolated(past.values), past.period) > _CLEAR_SEASON
    return spec.changed(seasonal=(0, 0, 0), fourier=chosen.spec.fourier) if none else spec


def breaks(chosen: Fit, refitted: Fit) -> bool:
    """A step late in the holdout leaves most of it inside the band, but brings errors many times the usual size."""
    before, after = (part[~np.isnan(part)] for part in (chosen.residuals, refitted.residuals))
    if len(before) < _FEWEST_FOR_A_BREAK or chosen.exact:
        return False
    # The holdout's share of the squared errors, with the earlier ones at the size that they had without it.
    added = max(float(after @ after - before @ before), 0.0) / max(len(after) - len(before), 1)
    return bool(added > _BREAK**2 * np.mean(before**2))
