"""The Theta method (Assimakopoulos and Nikolopoulos, 2000).

It is simple exponential smoothing plus half the slope of a line through the series (Hyndman and Billah, 2003),
applied to the seasonally adjusted values.
"""

from dataclasses import dataclass, replace

import numpy as np
from statsmodels.tsa.stattools import acf

from dashboard.modelling.arrays import Floats
from dashboard.modelling.decisions import Log
from dashboard.modelling.description.decomposition import chance_of_no_season
from dashboard.modelling.description.stationarity import varies
from dashboard.modelling.fit import Coefficient, exact_note, is_exact
from dashboard.modelling.forecast import Forecast
from dashboard.modelling.history import History, interpolated
from dashboard.modelling.methods.smoothing.deseasonalised import AdjustedFit, adjustment_for
from dashboard.modelling.methods.smoothing.estimation import Estimator
from dashboard.modelling.methods.smoothing.form import Form, Season
from dashboard.modelling.methods.smoothing.kernel import ALPHA, LEVEL, SLOPE
from dashboard.modelling.methods.smoothing.model import Smoother, first_used, recent_note, typed_constants
from dashboard.modelling.methods.smoothing.scale_and_season import possible_seasons, settle_scale
from dashboard.modelling.methods.smoothing.seasonal_indices import LONG_PERIOD
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.transforms import named_transform
from dashboard.modelling.words import p_equals

THETA_SETTINGS = frozenset({"season", "alpha"})
_ONE_SIDED_5_PERCENT = 1.645
_SIGNIFICANT = 0.001


@dataclass(frozen=True, eq=False, kw_only=True)
class ThetaFit(AdjustedFit):
    """`smoother` has the drift as a slope that never adapts."""

    smoother: Smoother

    @property
    def fitted_lags(self) -> int:
        return int(self.spec.alpha is None)

    def _forecast_adjusted(self, adjusted: Floats, horizon: int) -> Forecast:
        return self.smoother.forecast(adjusted, self.history.offset, horizon)

    def _reestimate(self, history: History) -> "ThetaFit":
        return _estimate(history, self.spec)

    def _apply(self, history: History) -> "ThetaFit":
        adjusted = self.adjustment.remove(history)
        smoother = _drifting(self.smoother.moved_to(adjusted, history.offset), self.smoother.point[SLOPE])
        return replace(self, smoother=smoother)._over(history, *smoother.one_step(adjusted, history.offset))


def fit_theta(history: History, spec: ModelSpec) -> ThetaFit:
    log = Log()
    spec = settle_scale(history, spec, log)
    return log.attach(_estimate(history, spec.changed(season=_choose_season(history, spec, log))))


def _choose_season(history: History, spec: ModelSpec, log: Log) -> Season:
    """The method's own test: the autocorrelation one season apart, against Bartlett's standard error."""
    seasons = possible_seasons(history, spec, log)
    values = interpolated(named_transform(spec.transform, spec.power).apply(history), history.period)
    if len(seasons) == 1 or not varies(values):
        return seasons[0]
    _, *shorter, seasonal = acf(values, nlags=history.period)
    limit = _ONE_SIDED_5_PERCENT * np.sqrt((1 + 2 * np.sum(np.square(shorter))) / len(values))
    found = abs(seasonal) > limit
    reason = f"The autocorrelation at lag {history.period} is {seasonal:.2f}; a season takes more than {limit:.2f}."
    # That test misses even a plain season when it is long, or has come round only two or three times.
    if not found and history.period > LONG_PERIOD and _season_lowers_bic(values, history.period):
        found, reason = True, "Seasonal indices lower the BIC of the smoothing."
    if not found and (chance := chance_of_no_season(values, history.period)) < _SIGNIFICANT:
        found, reason = True, f"The usual change differs from season to season (F-test, {p_equals(chance)})."
    log.decide("Season", seasons[-1] if found else "none", reason)
    return seasons[-1] if found else "none"


def _season_lowers_bic(values: Floats, period: int) -> bool:
    estimator = Estimator(values[first_used(values, period) :], period)
    plain, seasonal = (estimator.estimate(form, {"gamma": 0.0}) for form in (Form(), Form(season="additive")))
    return seasonal.criteria.bic < plain.criteria.bic


def _estimate(history: History, spec: ModelSpec) -> ThetaFit:
    adjustment = adjustment_for(history, spec)
    adjusted = adjustment.remove(history)
    first = first_used(adjusted, history.period)
    time = first + np.flatnonzero(~np.isnan(adjusted[first:]))
    centred = time - time.mean()
    drift = float(centred @ (adjusted[time] - adjusted[first]) / (centred @ centred)) / 2
    optimum = Estimator(adjusted[first:], 1).estimate(Form(), typed_constants(spec))
    smoother = _drifting(Smoother(Form(), optimum.point, history.offset + first, 0.0), drift)
    residuals, predictions = smoother.one_step(adjusted, history.offset)
    exact = is_exact(residuals, adjusted)
    residuals = 0 * residuals if exact else residuals
    freedom = max(len(time) - optimum.criteria.parameters - adjustment.indices.parameters, 1)
    return ThetaFit(
        history=history,
        spec=spec,
        label=adjustment.label("Theta"),
        transform=adjustment.transform,
        residuals=residuals,
        fitted=adjustment.restore(history, predictions),
        coefficients=(
            Coefficient("alpha", float(optimum.point[ALPHA]), kind="smoothing"),
            Coefficient("drift", drift, kind="constant"),
            *adjustment.indices.coefficients(history.offset),
        ),
        estimation_notes=recent_note(adjusted, first) + ((exact_note(history),) if exact else ()),
        adjustment=adjustment,
        smoother=replace(smoother, variance=float(np.nansum(residuals**2) / freedom)),
    )


def _drifting(smoother: Smoother, drift: float) -> Smoother:
    """The first value is forecast by the starting level alone, so the drift begins after it."""
    point = smoother.point.copy()
    point[LEVEL] += point[SLOPE] - drift
    point[SLOPE] = drift
    return replace(smoother, point=point)
