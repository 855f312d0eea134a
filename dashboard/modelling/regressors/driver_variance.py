"""What drivers that are themselves forecast add to the variance of a forecast."""

from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np

from dashboard.modelling.arrays import Floats, Ints
from dashboard.modelling.history import Driver


def added_variance(drivers: Sequence[Driver], slopes: Mapping[str, float], ahead: slice) -> Floats:
    """Different series are taken as independent, but the lags of one share its errors."""
    parts = {d: slopes[d.name] * d.spread[ahead] for d in drivers if d.spread is not None and d.name in slopes}
    total: Floats = sum((part**2 for part in parts.values()), np.zeros(ahead.stop - ahead.start))
    for later, earlier in combinations(sorted(parts, key=lambda driver: driver.lag), 2):
        if later.memory is not None and later.memory is earlier.memory and earlier.spread is not None:
            steps = np.cumsum(earlier.spread > 0, dtype=np.int64)[ahead]
            total += 2 * parts[later] * parts[earlier] * _correlation(later.memory, earlier.lag - later.lag, steps)
    return total


def _correlation(memory: Floats, gap: int, steps: Ints) -> Floats:
    """Between the errors of a forecast so many steps ahead and of one `gap` steps further."""
    if gap >= len(memory):
        return np.zeros(len(steps))
    power = np.cumsum(memory**2)
    by_step = np.cumsum(memory[:-gap] * memory[gap:]) / np.sqrt(power[:-gap] * power[gap:])
    return by_step[np.clip(steps - 1, 0, len(by_step) - 1)]
