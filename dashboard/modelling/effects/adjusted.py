"""The series with its effects taken out, and with its season taken out. Both are in the series' own units."""

from collections.abc import Collection

import numpy as np

from dashboard.modelling.arima.model import ArimaFit
from dashboard.modelling.arrays import Floats
from dashboard.modelling.decomposition import decompose
from dashboard.modelling.effects.calendar import leap_factor
from dashboard.modelling.history import History
from dashboard.modelling.regressors import fourier_cycle, regressors
from dashboard.modelling.transforms import LOG, NONE

_CARRIED = frozenset({"event", "calendar", "fourier"})


def regression_part(fit: ArimaFit, kinds: Collection[str], ahead: int = 0) -> Floats:
    """What the regressors of these kinds add to each period, and to so many `ahead`, on the model's scale."""
    n, slopes = len(fit.history) + ahead, fit.equation.slopes
    total = leap_factor(fit.history, fit.spec, n) * ("calendar" in kinds)
    for column in regressors(fit.history, fit.spec, fit.equation.differencing.total, n, slopes):
        if column.kind in kinds and column.name in slopes:
            total += slopes[column.name] * column.values
    return total


def without_effects(fit: ArimaFit) -> Floats:
    """Less events and calendar effects. The season stays, and the past is brought to the level after any shift."""
    return fit.transform.inverse(fit.transform.apply(fit.history) - regression_part(fit, {"event", "calendar"}))


def without_carried(fit: ArimaFit) -> Floats:
    """Less what a method without a regression cannot follow: events, calendar effects and a long cycle."""
    return fit.transform.inverse(fit.transform.apply(fit.history) - regression_part(fit, _CARRIED))


def future_carried(fit: ArimaFit, horizon: int, *, in_units: bool) -> Floats:
    """What `without_carried` leaves out of the forecast, in the series' units or on the model's scale."""
    part = regression_part(fit, _CARRIED, horizon)[-horizon:]
    if not in_units:
        return part
    forecast = fit.forecast(horizon)
    return forecast.median - fit.transform.inverse(forecast.centre - part)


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
