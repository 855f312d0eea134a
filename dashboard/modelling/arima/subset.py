"""The subset method."""

from dashboard.modelling.arima.automatic import fit_arima
from dashboard.modelling.arima.model import ArimaFit
from dashboard.modelling.effects.settings import EFFECT_SETTINGS
from dashboard.modelling.history import History
from dashboard.modelling.spec import ModelSpec

SUBSET_SETTINGS = EFFECT_SETTINGS | {"order", "seasonal", "constant", "fourier"}


def fit_subset(history: History, spec: ModelSpec) -> ArimaFit:
    return fit_arima(history, spec)
