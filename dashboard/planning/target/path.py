"""The expected path from the last actual to the target."""

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.planning.goal import Goal, Whole

SHAPED = "forecast"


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


def bent(forecast: Floats, end: float, via: tuple[int, float] | None = None) -> Floats:
    """The forecast, moved a little more at each step until it reaches the target.

    It moves in proportion where it can, so that the season keeps its relative size and a closed day stays closed.
    """
    fixed = {len(forecast): end}
    if via:
        fixed[via[0]] = via[1]
    positive = forecast.min() >= 0 and all(forecast[step - 1] > 0 and value >= 0 for step, value in fixed.items())
    scale = forecast if positive else np.ones(len(forecast))
    gaps = {step: float((value - forecast[step - 1]) / scale[step - 1]) for step, value in fixed.items()}
    values = forecast + scale * path(0, gaps[len(forecast)], len(forecast), via and (via[0], gaps[via[0]]))
    values[np.array(list(fixed)) - 1] = list(fixed.values())
    return np.maximum(values, 0) if positive else values


def bent_to_a_whole(forecast: Floats, whole: Whole, value: float) -> Floats:
    """Raised or lowered by one share throughout the longer period, and gradually up to its start."""
    ramp = np.minimum(np.arange(1, len(forecast) + 1) / (np.argmax(whole.weights > 0) + 1), 1)
    shift = ramp * (forecast if forecast.min() >= 0 and whole.weights @ forecast > 0 else 1)
    return forecast + shift * (value - whole.given(forecast)) / (whole.weights @ shift)


def shapes(goal: Goal, forecast: Floats, *, follows: bool) -> dict[str, Floats]:
    """By name. The last is the one that the planner expects. One that `follows` has the forecast's shape."""
    ahead, ends = forecast[: goal.steps], (goal.start, goal.aim.value, goal.steps)
    if goal.whole:
        return {SHAPED: bent_to_a_whole(ahead, goal.whole, goal.aim.value)}
    if follows:
        return {SHAPED: bent(ahead, goal.aim.value, goal.via)}
    return {"line": path(*ends)} | ({"parabola": path(*ends, goal.via)} if goal.via else {})


def bends_beyond(start: float, forecast: Floats, lower: Floats, upper: Floats) -> bool:
    """Whether a forecast strays from its own straight line by more than a corridor reaches."""
    bends = np.abs(forecast - path(start, float(forecast[-1]), len(forecast)))
    return bool((bends > (upper - lower) / 2 + 1e-9 * np.abs(forecast).max()).any())
