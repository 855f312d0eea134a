"""A regression with seasonal ARIMA errors, with every order given: estimate it, filter with it, forecast from it."""

from dataclasses import dataclass, replace
from math import isfinite
from typing import Self

import numpy as np

from dashboard.errors import InputError
from dashboard.modelling.arrays import Floats
from dashboard.modelling.exclusion import exclusion_notes, without_excluded
from dashboard.modelling.fit import Coefficient, Criteria, Fit, exact_note
from dashboard.modelling.forecast import Forecast
from dashboard.modelling.history import History, interpolated
from dashboard.modelling.methods.arima.classical import classical
from dashboard.modelling.methods.arima.cost import climb_seconds, filter_seconds, require_affordable
from dashboard.modelling.methods.arima.covariance import covariance
from dashboard.modelling.methods.arima.equation import Equation
from dashboard.modelling.methods.arima.estimation import Estimates, Estimator
from dashboard.modelling.methods.arima.sample import Sample, prepare
from dashboard.modelling.orders import Differencing, Terms, arima_label, up_to
from dashboard.modelling.regressors.calendar import asked_for, calendar_notes, leap_factor, suits
from dashboard.modelling.regressors.columns import constant_name, regressors
from dashboard.modelling.regressors.driver_variance import added_variance
from dashboard.modelling.regressors.events import placed, why_unmeasured
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.transforms import Transform, named_transform
from dashboard.modelling.words import counted, listed

SPARE_OBSERVATIONS = 2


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
            guess, doubt = _from_neighbours(equation, values, regression)
            centre, variances = np.where(unseen, guess, centre), np.where(unseen, doubt, variances)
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


def structure(spec: ModelSpec, period: int) -> tuple[Terms, Differencing]:
    """What a specification says outright. Lists of lags take the place of p and q."""
    p, d, q = spec.order or (0, 0, 0)
    seasonal_ar, seasonal_d, seasonal_ma = spec.seasonal or (0, 0, 0)
    if period < 2 and (seasonal_ar or seasonal_d or seasonal_ma):
        raise InputError(
            "Seasonal orders need a seasonal period of 2 or more, and this series has none. "
            "Set the period, or set P, D and Q to 0."
        )
    ar = up_to(p) if spec.ar_lags is None else spec.ar_lags
    ma = up_to(q) if spec.ma_lags is None else spec.ma_lags
    return Terms(ar, ma, seasonal_ar, seasonal_ma), Differencing(d, seasonal_d, period)


def with_structure(spec: ModelSpec, terms: Terms, differencing: Differencing) -> ModelSpec:
    """The inverse of `structure`."""
    return spec.changed(
        order=(terms.p, differencing.d, terms.q),
        seasonal=(terms.seasonal_ar, differencing.seasonal_d, terms.seasonal_ma),
        ar_lags=terms.ar if len(terms.ar) < terms.p else None,
        ma_lags=terms.ma if len(terms.ma) < terms.q else None,
    )


def model_label(spec: ModelSpec, period: int, drivers: int = 0, events: int = 0, *, calendar: bool = False) -> str:
    terms, differencing = structure(spec, period)
    extras = [constant_name(differencing.total)] if spec.constant else []
    extras += ["Fourier terms"] if spec.fourier else []
    extras += ["calendar effects"] if calendar else []
    extras += [counted(events, "event")] if events else []
    extras += [counted(drivers, "driver")] if drivers else []
    label = arima_label(terms, differencing)
    if extras:
        label += " with " + listed(extras)
    label = named_transform(spec.transform, spec.power).label(label)
    return label + {"cls": ", by CLS", "yule-walker": ", by Yule-Walker"}.get(spec.estimation or "ml", "")


def model_values(history: History, spec: ModelSpec) -> Floats:
    """The series on the model's scale, less the one effect that is known without estimation."""
    return named_transform(spec.transform, spec.power).apply(history) - leap_factor(history, spec, len(history))


def make_sample(history: History, spec: ModelSpec) -> Sample:
    differencing = structure(spec, history.period)[1]
    columns = regressors(history, spec, differencing.total, len(history))
    return prepare(model_values(history, spec), columns, differencing)


def estimate(history: History, spec: ModelSpec, *, near: Floats | None = None) -> ArimaFit:
    """Fit a specification that leaves nothing to choose. `near` ARMA coefficients make it rough, with no errors."""
    history = without_excluded(history, spec)
    terms, differencing = structure(spec, history.period)
    spec = with_structure(spec, terms, differencing)
    require_feasible(history, spec)
    sample = make_sample(history, spec)
    require_affordable(climb_seconds(sample, terms), arima_label(terms, differencing), len(history))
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


def require_feasible(history: History, spec: ModelSpec) -> None:
    """Refuse a model that the data cannot support, or that would take too long even to filter."""
    (terms, differencing), n = structure(spec, history.period), len(history)
    require_affordable(2 * filter_seconds(n, 1, terms, differencing, gaps=True), arima_label(terms, differencing), n)
    columns = regressors(history, spec, differencing.total, n)
    _require_enough(history, terms, differencing, sum(c.kind != "event" or bool(np.ptp(c.values)) for c in columns))


def is_feasible(history: History, spec: ModelSpec) -> bool:
    try:
        require_feasible(history, spec)
    except InputError:
        return False
    return True


def _require_enough(history: History, terms: Terms, differencing: Differencing, slopes: int) -> None:
    usable = ~np.isnan(history.values)
    for driver in history.drivers:
        usable &= ~np.isnan(driver.values[: len(history)])
    longest_lag = max(terms.p, terms.q, differencing.period * max(terms.seasonal_ar, terms.seasonal_ma))
    needed = differencing.lost + max(terms.size + slopes + SPARE_OBSERVATIONS, longest_lag + 1)
    if usable.sum() < needed:
        lost = f", of which differencing uses up {differencing.lost}" if differencing.lost else ""
        drivers = " at which every driver is known" if history.drivers else ""
        raise InputError(
            f"{arima_label(terms, differencing)} needs at least {needed} values{lost}, but has only "
            f"{usable.sum()}{drivers} to learn from. Use lower orders, a shorter holdout or more data."
        )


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
        estimation_notes=(*_left_out(history, spec, sample), *_notes(history, sample, found, coefficients)),
        equation=equation,
        covariance=spread,
        converged=found.converged,
    )


def _one_step(equation: Equation, history: History, spec: ModelSpec, transform: Transform) -> tuple[Floats, Floats]:
    """Residuals scaled to a common variance, as in R, and the one-step forecasts."""
    values = transform.apply(history)
    predictions, variances = equation.predict(values, equation.regression(history, spec, len(history)))
    return (values - predictions) / np.sqrt(variances), transform.inverse(predictions)


def _left_out(history: History, spec: ModelSpec, sample: Sample) -> list[str]:
    mistimed = {event.term: why_unmeasured(event, history) for event in placed(history, spec.event)}
    dropped = [
        mistimed.get(regressor.name)
        or f"“{regressor.name}” was left out of the model: over these dates, and after differencing, it is constant "
        "or repeats other terms."
        for regressor in sample.dropped
        if regressor.kind != "fourier"  # one wave among many, which nobody asked for by name
    ]
    return [*exclusion_notes(history, spec), *calendar_notes(history, spec), *dropped]


def _notes(history: History, sample: Sample, found: Estimates, coefficients: tuple[Coefficient, ...]) -> list[str]:
    notes = []
    seen = np.bincount(np.flatnonzero(~np.isnan(history.values)) % history.period, minlength=history.period)
    if unseen := int(np.count_nonzero(seen < sample.differencing.seasonal_d)):
        notes.append(
            f"There are too few values to learn {unseen:,} of the {history.period:,} seasons from. Forecasts of those "
            "lie between their neighbours, with a wider band."
        )
    if sample.differencing.total > 1 and any(row.kind == "constant" for row in coefficients):
        notes.append(
            "A constant after two or more differences is a trend that keeps accelerating, so far ahead the forecast "
            "can run away. It is fitted as you asked; leave it out unless you mean that."
        )
    if sample.exact:
        notes.append(exact_note(history))
    elif not found.converged:
        notes.append("The estimation did not converge, so the coefficients may not be the best. Try lower orders.")
    elif any(row.se is None for row in coefficients):
        notes.append(
            "The AR and MA terms have no standard errors, because the likelihood has no clear peak. "
            "Terms probably cancel each other: try lower orders."
        )
    return notes
