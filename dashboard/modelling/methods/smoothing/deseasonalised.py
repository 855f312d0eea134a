"""What Theta and SAMA share: take the season out, forecast what is left, and put the season back."""

from abc import abstractmethod
from dataclasses import dataclass, replace
from typing import Self

from dashboard.modelling.arrays import Floats
from dashboard.modelling.decisions import Log
from dashboard.modelling.fit import Fit
from dashboard.modelling.forecast import Forecast
from dashboard.modelling.history import History
from dashboard.modelling.methods.smoothing.scale_and_season import possible_seasons
from dashboard.modelling.methods.smoothing.seasonal_indices import NO_SEASON, Indices, seasonal_indices
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.transforms import Transform, named_transform


@dataclass(frozen=True, eq=False)
class Adjustment:
    """The way from a history to its seasonally adjusted values on the model's scale, and back."""

    transform: Transform
    indices: Indices

    def remove(self, history: History) -> Floats:
        return self.indices.remove(self.transform.apply(history), history.offset)

    def restore(self, history: History, predictions: Floats) -> Floats:
        return self.transform.inverse(self.indices.restore(predictions, history.offset))

    def restore_forecast(self, history: History, forecast: Forecast) -> Forecast:
        start, indices = history.end, self.indices
        spread = indices.restore(forecast.spread, start) if indices.multiplicative else forecast.spread
        return Forecast(indices.restore(forecast.centre, start), spread, forecast.memory, self.transform)

    def label(self, name: str) -> str:
        if self.indices is not NO_SEASON:
            name += f" with {'a multiplicative' if self.indices.multiplicative else 'an additive'} season"
        return self.transform.label(name)


@dataclass(frozen=True, eq=False, kw_only=True)
class AdjustedFit(Fit):
    """The residuals are those of the seasonally adjusted values."""

    adjustment: Adjustment

    @abstractmethod
    def _forecast_adjusted(self, adjusted: Floats, horizon: int) -> Forecast: ...

    def forecast(self, horizon: int) -> Forecast:
        forecast = self._forecast_adjusted(self.adjustment.remove(self.history), horizon)
        return self.adjustment.restore_forecast(self.history, forecast)

    def _over(self, history: History, residuals: Floats, predictions: Floats) -> Self:
        return replace(self, history=history, residuals=residuals, fitted=self.adjustment.restore(history, predictions))


def adjustment_for(history: History, spec: ModelSpec) -> Adjustment:
    """For a specification whose transform and season are settled."""
    transform = named_transform(spec.transform, spec.power)
    season = possible_seasons(history, spec, Log())[-1]  # refuses a season that these data cannot have
    if season == "none":
        return Adjustment(transform, NO_SEASON)
    values, multiplicative = transform.apply(history), season == "multiplicative"
    indices = seasonal_indices(values, history.period, multiplicative=multiplicative, start=history.offset)
    return Adjustment(transform, indices)
