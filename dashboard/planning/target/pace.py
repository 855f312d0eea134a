"""The change that a target needs each period, beside the changes that history has seen."""

from dataclasses import dataclass

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.modelling.fit import Fit
from dashboard.planning.goal import Goal

_FEWEST_STRETCHES = 5


@dataclass(frozen=True, eq=False)
class Pace:
    """Changes a period: in per cent, compounded, where `proportional`, and otherwise in the series' units.

    `stretches` has the average change over every past stretch of `length` periods, which is as long as the way to
    the target if history allows. `in_season` has those that began at this time of the cycle, if that matters.
    """

    proportional: bool
    needed: float
    along_path: Floats
    single: Floats
    length: int
    stretches: Floats
    in_season: Floats


def as_fast(past: Floats, change: float) -> int:
    """How many past changes went at least this far in the same direction."""
    slack = 1e-9 * abs(change)
    return int(np.count_nonzero(past <= change + slack if change < 0 else past >= change - slack))


def pace(goal: Goal, fit: Fit, path: Floats) -> Pace:
    values, period = goal.series.values, fit.history.period
    in_proportion = fit.transform.power < 0.5 or fit.relative_residuals
    proportional = bool(in_proportion and min(np.nanmin(values), path.min()) > 0)

    def changes(series: Floats, length: int) -> Floats:
        if proportional:
            return 100 * np.expm1((np.log(series[length:]) - np.log(series[:-length])) / length)
        return (series[length:] - series[:-length]) / length

    length = goal.steps if len(_known(changes(values, goal.steps))) >= _FEWEST_STRETCHES else 1
    stretches, route = changes(values, length), np.r_[goal.start, path]
    seasonal = length == goal.steps and length % period != 0
    return Pace(
        proportional=proportional,
        needed=float(changes(route, goal.steps)[0]),
        along_path=changes(route, 1),
        single=_known(changes(values, 1)),
        length=length,
        stretches=_known(stretches),
        in_season=_known(stretches[(len(values) - 1) % period :: period]) if seasonal else np.zeros(0),
    )


def _known(values: Floats) -> Floats:
    return values[~np.isnan(values)]
