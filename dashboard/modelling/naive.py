"""The yardsticks: naive, seasonal naive and drift. Each is an ARIMA model without AR or MA terms."""

from dataclasses import dataclass, fields, replace

from dashboard.errors import InputError
from dashboard.modelling.arima.automatic import fit_arima
from dashboard.modelling.arima.model import ArimaFit
from dashboard.modelling.fit import Fit
from dashboard.modelling.forecast import Forecast
from dashboard.modelling.history import History
from dashboard.modelling.spec import ModelSpec

_MODELS = {
    "naive": ("Naive", ModelSpec(order=(0, 1, 0))),
    "seasonal-naive": ("Seasonal naive", ModelSpec(order=(0, 0, 0), seasonal=(0, 1, 0))),
    "drift": ("Drift", ModelSpec(order=(0, 1, 0), constant=True)),
}


@dataclass(frozen=True, eq=False, kw_only=True)
class NaiveFit(Fit):
    walk: ArimaFit

    def forecast(self, horizon: int) -> Forecast:
        return self.walk.forecast(horizon)

    def _reestimate(self, history: History) -> "NaiveFit":
        return fit_naive(history, self.spec)

    def apply(self, history: History) -> "NaiveFit":
        return _named(self.walk.apply(replace(history, drivers=())), self.spec)


def fit_naive(history: History, spec: ModelSpec) -> NaiveFit:
    if spec.method == "seasonal-naive" and history.period < 2:
        raise InputError("The seasonal naive method needs a season, and this series has none. Use naive instead.")
    model = _MODELS[spec.method][1].changed(transform=spec.transform, power=spec.power, exclude=spec.exclude)
    return _named(fit_arima(replace(history, drivers=()), model), spec)


def _named(walk: ArimaFit, spec: ModelSpec) -> NaiveFit:
    shared = {field.name: getattr(walk, field.name) for field in fields(Fit)}
    shared["spec"] = spec.changed(transform=walk.spec.transform, power=walk.spec.power)
    shared["label"] = " on ".join(filter(None, [_MODELS[spec.method][0], walk.transform.words]))
    return NaiveFit(**shared, walk=walk)
