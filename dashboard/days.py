"""Arithmetic on arrays of dates, which both the reader and the models need."""

import numpy as np
from dateutil.easter import easter
from numpy.typing import NDArray

Dates = NDArray[np.datetime64]


def years_of(moments: Dates | np.datetime64) -> NDArray[np.int64]:
    return np.asarray(moments).astype("datetime64[Y]").astype(np.int64) + 1970


def years_spanned(first: np.datetime64, last: np.datetime64) -> range:
    return range(int(years_of(first)), int(years_of(last)) + 1)


def weekdays(moments: Dates) -> NDArray[np.int64]:
    """From 0 for Monday."""
    return (moments.astype("datetime64[D]").astype(np.int64) + 3) % 7


def month_and_day(days: Dates) -> NDArray[np.int64]:
    """As 1225 for 25 December."""
    months = days.astype("datetime64[M]")
    return 100 * (months.astype(np.int64) % 12 + 1) + (days - months).astype(np.int64) + 1


def easter_sundays(first: np.datetime64, last: np.datetime64) -> Dates:
    """One for each year from that of the first date to that of the last."""
    years = np.clip(years_spanned(first, last), 1, 9999)  # the years that Python's dates can hold
    return np.array([easter(year) for year in years.tolist()], dtype="datetime64[D]")


def count_within(days: Dates, starts: Dates, stops: Dates) -> NDArray[np.float64]:
    """How many of the sorted `days` lie in each period, from its start up to its stop."""
    return (np.searchsorted(days, stops) - np.searchsorted(days, starts)).astype(float)
