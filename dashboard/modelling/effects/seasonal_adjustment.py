"""The series with its season taken out, in its own units."""

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.modelling.description.decomposition import decompose
from dashboard.modelling.history import History
from dashboard.modelling.methods.arima.components import regression_part
from dashboard.modelling.methods.arima.model import ArimaFit
from dashboard.modelling.regressors.columns import fourier_cycle
from dashboard.modelling.transforms import LOG, NONE


def seasonally_adjusted(fit: ArimaFit) -> Floats | None:
    """Less the season and calendar effects; events stay, as they do in official figures. None if it has neither.

    The season is STL's, of the series without any effect. A cycle of forecasts is appended first, so that the latest
    values are not smoothed from one side only.
    """
    history, equation, n = fit.history, fit.equation, len(fit.history)
    values, regular = fit.transform.apply(history), regression_part(fit, {"calendar", "fourier"})
    seasonal = any(fit.spec.seasonal or ())
    fourier_season = fit.spec.fourier and abs(fourier_cycle(history) - history.period) < 1.5
    if (seasonal or not fourier_season) and len(history.known) >= 2 * history.period:
        errors = values - equation.regression(history, fit.spec, n)
        if seasonal:
            errors = np.concatenate((errors, equation.predict(errors, np.zeros(n + history.period))[0][n:]))
        if parts := decompose(errors, history.period):
            return fit.transform.inverse(values - regular - parts.season[:n])
    return fit.transform.inverse(values - regular) if regular.any() else None


def without_season(history: History) -> Floats | None:
    """For a method without a regression: less STL's season, on whichever scale leaves the smaller remainder."""
    options = []
    for transform in (NONE, LOG) if LOG.allows(history.values) else (NONE,):
        values = transform.forward(history.values)
        if (parts := decompose(values, history.period)) is None:
            return None
        misses = history.values - transform.inverse(values - parts.remainder)
        options.append((float(np.nanmean(np.abs(misses))), transform.inverse(values - parts.season)))
    return min(options, key=lambda option: option[0])[1]
