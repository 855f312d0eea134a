"""What the regression of a fitted ARIMA model adds to a series, and the series without it."""

from collections.abc import Collection

from dashboard.modelling.arrays import Floats
from dashboard.modelling.methods.arima.model import ArimaFit
from dashboard.modelling.regressors.columns import KINDS

# What a method without a regression cannot follow.
CARRIED = KINDS - {"constant"}


def regression_part(fit: ArimaFit, kinds: Collection[str], ahead: int = 0) -> Floats:
    """What the regressors of these kinds add to each period, and to so many `ahead`, on the model's scale."""
    return fit.equation.regression(fit.history, fit.spec, len(fit.history) + ahead, kinds)


def without_effects(fit: ArimaFit, kinds: Collection[str] = ("event", "calendar")) -> Floats:
    """Less the effects of these kinds. The season stays, and the past is brought to the level after any shift."""
    return fit.transform.inverse(fit.transform.apply(fit.history) - regression_part(fit, kinds))


def future_carried(fit: ArimaFit, horizon: int, *, in_units: bool, kinds: Collection[str] = CARRIED) -> Floats:
    """What the effects of these kinds add to the forecast, in the series' units or on the model's scale."""
    part = regression_part(fit, kinds, horizon)[-horizon:]
    if not in_units:
        return part
    forecast = fit.forecast(horizon)
    return forecast.median - fit.transform.inverse(forecast.centre - part)
