"""The cycles that a weekly or finer series can have: the day, the week and the year."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from dashboard.days import Dates, weekdays, years_of
from dashboard.modelling.arrays import Floats, Ints, known_median
from dashboard.modelling.history import Calendar, History

_WEEKS_A_YEAR, _NEIGHBOURS = 365.25 / 7, 3


@dataclass(frozen=True)
class Rhythm:
    """The periods in a day and in a week. Each is 1 where periods are that long or longer."""

    day: int
    week: int

    @property
    def year(self) -> float:
        return self.week * _WEEKS_A_YEAR

    @property
    def shortest(self) -> int:
        return self.day if self.day > 1 else self.week

    @property
    def reach(self) -> int:
        """How far ahead such a series is usually forecast: two days, four weeks or a quarter."""
        return 2 * self.day if self.day > 1 else 4 * self.week if self.week > 1 else 13


def rhythm_of(history: History) -> Rhythm | None:
    """None for months and longer, and for a spacing that does not fit into a week."""
    week = (history.per_year() or 0) / _WEEKS_A_YEAR
    if week < 0.9 or abs(week - round(week)) > 0.02 * week**0.5:
        return None
    return Rhythm(max(round(week) // 7, 1), round(week)) if round(week) < 8 or round(week) % 7 == 0 else None


def days_of(history: History, length: int) -> Dates:
    """The date of each of the first `length` positions, which may run past the history."""
    assert history.calendar is not None
    return _days(history.calendar, history.offset, length)


@lru_cache(maxsize=16)
def _days(calendar: Calendar, offset: int, length: int) -> Dates:
    return calendar.dates(range(offset, offset + length)).astype("datetime64[D]")


def places_in_the_year(days: Dates, *, weekly: bool) -> tuple[Ints, Ints]:
    """Each date's year, and its ISO week or its day from 0. Week 53 counts as 52, and 29 February as the 28th."""
    if weekly:
        days = days + (3 - weekdays(days))  # a week belongs to the year of its Thursday
    years, place = years_of(days), (days - days.astype("datetime64[Y]")).astype(np.int64)
    if weekly:
        return years, np.minimum(place // 7, 51)
    leap = (years % 4 == 0) & ((years % 100 != 0) | (years % 400 == 0))
    return years, place - (leap & (place >= 59))


def neighbours(values: Floats, step: int) -> Floats:
    """The median of the values up to three steps either way, not counting the value itself."""
    padded = np.pad(values, _NEIGHBOURS * step, constant_values=np.nan)
    shifts = [k for k in range(2 * _NEIGHBOURS + 1) if k != _NEIGHBOURS]
    return known_median(np.array([padded[k * step : k * step + len(values)] for k in shifts]))
