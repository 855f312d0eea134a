"""Least-squares tests on many candidates at once. A matrix has a row for each variable, and no gaps."""

import numpy as np
from scipy.linalg import orth
from scipy.special import fdtrc, stdtr

from dashboard.modelling.arrays import Floats
from dashboard.modelling.description.stationarity import TestResult

_ZERO_RSS = 1e-14
_LEAST_FREEDOM = 5


def unit_length(rows: Floats) -> Floats:
    """So that no test depends on a variable's unit."""
    sizes = np.abs(rows).max(axis=-1, keepdims=True, initial=0.0)
    scaled = rows / np.where(sizes > 0, sizes, 1.0)
    return scaled / np.maximum(np.linalg.norm(scaled, axis=-1, keepdims=True), 1.0)


def partial_out(rows: Floats, controls: Floats) -> tuple[Floats, int]:
    """The residuals of each row's regression on the controls, and the controls' rank."""
    basis = orth(unit_length(controls).T, rcond=1e-9)
    return rows - (rows @ basis) @ basis.T, basis.shape[1]


def partial_correlations(target: Floats, candidates: Floats, controls: Floats) -> tuple[Floats, Floats]:
    """Each candidate's correlation with the target given the controls, and the p-value of adding it to them."""
    rest, used = partial_out(unit_length(np.vstack([candidates, target])), controls)
    squares = (rest**2).sum(axis=1)
    varying = (squares[:-1] > _ZERO_RSS) & (squares[-1] > _ZERO_RSS)
    r = np.where(varying, rest[:-1] @ rest[-1] / np.sqrt(np.where(varying, squares[:-1] * squares[-1], 1.0)), 0.0)
    freedom = max(len(target) - used - 1, 1)
    return r, two_sided(r * np.sqrt(freedom / np.maximum(1 - r**2, 1e-300)), freedom)


def two_sided(t: Floats, freedom: int) -> Floats:
    return 2 * stdtr(freedom, -np.abs(t))


def f_test(outcome: Floats, given: Floats, extra: Floats) -> TestResult | None:
    """The null is that the extra rows add nothing to the given ones. None where there are too few values."""
    if len(outcome) < len(given) + len(extra) + _LEAST_FREEDOM:
        return None
    before, fewer = partial_out(unit_length(outcome), given)
    after, more = partial_out(unit_length(outcome), np.vstack([given, extra]))
    added, freedom = more - fewer, len(outcome) - more
    without, left = float(before @ before), float(after @ after)
    if added < 1 or without < _ZERO_RSS:
        return TestResult(0.0, 1.0)
    statistic = max(without - left, 0.0) / added / max(left / freedom, 1e-200)
    return TestResult(float(statistic), float(fdtrc(added, freedom, statistic)))


def lagged(values: Floats, lags: range) -> Floats:
    """A row for each lag, with NaN before the first value."""
    padded = np.r_[np.full(lags[-1], np.nan), values]
    return np.array([padded[lags[-1] - lag :][: len(values)] for lag in lags])


def granger_test(cause: Floats, effect: Floats, controls: Floats, order: int, own: int) -> TestResult | None:
    """The F-test that `order` lags of the cause add nothing to `own` lags of the effect. Gaps are skipped."""
    past, theirs = lagged(effect, range(1, own + 1)), lagged(cause, range(1, order + 1))
    rows = ~np.isnan(effect + past.sum(axis=0) + theirs.sum(axis=0) + controls.sum(axis=0))
    return f_test(effect[rows], np.vstack([controls, past])[:, rows], theirs[:, rows])


def inflation_factors(rows: Floats) -> Floats:
    """Each row's variance inflation factor: 1 / (1 - R²) of its regression on the others and a constant."""
    centred = unit_length(rows - rows.mean(axis=1, keepdims=True))
    constant = np.ones(rows.shape[1])
    rests = [partial_out(row, np.vstack([constant, np.delete(centred, i, 0)]))[0] for i, row in enumerate(centred)]
    return 1 / np.maximum((np.array(rests) ** 2).sum(axis=1), _ZERO_RSS)
