"""One autoregression for all the series (Montero-Manso and Hyndman, 2021), and the weight that it earns.

Each stretch of logs is measured from its last cycle's mean, so that neither the size nor the unit of a series counts.
"""

from collections.abc import Mapping

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from dashboard.modelling.arrays import Floats, Ints
from dashboard.modelling.lesson import Pooled
from dashboard.modelling.methods.related.habits import habits_on_logs, known_mean
from dashboard.modelling.methods.related.scale import floors_of

_MOST_SERIES, _MOST_STRETCHES, _STRETCHES_A_COEFFICIENT = 400, 40_000, 8
_LONGEST_WHOLE_CYCLE, _NEAR_LAGS = 13, 6
_RIDGE, _HUBER, _HUBER_STEPS, _SCALING_POWER = 0.3, 1.5, 5, 0.7
_WEIGHTS = np.linspace(0, 1, 11)
_SHARE_OF_THE_BEST, _MOST_WEIGHT = 0.6, 0.35  # the blend is harder to improve on than its stand-in
_LARGEST_MISS = 5
_TINY = 1e-12


def pooled_from(values: Floats, seasons: Ints, cycle: int) -> Pooled | None:
    """None where the series are too few or too short to fit and test it, or it fails the test."""
    values = values[:: -(-len(values) // _MOST_SERIES)]
    logs = np.log(values + floors_of(values)[:, None])
    coefficients, weight = _estimated(logs, cycle), _earned(logs, seasons, cycle)
    if coefficients is None or not weight:
        return None
    rounded = {lag: round(value, 6) for lag, value in coefficients.items()}
    return Pooled(count=len(values), coefficients=rounded, weight=round(weight, 3))


def filter_of(coefficients: Mapping[int, float], cycle: int) -> Floats:
    """The weight of each past value in the next, the oldest first. They add up to one."""
    weights = np.zeros(max(*coefficients, cycle))
    weights[[-lag for lag in coefficients]] = list(coefficients.values())
    weights[-cycle:] += (1 - weights.sum()) / cycle
    return weights


def continued(logs: Floats, weights: Floats, steps: int) -> Floats:
    """The next values of each row."""
    depth = len(weights)
    path = np.hstack([logs[:, -depth:], np.zeros((len(logs), steps))])
    for step in range(steps):
        path[:, depth + step] = path[:, step : depth + step] @ weights
    return path[:, depth:]


def _lags(cycle: int) -> Ints:
    if cycle <= _LONGEST_WHOLE_CYCLE:
        return np.arange(1, cycle + 3)
    return np.r_[1 : _NEAR_LAGS + 1, cycle - 1 : cycle + 3]


def _estimated(logs: Floats, cycle: int) -> dict[int, float] | None:
    """Huber's M-estimate, with each stretch scaled by its own changes over a cycle."""
    lags = _lags(cycle)
    if logs.shape[1] <= lags[-1]:
        return None
    stretches = sliding_window_view(logs, lags[-1] + 1, axis=1)
    stretches = stretches[:, :: -max(stretches[..., 0].size // _MOST_STRETCHES, 1)]
    stretches = stretches[~np.isnan(stretches).any(axis=-1)]
    if len(stretches) < _STRETCHES_A_COEFFICIENT * len(lags):
        return None
    sizes = np.abs(stretches[:, cycle:-1] - stretches[:, : -cycle - 1]).mean(axis=1)
    sizes = (sizes + np.median(sizes) / 2 + _TINY) ** _SCALING_POWER
    scaled = (stretches - stretches[:, -cycle - 1 : -1].mean(axis=1, keepdims=True)) / sizes[:, None]
    past, target, weights = scaled[:, -1 - lags], scaled[:, -1], np.ones(len(scaled))
    for _ in range(_HUBER_STEPS):
        moments = (past.T * weights) @ past
        penalty = _RIDGE * np.trace(moments) / past.size + _TINY
        found = np.linalg.solve(moments + penalty * np.eye(len(lags)), (past.T * weights) @ target)
        misses = np.abs(target - past @ found) + _TINY
        weights = np.minimum(_HUBER * np.median(misses) / misses, 1)
    return dict(zip(lags.tolist(), found.tolist(), strict=True))


def _earned(logs: Floats, seasons: Ints, cycle: int) -> float:
    """From a cycle back and from half of one, it is mixed with a quick forecast of each series by itself."""
    errors = []
    for origin in (logs.shape[1] - cycle, logs.shape[1] - cycle // 2):
        if origin <= 0 or (coefficients := _estimated(logs[:, :origin], cycle)) is None:
            continue
        weights = filter_of(coefficients, cycle)
        rows = logs[~np.isnan(logs[:, origin - len(weights) : origin]).any(axis=1)]
        past, actual = rows[:, :origin], rows[:, origin:]
        own, steps = habits_on_logs(past, seasons[:origin], cycle, cycle), np.arange(1, actual.shape[1] + 1)
        alone = own.level[:, None] + np.outer(own.growth / 2, steps)
        alone += (own.profiles * own.reliability[:, None])[:, seasons[origin:]]
        mixes = alone + _WEIGHTS[:, None, None] * (continued(past, weights, len(steps)) - alone)
        usual = known_mean(np.abs(past[:, cycle:] - past[:, :-cycle])) + _TINY
        errors.append(np.minimum(known_mean(np.abs(mixes - actual)) / usual, _LARGEST_MISS))
    if not errors or np.isnan(means := known_mean(np.hstack(errors))).any():
        return 0.0
    return min(_SHARE_OF_THE_BEST * float(_WEIGHTS[means.argmin()]), _MOST_WEIGHT)
