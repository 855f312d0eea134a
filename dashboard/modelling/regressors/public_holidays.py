"""Public holidays of a country or a part of one, from the `holidays` package."""

from collections import defaultdict
from functools import lru_cache

import holidays
import numpy as np
from numpy.typing import NDArray

from dashboard.errors import InputError
from dashboard.modelling.arrays import Floats

ALL_HOLIDAYS = "Public holidays"


def holiday_columns(region: str, starts: NDArray[np.datetime64], stops: NDArray[np.datetime64]) -> dict[str, Floats]:
    """The number of holidays in each period: of all of them together, then of each one that occurs."""
    named = holiday_days(region, starts[0], stops[-1])
    together = {ALL_HOLIDAYS: np.unique(np.concatenate([np.array([], "datetime64[D]"), *named.values()]))}
    counts = {
        name: np.searchsorted(days, stops) - np.searchsorted(days, starts) for name, days in (together | named).items()
    }
    return {name: count.astype(float) for name, count in counts.items() if name == ALL_HOLIDAYS or count.any()}


def first_year(region: str) -> int:
    """Before it, the calendar is empty."""
    holiday_days(region, np.datetime64("2020"), np.datetime64("2020"))  # refuses an unknown region
    return int(holidays.country_holidays(_place(region)[0]).start_year)


def _place(region: str) -> tuple[str, str]:
    """Codes are kept in capitals, but some parts have names, as in DE-Augsburg."""
    country, _, part = region.partition("-")
    known = holidays.country_holidays(country)
    names = {name.upper(): name for name in (*known.subdivisions, *known.subdivisions_aliases)}
    return country, names.get(part, part)


def holiday_days(region: str, first: np.datetime64, last: np.datetime64) -> dict[str, NDArray[np.datetime64]]:
    """The days of each holiday, in the years from one date to another."""
    return _holidays(region, *(int(day.astype("datetime64[Y]").astype(int)) + 1970 for day in (first, last)))


@lru_cache(maxsize=128)  # room for all the calendars that a suggestion tries, or each would push out the next
def _holidays(region: str, first: int, last: int) -> dict[str, NDArray[np.datetime64]]:
    """The days of each holiday. A day off in lieu counts as the holiday itself."""
    try:
        country, part = _place(region)
        # Names follow the machine's language unless one is set.
        known = holidays.country_holidays(country, part or None)
        language = "en_US" if "en_US" in known.supported_languages else known.default_language
        table = holidays.country_holidays(country, part or None, years=range(first, last + 1), language=language)
    except NotImplementedError as error:
        raise InputError(
            f"There is no holiday calendar for “{region}”. Give a country's two-letter code, such as US, or add a "
            "part of it, such as GB-SCT."
        ) from error
    days = defaultdict(list)
    for day in sorted(table):
        days[table.get_list(day)[0].split(" (")[0]].append(day)
    return {name: np.array(dates, dtype="datetime64[D]") for name, dates in days.items()}
