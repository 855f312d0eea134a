"""The covariance of the estimates, from the Hessian of the log-likelihood.

Only the ARMA coefficients are differentiated numerically. The regression's block follows from the inverse of a
partitioned matrix: its own least-squares covariance, plus what it inherits by moving with the ARMA coefficients.
"""

from collections.abc import Callable
from itertools import combinations

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.modelling.methods.arima.sample import Sample
from dashboard.modelling.orders import Terms

# Smaller steps are for an AR root so near the unit circle that a larger one would cross it.
_STEPS = (1e-4, 1e-5, 1e-6)


def covariance(sample: Sample, terms: Terms, coefficients: Floats) -> Floats:
    """ARMA coefficients first, then regressors. The ARMA block is NaN where the likelihood has no clear peak."""
    count = terms.size
    own = sample.regression(terms, coefficients)[1]
    result = np.full((count + len(own), count + len(own)), np.nan)
    result[count:, count:] = own
    for step in _STEPS if count else ():
        bend = hessian(lambda at: sample.deviance(terms, at), coefficients, step)
        if not np.isfinite(bend).all() or np.linalg.eigvalsh(bend)[0] <= 0:
            continue
        slopes = np.zeros((len(own), count))
        for i, nudge in enumerate(step * np.eye(count) if len(own) else ()):
            up, down = (sample.regression(terms, coefficients + sign * nudge)[0] for sign in (1, -1))
            slopes[:, i] = (up - down) / (2 * step)
        carry = np.vstack([np.eye(count), slopes])
        result = carry @ np.linalg.inv(bend) @ carry.T
        result[count:, count:] += own
        break
    return result


def hessian(deviance: Callable[[Floats], float], point: Floats, step: float) -> Floats:
    """Of minus the log-likelihood, by central differences."""
    centre = deviance(point)

    def bend(nudge: Floats) -> float:
        return deviance(point + nudge) + deviance(point - nudge) - 2 * centre

    nudges = step * np.eye(len(point))
    bends = [bend(nudge) for nudge in nudges]
    result = np.diag(bends)
    for i, j in combinations(range(len(point)), 2):
        result[i, j] = result[j, i] = (bend(nudges[i] + nudges[j]) - bends[i] - bends[j]) / 2
    return result / (2 * step**2)
