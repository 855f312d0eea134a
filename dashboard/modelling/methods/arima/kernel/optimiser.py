"""Maximise the likelihood by Levenberg-Marquardt, changing to BFGS curvature near the optimum.

Gauss-Newton curvature takes long, sure steps at first, but crawls at the end, above all when an MA root lies on
the unit circle, where its Jacobian vanishes (Fletcher and Xu, 1987).

AR blocks with no lag left out are searched over partial autocorrelations, which keeps them stationary. MA blocks
are free: the likelihood is the same for a root and its inverse, so the unit circle is a mirror and not a wall.
"""

import numpy as np

from dashboard.modelling.arrays import Floats, Ints
from dashboard.modelling.methods.arima.kernel.likelihood import scaled_residuals
from dashboard.modelling.methods.arima.kernel.polynomials import from_partials
from dashboard.modelling.methods.compiled import kernel

_NUDGE = 1e-7
_LONGEST_STEP = 0.6
_LARGEST_PARTIAL = 1 - 1e-7
_GAUSS_NEWTON_ABOVE = 0.5


@kernel
def to_coefficients(point: Floats, lags: Ints, ends: Ints) -> Floats:
    """From the optimiser's coordinates to the model's coefficients."""
    coefficients = point.copy()
    complete = ends[0] > 0 and lags[ends[0] - 1] == ends[0]
    for start, stop in ((0, ends[0] if complete else 0), (ends[1], ends[2])):
        for i in range(start, stop):
            coefficients[i] = _LARGEST_PARTIAL * np.tanh(point[i])
        from_partials(coefficients[start:stop])
    return coefficients


@kernel
def minimise(
    start: Floats,
    lags: Ints,
    ends: Ints,
    difference: Floats,
    data: Floats,
    spikes: int,
    tolerance: float,
    iterations: int,
) -> tuple[Floats, float, bool]:
    """The point of least deviance found from `start`, that deviance, and whether the search settled."""
    point, count = start.copy(), len(start)
    residuals, deviance = scaled_residuals(to_coefficients(point, lags, ends), lags, ends, difference, data, spikes)
    if count == 0 or deviance == np.inf:
        return point, deviance, count == 0
    n = len(residuals)
    jacobian, curvature = np.empty((count, n)), np.empty((count, count))
    gradient, previous, step = np.zeros(count), np.zeros(count), np.zeros(count)
    damping, gain = 0.02 * n, np.inf
    for _ in range(iterations):
        _differentiate(point, residuals, lags, ends, difference, data, spikes, jacobian)
        scale = 2 * (n - spikes) / _dot(residuals, residuals)
        for i in range(count):
            previous[i], gradient[i] = gradient[i], scale * _dot(jacobian[i], residuals)
        if gain > _GAUSS_NEWTON_ABOVE:
            for i in range(count):
                for j in range(i + 1):
                    curvature[i, j] = curvature[j, i] = scale * _dot(jacobian[i], jacobian[j])
        else:
            _bfgs_update(curvature, step, gradient, previous)
        while True:
            promised = _damped_step(curvature, damping, gradient, step)
            trial = point.copy()
            for i in range(count):
                trial[i] += step[i]
            moved, lower = scaled_residuals(to_coefficients(trial, lags, ends), lags, ends, difference, data, spikes)
            if lower < deviance:
                break
            if promised < 0.01 * tolerance or damping > 1e12:
                return point, deviance, True
            damping = max(8 * damping, 0.01 * n)
        settled = deviance - lower < tolerance and gain < 100 * tolerance
        point, residuals, gain, deviance = trial, moved, deviance - lower, lower
        if settled:
            return point, deviance, True
        damping = max(damping * (0.2 if gain > 0.5 * promised else 2.0 if gain < 0.1 * promised else 1.0), 1e-8)
    return point, deviance, False


@kernel
def _dot(left: Floats, right: Floats) -> float:
    total = 0.0
    for i in range(len(left)):
        total += left[i] * right[i]
    return total


@kernel
def _differentiate(
    point: Floats,
    residuals: Floats,
    lags: Ints,
    ends: Ints,
    difference: Floats,
    data: Floats,
    spikes: int,
    jacobian: Floats,
) -> None:
    """Forward differences, or backward where a step forward leaves the stationary region."""
    for i in range(len(point)):
        for nudge in (_NUDGE, -_NUDGE):
            nudged = point.copy()
            nudged[i] += nudge
            moved, deviance = scaled_residuals(
                to_coefficients(nudged, lags, ends), lags, ends, difference, data, spikes
            )
            for t in range(len(residuals)):
                jacobian[i, t] = (moved[t] - residuals[t]) / nudge if deviance < np.inf else 0.0
            if deviance < np.inf:
                break


@kernel
def _bfgs_update(curvature: Floats, step: Floats, gradient: Floats, previous: Floats) -> None:
    """With Powell's damping, which keeps the curvature positive definite."""
    count = len(step)
    expected, observed = np.empty(count), np.empty(count)
    for i in range(count):
        expected[i], observed[i] = _dot(curvature[i], step), gradient[i] - previous[i]
    assumed, measured = _dot(step, expected), _dot(step, observed)
    if not assumed > 0.0:
        return
    if measured < 0.2 * assumed:
        share = 0.8 * assumed / (assumed - measured)
        for i in range(count):
            observed[i] = share * observed[i] + (1 - share) * expected[i]
        measured = 0.2 * assumed
    for i in range(count):
        for j in range(count):
            curvature[i, j] += observed[i] * observed[j] / measured - expected[i] * expected[j] / assumed


@kernel
def _damped_step(curvature: Floats, damping: float, gradient: Floats, step: Floats) -> float:
    """Solve for the step by Gaussian elimination, cap its length, and return the gain that it promises."""
    count = len(gradient)
    system = curvature.copy()
    for i in range(count):
        system[i, i] += damping
        step[i] = -gradient[i]
    for i in range(count):
        for j in range(i + 1, count):
            ratio = system[j, i] / system[i, i]
            step[j] -= ratio * step[i]
            for k in range(i, count):
                system[j, k] -= ratio * system[i, k]
    longest = _LONGEST_STEP
    for i in range(count - 1, -1, -1):
        for j in range(i + 1, count):
            step[i] -= system[i, j] * step[j]
        step[i] /= system[i, i]
        longest = max(longest, abs(step[i]))
    for i in range(count):
        step[i] *= _LONGEST_STEP / longest
    promised = 0.0
    for i in range(count):
        promised -= step[i] * (gradient[i] + 0.5 * _dot(curvature[i], step))
    return promised
