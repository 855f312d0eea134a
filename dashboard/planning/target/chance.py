"""The chances of a target if things go on as they have: on its date, at any time before, and of a total."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.modelling.forecast import Forecast
from dashboard.planning.goal import Aim, Goal
from dashboard.planning.projection import simulated
from dashboard.planning.settings.target import Sense

SAFETIES = (0.5, 0.8, 0.95)
_ROUNDING = 1e-9


class Safe(NamedTuple):
    """The outcome lies between the limits with this chance. None leaves that side open."""

    chance: float
    lower: float | None
    upper: float | None


@dataclass(frozen=True, eq=False)
class Total:
    """The sum over the goal's span, of which `so_far` has happened. `budget` is None where there is none to test."""

    so_far: float
    median: float
    budget: float | None
    below: float | None
    safe: tuple[Safe, ...]


@dataclass(frozen=True, eq=False)
class Chances:
    """`by_step` is the chance that each period, up to the target's, has a value that would meet the target.

    A target for a longer period has only the one chance.
    """

    by_step: Floats
    below: float
    touch: float
    safe: tuple[Safe, ...]
    total: Total
    paths: int

    @property
    def meet(self) -> float:
        return float(self.by_step[-1])


def chances(goal: Goal, distribution: Forecast, path: Floats, budget: float | None) -> Chances:
    futures = simulated(distribution, goal.horizon)
    total = _total(goal, futures, path, budget)
    if goal.whole:
        return _of_a_whole(goal, goal.whole.given(futures), total)
    near = distribution.first(goal.steps)  # so that no answer depends on the horizon that happens to be shown
    low, high = goal.aim.limits
    # A forecast without doubt meets a target that it matches up to rounding.
    slack = np.where(near.spread > 0, 0, _ROUNDING * max(abs(goal.aim.value), abs(goal.start)))

    def at_most(limit: float) -> Floats:
        return near.chance_below(np.nextafter(limit + slack, np.inf)) if limit < np.inf else np.ones(len(near))

    by_step = np.clip(at_most(high) - (near.chance_below(low - slack) if low > -np.inf else 0), 0, 1)
    return Chances(
        by_step=by_step,
        below=float(at_most(goal.aim.value)[-1]),
        touch=_touch(goal, futures[:, : goal.steps], by_step),
        safe=_safe(goal.aim.sense, lambda probability: float(near.quantile(probability)[-1])),
        total=total,
        paths=len(futures),
    )


def _of_a_whole(goal: Goal, outcomes: Floats, total: Total) -> Chances:
    meet, below = (float(aim.met_by(outcomes).mean()) for aim in (goal.aim, Aim(goal.aim.value, "at-most")))
    safe = _safe(goal.aim.sense, lambda probability: float(np.quantile(outcomes, probability)))
    return Chances(np.array([meet]), below, meet, safe, total, len(outcomes))


def _touch(goal: Goal, futures: Floats, by_step: Floats) -> float:
    """The exact chance on the date, plus the simulated one of getting there earlier among paths that then miss."""
    (low, high), lowest, highest = goal.aim.limits, futures.min(axis=1), futures.max(axis=1)
    if not goal.aim.met_by(goal.start):  # a jump over a narrow range passes through it
        lowest, highest = np.minimum(lowest, goal.start), np.maximum(highest, goal.start)
    touched, missed = (lowest <= high) & (highest >= low), ~goal.aim.met_by(futures[:, -1])
    earlier = float(touched[missed].mean()) if missed.any() else 0.0
    return float(max(by_step[-1] + (1 - by_step[-1]) * earlier, by_step.max()))


def _safe(sense: Sense, quantile: Callable[[float], float]) -> tuple[Safe, ...]:
    def limits(chance: float) -> tuple[float | None, float | None]:
        if sense == "within":
            return quantile((1 - chance) / 2), quantile((1 + chance) / 2)
        return (None, quantile(chance)) if sense == "at-most" else (quantile(1 - chance), None)

    return tuple(Safe(chance, *limits(chance)) for chance in SAFETIES)


def _total(goal: Goal, futures: Floats, path: Floats, budget: float | None) -> Total:
    n = len(goal.series)
    so_far = float(goal.series.values[goal.span.start :].sum())
    ahead = slice(max(goal.span.start - n, 0), goal.span.stop - n)
    sums = so_far + futures[:, ahead].sum(axis=1)
    if budget is None and ahead.stop <= len(path):
        budget = so_far + float(path[ahead].sum())
    below = None if budget is None else float(np.mean(sums <= budget + _ROUNDING * abs(budget)))
    safe = _safe(goal.aim.sense, lambda probability: float(np.quantile(sums, probability)))
    return Total(so_far, float(np.median(sums)), budget, below, safe)
