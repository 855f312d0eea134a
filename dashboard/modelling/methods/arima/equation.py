"""An estimated regression with ARIMA errors as a formula: its polynomials, roots and predictions."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from dashboard.modelling.arrays import Floats
from dashboard.modelling.history import History
from dashboard.modelling.methods.arima.kernel.filters import kalman
from dashboard.modelling.methods.arima.kernel.polynomials import divide, expand
from dashboard.modelling.orders import Differencing, Terms
from dashboard.modelling.regressors.calendar import leap_factor
from dashboard.modelling.regressors.columns import KINDS, regressors
from dashboard.modelling.spec import ModelSpec


@dataclass(frozen=True, eq=False)
class Equation:
    """The estimated model: ARMA coefficients in the order of `terms`, and a slope for each regressor by name."""

    terms: Terms
    differencing: Differencing
    arma: Floats
    slopes: dict[str, float]
    variance: float

    def polynomials(self) -> tuple[Floats, Floats]:
        return expand(self.arma, *self.terms.layout(self.differencing.period))

    def psi_weights(self, count: int) -> Floats:
        ar, ma = self.polynomials()
        return divide(ma, np.convolve(ar, self.differencing.polynomial()), count)

    def inverse_roots(self) -> dict[str, NDArray[np.complex128]]:
        """Of each factor; the seasonal ones as polynomials in B to the period."""
        return {block: np.roots(factor).astype(complex) for block, factor in self.terms.factors(self.arma).items()}

    def largest_root(self, but: Collection[str] = ()) -> float:
        factors = (roots for block, roots in self.inverse_roots().items() if block not in but)
        return max((float(np.abs(roots).max()) for roots in factors), default=0.0)

    def regression(self, history: History, spec: ModelSpec, length: int, kinds: Collection[str] = KINDS) -> Floats:
        """What the regressors of these kinds add to each of the first `length` periods."""
        total = leap_factor(history, spec, length) if "calendar" in kinds else np.zeros(length)
        used = replace(history, drivers=tuple(driver for driver in history.drivers if driver.name in self.slopes))
        for regressor in regressors(used, spec, self.differencing.total, length, self.slopes):
            if regressor.kind in kinds and regressor.name in self.slopes:
                total += self.slopes[regressor.name] * regressor.values
        return total

    def predict(self, values: Floats, regression: Floats) -> tuple[Floats, Floats]:
        """One-step predictions over `values`, then forecasts to the end of `regression`; and relative variances."""
        errors = np.full(len(regression), np.nan)
        errors[: len(values)] = values - regression[: len(values)]
        predictions, variances = kalman(*self.polynomials(), self.differencing.polynomial(), errors[None])
        return np.where(np.isfinite(variances), predictions[0] + regression, np.nan), variances
