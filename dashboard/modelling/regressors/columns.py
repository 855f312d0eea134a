"""The regression part of a model: constant, Fourier terms, calendar effects, events and drivers, as named columns."""

from collections.abc import Collection
from dataclasses import dataclass
from math import factorial

import numpy as np

from dashboard.errors import InputError
from dashboard.modelling.arrays import Floats
from dashboard.modelling.history import Driver, History
from dashboard.modelling.regressors.calendar import calendar_columns
from dashboard.modelling.regressors.events import event_column, placed
from dashboard.modelling.regressors.public_holidays import ALL_HOLIDAYS
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.words import counted

KINDS = frozenset({"constant", "fourier", "calendar", "driver", "event"})
_HOURS_A_WEEK, _HOURS_A_YEAR = 168, 8766


@dataclass(frozen=True, eq=False)
class Regressor:
    name: str
    kind: str
    values: Floats


def regressors(
    history: History, spec: ModelSpec, differences: int, length: int, fitted: Collection[str] | None = None
) -> list[Regressor]:
    """Columns for the first `length` positions, which may run past the history.

    Where one repeats another, the earlier is the one that a fit keeps. `fitted` names the columns of a model
    that is already estimated.
    """
    time = history.offset + np.arange(1.0, length + 1)
    columns = []
    if spec.constant:
        columns.append(Regressor(constant_name(differences), "constant", _trend(time, differences, history, spec)))
    columns += fourier_terms(time, fourier_cycle(history), spec.fourier or 0)
    for setting, named in calendar_columns(history, spec, length).items():
        if setting == "holidays":
            pooled = _holidays_pooled(history, named) if fitted is None else ALL_HOLIDAYS in fitted
            named = {name: values for name, values in named.items() if (name == ALL_HOLIDAYS) == pooled}
        columns += [Regressor(name, "calendar", values) for name, values in named.items()]
    columns += [_driver_column(driver, history, length) for driver in history.drivers]
    events = placed(history, spec.event)
    return columns + [Regressor(event.term, "event", event_column(event, history, length)) for event in events]


def constant_name(differences: int) -> str:
    return ("mean", "drift", "constant")[min(differences, 2)]


def _trend(time: Floats, differences: int, history: History, spec: ModelSpec) -> Floats:
    """A drift is per period. After more differences, the coefficient is the mean of the differenced series."""
    seasons = history.period ** (spec.seasonal or (0, 0, 0))[1]
    return time**differences / (factorial(differences) * seasons if differences > 1 else 1)


def _holidays_pooled(history: History, named: dict[str, Floats]) -> bool:
    """Each holiday gets its own coefficient only where days can be told apart, and each has come round twice."""
    per_year = history.per_year() or 0
    return per_year < 200 or len(history) < 2 * per_year or len(named) == 1


def fourier_cycle(history: History) -> float:
    """The cycle that Fourier terms follow: the season, or for daily and hourly data the longer one around it."""
    per_year = history.per_year()
    if per_year is None:
        return history.period
    if per_year == _HOURS_A_YEAR and history.period <= 24:
        return _HOURS_A_WEEK
    # A year is not a whole number of weeks or days, and a rounded cycle would drift against the calendar.
    if abs(history.period - per_year) < 1.5 or (per_year > 200 and history.period <= 7):
        return per_year
    return history.period


def fourier_terms(time: Floats, cycle: float, pairs: int) -> list[Regressor]:
    if 2 * pairs > cycle:
        raise InputError(
            f"A cycle of {cycle:g} periods has room for {counted(int(cycle // 2), 'pair')} of Fourier terms, "
            f"not {pairs}. Use fewer, or set the seasonal period."
        )
    terms = []
    for k in range(1, pairs + 1):
        angle = 2 * np.pi * k * time / cycle
        if 2 * k < cycle:  # at half the cycle the sine is zero throughout
            terms.append(Regressor(f"sin{k}", "fourier", np.sin(angle)))
        terms.append(Regressor(f"cos{k}", "fourier", np.cos(angle)))
    return terms


def _driver_column(driver: Driver, history: History, length: int) -> Regressor:
    values = np.full(length, np.nan)
    values[: len(driver.values)] = driver.values[:length]
    unknown = np.flatnonzero(np.isnan(values[len(history) :]))
    if len(unknown):
        raise InputError(
            f"The driver “{driver.name}” has no value for {history.label(len(history) + int(unknown[0]))}. "
            "Add its future values below the end of the series, or shorten the horizon."
        )
    return Regressor(driver.name, "driver", values)
