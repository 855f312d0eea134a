"""Public holidays of a country or a part of one, from the `holidays` package."""

from collections import defaultdict
from functools import lru_cache

import holidays
import numpy as np

from dashboard.days import Dates, count_within, years_spanned
from dashboard.errors import InputError
from dashboard.modelling.arrays import Floats

ALL_HOLIDAYS = "Public holidays"


def holiday_columns(region: str, starts: Dates, stops: Dates) -> dict[str, Floats]:
    """The number of holidays in each period: of all of them together, then of each one that occurs."""
    named = holiday_days(region, starts[0], stops[-1])
    counts = {name: count_within(days, starts, stops) for name, days in named.items()}
    together = {ALL_HOLIDAYS: count_within(days_off(named), starts, stops)}
    return together | {name: count for name, count in counts.items() if count.any()}


def days_off(named: dict[str, Dates]) -> Dates:
    return np.unique(np.concatenate([np.array([], "datetime64[D]"), *named.values()]))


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


def holiday_days(region: str, first: np.datetime64, last: np.datetime64) -> dict[str, Dates]:
    """The days of each holiday, in the years from one date to another."""
    return _holidays(region, years_spanned(first, last))


@lru_cache(maxsize=128)  # room for all the calendars that a suggestion tries, or each would push out the next
def _holidays(region: str, years: range) -> dict[str, Dates]:
    """The days of each holiday. A day off in lieu counts as the holiday itself."""
    try:
        country, part = _place(region)
        # Names follow the machine's language unless one is set.
        known = holidays.country_holidays(country, part or None)
        language = "en_US" if "en_US" in known.supported_languages else known.default_language
        table = holidays.country_holidays(country, part or None, years=years, language=language)
    except NotImplementedError as error:
        raise InputError(
            f"There is no holiday calendar for “{region}”. Give a country's two-letter code, such as US, or add a "
            "part of it, such as GB-SCT."
        ) from error
    days = defaultdict(list)
    for day in sorted(table):
        days[table.get_list(day)[0].split(" (")[0]].append(day)
    return {name: np.array(dates, dtype="datetime64[D]") for name, dates in days.items()}
