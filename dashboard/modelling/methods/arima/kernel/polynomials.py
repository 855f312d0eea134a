"""Lag polynomials and the moments of an ARMA process (Brockwell and Davis, Time Series: Theory and Methods, ch. 3).

A polynomial is its coefficients from lag 0 up, so 1 - 0.5B is [1, -0.5]. Innovations have variance 1.
"""

import numpy as np

from dashboard.modelling.arrays import Floats, Ints
from dashboard.modelling.methods.compiled import kernel


@kernel
def polynomial(coefficients: Floats, lags: Ints, sign: float) -> Floats:
    """One plus the signed coefficients at their ascending lags."""
    result = np.zeros(lags[-1] + 1 if len(lags) else 1)
    result[0] = 1.0
    for i in range(len(lags)):
        result[lags[i]] = sign * coefficients[i]
    return result


@kernel
def multiply(left: Floats, right: Floats) -> Floats:
    product = np.zeros(len(left) + len(right) - 1)
    for j in range(len(right)):
        if right[j] != 0.0:
            for i in range(len(left)):
                product[i + j] += left[i] * right[j]
    return product


@kernel
def divide(numerator: Floats, denominator: Floats, count: int) -> Floats:
    """The first terms of the power series; the MA polynomial over the AR one gives the psi weights."""
    series = np.zeros(count)
    for i in range(count):
        term = numerator[i] if i < len(numerator) else 0.0
        for j in range(1, min(i + 1, len(denominator))):
            term -= denominator[j] * series[i - j]
        series[i] = term
    return series


@kernel
def expand(coefficients: Floats, lags: Ints, ends: Ints) -> tuple[Floats, Floats]:
    """The AR and MA polynomials, seasonal factors multiplied in. `ends` closes the AR, MA and seasonal AR blocks."""
    a, b, c = ends[0], ends[1], ends[2]
    ar = multiply(polynomial(coefficients[:a], lags[:a], -1.0), polynomial(coefficients[b:c], lags[b:c], -1.0))
    ma = multiply(polynomial(coefficients[a:b], lags[a:b], 1.0), polynomial(coefficients[c:], lags[c:], 1.0))
    return ar, ma


@kernel
def _step_up(coefficients: Floats, order: int) -> None:
    """One step of Durbin-Levinson, in place: position `order` holds the next partial autocorrelation."""
    partial = coefficients[order]
    for i in range((order + 1) // 2):
        low, high = coefficients[i], coefficients[order - 1 - i]
        coefficients[i] = low - partial * high
        coefficients[order - 1 - i] = high - partial * low


@kernel
def from_partials(values: Floats) -> None:
    """Turn partial autocorrelations into AR coefficients, in place."""
    for order in range(1, len(values)):
        _step_up(values, order)


@kernel
def to_partials(poly: Floats) -> tuple[Floats, bool]:
    """The partial autocorrelations of an AR polynomial, and whether all its roots lie outside the unit circle."""
    values = np.empty(len(poly) - 1)
    for i in range(len(values)):
        values[i] = -poly[i + 1]
    for order in range(len(values) - 1, -1, -1):
        partial = values[order]
        if not abs(partial) < 1.0:
            return values, False
        for i in range((order + 1) // 2):
            low, high = values[i], values[order - 1 - i]
            values[i] = (low + partial * high) / (1.0 - partial * partial)
            values[order - 1 - i] = (high + partial * low) / (1.0 - partial * partial)
    return values, True


@kernel
def inverse_roots_within(poly: Floats, radius: float) -> bool:
    stretched = poly.copy()
    for lag in range(len(poly)):
        stretched[lag] /= radius**lag
    return to_partials(stretched)[1]


@kernel
def autocovariances(ar: Floats, ma: Floats, count: int) -> Floats:
    """Lags 0 to count - 1; NaN when the process is not stationary.

    The pure autoregression's autocovariances come from its partial autocorrelations, without a linear system.
    """
    result = np.zeros(count)
    values, stationary = to_partials(ar)
    if not stationary:
        result[0] = np.nan
        return result
    p, q = len(values), len(ma) - 1
    pure = np.zeros(max(count + q, p + 1))
    variance = 1.0
    for i in range(p):
        variance /= 1.0 - values[i] * values[i]
    pure[0] = variance
    for lag in range(1, len(pure)):
        if lag <= p:
            _step_up(values, lag - 1)
        for j in range(min(lag, p)):
            pure[lag] += values[j] * pure[lag - 1 - j]
    for shift in range(q + 1):
        weight = 0.0
        for j in range(q + 1 - shift):
            weight += ma[j] * ma[j + shift]
        if weight != 0.0:
            for lag in range(count):
                result[lag] += weight * (pure[lag + shift] + pure[abs(lag - shift)] if shift else pure[lag])
    return result
