"""The regarima method."""

from dashboard.modelling.arima.automatic import fit_arima
from dashboard.modelling.arima.model import ArimaFit
from dashboard.modelling.effects.settings import EFFECT_SETTINGS
from dashboard.modelling.history import History
from dashboard.modelling.spec import ModelSpec

REGARIMA_SETTINGS = EFFECT_SETTINGS | {"order", "seasonal", "constant", "fourier"}


def fit_regarima(history: History, spec: ModelSpec) -> ArimaFit:
    return fit_arima(history, spec)
