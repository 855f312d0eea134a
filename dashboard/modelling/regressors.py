"""The regression part of a model: constant, Fourier terms and drivers, as named columns."""

from dataclasses import dataclass

import numpy as np

from dashboard.errors import InputError
from dashboard.modelling.arrays import Floats
from dashboard.modelling.history import Driver, History
from dashboard.modelling.spec import ModelSpec

_HOURS_A_WEEK, _HOURS_A_YEAR = 168, 8766


@dataclass(frozen=True, eq=False)
class Regressor:
    name: str
    kind: str
    values: Floats


def regressors(history: History, spec: ModelSpec, differences: int, length: int) -> list[Regressor]:
    """Columns for the first `length` positions, which may run past the history.

    Where one repeats another, the earlier is the one that a fit keeps.
    """
    time = history.offset + np.arange(1.0, length + 1)
    columns = []
    if spec.constant:
        columns.append(Regressor("drift" if differences else "mean", "constant", time**differences))
    columns += fourier_terms(time, fourier_cycle(history), spec.fourier or 0)
    return columns + [_driver_column(driver, history, length) for driver in history.drivers]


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
            f"A cycle of {cycle:g} periods has room for {int(cycle // 2)} pairs of Fourier terms, not {pairs}. "
            "Use fewer, or set the seasonal period."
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
