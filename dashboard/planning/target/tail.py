"""Peaks over a threshold: a generalised Pareto distribution for the largest errors (Coles, 2001, chapter 4)."""

from dataclasses import dataclass

import numpy as np
import scipy
from scipy.special import boxcox

from dashboard.modelling.arrays import Floats

FEWEST_EXCEEDANCES = 20
_FEWEST_FOR_A_MEAN, _MOST_THRESHOLDS = 5, 200
# Below -1 the likelihood has no maximum; above 1 the errors would have no mean.
_LEAST_SHAPE, _MOST_SHAPE = -1, 1


@dataclass(frozen=True, eq=False)
class Tail:
    """`excesses` are by how much errors passed the threshold, in rising order; `share` of all errors did."""

    threshold: float
    excesses: Floats
    share: float
    shape: float
    scale: float

    def excess_beyond(self, chance: Floats | float) -> Floats:
        """The inverse of the survival function."""
        return self.scale * boxcox(1 / chance, self.shape)

    def covers(self, probability: float) -> bool:
        return 1 - probability < self.share

    def quantile(self, probability: float) -> float:
        return self.threshold + float(self.excess_beyond((1 - probability) / self.share))

    def expected(self) -> Floats:
        """Where the fit would put each of the exceedances: the other axis of a Q-Q plot."""
        count = len(self.excesses)
        return self.threshold + self.excess_beyond(np.arange(count, 0, -1) / (count + 1))


def exceedances(errors: Floats, quantile: float) -> tuple[float, Floats]:
    threshold = float(np.quantile(errors, quantile))
    # Errors that differ by rounding alone are ties, not exceedances.
    return threshold, np.sort(errors[errors > threshold + 1e-9 * np.abs(errors).max()]) - threshold


def fit_tail(errors: Floats, quantile: float) -> Tail | None:
    """By maximum likelihood, or None with too few exceedances."""
    threshold, excesses = exceedances(errors, quantile)
    if len(excesses) < FEWEST_EXCEEDANCES:
        return None
    shape, scale = _maximum_likelihood(excesses / excesses[-1])
    return Tail(threshold, excesses, len(excesses) / len(errors), shape, scale * float(excesses[-1]))


def _maximum_likelihood(excesses: Floats) -> tuple[float, float]:
    """For excesses whose largest is 1. The likelihood is profiled over log(1 + shape / scale)."""

    def estimates(log_ratio: float) -> tuple[float, float]:
        ratio = float(np.expm1(log_ratio)) or 1e-12
        shape = float(np.clip(np.log1p(ratio * excesses).mean(), _LEAST_SHAPE, _MOST_SHAPE))
        return shape, shape / ratio

    def deviance(log_ratio: float) -> float:
        shape, scale = estimates(log_ratio)
        return float(np.log(scale) + (1 + 1 / shape) * np.log1p(shape / scale * excesses).mean())

    best = min(np.arange(-19.75, 20, 0.5), key=deviance)
    optimum = scipy.optimize.minimize_scalar(deviance, bounds=(best - 0.5, best + 0.5), options={"xatol": 1e-8})
    return estimates(optimum.x)


def mean_excess(errors: Floats) -> tuple[Floats, Floats, Floats]:
    """Thresholds from the median up, the mean excess over each, and its standard error."""
    ordered = np.sort(errors)
    candidates = np.unique(ordered[len(ordered) // 2 :])
    candidates = candidates[len(ordered) - np.searchsorted(ordered, candidates, "right") >= _FEWEST_FOR_A_MEAN]
    thresholds = candidates[:: len(candidates) // _MOST_THRESHOLDS + 1]
    over = [ordered[ordered > threshold] - threshold for threshold in thresholds]
    return (
        thresholds,
        np.array([part.mean() for part in over]),
        np.array([part.std(ddof=1) / np.sqrt(len(part)) for part in over]),
    )
