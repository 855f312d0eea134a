"""A series and its regressors made ready for the kernel: differenced, of full rank, and free of units."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import prod

import numpy as np
from scipy.linalg.lapack import dtrtrs

from dashboard.modelling.arrays import Floats
from dashboard.modelling.fit import Criteria
from dashboard.modelling.methods.arima.estimation.cost import filter_seconds
from dashboard.modelling.methods.arima.kernel.likelihood import orthogonalise, scaled_residuals, whiten
from dashboard.modelling.methods.arima.kernel.polynomials import expand
from dashboard.modelling.orders import Differencing, Terms
from dashboard.modelling.regressors.columns import Regressor

_WHITE_NOISE = np.ones(1)
_ROUNDING = 1e-12
_COLLINEAR = 1e-7
_FEW_REGRESSORS, _SHORT = 8, 400


@dataclass(frozen=True, eq=False)
class Sample:
    """`data` is in the kernel's layout, each row divided by its entry in `scales`.

    The series' row has its least-squares fit, `baseline`, taken out, so that a high level costs no digits.
    `exact` says that this left nothing. `dropped` are regressors that repeat others once differenced.
    `span` is the series without its leading and trailing gaps.
    """

    data: Floats
    difference: Floats
    differencing: Differencing
    regressors: tuple[Regressor, ...]
    dropped: tuple[Regressor, ...]
    scales: Floats
    baseline: Floats
    observations: int
    exact: bool
    span: slice

    @property
    def has_gaps(self) -> bool:
        return len(self.difference) > 0

    def for_searching(self) -> "Sample":
        """Of a long sample with many regressors, the least-squares residuals alone, at a fraction of the cost."""
        costly = len(self.regressors) > _FEW_REGRESSORS and self.observations > _SHORT
        return replace(self, data=self.data[-1:]) if costly else self

    def for_likelihood(self, terms: Terms) -> tuple[Floats, Floats, int]:
        """The kernel's difference, data and count of spikes, by whichever way of crossing gaps is quicker."""
        if self.has_gaps and self._filter_seconds(terms, spiked=True) < self._filter_seconds(terms, spiked=False):
            spiked = self._spiked
            if spiked is not None:
                return np.empty(0), spiked, self._gap_count
        return self.difference, self.data, 0

    def climb_seconds(self, terms: Terms) -> float:
        """One run of the optimiser: steps grow with the coefficients, and each step evaluates once for each."""
        evaluation = self._filter_seconds(terms, spiked=not len(self.for_likelihood(terms)[0]))
        return evaluation * (terms.size + 1) * (4 + 3 * terms.size)

    def nested_seconds(self, terms: Terms) -> float:
        """One run for every model nested in this one; the average of them costs about a third of the largest."""
        return self.climb_seconds(terms) * prod(size + 1 for size in terms.sizes) / 3

    def _filter_seconds(self, terms: Terms, *, spiked: bool) -> float:
        rows, length = self.data.shape
        if spiked:
            rows += self._gap_count
        return filter_seconds(length, rows, terms, self.differencing, gaps=not spiked)

    @cached_property
    def _gap_count(self) -> int:
        return int(np.isnan(self.data[-1]).sum()) if self.has_gaps else 0

    @cached_property
    def _spiked(self) -> Floats | None:
        """The data differenced, after a spike for each gap. None where gaps hide a value that differencing needs."""
        gaps = np.flatnonzero(np.isnan(self.data[-1]))
        spikes = (gaps[:, None] == np.arange(self.data.shape[1])).astype(float)
        rows = np.ascontiguousarray(self.differencing.apply(np.vstack([spikes, np.nan_to_num(self.data)])))
        if rows.shape[1] - len(gaps) != self.observations:
            return None
        # The two ways can differ only by a constant, which white noise shows.
        lags, ends = Terms().layout(1)
        quick = scaled_residuals(np.zeros(0), lags, ends, np.empty(0), rows, len(gaps))[1]
        slow = scaled_residuals(np.zeros(0), lags, ends, self.difference, self.data, 0)[1]
        return rows if abs(quick - slow) < 1e-6 else None

    def deviance(self, terms: Terms, coefficients: Floats) -> float:
        lags, ends = terms.layout(self.differencing.period)
        return scaled_residuals(coefficients, lags, ends, *self.for_likelihood(terms))[1]

    def criteria(self, terms: Terms, deviance: float) -> Criteria:
        """From the kernel's deviance back to the series' own scale."""
        loglik = -deviance / 2 - self.observations * float(np.log(self.scales[-1]))
        return Criteria(loglik, terms.size + len(self.regressors) + 1, self.observations)

    def polynomials(self, terms: Terms, coefficients: Floats) -> tuple[Floats, Floats]:
        return expand(coefficients, *terms.layout(self.differencing.period))

    def regression(self, terms: Terms, coefficients: Floats) -> tuple[Floats, Floats, float]:
        """Generalised least squares at these ARMA coefficients: estimates, their covariance, and the variance."""
        white, _ = whiten(*self.polynomials(terms, coefficients), self.difference, self.data)
        triangle = orthogonalise(white)
        variance = float(np.mean(white[-1] ** 2))
        inverse = np.linalg.inv(triangle[:-1, :-1]) * (self.scales[-1] / self.scales[:-1])[:, None]
        estimates = self.baseline + inverse @ triangle[:-1, -1]
        return estimates, variance * inverse @ inverse.T, variance * float(self.scales[-1]) ** 2


def prepare(values: Floats, regressors: Sequence[Regressor], differencing: Differencing) -> Sample:
    """A period at which a regressor is unknown counts as a gap."""
    data = np.array([*(regressor.values for regressor in regressors), values], dtype=float)
    gaps = np.isnan(data).any(axis=0)
    inside = slice(np.argmin(gaps), len(gaps) - np.argmin(gaps[::-1]))
    data, gaps = data[:, inside].copy(), gaps[inside]
    data[:, gaps] = 0.0
    sizes = np.maximum(np.abs(data).max(axis=1), np.finfo(float).tiny)
    flat = np.ptp(data[:, ~gaps], axis=1) == 0 if not gaps.all() else np.ones(len(data), dtype=bool)
    data /= sizes[:, None]
    if gaps.any():
        difference = differencing.polynomial()
        if differencing.total:
            data -= data[:, [0]]
        data[-1, gaps] = np.nan
    else:
        data, difference = np.ascontiguousarray(differencing.apply(data)), np.empty(0)
    white, _ = whiten(_WHITE_NOISE, _WHITE_NOISE, difference, data)
    observations = white.shape[1]

    usable = [i for i, regressor in enumerate(regressors) if regressor.kind == "constant" or not flat[i]]
    kept = _independent_rows(white, usable)
    rows = [*kept, len(regressors)]
    data, white, sizes = data[rows], white[rows], sizes[rows]
    norms = np.sqrt((white**2).sum(axis=1) / max(observations, 1))
    triangle = orthogonalise(white)
    baseline = dtrtrs(triangle[:-1, :-1], triangle[:-1, -1])[0] if kept else np.zeros(0)
    data[-1] -= baseline @ data[:-1]
    norms[-1] = np.sqrt((white[-1] ** 2).sum() / max(observations, 1))
    exact = bool(norms[-1] < _ROUNDING)
    if exact:
        norms[-1] = 1.0
    return Sample(
        data=data / norms[:, None],
        difference=difference,
        differencing=differencing,
        regressors=tuple(regressors[i] for i in kept),
        dropped=tuple(regressor for i, regressor in enumerate(regressors) if i not in kept),
        scales=sizes * norms,
        baseline=baseline * sizes[-1] / sizes[:-1],
        observations=observations,
        exact=exact,
        span=inside,
    )


def _independent_rows(white: Floats, candidates: list[int]) -> list[int]:
    """The rows that are neither zero nor a combination of earlier ones."""
    kept: list[int] = []
    basis = np.empty((len(candidates), white.shape[1]))
    for i in candidates:
        earlier = basis[: len(kept)]
        rest = white[i] - (earlier @ white[i]) @ earlier
        norm = float(np.linalg.norm(rest))
        if norm > max(_COLLINEAR * float(np.linalg.norm(white[i])), 100 * _ROUNDING):
            basis[len(kept)] = rest / norm
            kept.append(i)
    return kept
