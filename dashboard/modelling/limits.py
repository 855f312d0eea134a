"""What a series cannot do: go below a floor, pass a ceiling, or fall."""

from dataclasses import dataclass
from math import inf

import numpy as np

from dashboard.modelling.arrays import Floats


@dataclass(frozen=True)
class Limits:
    """Above `bend`, values close in on `highest` without reaching it. A `rising` series never falls."""

    lowest: float = -inf
    highest: float = inf
    bend: float = inf
    rising: bool = False

    def __and__(self, other: "Limits") -> "Limits":
        """Both at once. Where they cannot both hold, the other's do."""
        lowest = min(max(self.lowest, other.lowest), other.highest)
        highest = max(min(self.highest, other.highest), lowest)
        return Limits(lowest, highest, min(self.bend, other.bend), self.rising or other.rising)

    def keep(self, values: Floats) -> Floats:
        """Values brought within the limits. Time runs along the last axis."""
        if self.bend < self.highest:
            room, beyond = self.highest - self.bend, np.maximum(values - self.bend, 0)
            values = np.minimum(values, self.bend) - room * np.expm1(-beyond / room)
        values = np.clip(values, self.lowest, self.highest)
        return np.maximum.accumulate(values, axis=-1) if self.rising else values

    def threshold(self, values: Floats) -> Floats:
        """An outcome is kept below each of these values just when it was below this to begin with."""
        free = values
        if self.bend < self.highest:
            room = self.highest - self.bend
            with np.errstate(divide="ignore"):
                free = np.minimum(values, self.bend) - room * np.log1p(-np.clip((values - self.bend) / room, 0, 1))
        return np.where(values <= self.lowest, -inf, np.where(values > self.highest, inf, free))


NO_LIMITS = Limits()
