"""The smoothing recursions, their likelihood and its maximisation.

A `point` holds the four constants and then the states before the first value: level, slope and one index for each
season. The constants are those of the classical equations, so that each may lie anywhere from 0 to 1.
"""

import numpy as np

from dashboard.modelling.arrays import Floats, Ints
from dashboard.modelling.methods.compiled import kernel

ALPHA, BETA, GAMMA, PHI, LEVEL, SLOPE, SEASON = range(7)
_NUDGE = 1e-7
_TOLERANCE, _ITERATIONS = 1e-4, 60


@kernel
def smooth(values: Floats, point: Floats, multiplicative: bool) -> tuple[Floats, Floats]:
    """The one-step forecasts, and the point after the last value. In a gap the states move on uncorrected."""
    alpha, phi, level, slope = point[ALPHA], point[PHI], point[LEVEL], point[SLOPE]
    to_slope, to_season = alpha * point[BETA], (1 - alpha) * point[GAMMA]
    predictions, final, at = np.empty(len(values)), point.copy(), SEASON
    for t in range(len(values)):
        slope *= phi
        level += slope
        index = final[at]
        predictions[t] = level * index if multiplicative else level + index
        error = values[t] - predictions[t]
        if not np.isnan(values[t]):
            final[at] += to_season * (error / level if multiplicative else error)
            adjusted = error / index if multiplicative else error
            level += alpha * adjusted
            slope += to_slope * adjusted
        at = at + 1 if at + 1 < len(point) else SEASON
    final[LEVEL], final[SLOPE] = level, slope
    return predictions, final


@kernel
def innovations(values: Floats, predictions: Floats, point: Floats, relative: bool) -> tuple[Floats, float]:
    """Errors with a common variance, zero in gaps, and the geometric mean of what they were divided by.

    The value after a gap is forecast from further back, so its error is expected to be larger.
    """
    errors = np.zeros(len(values))
    carried, reach, count = 1.0, 0.0, 0
    product, logs = 1.0, 0.0
    for t in range(len(values)):
        if np.isnan(values[t]):
            reach = point[PHI] * (1 + reach)
            carried += (point[ALPHA] * (1 + point[BETA] * reach)) ** 2
            continue
        size = predictions[t] if relative else 1.0
        if not size > 0:
            return errors, np.inf
        if carried > 1:
            size *= np.sqrt(carried)
        errors[t] = (values[t] - predictions[t]) / size
        carried, reach, count, product = 1.0, 0.0, count + 1, product * size
        if not 1e-100 < product < 1e100:  # a logarithm at every step would cost more than the recursion
            product, logs = 1.0, logs + np.log(product)
    return errors, np.exp((logs + np.log(product)) / count)


@kernel
def scaled_errors(
    values: Floats, point: Floats, multiplicative: bool, relative: bool, penalty: float
) -> tuple[Floats, float]:
    """Errors whose least sum of squares is the greatest likelihood, and that sum: infinite for an unusable point.

    One more entry at the end raises the sum by the share `penalty` times the square of beta.
    """
    errors, size = innovations(values, smooth(values, point, multiplicative)[0], point, relative)
    scaled, total = np.empty(len(errors) + 1), 0.0
    for t in range(len(errors)):
        scaled[t] = errors[t] * size
        total += scaled[t] ** 2
    scaled[-1] = np.sqrt(penalty * total) * point[BETA]
    return scaled, total + scaled[-1] ** 2 if total < 1e200 else np.inf


@kernel
def minimise(
    values: Floats,
    start: Floats,
    free: Ints,
    lower: Floats,
    upper: Floats,
    multiplicative: bool,
    relative: bool,
    penalty: float,
) -> tuple[Floats, float]:
    """Levenberg-Marquardt over the entries in `free`. One that presses against its limit sits out the step."""
    point, count, damping = start.copy(), len(free), 0.01
    errors, total = scaled_errors(values, point, multiplicative, relative, penalty)
    jacobian = np.empty((count, len(errors)))
    for _ in range(_ITERATIONS if count and total < np.inf else 0):
        for i, at in enumerate(free):
            nudged = point.copy()
            nudged[at] += _NUDGE
            moved, nudged_total = scaled_errors(values, nudged, multiplicative, relative, penalty)
            downhill = 1.0 if nudged_total < total else -1.0
            held = point[at] >= upper[at] if downhill > 0 else point[at] <= lower[at]
            for t in range(len(errors)):
                jacobian[i, t] = 0.0 if held or nudged_total == np.inf else (moved[t] - errors[t]) / _NUDGE
        curvature, gradient = jacobian @ jacobian.T, jacobian @ errors
        while True:
            system, trial = curvature.copy(), point.copy()
            for i in range(count):
                system[i, i] += damping * (curvature[i, i] + 0.01 * total) + 1e-30
            step = np.linalg.solve(system, gradient)
            for i, at in enumerate(free):
                trial[at] = min(max(point[at] - step[i], lower[at]), upper[at])
            moved, lowered = scaled_errors(values, trial, multiplicative, relative, penalty)
            if lowered < total:
                break
            if damping > 1e6:
                return point, total
            damping = max(8 * damping, 0.01)
        settled = len(values) * (total - lowered) < _TOLERANCE * total
        point, errors, total, damping = trial, moved, lowered, max(damping / 4, 1e-8)
        if settled:
            break
    return point, total


@kernel
def forecast_variances(
    point: Floats, trend: Floats, indices: Floats, centre: Floats, variance: float, multiplicative: bool, relative: bool
) -> Floats:
    """Each step's own variance plus what earlier errors leave in the states; for a multiplicative season, to first
    order. `trend` and `indices` are the forecast's two parts at each step.

    A relative error grows with the uncertain level, but only until that is as uncertain as it is large. Beyond that the
    variance lies in a few huge outcomes, and says nothing of a band.
    """
    period, to_season = len(point) - SEASON, (1 - point[ALPHA]) * point[GAMMA]
    own, total = np.empty(len(centre)), np.empty(len(centre))
    largest = 0.0
    for h in range(len(centre)):
        inherited = reach = 0.0
        for i in range(h - 1, -1, -1):
            reach = point[PHI] * (1 + reach)
            weight = point[ALPHA] * (1 + point[BETA] * reach) * (indices[h] / indices[i] if multiplicative else 1.0)
            if (h - i) % period == 0:
                weight += to_season * (min(abs(trend[h] / trend[i]), 1e3) if multiplicative else 1.0)
            inherited += weight**2 * own[i]
        largest = max(largest, centre[h] ** 2)
        own[h] = variance * (centre[h] ** 2 + min(inherited, largest) if relative else 1.0)
        total[h] = own[h] + inherited
    return total
