"""A forecast distribution: normal or Student's t on the model's scale, carried back through the transform."""

from dataclasses import dataclass, replace
from math import inf, isfinite, sqrt

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import toeplitz
from scipy.special import ndtr, ndtri, stdtr, stdtrit

from dashboard.modelling.arrays import Floats
from dashboard.modelling.limits import NO_LIMITS, Limits
from dashboard.modelling.transforms import NONE, Transform

MEAN_SIZE = 0.735
"""The mean absolute value of Student's t with 5 degrees of freedom, in standard deviations."""
_NODES, _NODE_WEIGHTS = np.polynomial.hermite_e.hermegauss(40)


@dataclass(frozen=True, eq=False)
class Forecast:
    """The centre and standard deviation at each step.

    `memory` is the psi weights: how much of one period's innovation is still there so many steps later. It says
    how the errors of different steps covary. With finite degrees of `freedom` they follow Student's t, scaled to the
    same standard deviation. `basis` tells the user where the band comes from. `expected` is the mean, where the
    shape of the band is not to move it. Every outcome is multiplied by its step's `factors`, and kept to the `limits`.
    `tested` is the size of the errors in backtests, in times what was expected.
    """

    centre: Floats
    spread: Floats
    memory: Floats
    transform: Transform = NONE
    freedom: float = inf
    basis: str = "The band comes from the model's theory, which takes the model and its estimates to be right."
    expected: Floats | None = None
    factors: Floats | float = 1.0
    limits: Limits = NO_LIMITS
    tested: float = 1.0

    def __len__(self) -> int:
        return len(self.centre)

    @property
    def median(self) -> Floats:
        return self._outcomes(self.centre)

    @property
    def mean(self) -> Floats:
        """Above the median after a transform; it is the one that adds up across series."""
        return self.limits.keep(self.factors * self._free_mean())

    def _free_mean(self) -> Floats:
        if self.expected is not None:
            return self.expected
        if self.transform.name == "none":
            return self.centre
        nodes = -np.sign(_NODES) * self._standard_quantile(ndtr(-np.abs(_NODES)))
        values = self.transform.inverse(self.centre[:, None] + self.spread[:, None] * nodes)
        return values @ _NODE_WEIGHTS / _NODE_WEIGHTS.sum()

    @property
    def deviation(self) -> Floats:
        """The spread in the series' units: half the range that one standard deviation either way covers."""
        if self.transform.name == "none":
            return self.spread
        high, low = (self.transform.inverse(self.centre + side * self.spread) for side in (1, -1))
        return (high - low) / 2

    def quantile(self, probability: float) -> Floats:
        return self._outcomes(self.centre + self._standard_quantile(probability) * self.spread)

    def band(self, level: float) -> tuple[Floats, Floats]:
        """The lower and upper limits that hold `level` per cent of outcomes."""
        tail = (1 - level / 100) / 2
        return self.quantile(tail), self.quantile(1 - tail)

    def chance_below(self, values: ArrayLike) -> Floats:
        """The probability at each step of an outcome below the value: one for all steps, or one for each."""
        asked = np.broadcast_to(np.asarray(values, dtype=float), self.centre.shape)
        with np.errstate(divide="ignore", invalid="ignore"):
            limits = self.limits.threshold(asked) / self.factors
            distance = (self.transform.forward(limits) - self.centre) / self.spread
        chance = stdtr(self.freedom, distance / self._t_scale) if isfinite(self.freedom) else ndtr(distance)
        chance = np.where(self.spread * self.factors > 0, chance, asked > self.median)
        # No outcome lies below zero after a transform.
        chance = np.where((limits <= 0) & (self.transform.name != "none"), 0.0, np.where(limits == inf, 1.0, chance))
        if self.limits.rising and np.ndim(values) == 0:  # what has once been reached stays reached
            chance = np.minimum.accumulate(chance)
        return np.where(np.isnan(asked), np.nan, chance)

    def paths(self, count: int, rng: np.random.Generator) -> Floats:
        """Possible futures, one a row. Each step has its own distribution, and `memory` ties the steps together."""
        carry = np.triu(toeplitz(self.memory))
        errors = rng.standard_normal((count, len(self))) @ (carry / np.linalg.norm(carry, axis=0))
        if isfinite(self.freedom):  # multivariate t: one draw of the variance scales a whole path
            errors *= self._t_scale * np.sqrt(self.freedom / rng.chisquare(self.freedom, (count, 1)))
        return self._outcomes(self.centre + self.spread * errors)

    def first(self, steps: int) -> "Forecast":
        by_step = {name: value for name, value in vars(self).items() if isinstance(value, np.ndarray)}
        return replace(self, **{name: value[:steps] for name, value in by_step.items()})  # type: ignore[arg-type]

    def widened(self, added: Floats) -> "Forecast":
        """With an independent error of this standard deviation, in the series' units, added at each step."""
        middle = self.transform.inverse(self.centre)  # on a curved scale, it is matched at two standard deviations
        added = (self.transform.forward(middle + 2 * added) - self.transform.forward(middle)) / 2
        return replace(self, spread=np.hypot(self.spread, np.nan_to_num(added, posinf=0)), expected=self._free_mean())

    def _outcomes(self, on_the_scale: Floats) -> Floats:
        return self.limits.keep(self.factors * self.transform.inverse(on_the_scale))

    @property
    def _t_scale(self) -> float:
        return sqrt(1 - 2 / self.freedom)

    def _standard_quantile(self, probability: float | Floats) -> Floats:
        return self._t_scale * stdtrit(self.freedom, probability) if isfinite(self.freedom) else ndtri(probability)
