"""The pilot: a plain ARIMA model of the series, against which outliers are measured.

It is the airline model, or its counterpart without a season. Whitening is linear, so one pass of the filter over a
spike at every date gives the evidence for any effect at any date (Chang, Tiao and Chen, 1988).
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import qr

from dashboard.errors import InputError
from dashboard.modelling.arrays import Floats
from dashboard.modelling.history import History, interpolated
from dashboard.modelling.methods.arima.estimation.maximum_likelihood import Estimator
from dashboard.modelling.methods.arima.estimation.sample import prepare
from dashboard.modelling.methods.arima.kernel.likelihood import whiten
from dashboard.modelling.orders import Differencing, Terms
from dashboard.modelling.regressors.columns import Regressor, regressors
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.transforms import LOG, NONE, SQRT, Transform

_LONGEST_SEASON, _FEWEST_FOR_AR = 60, 30
_MAD_TO_DEVIATION, _WINSORISED_AT, _STUDENT_FREEDOM = 1.4826, 3.0, 4
# A series that is exact but for one value still needs a sigma. This is a share of its typical size.
_LEAST_SIGMA = 1e-3
_NO_GAPS = np.empty(0)


@dataclass(frozen=True, eq=False)
class Evidence:
    """Whitened, with some effects projected out: the series' `errors`, and in `spikes` a dummy for each date."""

    errors: Floats
    work_out_spikes: Callable[[], Floats]
    parameters: int
    least_sigma: float

    @cached_property
    def spikes(self) -> Floats:
        """Most questions need only the errors, and these cost far more."""
        return self.work_out_spikes()

    @property
    def freedom(self) -> int:
        return len(self.errors) - self.parameters

    @cached_property
    def sigma(self) -> float:
        """The errors' standard deviation, winsorised so that the very outliers that are sought do not inflate it."""
        return self.sigma_among(self.errors)

    def sigma_among(self, errors: Floats) -> float:
        sizes = np.abs(errors)
        if len(sizes) > 2 * self.parameters and sizes.any():
            typical = np.median(sizes[sizes > 1e-9 * sizes.mean()])  # a value with its own dummy has no error
            sizes = np.minimum(sizes, _WINSORISED_AT * _MAD_TO_DEVIATION * typical)
        return max(float(np.sqrt(np.mean(sizes**2) * len(self.errors) / max(self.freedom, 1))), self.least_sigma)

    def given(self, effects: Floats) -> "Evidence":
        """With these effects, one a row, allowed for as well."""
        if not len(effects):
            return self
        basis = _basis(effects @ self.spikes)

        def left(rows: Floats) -> Floats:
            return rows - (rows @ basis.T) @ basis

        return Evidence(left(self.errors), lambda: left(self.spikes), self.parameters + len(basis), self.least_sigma)

    def sizes(self, effects: Floats) -> Floats:
        """The generalised least-squares estimate of each effect."""
        return np.asarray(np.linalg.lstsq((effects @ self.spikes).T, self.errors, rcond=1e-9)[0], dtype=float)


def _basis(rows: Floats) -> Floats:
    directions, triangle, _ = qr(rows.T, mode="economic", pivoting=True, check_finite=False)
    return np.asarray(directions.T[np.abs(np.diag(triangle)) > 1e-7], dtype=float)


class Pilot:
    """`values` are on its `scale` with gaps bridged. `known` effects are the gaps and the user's own regressors."""

    def __init__(self, history: History, known: Floats, effects: Floats, scale: Transform, *, seasonal: bool) -> None:
        self.history, self.scale, self.seasonal = history, scale, seasonal
        self.differencing = Differencing(1, int(seasonal), history.period)
        self.values = interpolated(scale.forward(history.values), history.period)
        self._known = known if seasonal else np.vstack([np.arange(len(history)) / len(history), known])
        ar = (1,) if len(history) >= _FEWEST_FOR_AR + self.differencing.lost else ()
        self._terms = Terms(ar, (1,), 0, int(seasonal))
        self._least_sigma = _LEAST_SIGMA * (1.0 if scale is LOG else float(np.abs(self.values).mean()))
        self._polynomials = np.ones(1), np.ones(1)
        self.effects = effects
        self.estimate(effects)

    def estimate(self, effects: Floats) -> None:
        """Estimate the model on the series less these effects, which would otherwise pass for part of its pattern."""
        rows = np.vstack([self._known, effects])
        white = self._whiten(np.vstack([rows, self.values]))
        cleaned = self.values - np.linalg.lstsq(white[:-1].T, white[-1], rcond=1e-9)[0] @ rows
        trend = [] if self.seasonal else [Regressor("", "constant", self._known[0])]
        sample = prepare(cleaned, trend, self.differencing)
        if not sample.exact and sample.observations > 2 * self._terms.size + 4:
            optimum = Estimator(sample).climb(self._terms, np.zeros(self._terms.size), tolerance=0.02, iterations=20)
            self._polynomials = sample.polynomials(self._terms, optimum.coefficients)
        self.__dict__.pop("evidence", None)

    @cached_property
    def evidence(self) -> Evidence:
        white = self._whiten(np.vstack([np.eye(len(self.values)), self.values]))
        return Evidence(white[-1], lambda: white[:-1], self._terms.size, self._least_sigma).given(self._known)

    def misfit(self, last: int) -> float:
        """Minus the mean Student's t log-likelihood of the last values, with the Jacobian, to compare pilots."""
        white, log_determinant = self._filter(np.vstack([self._known, self.effects, self.values]))
        errors = (white[-1] - np.linalg.lstsq(white[:-1].T, white[-1], rcond=1e-9)[0] @ white[:-1])[-last:]
        free = self.effects[np.count_nonzero(self.effects, axis=1) == 1].any(axis=0)[-last:]
        counted = ~free if not free.all() else free
        known = self.history.known
        originals = np.maximum(self.scale.inverse(self.values[-last:]), np.abs(known[known != 0]).min() / 2)
        sizes = np.abs(errors[counted])
        typical = max(float(np.minimum(sizes, 4 * np.median(sizes)).mean()), 1e-9 * self._least_sigma)
        tails = (_STUDENT_FREEDOM + 1) / 2 * np.log1p((sizes / typical) ** 2 / _STUDENT_FREEDOM).mean()
        jacobian = self.scale.log_jacobian(originals[counted]) / counted.sum()
        return float(np.log(typical) + tails + log_determinant / (2 * white.shape[1]) - jacobian)

    def _whiten(self, rows: Floats) -> Floats:
        return self._filter(rows)[0]

    def _filter(self, rows: Floats) -> tuple[Floats, float]:
        return whiten(*self._polynomials, _NO_GAPS, np.ascontiguousarray(self.differencing.apply(rows)))


def pilot_for(history: History, spec: ModelSpec, effects: Floats, *, plainest: bool = False) -> Pilot:
    """On the scale, and with or without the season, that best follows the series less these effects.

    With `plainest`, the scale is the one on which a gross error does least harm.
    """
    known, period, n = _known_effects(history, spec), history.period, len(history)
    scales = [scale for scale in (LOG, SQRT, NONE) if scale.allows(history.values)]
    best = Pilot(history, known, effects, scales[0], seasonal=False)
    if 1 < period <= _LONGEST_SEASON and len(history.known) >= 2 * period + 3:
        best = min(
            Pilot(history, known, effects, scales[0], seasonal=True), best, key=lambda one: one.misfit(n - period - 1)
        )
    others = (Pilot(history, known, effects, scale, seasonal=best.seasonal) for scale in scales[1:] if not plainest)
    return min([best, *others], key=lambda one: one.misfit(n - best.differencing.lost))


def _known_effects(history: History, spec: ModelSpec) -> Floats:
    """What the user has already explained, by a driver, an event or a holiday, is no finding."""
    try:
        columns = regressors(history, spec.changed(constant=False, transform=None), 1, len(history))
    except InputError:  # the method says so, if it reads that setting
        columns = []
    rows = np.array([column.values for column in columns]).reshape(-1, len(history))
    gaps = np.flatnonzero(np.isnan(history.values) | np.isnan(rows).any(axis=0))
    rows = np.nan_to_num(rows)
    rows /= np.maximum(np.abs(rows).max(axis=1, keepdims=True), 1e-300)
    return np.vstack([rows, np.eye(len(history))[gaps]])
