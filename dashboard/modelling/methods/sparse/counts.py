"""A forecast of counts: negative binomial, in multiples of a unit."""

from dataclasses import dataclass, replace

import numpy as np
import scipy
from numpy.typing import ArrayLike
from scipy.special import ndtr

from dashboard.modelling.arrays import Floats
from dashboard.modelling.forecast import Forecast


@dataclass(frozen=True, eq=False)
class CountForecast(Forecast):
    """`centre` is the mean, which is what is reported: the median of sparse demand is zero."""

    unit: float = 1.0

    def quantile(self, probability: float) -> Floats:
        return self._outcomes(self.unit * scipy.stats.nbinom.ppf(probability, *self._shape))

    def band(self, level: float) -> tuple[Floats, Floats]:
        """It always holds the mean, even where nearly every period is zero."""
        lower, upper = super().band(level)
        return np.minimum(lower, self.median), np.maximum(upper, self.median)

    def chance_below(self, values: ArrayLike) -> Floats:
        asked = np.broadcast_to(np.asarray(values, dtype=float), self.centre.shape)
        with np.errstate(divide="ignore", invalid="ignore"):
            counts = np.nextafter(self.limits.threshold(asked) / self.factors / self.unit, -np.inf)
        # A target of zero is asked about as the smallest number above it.
        counts = np.where((asked > 0) & (counts < 0) & np.isfinite(counts), 0, counts)
        return np.where(np.asarray(self.factors) > 0, scipy.stats.nbinom.cdf(counts, *self._shape), asked > 0)

    def paths(self, count: int, rng: np.random.Generator) -> Floats:
        """`memory` ties the steps together through normal scores."""
        scores = Forecast(np.zeros(len(self)), np.ones(len(self)), self.memory).paths(count, rng)
        size, chance = self._shape
        counts = np.empty_like(scores)
        for step in range(len(self)):
            table = scipy.stats.nbinom.cdf(
                np.arange(scipy.stats.nbinom.ppf(1 - 1e-6, size[step], chance[step]) + 1), size[step], chance[step]
            )
            counts[:, step] = np.searchsorted(table, ndtr(scores[:, step]))
        return self._outcomes(self.unit * counts)

    def typical_misses(self) -> Floats:
        return np.abs(self.paths(400, np.random.default_rng(0)) - self.median).mean(axis=0)

    def widened(self, added: Floats) -> "CountForecast":
        return replace(self, spread=np.hypot(self.spread, added))

    @property
    def _shape(self) -> tuple[Floats, Floats]:
        mean = np.maximum(self.centre / self.unit, 1e-12)
        chance = np.clip(mean / np.maximum((self.spread / self.unit) ** 2, 1e-300), 1e-9, 1 - 1e-6)
        return mean * chance / (1 - chance), chance
