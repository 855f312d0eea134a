"""The pooled autoregression, run over one series."""

from dataclasses import dataclass, replace

import numpy as np

from dashboard.errors import InputError
from dashboard.modelling.fit import Fit
from dashboard.modelling.forecast import Forecast
from dashboard.modelling.history import History, filled_in
from dashboard.modelling.lesson import Pooled
from dashboard.modelling.methods.related.pooling import continued, filter_of
from dashboard.modelling.methods.related.scale import floors_of
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.transforms import NONE

_CYCLES_SEEN = 5


@dataclass(frozen=True, eq=False, kw_only=True)
class PooledFit(Fit):
    pooled: Pooled
    floor: float

    def forecast(self, horizon: int) -> Forecast:
        weights, logs = filter_of(self.pooled.coefficients, self.history.period), self._logs(self.history)
        impulse = np.zeros((1, len(weights)))
        impulse[0, -1] = 1
        with np.errstate(over="ignore", invalid="ignore"):
            memory = np.r_[1, np.nan_to_num(continued(impulse, weights, horizon - 1)[0]).clip(-2, 2)]
            path = np.nan_to_num(continued(logs[None], weights, horizon)[0], nan=logs[-1])
        # Nothing keeps the estimates from an explosive root, so it may not leave the range faster than it crossed it.
        room = np.ptp(logs) * np.minimum(np.arange(1, horizon + 1) / len(logs), 1)
        centre = np.maximum(np.exp(path.clip(logs.min() - room, logs.max() + room)) - self.floor, 0)
        errors = self.residuals[~np.isnan(self.residuals)]
        return Forecast(centre, np.sqrt(np.sum(errors**2) / max(len(errors), 1) * np.cumsum(memory**2)), memory)

    def _logs(self, history: History) -> np.ndarray:
        if history.known.min() + self.floor <= 0:
            raise InputError("The model that is kept works on logs, which these values do not suit. Choose it afresh.")
        return np.log(filled_in(history.values, history.period) + self.floor)

    def _reestimate(self, history: History) -> "PooledFit":
        return fit_pooled(history, (history.lesson and history.lesson.pooled) or self.pooled)

    def _apply(self, history: History) -> "PooledFit":
        weights, logs = filter_of(self.pooled.coefficients, history.period), self._logs(history)
        fitted = np.full(len(history), np.nan)
        if len(logs) > len(weights):
            fitted[len(weights) :] = np.exp(np.correlate(logs[:-1], weights)) - self.floor
        return replace(self, history=history, fitted=fitted, residuals=history.values - fitted)


def fit_pooled(history: History, pooled: Pooled) -> PooledFit:
    floor = float(floors_of(history.values[-_CYCLES_SEEN * history.period :])) or float(floors_of(history.values))
    label = f"Autoregression pooled over {pooled.count:,} series"
    spec = ModelSpec(method="combination")
    return PooledFit(history=history, spec=spec, label=label, transform=NONE, pooled=pooled, floor=floor)._apply(
        history
    )
