"""Forecasts that add up: bottom-up, and MinT (Wickramasuriya, Athanasopoulos and Hyndman, 2019).

Arrays have a column for each node, the sums before the parts. No matrix of nodes by nodes is ever formed, so
thousands of parts cost little.
"""

from dataclasses import dataclass

import numpy as np

from dashboard.modelling.arrays import Flags, Floats

_FEWEST_ERRORS = 4


@dataclass(frozen=True, eq=False)
class Errors:
    """Each node's `rmse` one step ahead, and its errors `standardised` so that their cross-product is the correlation.

    `shrinkage` is the intensity with which that matrix is shrunk towards the identity, from 0 to 1.
    """

    rmse: Floats
    standardised: Floats
    shrinkage: float


def summarise_errors(errors: Floats, fallback: Floats) -> Errors:
    """A node with too few errors of its own takes its RMSE from `fallback`, and moves independently."""
    counts = (~np.isnan(errors)).sum(axis=0)
    filled = np.nan_to_num(errors[~np.isnan(errors).all(axis=1)])
    norms = np.linalg.norm(filled, axis=0)
    measured = (counts >= _FEWEST_ERRORS) & (norms > 0)
    standardised = np.where(measured, filled / np.where(measured, norms, 1), 0)
    rmse = np.where(measured, norms / np.sqrt(np.maximum(counts, 1)), fallback)
    alone = np.flatnonzero(~measured & (rmse > 0))
    own = np.zeros((len(alone), len(rmse)))
    own[np.arange(len(alone)), alone] = 1
    return Errors(rmse, np.vstack([standardised, own]), _shrinkage(standardised))


def _shrinkage(standardised: Floats) -> float:
    """Schäfer and Strimmer (2005): the correlations' summed sampling variance over their summed squares."""
    periods, squares = len(standardised), standardised**2
    signal = np.sum((standardised @ standardised.T) ** 2) - np.sum(squares.sum(axis=0) ** 2)
    if periods < 2 or signal <= 1e-12:
        return 1.0
    products = np.sum(squares.sum(axis=1) ** 2) - np.sum(squares**2)
    return float(np.clip((periods * products - signal) / (periods - 1) / signal, 0, 1))


@dataclass(frozen=True, eq=False)
class Reconciler:
    """A projection: `constraints` gives each sum's incoherence, and `gain` shares that out among the nodes."""

    constraints: Floats
    gain: Floats

    def __call__(self, rows: Floats) -> Floats:
        adjusted = rows - rows @ self.constraints.T @ self.gain
        # The sums are made afresh from the parts, so that they add up even where the covariance is singular.
        sums = len(self.constraints)
        return np.hstack([-adjusted[:, sums:] @ self.constraints[:, sums:].T, adjusted[:, sums:]])

    def deviation(self, deviations: Floats, errors: Errors) -> Floats:
        """Each step's standard deviations after reconciling, from those before it and the errors' correlation.

        The correlation is not shrunk here: that would hide what many parts have in common, and narrow the band.
        """
        return np.array([np.linalg.norm(self(errors.standardised * step), axis=0) for step in deviations])


def not_negative(rows: Floats, summing: Floats, never_negative: Flags) -> Floats:
    """With these parts stopped at zero, and the sums made again (Di Fonzo and Girolimetto, 2023)."""
    parts = rows[:, len(summing) :]
    parts = np.where(never_negative, np.maximum(parts, 0), parts)
    return np.hstack([parts @ summing.T, parts])


def _constraints(summing: Floats) -> Floats:
    return np.hstack([np.eye(len(summing)), -summing])


def bottom_up(summing: Floats) -> Reconciler:
    constraints = _constraints(summing)
    return Reconciler(constraints, np.zeros_like(constraints))


def mint(summing: Floats, errors: Errors, silent: Flags | None = None) -> Reconciler:
    """The sums that are `silent` have no say, and are only added up from their parts."""
    every, scaled = _constraints(summing), errors.standardised * errors.rmse
    constraints = every if silent is None else every * ~silent[:, None]
    diagonal = errors.shrinkage * constraints * errors.rmse**2
    weighted = diagonal + (1 - errors.shrinkage) * constraints @ scaled.T @ scaled
    covariance = weighted @ constraints.T
    # Scaled to a unit diagonal, so that a small subtotal is not taken for rounding error beside a large one.
    scale = np.sqrt(np.abs(np.diag(covariance)))
    scale[~(scale > 0)] = 1
    scale = np.outer(scale, scale)
    return Reconciler(every, np.linalg.pinv(covariance / scale, rcond=1e-10, hermitian=True) / scale @ weighted)
