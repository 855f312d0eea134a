"""The drivers as a planner had them at a past date: forecast from there on, unless they are known in advance."""

import numpy as np

from dashboard.errors import InputError
from dashboard.modelling.fit import FEWEST_VALUES, Fit
from dashboard.modelling.history import Driver
from dashboard.planning.driver_futures.paths import DriverPath
from dashboard.planning.driver_futures.values import Course, automatic_fit, bridged, outlook, recent, span


def drivers_as_known(
    paths: tuple[DriverPath, ...], origin: int, horizon: int, first_origin: int | None = None
) -> tuple[Driver, ...]:
    """A driver's own model is chosen at the first of several origins, and estimated again at each."""
    courses = (_course(path, origin, horizon, first_origin or origin) for path in paths)
    return tuple(driver for path, course in zip(paths, courses, strict=True) for driver in path.lagged(course))


def _course(path: DriverPath, origin: int, horizon: int, first_origin: int) -> Course:
    if path.known:
        return path.base
    observed = path.observed
    values, spread = np.full(len(observed.values), np.nan), np.zeros(len(observed.values))
    values[: path.lead + origin] = bridged(observed.values[: path.lead + origin], observed.period)
    stop, needed = span(values)[1], path.lead + origin + horizon - min(path.terms)
    memory = None
    if stop < needed:
        fit = _driver_fit(path, first_origin, origin)
        values[stop:needed], spread[stop:needed], memory = outlook(path.name, fit, needed - stop)
    return Course(values, spread, path.base.sources, memory=memory)


def _driver_fit(path: DriverPath, first_origin: int, origin: int) -> Fit:
    values, period = path.observed.values, path.observed.period
    earliest, now = (recent(values[: path.lead + at], period) for at in (first_origin, origin))
    if len(earliest) < FEWEST_VALUES:
        raise InputError(f"The driver “{path.name}” has too few early values to be forecast in a backtest.")
    try:
        return automatic_fit(earliest).refit(now)
    except InputError:
        return automatic_fit(now)
