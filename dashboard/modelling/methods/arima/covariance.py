"""The covariance of the estimates, from the Hessian of the log-likelihood.

Only the ARMA coefficients are differentiated numerically. The regression's block follows from the inverse of a
partitioned matrix: its own least-squares covariance, plus what it inherits by moving with the ARMA coefficients.
"""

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
        hessian = _hessian(sample, terms, coefficients, step)
        if not np.isfinite(hessian).all() or np.linalg.eigvalsh(hessian)[0] <= 0:
            continue
        slopes = np.zeros((len(own), count))
        for i, nudge in enumerate(step * np.eye(count) if len(own) else ()):
            up, down = (sample.regression(terms, coefficients + sign * nudge)[0] for sign in (1, -1))
            slopes[:, i] = (up - down) / (2 * step)
        carry = np.vstack([np.eye(count), slopes])
        result = carry @ np.linalg.inv(hessian) @ carry.T
        result[count:, count:] += own
        break
    return result


def _hessian(sample: Sample, terms: Terms, coefficients: Floats, step: float) -> Floats:
    """Of minus the profile log-likelihood, by central differences."""
    centre = sample.deviance(terms, coefficients)

    def bend(nudge: Floats) -> float:
        return sample.deviance(terms, coefficients + nudge) + sample.deviance(terms, coefficients - nudge) - 2 * centre

    nudges = step * np.eye(terms.size)
    bends = [bend(nudge) for nudge in nudges]
    hessian = np.diag(bends)
    for i, j in combinations(range(terms.size), 2):
        hessian[i, j] = hessian[j, i] = (bend(nudges[i] + nudges[j]) - bends[i] - bends[j]) / 2
    return hessian / (2 * step**2)
