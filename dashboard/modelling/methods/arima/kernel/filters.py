"""Two exact one-step predictors for an ARIMA process: a fast one for complete data, and one that crosses gaps.

Each filters every row of `data` with the same gains, so that regressors are whitened along with the series.
Both return the predictions and their variances, in units of the innovation variance.
"""

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.modelling.methods.arima.kernel.polynomials import autocovariances, divide, multiply
from dashboard.modelling.methods.compiled import kernel

_SETTLED = 1e-17
_DIFFUSE = 1e-8


@kernel
def chandrasekhar(ar: Floats, ma: Floats, data: Floats) -> tuple[Floats, Floats]:
    """Predict a stationary series in O(r) a step, for a state of size r (Morf, Sidhu and Kailath, 1974).

    From the stationary start the state covariance changes by a matrix of rank one, weight * change * change',
    so only that vector is carried. The state and the vector slide along longer arrays instead of being shifted.
    """
    rows, n = data.shape
    size = max(len(ar) - 1, len(ma))
    gamma = autocovariances(ar, ma, size + 1)
    phi, gain, change = np.zeros(size), np.zeros(size), np.zeros(n + size + 1)
    for i in range(len(ar) - 1):
        phi[i] = -ar[i + 1]
    for i in range(size):
        for j in range(min(i + 1, len(ar))):
            gain[i] += ar[j] * gamma[i + 1 - j]
        change[i] = gain[i]
    states, variances = np.zeros((rows, n + size + 1)), np.empty(n)
    variance, weight, quiet = gamma[0], -1.0 / gamma[0], 0
    # Unsigned indices spare numba its test for negative ones, which would keep the loops from vectorising.
    width = np.uint64(size)
    for t in range(n):
        variances[t] = variance
        precision, ahead = 1.0 / variance, np.uint64(t + 1)
        for row in range(rows):
            predicted = states[row, t]
            surprise = (data[row, t] - predicted) * precision
            if predicted == 0.0 and surprise == 0.0:  # a spike's row, before its date
                continue
            for k in range(width):
                states[row, ahead + np.uint64(k)] += phi[k] * predicted + gain[k] * surprise
        if quiet <= size:
            head = change[t]
            push, pull = head * weight, head * precision
            for k in range(width):
                moved = change[ahead + np.uint64(k)] + phi[k] * head
                change[ahead + np.uint64(k)] = moved - gain[k] * pull
                gain[k] += moved * push
            variance += head * push
            weight -= push * push / variance
            quiet = quiet + 1 if abs(head * push) < _SETTLED else 0
    return states[:, :n].copy(), variances


@kernel
def kalman(ar: Floats, ma: Floats, difference: Floats, data: Floats) -> tuple[Floats, Floats]:
    """Predict an undifferenced series with gaps (NaN in the last row), and so also its future.

    The state is the current value and its forecasts. The values that differencing needs to get started are
    exactly diffuse (Durbin and Koopman, Time Series Analysis by State Space Methods, section 5.2), and a
    prediction that still depends on them has infinite variance.
    """
    rows, n = data.shape
    full = multiply(ar, difference)
    size, unresolved = max(len(full) - 1, len(ma)), len(difference) - 1
    psi = divide(ma, full, size)
    covariance, diffuse = _initial_covariance(ar, ma, difference, size), _starting_paths(difference, size)
    states, gain, link = np.zeros((rows, size)), np.zeros(size), np.zeros(size)
    predictions, variances = np.empty((rows, n)), np.empty(n)
    for t in range(n):
        unknown = 0.0
        for k in range(len(diffuse) if unresolved else 0):
            unknown += diffuse[k, 0] ** 2
        variances[t] = np.inf if unknown > _DIFFUSE else covariance[0, 0]
        for row in range(rows):
            predictions[row, t] = states[row, 0]
        if not np.isnan(data[rows - 1, t]):
            for i in range(size):
                link[i] = covariance[0, i]
                gain[i] = link[i] / covariance[0, 0]
            if unknown > _DIFFUSE:
                _resolve(diffuse, unknown, gain)
                unresolved -= 1
            for row in range(rows):
                surprise = data[row, t] - states[row, 0]
                for i in range(size):
                    states[row, i] += gain[i] * surprise
            # Joseph's form holds for the diffuse gain as well as the ordinary one.
            for i in range(size):
                own, other = gain[i] * link[0] - link[i], gain[i]
                for j in range(size):
                    covariance[i, j] += own * gain[j] - other * link[j]
        _advance(states, full)
        if unresolved:
            _advance(diffuse, full)
        _advance_covariance(covariance, full, psi, link)
    return predictions, variances


@kernel
def _initial_covariance(ar: Floats, ma: Floats, difference: Floats, size: int) -> Floats:
    """The stationary covariance of the differenced series' forecasts, integrated from a start of zero."""
    gamma, psi = autocovariances(ar, ma, size), divide(ma, ar, size)
    covariance = np.empty((size, size))
    for i in range(size):
        for j in range(i, size):
            covariance[i, j] = covariance[i - 1, j - 1] - psi[i - 1] * psi[j - 1] if i else gamma[j]
            covariance[j, i] = covariance[i, j]
    for _ in range(2):
        for i in range(size):
            for lag in range(1, min(i + 1, len(difference))):
                if difference[lag] != 0.0:
                    for j in range(size):
                        covariance[i, j] -= difference[lag] * covariance[i - lag, j]
        covariance = covariance.T.copy()
    return covariance


@kernel
def _starting_paths(difference: Floats, size: int) -> Floats:
    """A row for each unknown starting value: the path that it alone would give, which differencing removes."""
    count = len(difference) - 1
    paths = np.zeros((count, size))
    for k in range(count):
        paths[k, k] = 1.0
        for i in range(count, size):
            for lag in range(1, count + 1):
                paths[k, i] -= difference[lag] * paths[k, i - lag]
    return paths


@kernel
def _resolve(diffuse: Floats, unknown: float, gain: Floats) -> None:
    """Spend an observation on one unknown direction: write its gain, and project the direction out."""
    count, size = diffuse.shape
    for i in range(size):
        gain[i] = 0.0
        for k in range(count):
            gain[i] += diffuse[k, i] * diffuse[k, 0] / unknown
    for k in range(count):
        head = diffuse[k, 0]
        for i in range(size):
            diffuse[k, i] -= gain[i] * head


@kernel
def _advance(states: Floats, full: Floats) -> None:
    """Move each row one period on: forecasts shift up, and the last follows the AR recursion."""
    count, size = states.shape
    for row in range(count):
        last = 0.0
        for lag in range(1, len(full)):
            last -= full[lag] * states[row, size - lag]
        for i in range(size - 1):
            states[row, i] = states[row, i + 1]
        states[row, size - 1] = last


@kernel
def _advance_covariance(covariance: Floats, full: Floats, psi: Floats, scratch: Floats) -> None:
    size = len(psi)
    for j in range(size):
        scratch[j] = 0.0
    corner = 0.0
    for lag in range(1, len(full)):
        if full[lag] != 0.0:
            for j in range(size):
                scratch[j] -= full[lag] * covariance[size - lag, j]
    for lag in range(1, len(full)):
        corner -= full[lag] * scratch[size - lag]
    for i in range(size - 1):
        for j in range(size - 1):
            covariance[i, j] = covariance[i + 1, j + 1] + psi[i] * psi[j]
        covariance[i, size - 1] = scratch[i + 1] + psi[i] * psi[size - 1]
    for j in range(size - 1):
        covariance[size - 1, j] = covariance[j, size - 1]
    covariance[size - 1, size - 1] = corner + psi[size - 1] ** 2
