"""Trading days, leap years and Easter, as X-13ARIMA-SEATS defines them for monthly and quarterly flows."""

from functools import cache, lru_cache

import numpy as np

from dashboard.days import Dates, count_within, easter_sundays, years_spanned
from dashboard.modelling.arrays import Floats
from dashboard.modelling.history import Calendar, History
from dashboard.modelling.regressors.public_holidays import first_year, holiday_columns
from dashboard.modelling.spec import ModelSpec

WEEKDAY, LEAP_YEAR = "Weekday", "Leap year"
DAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday")
_LONG_RUN = np.datetime64("1600"), np.datetime64("2099")

# Each setting's name, the most periods a year for which it has a meaning, and those periods in words.
CALENDAR_SETTINGS = {
    "trading_days": ("Trading days", 12, "months or longer periods"),
    "leap_year": ("Leap year", 12, "months or longer periods"),
    "easter": ("Easter", np.inf, "dates"),
    "holidays": ("Public holidays", np.inf, "dates"),
}


def asked_for(spec: ModelSpec) -> list[str]:
    return [setting for setting in CALENDAR_SETTINGS if getattr(spec, setting) not in (None, 0, "none")]


def suits(history: History, setting: str) -> bool:
    per_year = history.per_year()
    return per_year is not None and per_year <= CALENDAR_SETTINGS[setting][1]


def calendar_notes(history: History, spec: ModelSpec) -> list[str]:
    unsuited = [CALENDAR_SETTINGS[setting] for setting in asked_for(spec) if not suits(history, setting)]
    notes = [f"“{name}” was left out of the model: it needs a series with {needs}." for name, _, needs in unsuited]
    if spec.holidays and history.calendar and suits(history, "holidays"):
        year = first_year(spec.holidays)
        if history.calendar.dates([history.offset])[0] < np.datetime64(f"{year:04}"):
            notes.append(
                f"The calendar of “{spec.holidays}” begins in {year}, so earlier holidays count as ordinary days."
            )
    return notes


def calendar_columns(history: History, spec: ModelSpec, length: int) -> dict[str, dict[str, Floats]]:
    """For each setting in force, its regressors by name. On logs the leap year has none: see `leap_factor`."""
    settings = [setting for setting in asked_for(spec) if suits(history, setting)]
    if not settings or history.calendar is None:
        return {}
    per_year = history.per_year() or 0
    periods = history.calendar, history.offset, length, per_year
    columns = {}
    if "trading_days" in settings:
        contrasts = _day_contrasts(*periods)
        # Weekdays less 5/2 of the weekend days, so that a whole week counts nothing.
        weekday = contrasts[:5].sum(axis=0) - 2.5 * contrasts[5]
        each = dict(zip(DAY_NAMES, contrasts, strict=True))
        columns["trading_days"] = {WEEKDAY: weekday} if spec.trading_days == "weekday" else each
    if "leap_year" in settings:
        columns["leap_year"] = {} if spec.transform == "log" else {LEAP_YEAR: _leap_days(*periods)}
    if spec.easter:
        columns["easter"] = {f"Easter[{spec.easter}]": _easter(*periods, spec.easter)}
    if spec.holidays:
        columns["holidays"] = holiday_columns(spec.holidays, *_bounds(*periods))
    return columns


def leap_factor(history: History, spec: ModelSpec, length: int) -> Floats:
    """On logs a longer February is taken to be busier in proportion, so its effect is known and not estimated."""
    if not (spec.leap_year and spec.transform == "log" and history.calendar and suits(history, "leap_year")):
        return np.zeros(length)
    periods = history.calendar, history.offset, length, history.per_year() or 0
    starts, stops = _bounds(*periods)
    days = (stops - starts).astype(float)
    return np.log(days / (days - _leap_days(*periods)))


@lru_cache(maxsize=16)
def _bounds(calendar: Calendar, offset: int, length: int, per_year: float) -> tuple[Dates, Dates]:
    """Each period's first day, and the day after its last. An hour or a working day stands for its own day."""
    days = calendar.dates(range(offset, offset + length + 1)).astype("datetime64[D]")
    return days[:-1], days[:-1] + 1 if per_year > 200 else days[1:]


@lru_cache(maxsize=16)
def _day_contrasts(calendar: Calendar, offset: int, length: int, per_year: float) -> Floats:
    """A row for each of Monday to Saturday: how many the period has, less its Sundays."""
    starts, stops = _bounds(calendar, offset, length, per_year)
    counts = np.array([np.busday_count(starts, stops, weekmask=mask) for mask in np.eye(7, dtype=int).tolist()], float)
    return counts[:6] - counts[6]


@lru_cache(maxsize=16)
def _leap_days(calendar: Calendar, offset: int, length: int, per_year: float) -> Floats:
    """The days of February beyond its average of 28.25."""
    starts, stops = _bounds(calendar, offset, length, per_year)
    januaries = (12 * (np.array(years_spanned(starts[0], stops[-1])) - 1970)).astype("datetime64[M]")
    february, march = ((januaries + k).astype("datetime64[D]") for k in (1, 2))
    leap = (march - february).astype(int) == 29
    return count_within(february[leap], starts, stops) - 0.25 * count_within(february, starts, stops)


@lru_cache(maxsize=16)
def _easter(calendar: Calendar, offset: int, length: int, per_year: float, window: int) -> Floats:
    """The share of the days before Easter in each period. Months lose their long-run share, which is seasonal."""
    starts, stops = _bounds(calendar, offset, length, per_year)
    share = count_within(_days_before_easter(starts[0], stops[-1], window), starts, stops) / window
    if per_year > 12:
        return share
    first, beyond = (days.astype("datetime64[M]").astype(int) for days in (starts, stops))
    usual = _usual_share_before(window)
    return share - (beyond // 12 - first // 12 + usual[beyond % 12] - usual[first % 12])


def _days_before_easter(first: np.datetime64, last: np.datetime64, window: int) -> Dates:
    return np.unique(easter_sundays(first, last)[:, None] - np.arange(1, window + 1))


@cache
def _usual_share_before(window: int) -> Floats:
    """For each month, the share of the days before Easter that fall earlier in the year, over five centuries."""
    months = _days_before_easter(*_LONG_RUN, window).astype("datetime64[M]").astype(int) % 12
    return np.array([np.mean(months < month) for month in range(12)])
