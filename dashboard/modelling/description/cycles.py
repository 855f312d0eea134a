"""The average shape of the day, the week and the year, as a series itself shows them."""

from dataclasses import dataclass

import numpy as np

from dashboard.days import weekdays
from dashboard.modelling.arrays import Floats, known_means
from dashboard.modelling.description.rhythm import days_of, places_in_the_year, rhythm_of
from dashboard.modelling.history import History

_LATEST_WEEKS, _LATEST_YEARS = 52, 6


@dataclass(frozen=True, eq=False)
class Cycles:
    """`week` has a row for each weekday from Monday, and a column for each hour, or just one. `years` are by ISO week.

    All are means of the values, and NaN where there is none.
    """

    week: Floats
    years: dict[int, Floats]


def cycles(history: History) -> Cycles | None:
    """None unless periods are days or shorter, and cover two weeks."""
    rhythm = rhythm_of(history)
    if rhythm is None or rhythm.week == 1 or len(history) < 2 * rhythm.week or history.calendar is None:
        return None
    days, values = days_of(history, len(history)), history.values
    columns, recent = min(rhythm.day, 24), slice(-_LATEST_WEEKS * rhythm.week, None)
    seconds = (history.calendar.dates(range(history.offset, history.end)) - days).astype("timedelta64[s]").astype(int)
    slots = weekdays(days) * columns + seconds * columns // 86400
    week = known_means(slots[recent], values[recent], 7 * columns).reshape(7, columns)
    years, places = places_in_the_year(days, weekly=True)
    # Part of a week would show its weekdays, and not the time of year.
    whole = np.ones(len(days), dtype=bool)
    for end in (0, -1):
        own = (years == years[end]) & (places == places[end])
        whole &= ~own | (own.sum() >= rhythm.week)
    latest = np.unique(years[whole])[-_LATEST_YEARS:].tolist() if len(history) >= rhythm.year / 2 else []
    return Cycles(
        week,
        {year: known_means(places[whole & (years == year)], values[whole & (years == year)], 52) for year in latest},
    )
