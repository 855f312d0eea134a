"""The covariance of the estimates, from the Hessian of the log-likelihood.

Only the ARMA coefficients are differentiated numerically. The regression's block follows from the inverse of a
partitioned matrix: its own least-squares covariance, plus what it inherits by moving with the ARMA coefficients.
"""

from collections.abc import Callable
from itertools import combinations

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.modelling.methods.arima.estimation.sample import Sample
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
        curvature = hessian(lambda at: sample.deviance(terms, at), coefficients, step)
        if not np.isfinite(curvature).all() or np.linalg.eigvalsh(curvature)[0] <= 0:
            continue
        slopes = np.zeros((len(own), count))
        for i, offset in enumerate(step * np.eye(count) if len(own) else ()):
            up, down = (sample.regression(terms, coefficients + sign * offset)[0] for sign in (1, -1))
            slopes[:, i] = (up - down) / (2 * step)
        jacobian = np.vstack([np.eye(count), slopes])
        result = jacobian @ np.linalg.inv(curvature) @ jacobian.T
        result[count:, count:] += own
        break
    return result


def hessian(deviance: Callable[[Floats], float], point: Floats, step: float) -> Floats:
    """Of minus the log-likelihood, by central differences."""
    centre = deviance(point)

    def curvature(offset: Floats) -> float:
        return deviance(point + offset) + deviance(point - offset) - 2 * centre

    offsets = step * np.eye(len(point))
    curvatures = [curvature(offset) for offset in offsets]
    result = np.diag(curvatures)
    for i, j in combinations(range(len(point)), 2):
        result[i, j] = result[j, i] = (curvature(offsets[i] + offsets[j]) - curvatures[i] - curvatures[j]) / 2
    return result / (2 * step**2)
