"""A regression with seasonal ARIMA errors, with every order given: estimate it, filter with it, forecast from it."""

from dataclasses import dataclass, replace
from math import isfinite
from typing import Self

import numpy as np

from dashboard.errors import InputError
from dashboard.modelling.arrays import Floats
from dashboard.modelling.exclusion import without_excluded
from dashboard.modelling.fit import Coefficient, Criteria, Fit
from dashboard.modelling.forecast import Forecast
from dashboard.modelling.history import History, interpolated
from dashboard.modelling.methods.arima.equation import Equation
from dashboard.modelling.methods.arima.estimation.classical import classical
from dashboard.modelling.methods.arima.estimation.covariance import covariance
from dashboard.modelling.methods.arima.estimation.maximum_likelihood import Estimates, Estimator
from dashboard.modelling.methods.arima.estimation.sample import Sample
from dashboard.modelling.methods.arima.feasibility import (
    require_affordable,
    require_feasible,
)
from dashboard.modelling.methods.arima.notes import estimate_notes, left_out_notes
from dashboard.modelling.methods.arima.structure import (
    make_sample,
    model_label,
    structure,
    with_structure,
)
from dashboard.modelling.orders import arima_label
from dashboard.modelling.regressors.calendar import asked_for, suits
from dashboard.modelling.regressors.driver_variance import added_variance
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.transforms import Transform, named_transform


@dataclass(frozen=True, eq=False, kw_only=True)
class ArimaFit(Fit):
    """`covariance` follows the order of `coefficients`. Excluded stretches are gaps in `history`.

    `automatic` holds what the method chose: events by their text; other effects and seasonal orders by their setting.
    With `warm_start`, a rough refit climbs once from these coefficients instead of estimating in full.
    """

    equation: Equation
    covariance: Floats
    converged: bool
    automatic: frozenset[str] = frozenset()
    warm_start: bool = True

    @property
    def fitted_lags(self) -> int:
        return self.equation.terms.size

    def forecast(self, horizon: int) -> Forecast:
        n, equation = len(self.history), self.equation
        regression = equation.regression(self.history, self.spec, n + horizon)
        values = self.transform.apply(self.history)
        centre, variances = (part[n:] for part in equation.predict(values, regression))
        unseen = np.isnan(centre)
        variances = np.where(unseen, 0.0, variances) * equation.variance
        if unseen.any() and "seasonal" not in self.automatic:
            raise InputError(
                f"{self.history.label(n + int(np.argmax(unseen)))} cannot be forecast with a seasonal "
                "difference, because that season is missing in every year. Fill the gaps, or set D to 0."
            )
        if unseen.any():
            guess, its_variances = _from_neighbours(equation, values, regression)
            centre, variances = np.where(unseen, guess, centre), np.where(unseen, its_variances, variances)
        variances += added_variance(self.history.drivers, equation.slopes, slice(n, n + horizon))
        return Forecast(centre, np.sqrt(variances), equation.psi_weights(horizon), self.transform)

    def _reestimate(self, history: History, near: Floats | None = None) -> "ArimaFit":
        return replace(estimate(history, self.spec, near=near), automatic=self.automatic, warm_start=self.warm_start)

    def roughly_refit(self, history: History) -> Fit:
        return self._reestimate(history, near=self.equation.arma) if self.warm_start else self.refit(history)

    def _apply(self, history: History) -> Self:
        residuals, fitted = _one_step(self.equation, history, self.spec, self.transform)
        return replace(self, history=history, residuals=residuals, fitted=fitted, criteria=None)


def _from_neighbours(equation: Equation, values: Floats, regression: Floats) -> tuple[Floats, Floats]:
    """Forecasts and variances with the gaps bridged, for a season that a seasonal difference has too few values of.

    The bridge is a guess, taken to be out by as much as one value differs from the next.
    """
    n = len(values)
    errors = values - regression[:n]
    centre, variances = equation.predict(interpolated(errors) + regression[:n], regression)
    return centre[n:], variances[n:] * equation.variance + np.mean(np.diff(errors[~np.isnan(errors)]) ** 2)


def estimate(history: History, spec: ModelSpec, *, near: Floats | None = None) -> ArimaFit:
    """Fit a specification that leaves nothing to choose. `near` ARMA coefficients make it rough, with no errors."""
    history = without_excluded(history, spec)
    terms, differencing = structure(spec, history.period)
    spec = with_structure(spec, terms, differencing)
    require_feasible(history, spec)
    sample = make_sample(history, spec)
    require_affordable(sample.climb_seconds(terms), arima_label(terms, differencing), len(history))
    if sample.exact:
        arma, size = np.zeros(terms.size), terms.size + len(sample.regressors)
        found = Estimates(arma, sample.regression(terms, arma)[0], np.full((size, size), np.nan), 0.0)
        return _assemble(history, spec, sample, found, None)
    if spec.estimation in ("cls", "yule-walker"):
        return _with_exact_criteria(_assemble(history, spec, sample, classical(sample, terms, spec.estimation), None))
    estimator = Estimator(sample)
    optimum = estimator.estimate(terms) if near is None else estimator.climb_from_coefficients(terms, near)
    arma = optimum.coefficients
    slopes, _, variance = sample.regression(terms, arma)
    spread = covariance(sample, terms, arma) if near is None else np.diag(np.full(len(arma) + len(slopes), np.nan))
    found = Estimates(arma, slopes, spread, variance, optimum.converged)
    return _assemble(history, spec, sample, found, sample.criteria(terms, optimum.deviance))


def _with_exact_criteria(fit: ArimaFit) -> ArimaFit:
    """The exact likelihood at estimates that were not made to maximise it."""
    values = fit.transform.apply(fit.history)
    variances = fit.equation.predict(values, fit.equation.regression(fit.history, fit.spec, len(values)))[1]
    used = ~np.isnan(fit.residuals)
    n = int(used.sum())
    deviance = n * (np.log(2 * np.pi * np.mean(fit.residuals[used] ** 2)) + 1) + np.log(variances[used]).sum()
    note = (
        "The log-likelihood, AIC and BIC are the exact ones at these estimates. They compare with those of any model "
        "here on the same data and differencing, but not with the conditional ones that other programs print."
    )
    criteria = Criteria(-float(deviance) / 2, len(fit.coefficients) + 1, n)
    return replace(fit, criteria=criteria, estimation_notes=(*fit.estimation_notes, note))


def _assemble(
    history: History, spec: ModelSpec, sample: Sample, found: Estimates, criteria: Criteria | None
) -> ArimaFit:
    terms = structure(spec, history.period)[0]
    estimates, spread = np.concatenate((found.arma, found.slopes)), found.covariance
    names = [(name, "arma") for name in terms.names] + [(r.name, r.kind) for r in sample.regressors]
    coefficients = tuple(
        Coefficient(name, float(value), float(se) if isfinite(se) else None, kind)
        for (name, kind), value, se in zip(names, estimates, np.sqrt(np.diag(spread)), strict=True)
    )
    by_name = {row.name: row.estimate for row in coefficients[terms.size :]}
    equation = Equation(terms, sample.differencing, found.arma, by_name, found.variance)
    transform = named_transform(spec.transform, spec.power)
    residuals, fitted = _one_step(equation, history, spec, transform)
    kinds = [row.kind for row in coefficients]
    calendar = any(suits(history, setting) for setting in asked_for(spec))
    return ArimaFit(
        history=history,
        spec=spec,
        label=model_label(spec, history.period, kinds.count("driver"), kinds.count("event"), calendar=calendar),
        transform=transform,
        residuals=np.where(np.isnan(residuals), np.nan, 0.0) if sample.exact else residuals,
        fitted=fitted,
        coefficients=coefficients,
        criteria=criteria,
        estimation_notes=(
            *left_out_notes(history, spec, sample),
            *estimate_notes(history, sample, found, coefficients),
        ),
        equation=equation,
        covariance=spread,
        converged=found.converged,
    )


def _one_step(equation: Equation, history: History, spec: ModelSpec, transform: Transform) -> tuple[Floats, Floats]:
    """Residuals scaled to a common variance, as in R, and the one-step forecasts."""
    values = transform.apply(history)
    predictions, variances = equation.predict(values, equation.regression(history, spec, len(history)))
    return (values - predictions) / np.sqrt(variances), transform.inverse(predictions)
