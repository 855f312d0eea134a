"""The exact Gaussian likelihood, with the regression coefficients and the variance concentrated out.

`data` has a row for each regressor and the series last. Complete data arrives already differenced, with
`difference` empty; data with gaps arrives in levels, with its differencing polynomial.

A few gaps can instead be filled with anything and given a spike each, as the first `spikes` rows of complete data.
Integrating those coefficients out gives the same likelihood from the fast filter (Gómez, Maravall and Peña, 1999).
"""

import numpy as np

from dashboard.modelling.arrays import Floats, Ints
from dashboard.modelling.methods.arima.kernel.filters import chandrasekhar, kalman
from dashboard.modelling.methods.arima.kernel.polynomials import expand
from dashboard.modelling.methods.compiled import kernel


@kernel
def whiten(ar: Floats, ma: Floats, difference: Floats, data: Floats) -> tuple[Floats, float]:
    """Each row's standardised prediction errors, and the log determinant of the series' covariance."""
    predictions, variances = kalman(ar, ma, difference, data) if len(difference) else chandrasekhar(ar, ma, data)
    rows, n = data.shape
    used, log_determinant, product = 0, 0.0, 1.0
    for t in range(n):
        if variances[t] != np.inf and not np.isnan(data[rows - 1, t]):
            scale = 1.0 / np.sqrt(variances[t])
            for row in range(rows):
                predictions[row, used] = (data[row, t] - predictions[row, t]) * scale
            used += 1
            product *= variances[t]
            if product > 1e100:
                log_determinant, product = log_determinant + np.log(product), 1.0
    return predictions if used == n else predictions[:, :used].copy(), log_determinant + np.log(product)


@kernel
def orthogonalise(rows: Floats) -> Floats:
    """Modified Gram-Schmidt in place, which leaves the regression's residuals in the last row. Returns R of QR."""
    count, n = rows.shape
    triangle = np.zeros((count, count))
    for i in range(count - 1):
        norm, first = 0.0, 0
        while first < n and rows[i, first] == 0.0:  # a spike's row is zero up to its date
            first += 1
        used = range(np.uint64(first), np.uint64(n))
        for t in used:
            norm += rows[i, t] * rows[i, t]
        triangle[i, i] = np.sqrt(norm)
        for j in range(i + 1, count):
            overlap = 0.0
            for t in used:
                overlap += rows[i, t] * rows[j, t]
            triangle[i, j] = overlap / triangle[i, i]
            overlap /= norm
            for t in used:
                rows[j, t] -= overlap * rows[i, t]
    return triangle


@kernel
def scaled_residuals(
    coefficients: Floats, lags: Ints, ends: Ints, difference: Floats, data: Floats, spikes: int
) -> tuple[Floats, float]:
    """Residuals scaled so that the least sum of squares is the greatest likelihood (Ansley, 1979), and the deviance.

    The deviance is -2 log L; it is infinite where the AR part is not stationary.
    """
    ar, ma = expand(coefficients, lags, ends)
    white, log_determinant = whiten(ar, ma, difference, data)
    triangle = orthogonalise(white)
    for i in range(spikes):
        log_determinant += 2 * np.log(triangle[i, i])
    residuals = white[len(white) - 1]
    n = len(residuals) - spikes
    factor, squares = np.exp(log_determinant / (2 * n)), 0.0
    for t in range(len(residuals)):
        residuals[t] *= factor
        squares += residuals[t] * residuals[t]
    deviance = n * (np.log(2 * np.pi * squares / n) + 1)
    return residuals, deviance if np.isfinite(deviance) else np.inf
