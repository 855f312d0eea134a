"""Each driver's values on the target's calendar, through to the end of the forecast."""

import re
from collections.abc import Sequence

import numpy as np

from dashboard.data.resample import align
from dashboard.data.series import Dataset, Series
from dashboard.errors import InputError
from dashboard.modelling import methods
from dashboard.modelling.history import Driver, History, interpolated
from dashboard.modelling.spec import ModelSpec
from dashboard.planning.lookup import find_driver

_COEFFICIENT_NAME = re.compile(r"mean|drift|(s?ar|s?ma|sin|cos)\d+")
_FEWEST_SHARED = 8


def drivers_for(
    target: Series, dataset: Dataset, wanted: Sequence[str], horizon: int
) -> tuple[tuple[Driver, ...], list[str]]:
    chosen = list(dict.fromkeys(find_driver(dataset, text) for text in wanted))
    drivers, notes = [], []
    for source, lag in chosen:
        if source.name == target.name:
            raise InputError(f"“{target.name}” cannot drive itself. Use an AR term for its own past.")
        if source.problem:
            raise InputError(source.problem)
        name = source.name if sum(other is source for other, _ in chosen) == 1 else f"{source.name}:{lag}"
        if _COEFFICIENT_NAME.fullmatch(name):
            name += " (driver)"
        driver, its_notes = _driver(name, source, lag, target, horizon)
        drivers.append(driver)
        notes += its_notes
    return tuple(drivers), notes


def _driver(name: str, source: Series, lag: int, target: Series, horizon: int) -> tuple[Driver, list[str]]:
    timeline, n, length = target.timeline, len(target), len(target) + horizon
    values = align(source, timeline.shifted(-lag), length, how="mean").copy()
    known = np.flatnonzero(~np.isnan(values))
    shared = int(np.count_nonzero(known < n))
    if shared < min(_FEWEST_SHARED, n):
        raise InputError(
            f"The driver “{name}” has values for only {shared} of the series' {n:,} periods, which is too few. "
            "Choose another driver or a shorter lag."
        )
    first, stop, notes = int(known[0]), int(known[-1]) + 1, []
    if first > lag:
        notes.append(f"The driver “{name}” starts in {timeline.label(first)}, so earlier periods are not used.")
    if len(known) < stop - first:
        values[first:stop] = interpolated(values[first:stop], timeline.frequency.period)
        notes.append(f"The driver “{name}” has gaps ({stop - first - len(known):,} missing), which were interpolated.")
    spread = np.zeros(length)
    if stop < length:
        forecast = methods.fit(History(values[first:stop], timeline.frequency.period), ModelSpec()).forecast(
            length - stop
        )
        low, high = forecast.band(68.27)
        values[stop:], spread[stop:] = forecast.median, (high - low) / 2
        notes.append(
            f"The driver “{name}” has no values from {timeline.label(stop)}, so they were forecast by automatic "
            "ARIMA. The band includes that uncertainty."
        )
    return Driver(name, values, spread), notes
