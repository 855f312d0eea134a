"""The expected path from the last actual to the target."""

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.planning.target.goal import Goal


def path(start: float, end: float, steps: int, via: tuple[int, float] | None = None) -> Floats:
    """At steps 1 to `steps`: a straight line, or the parabola that also passes through a step's value."""
    time = np.arange(1, steps + 1)
    values = start + (end - start) * time / steps
    if via:
        step, value = via
        values += (value - values[step - 1]) * time * (steps - time) / (step * (steps - step))
        values[step - 1] = value
    values[-1] = end  # free of rounding
    return values


def shapes(goal: Goal) -> dict[str, Floats]:
    """By name. The last is the one that the planner expects."""
    ends = goal.start, goal.aim.value, goal.steps
    return {"line": path(*ends)} | ({"parabola": path(*ends, goal.via)} if goal.via else {})


def bends_beyond(start: float, forecast: Floats, lower: Floats, upper: Floats) -> bool:
    """Whether a forecast strays from its own straight line by more than a corridor reaches."""
    bends = np.abs(forecast - path(start, float(forecast[-1]), len(forecast)))
    return bool((bends > (upper - lower) / 2 + 1e-9 * np.abs(forecast).max()).any())
