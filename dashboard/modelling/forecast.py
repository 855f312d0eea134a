"""A forecast distribution: normal on the model's scale, carried back through the transform."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from dashboard.modelling.arrays import Floats
from dashboard.modelling.transforms import NONE, Transform

_NODES, _NODE_WEIGHTS = np.polynomial.hermite_e.hermegauss(40)


@dataclass(frozen=True, eq=False)
class Forecast:
    """The centre and standard deviation at each step.

    `memory[j]` is how much of one period's surprise is still there j steps later (the psi weights). It says how
    the errors of different steps move together.
    """

    centre: Floats
    spread: Floats
    memory: Floats
    transform: Transform = NONE

    def __len__(self) -> int:
        return len(self.centre)

    @property
    def median(self) -> Floats:
        return self.transform.inverse(self.centre)

    @property
    def mean(self) -> Floats:
        """Above the median after a transform; it is the one that adds up across series."""
        if self.transform.name == "none":
            return self.centre
        values = self.transform.inverse(self.centre[:, None] + self.spread[:, None] * _NODES)
        return values @ _NODE_WEIGHTS / _NODE_WEIGHTS.sum()

    def quantile(self, probability: float) -> Floats:
        return self.transform.inverse(self.centre + ndtri(probability) * self.spread)

    def band(self, level: float) -> tuple[Floats, Floats]:
        """The lower and upper limits that hold `level` per cent of outcomes."""
        tail = (1 - level / 100) / 2
        return self.quantile(tail), self.quantile(1 - tail)
