"""A quick look at where a long, frequent series could have a finding, since the full search is slow."""

import numpy as np
import scipy

from dashboard.modelling.arrays import Flags
from dashboard.modelling.description.rhythm import neighbours, rhythm_of
from dashboard.modelling.history import History, interpolated

_OUTLIER_RATIO, _SHIFT_RATIO, _LOG_OFFSET_SHARE = 3.0, 1.3, 0.05
_WEEKS, _LATEST = 4, 250


def worth_a_look(history: History) -> Flags:
    """A value that is several times off its neighbours; a month that is well off the one before; or the latest."""
    n, known = len(history), history.known
    if (rhythm := rhythm_of(history)) is None:
        return np.ones(n, dtype=bool)
    quiet = _LOG_OFFSET_SHARE * (4 if rhythm.day > 1 else 1) * np.abs(known).mean()  # nights vary by any ratio
    values = np.log(history.values - min(known.min(), 0) + quiet)
    by_day, by_week = (np.abs(values - neighbours(values, step)) for step in (rhythm.day, rhythm.week))
    gross = np.fmin(by_day, by_week) > np.log(_OUTLIER_RATIO)
    if rhythm.day > 1:  # the pilot knows no weekend and no weather, and would take both for shocks
        return gross
    span = _WEEKS * rhythm.week
    level = np.pad(
        scipy.ndimage.median_filter(interpolated(values, rhythm.week), span, mode="nearest"), span, mode="edge"
    )
    moved = np.abs(level[2 * span :] - level[:n]) > np.log(_SHIFT_RATIO)
    return gross | moved | (np.arange(n) >= n - _LATEST)
