"""A smoothing model of a given form: estimate it, filter with it, forecast from it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from dashboard.errors import InputError
from dashboard.modelling.arrays import Floats
from dashboard.modelling.fit import Coefficient, Fit, exact_note
from dashboard.modelling.forecast import Forecast
from dashboard.modelling.history import History
from dashboard.modelling.methods.smoothing import kernel
from dashboard.modelling.methods.smoothing.estimation import Estimator, Optimum
from dashboard.modelling.methods.smoothing.form import Form
from dashboard.modelling.methods.smoothing.kernel import ALPHA, BETA, GAMMA, LEVEL, PHI, SEASON, SLOPE
from dashboard.modelling.methods.smoothing.seasonal_indices import Indices
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.transforms import LOG, named_transform

CONSTANTS = ("alpha", "beta", "gamma", "phi")
_RECENT = 2000


@dataclass(frozen=True, eq=False)
class Smoother:
    """The estimated model. `point` has the constants, and the states just before the calendar position `start`."""

    form: Form
    point: Floats
    start: int
    variance: float

    def one_step(self, values: Floats, offset: int) -> tuple[Floats, Floats]:
        """Residuals and predictions for values that begin at the calendar position `offset`."""
        skipped = self.start - offset
        used = np.array(values[skipped:], dtype=float)
        predictions = kernel.smooth(used, self.point, self.form.multiplicative)[0]
        errors, size = kernel.innovations(used, predictions, self.point, self.form.relative)
        if size == np.inf:
            raise InputError("The smoothed level falls to zero or below, where relative errors have no meaning.")
        before = np.full(skipped, np.nan)
        return np.concatenate((before, np.where(np.isnan(used), np.nan, errors))), np.concatenate((before, predictions))

    def forecast(self, values: Floats, offset: int, horizon: int) -> Forecast:
        """From the last known value, so that gaps at the end count as steps already taken."""
        stop = int(np.flatnonzero(~np.isnan(values))[-1]) + 1
        used, form, steps = np.array(values[self.start - offset : stop], dtype=float), self.form, len(values) - stop
        final = kernel.smooth(used, self.point, form.multiplicative)[1]
        reach = np.cumsum(final[PHI] ** np.arange(1.0, steps + horizon + 1))
        trend = final[LEVEL] + final[SLOPE] * reach
        season = Indices(final[SEASON:], form.multiplicative)
        centre = season.restore(trend, len(used))
        variances = kernel.forecast_variances(
            final, trend, season.at(len(used), len(trend)), centre, self.variance, form.multiplicative, form.relative
        )
        lags = np.arange(1, horizon)
        memory = final[ALPHA] * (1 + final[BETA] * reach[: horizon - 1])
        memory += (1 - final[ALPHA]) * final[GAMMA] * (lags % len(season.values) == 0)
        return Forecast(centre[steps:], np.sqrt(variances[steps:]), np.concatenate(([1.0], memory)))

    def moved_to(self, values: Floats, offset: int) -> "Smoother":
        """The same constants for other values. The starting states are found again unless the start is among them."""
        skipped = self.start - offset
        if 0 <= skipped < len(values) and not np.isnan(values[skipped]):
            return self
        period = len(self.point) - SEASON
        first = first_used(values, period)
        _require_suitable(values[first:], period, self.form)
        held = {name: float(self.point[place]) for name, place in self.form.constants.items()}
        point = Estimator(values[first:], period).estimate(self.form, held).point
        return replace(self, point=point, start=offset + first)


@dataclass(frozen=True, eq=False, kw_only=True)
class SmoothingFit(Fit):
    smoother: Smoother
    erratic: bool

    @property
    def fitted_lags(self) -> int:
        return len(self.smoother.form.constants.keys() - typed_constants(self.spec).keys())

    @property
    def fixed_error_share(self) -> float:
        return 0.0 if self.smoother.form.relative else super().fixed_error_share

    @property
    def relative_residuals(self) -> bool:
        return self.smoother.form.relative

    def forecast(self, horizon: int) -> Forecast:
        forecast = self.smoother.forecast(self.transform.apply(self.history), self.history.offset, horizon)
        return replace(forecast, transform=self.transform)

    def _reestimate(self, history: History) -> "SmoothingFit":
        values, form = self.transform.apply(history), self.smoother.form
        values = values[first_used(values, history.period) :]
        _require_suitable(values, history.period, form)
        estimator = Estimator(values, history.period, cautious=self.spec.method == "ets")
        optimum = estimator.estimate(form, typed_constants(self.spec))
        if optimum.erratic and not self.erratic:
            raise InputError("The errors are as large as the forecasts, which a multiplicative model cannot describe.")
        return assemble(history, self.spec, optimum)

    def _apply(self, history: History) -> "SmoothingFit":
        values = self.transform.apply(history)
        smoother = self.smoother.moved_to(values, history.offset)
        residuals, predictions = smoother.one_step(values, history.offset)
        fitted = self.transform.inverse(predictions)
        return replace(self, history=history, smoother=smoother, residuals=residuals, fitted=fitted, criteria=None)


def typed_constants(spec: ModelSpec) -> Mapping[str, float]:
    return {name: value for name in CONSTANTS if (value := getattr(spec, name)) is not None}


def first_used(values: Floats, period: int) -> int:
    """Smoothing forgets the distant past, so a long series is fitted from its recent part, at a bounded cost."""
    return int(np.flatnonzero(~np.isnan(values))[-max(_RECENT, 5 * period) :][0])


def recent_note(values: Floats, first: int) -> tuple[str, ...]:
    if np.isnan(values[:first]).all():
        return ()
    return (f"The smoothing was fitted to the latest {len(values) - first:,} periods.",)


def make_smoother(optimum: Optimum, values: Floats, offset: int, first: int) -> Smoother:
    """The variance allows for the parameters that were spent on the fit."""
    smoother = Smoother(optimum.form, optimum.point, offset + first, 0.0)
    if optimum.criteria.loglik == -np.inf:
        raise InputError("The smoothing is unstable on this series. Use smaller constants, or an additive season.")
    if optimum.exact:
        return smoother
    freedom = max(optimum.criteria.observations - optimum.criteria.parameters + 1, 1)
    return replace(smoother, variance=float(np.nansum(smoother.one_step(values, offset)[0] ** 2) / freedom))


def assemble(history: History, spec: ModelSpec, optimum: Optimum) -> SmoothingFit:
    form, point = optimum.form, optimum.point
    transform = named_transform(spec.transform, spec.power)
    values = transform.apply(history)
    first = first_used(values, history.period)
    smoother = make_smoother(optimum, values, history.offset, first)
    residuals, predictions = smoother.one_step(values, history.offset)
    coefficients = [Coefficient(name, float(point[place]), kind="smoothing") for name, place in form.constants.items()]
    coefficients.append(Coefficient("level", float(point[LEVEL]), kind="state"))
    if form.trend != "none":
        coefficients.append(Coefficient("slope", float(point[SLOPE]), kind="state"))
    return SmoothingFit(
        history=history,
        spec=spec.changed(trend=form.trend, season=form.season),
        label=transform.label(form.label(spec.method)),
        transform=transform,
        residuals=0 * residuals if optimum.exact else residuals,
        fitted=transform.inverse(predictions),
        coefficients=(*coefficients, *Indices(point[SEASON:]).coefficients(0)),
        criteria=None if optimum.exact else optimum.criteria,
        estimation_notes=recent_note(values, first) + ((exact_note(history),) if optimum.exact else ()),
        smoother=smoother,
        erratic=optimum.erratic,
    )


def _require_suitable(values: Floats, period: int, form: Form) -> None:
    """For a form that was chosen on other data."""
    count, needed = np.count_nonzero(~np.isnan(values)), 3 if form.season == "none" else 2 * period
    if count < needed:
        raise InputError(f"This model needs at least {needed:,} values, but has only {count:,}. Use more data.")
    if (form.relative or form.multiplicative) and not LOG.allows(values):
        raise InputError("A multiplicative model needs values above zero. Use an additive one.")
