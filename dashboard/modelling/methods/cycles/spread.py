"""A band learnt from backtests: how the errors grow with the step, with the level, and at each time of the cycle."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from dashboard.modelling.arrays import Floats, Ints
from dashboard.modelling.forecast import MEAN_SIZE

_OPTIMISM = 1.04  # the weights were chosen on these same backtests
_SLOT_PRIOR = 25  # each slot's factor is shrunk towards 1 as if by so many more errors
_LEVEL_FLOOR, _LEAST_LATER_STEP_POWER = 0.1, 0.25


@dataclass(frozen=True, eq=False)
class Spread:
    """The standard deviation is `size`, times the level to `level_power`, the step to `step_power`, and its slot's."""

    size: float
    floor: float
    level_power: float
    step_power: float
    reach: int
    slots: Floats
    origins: int

    def at(self, forecast: Floats, slots: Ints) -> Floats:
        """Beyond the backtests' reach it keeps growing, since a level that has been steady may yet move."""
        steps = np.arange(1.0, len(forecast) + 1)
        growth = np.minimum(steps, self.reach) ** self.step_power
        growth *= np.maximum(steps / self.reach, 1) ** max(self.step_power, _LEAST_LATER_STEP_POWER)
        level = (np.abs(forecast) + self.floor) ** self.level_power
        return self.size * level * growth * self.slots[slots % len(self.slots)]


def learn_spread(tests: Floats, outcomes: Floats, slots: Ints, cycle: int, *, positive: bool) -> Spread:
    """Each has a row for each origin; later ones weigh more. The powers are by maximum likelihood of Laplace errors."""
    known, (origins, reach) = ~np.isnan(outcomes), outcomes.shape
    weights = (np.exp(np.linspace(-1, 0, origins))[:, None] * known)[known]
    misses, steps = np.abs(outcomes - tests)[known], np.broadcast_to(np.arange(1.0, reach + 1), known.shape)[known]
    if not len(misses) or misses.max() <= 1e-10 * np.abs(outcomes[known]).max():
        return Spread(0.0, 1.0, 0.0, 0.0, reach, np.ones(1), origins)
    floor = _LEVEL_FLOOR * float(np.abs(outcomes[known]).mean()) or 1.0
    levels = np.abs(tests[known]) + floor

    def deviance(powers: tuple[float, float]) -> float:
        shape = levels ** powers[0] * steps ** powers[1]
        scale = np.average(misses / shape, weights=weights)
        return round(float(np.log(scale) + np.average(np.log(shape), weights=weights)), 9)

    step_powers = (0.05, 0.15, 0.25, 0.35, 0.5, 0.65) if reach > 3 else (0.5,)
    level_power, step_power = min(product((0.0, 0.5, 1.0) if positive else (0.0,), step_powers), key=deviance)
    scaled = misses / (levels**level_power * steps**step_power)
    size, own = float(np.average(scaled, weights=weights)), slots[known] % cycle
    by_slot = (np.bincount(own, scaled / size, cycle) + _SLOT_PRIOR) / (np.bincount(own, minlength=cycle) + _SLOT_PRIOR)
    independent = max(len(np.unique(slots[known])) / reach, 1)  # overlapping backtests count for less
    size *= _OPTIMISM * np.sqrt(1 + 1 / independent) / MEAN_SIZE
    return Spread(size, floor, level_power, step_power, reach, by_slot, origins)
