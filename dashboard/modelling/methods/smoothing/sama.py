"""SAMA, the seasonally adjusted moving average: remove the indices, average the last cycle, put the season back."""

from dataclasses import dataclass

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.modelling.decisions import Log
from dashboard.modelling.fit import Coefficient, exact_note, is_exact
from dashboard.modelling.forecast import Forecast
from dashboard.modelling.history import History
from dashboard.modelling.methods.smoothing.deseasonalised import AdjustedFit, adjustment_for
from dashboard.modelling.methods.smoothing.scale_and_season import possible_seasons, settle_scale
from dashboard.modelling.spec import ModelSpec

SAMA_SETTINGS = frozenset({"season"})
# Without a cycle the last year is a single value, and its average would be the naive forecast.
_SPAN_WITHOUT_SEASON = 3


@dataclass(frozen=True, eq=False, kw_only=True)
class SamaFit(AdjustedFit):
    """The method has no model, so its band comes from its own errors: their variance one step ahead is `variance`,
    and it rises by `growth` with each further step."""

    span: int
    variance: float
    growth: float

    def _forecast_adjusted(self, adjusted: Floats, horizon: int) -> Forecast:
        steps = np.arange(horizon) + int(np.argmin(np.isnan(adjusted[::-1])))
        memory = np.full(horizon, np.sqrt(self.growth / self.variance) if self.variance else 0.0)
        memory[0] = 1.0
        centre = np.full(horizon, _averages(adjusted, self.span)[-1])
        return Forecast(centre, np.sqrt(self.variance + self.growth * steps), memory)

    def _reestimate(self, history: History) -> "SamaFit":
        return _estimate(history, self.spec)

    def _apply(self, history: History) -> "SamaFit":
        adjusted = self.adjustment.remove(history)
        predictions = _averages(adjusted, self.span)[:-1]
        return self._over(history, adjusted - predictions, predictions)


def fit_sama(history: History, spec: ModelSpec) -> SamaFit:
    log = Log()
    spec = settle_scale(history, spec, log)
    seasons = possible_seasons(history, spec, log)
    if len(seasons) > 1:
        log.decide("Season", seasons[-1], "Indices are ratios where the values are above zero and not transformed.")
    return log.attach(_estimate(history, spec.changed(season=seasons[-1])))


def _averages(values: Floats, span: int) -> Floats:
    """The mean of the latest `span` known values before each position, and then that after the last."""
    known = ~np.isnan(values)
    base = values[known][0]
    sums = np.concatenate(([0.0], np.cumsum(values[known] - base)))
    seen = np.concatenate(([0], np.cumsum(known)))
    count = np.minimum(seen, span)
    return np.where(count > 0, base + (sums[seen] - sums[seen - count]) / np.maximum(count, 1), np.nan)


def _estimate(history: History, spec: ModelSpec) -> SamaFit:
    adjustment = adjustment_for(history, spec)
    adjusted, count = adjustment.remove(history), len(history.known)
    span = min(history.period if history.period > 1 else _SPAN_WITHOUT_SEASON, count)
    predictions = _averages(adjusted, span)[:-1]
    residuals = adjusted - predictions
    exact = is_exact(residuals, adjusted)
    # The indices were measured on these same values, which makes the errors look smaller than they will be.
    allowance = 0.0 if exact else count / (count - adjustment.indices.parameters)
    variance = allowance * float(np.nanmean(residuals**2))
    later = min(span, max(count // 3, 1))
    distant = adjusted[later:] - predictions[:-later]
    distant = distant[~np.isnan(distant)]
    growth = max(allowance * float(np.mean(distant**2)) - variance, 0.0) / later if len(distant) else variance
    return SamaFit(
        history=history,
        spec=spec,
        label=adjustment.label("SAMA"),
        transform=adjustment.transform,
        residuals=0 * residuals if exact else residuals,
        fitted=adjustment.restore(history, predictions),
        coefficients=(Coefficient("span", span), *adjustment.indices.coefficients(history.offset)),
        estimation_notes=(exact_note(history),) if exact else (),
        adjustment=adjustment,
        span=span,
        variance=variance,
        growth=growth,
    )
