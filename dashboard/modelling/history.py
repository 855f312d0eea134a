"""What a method is given: the values so far, their calendar and season, and any drivers."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Protocol, TypeVar

import numpy as np

from dashboard.days import Dates
from dashboard.errors import InputError
from dashboard.modelling.arrays import Floats, filled_around, known_means
from dashboard.modelling.lesson import Lesson, Stop

Result = TypeVar("Result")


class Calendar(Protocol):
    """Dates for positions, within the data or beyond it."""

    @property
    def dated(self) -> bool: ...
    def dates(self, positions: Iterable[int]) -> Dates: ...
    def iso(self, positions: Iterable[int]) -> list[str]: ...
    def label(self, position: int) -> str: ...
    def locate(self, text: str, *, end: bool = False) -> int: ...
    def __hash__(self) -> int: ...


@dataclass(frozen=True, eq=False)
class Driver:
    """An outside variable, already lagged, on the series' positions and running on into the future.

    `spread` is the standard deviation of values that are themselves forecasts, and zero for known ones. `memory` is
    the psi weights of that forecast: one array, shared by every `lag` of the same series.
    """

    name: str
    values: Floats
    spread: Floats | None = None
    memory: Floats | None = None
    lag: int = 0


@dataclass(frozen=True, eq=False)
class History:
    """Values with NaN in gaps. `offset` is the calendar position of the first, so a window keeps its dates.

    `name` is the series' own, which may say what kind of quantity it is. `lesson` and `stop` are what the rest of its
    data set shows as of its end.
    """

    values: Floats
    period: int = 1
    calendar: Calendar | None = None
    drivers: tuple[Driver, ...] = ()
    offset: int = 0
    name: str = ""
    lesson: Lesson | None = None
    stop: Stop | None = None

    def __len__(self) -> int:
        return len(self.values)

    @property
    def end(self) -> int:
        """The calendar position of the first period to forecast."""
        return self.offset + len(self)

    @property
    def known(self) -> Floats:
        return self.values[~np.isnan(self.values)]

    def label(self, position: int) -> str:
        if self.calendar is None or not self.calendar.dated:
            return f"period {self.offset + position + 1}"
        return self.calendar.label(self.offset + position)

    def stretch_label(self, first: int, last: int) -> str:
        return " to ".join(self.label(position) for position in sorted({first, last}))

    def iso(self, position: int) -> str:
        """The date that `locate` reads back; the period's number where there are no dates."""
        if self.calendar is None:
            return str(self.offset + position + 1)
        return self.calendar.iso([self.offset + position])[0]

    def locate(self, text: str, *, end: bool = False) -> int:
        """The position of a typed date, which may lie outside the history."""
        return _locate(self.calendar, text, end) - self.offset

    def window(self, start: int, stop: int) -> "History":
        """The values from `start` up to `stop`. Drivers keep their later values, which a forecast needs.

        What is known as of the end does not go with an earlier one, so no backtest can learn from later values.
        """
        drivers = tuple(
            replace(one, values=one.values[start:], spread=None if one.spread is None else one.spread[start:])
            for one in self.drivers
        )
        known = self if stop >= len(self) else replace(self, lesson=None, stop=None)
        return replace(known, values=self.values[start:stop], drivers=drivers, offset=self.offset + start)

    def with_values(self, values: Floats) -> "History":
        return replace(self, values=values)

    def per_year(self) -> float | None:
        """Periods in an average year (52.18 for weeks), or None without dates."""
        if self.calendar is None or not self.calendar.dated:
            return None
        return _per_year(self.calendar)


# A search asks its calendar the same few questions for every model that it tries.
@lru_cache(maxsize=64)
def _per_year(calendar: Calendar) -> float:
    first, last = calendar.dates([0, 480])
    count = float(480 * 365.25 / ((last - first) / np.timedelta64(1, "D")))
    return float(round(count)) if abs(count - round(count)) < 0.01 else count


@lru_cache(maxsize=1024)
def _locate(calendar: Calendar | None, text: str, end: bool) -> int:
    if calendar is not None:
        return calendar.locate(text, end=end)
    if not text.isdecimal():
        raise InputError(f"“{text}” is not a period of this series, which has no dates. Give the period's number.")
    return int(text) - 1


def cached_by_value(function: Callable[..., Result]) -> Callable[..., Result]:
    """Remember a function of a history and hashable arguments. A history that has drivers is not remembered."""

    @lru_cache(maxsize=128)
    def cached(values: bytes, period: int, calendar: Calendar | None, offset: int, *others: Hashable) -> Result:
        return function(History(np.frombuffer(values).copy(), period, calendar, offset=offset), *others)

    def call(history: History, *others: Hashable) -> Result:
        if history.drivers:
            return function(history, *others)
        return cached(history.values.astype(float).tobytes(), history.period, history.calendar, history.offset, *others)

    return call


def filled_in(values: Floats, period: int) -> Floats:
    """`interpolated` for values in their own units, where a season must not take a positive series to zero or below."""
    filled, lowest = interpolated(values, period), np.nanmin(values)
    too_low = (filled <= 0) if lowest > 0 else (filled < 0)
    return np.where(too_low, interpolated(values), filled) if lowest >= 0 else filled


def interpolated(values: Floats, period: int = 1) -> Floats:
    """Gaps bridged by straight lines, around the average season where there is one, for tools that need no gaps."""
    known = ~np.isnan(values)
    if known.all():
        return values
    time = np.arange(len(values))
    filled = np.interp(time, time[known], values[known])
    if period < 2 or known.sum() < 2 * period:
        return filled
    padded = np.pad(filled, (period // 2, (period - 1) // 2), mode="edge")
    swing = values - np.convolve(padded, np.full(period, 1 / period), "valid")
    season = filled_around(known_means(time % period, swing, period))[time % period]
    return np.where(known, values, np.interp(time, time[known], (values - season)[known]) + season)
