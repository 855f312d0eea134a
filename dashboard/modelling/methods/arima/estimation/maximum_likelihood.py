"""Maximum-likelihood estimates of the ARMA coefficients.

The likelihood of a mixed model often has several local maxima, or peaks, and one run of the optimiser, a climb, finds
the nearest. Each model is therefore started from the optima of the models nested in it, which also means that adding
a term can never make the fit worse.
"""

from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.modelling.methods.arima.estimation.sample import Sample
from dashboard.modelling.methods.arima.estimation.starting_values import regression_start
from dashboard.modelling.methods.arima.kernel.optimiser import minimise, to_coefficients
from dashboard.modelling.methods.arima.kernel.polynomials import inverse_roots_within, to_partials
from dashboard.modelling.orders import Terms, up_to

_NESTED_BUDGET = 1.5
_SMALL_MODEL = 5


class Optimum(NamedTuple):
    """`point` is in the optimiser's coordinates."""

    terms: Terms
    point: Floats
    deviance: float
    converged: bool

    @property
    def coefficients(self) -> Floats:
        return to_coefficients(self.point, *self.terms.layout(1))

    def roots_within(self, radius: float, but: Collection[str] = ()) -> bool:
        """Whether every inverse root of every factor is this close to the origin."""
        factors = self.terms.factors(self.coefficients)
        return all(inverse_roots_within(factor, radius) for block, factor in factors.items() if block not in but)


class Estimator:
    """Fits models to one sample and remembers them. One that is not `thorough` climbs once a model, to rank them."""

    def __init__(self, sample: Sample, *, thorough: bool = True) -> None:
        self.sample = sample
        self.passed_over: set[Terms] = set()
        self._thorough = thorough
        self._optima: dict[Terms, Optimum] = {}

    def estimate(self, terms: Terms) -> Optimum:
        """The best optimum to be had, to full precision."""
        if self.sample.nested_seconds(terms) <= _NESTED_BUDGET:
            # Not on `for_searching`: another start can reach another peak, and a written-out model keeps its numbers.
            start = self.optimum(terms).point
        else:
            start = np.zeros(terms.size)
        return self.climb(terms, start, tolerance=1e-9, iterations=300)

    def optimum(self, terms: Terms) -> Optimum:
        if terms not in self._optima:
            tolerance, iterations = (1e-5, 150) if self._thorough else (5e-3, 25)
            starts = self._starts(terms)
            peaks = [self.climb(terms, start, tolerance=tolerance, iterations=iterations) for start in starts]
            self._optima[terms] = min(peaks, key=lambda peak: peak.deviance)
        return self._optima[terms]

    def climb(self, terms: Terms, start: Floats, *, tolerance: float = 1e-4, iterations: int = 100) -> Optimum:
        """The peak nearest to `start`."""
        sample = self.sample
        lags, ends = terms.layout(sample.differencing.period)
        point, deviance, converged = minimise(start, lags, ends, *sample.for_likelihood(terms), tolerance, iterations)
        for block, steps in ((point[ends[0] : ends[1]], terms.ma), (point[ends[2] :], up_to(terms.seasonal_ma))):
            if steps and steps[-1] == steps[0] * len(steps) and all(lag % steps[0] == 0 for lag in steps):
                _make_invertible(block)
        return Optimum(terms, point, deviance, converged)

    def climb_from_nested(self, terms: Terms, known: Mapping[Terms, Optimum]) -> Optimum:
        """One rough climb, from the best of the known models that lack one of these terms."""
        nested = [(known[inner], at) for inner, at in terms.nested() if inner in known]
        start = np.zeros(terms.size)
        if nested:
            inner, at = min(nested, key=lambda pair: pair[0].deviance)
            start = _widened(inner, terms, at)
        return self.climb(terms, start, tolerance=0.02, iterations=20)

    def climb_from_coefficients(self, terms: Terms, coefficients: Floats) -> Optimum:
        """One rough climb, from estimates on much the same data."""
        start, factors = coefficients.copy(), terms.factors(coefficients)
        for block, at in (("ar", 0), ("sar", len(terms.ar) + len(terms.ma))):
            if block in factors and len(factors[block]) == len(terms.blocks[block]) + 1:
                partials = np.clip(to_partials(factors[block])[0], -0.995, 0.995)
                start[at : at + len(partials)] = np.arctanh(partials)
        return self.climb(terms, start, tolerance=0.02, iterations=20)

    def _starts(self, terms: Terms) -> Iterator[Floats]:
        nested = [(self.optimum(inner), at) for inner, at in terms.nested() if inner not in self.passed_over]
        nested.sort(key=lambda pair: pair[0].deviance)
        small = self._thorough and terms.size <= _SMALL_MODEL
        for inner, at in nested if small else nested[:1]:
            yield _widened(inner, terms, at)
        if not nested or (self._thorough and terms.size > 1):
            yield np.zeros(terms.size)
        if self._thorough and terms.ar and terms.ma and not self.sample.has_gaps:
            seasonal = self.optimum(terms._replace(ar=(), ma=())).point
            yield from regression_start(self.sample.data[-1], terms, seasonal)


def _widened(inner: Optimum, terms: Terms, at: int) -> Floats:
    """The nested optimum as a point of the larger model. An AR block that skips lags has coefficients, not partials."""
    point = inner.point.copy()
    if terms.p > len(terms.ar):
        point[: len(inner.terms.ar)] = inner.coefficients[: len(inner.terms.ar)]
    return np.concatenate((point[:at], [0.0], point[at:]))


def _make_invertible(block: Floats) -> None:
    """Reflect MA roots to the outside of the unit circle, in place. The likelihood does not change."""
    if len(block) == 1:  # the usual case, which needs no root finder
        block[0] = block[0] if abs(block[0]) <= 1 else 1 / block[0]
        return
    factor = np.concatenate(([1.0], block))
    if inverse_roots_within(factor, 1.0):
        return
    inverse_roots = np.roots(factor)
    outside = np.abs(inverse_roots) > 1
    inverse_roots[outside] = 1 / np.conj(inverse_roots[outside])
    block[:] = np.real(np.poly(inverse_roots))[1:]


class Estimates(NamedTuple):
    """In the series' units. `covariance` has the ARMA coefficients first."""

    arma: Floats
    slopes: Floats
    covariance: Floats
    variance: float
    converged: bool = True
