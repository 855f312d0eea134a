"""What the regression of a fitted ARIMA model adds to a series, and the series without it."""

from collections.abc import Collection

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.modelling.methods.arima.model import ArimaFit
from dashboard.modelling.regressors.calendar import leap_factor
from dashboard.modelling.regressors.columns import regressors

# What a method without a regression cannot follow.
CARRIED = frozenset({"event", "calendar", "fourier", "driver"})


def regression_part(fit: ArimaFit, kinds: Collection[str], ahead: int = 0) -> Floats:
    """What the regressors of these kinds add to each period, and to so many `ahead`, on the model's scale."""
    n, slopes = len(fit.history) + ahead, fit.equation.slopes
    total = leap_factor(fit.history, fit.spec, n) if "calendar" in kinds else np.zeros(n)
    for column in regressors(fit.history, fit.spec, fit.equation.differencing.total, n, slopes):
        if column.kind in kinds and column.name in slopes:
            total += slopes[column.name] * column.values
    return total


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
