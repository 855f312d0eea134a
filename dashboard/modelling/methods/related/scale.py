"""The scale and the seasons on which related series are compared."""

import numpy as np

from dashboard.days import weekdays
from dashboard.modelling.arrays import Floats, Ints
from dashboard.modelling.description.rhythm import days_of, places_in_the_year
from dashboard.modelling.history import History

_BY_MONTHS, _BY_WEEKS, _BY_DAYS = (2, 3, 4, 6, 12), (13, 26, 52), (5, 6, 7)
_LEAST_SHARE = 0.02


def cycle_to_borrow(history: History) -> int | None:
    """The year, from weekly to half-yearly data, or the week in daily data. A period of the user's own is theirs."""
    per_year, period = history.per_year() or 0, history.period
    yearly = period in (*_BY_MONTHS, *_BY_WEEKS) and abs(per_year - period) < 0.5
    return period if yearly or (period in _BY_DAYS and abs(per_year / period - 52.18) < 0.5) else None


def is_daily(history: History) -> bool:
    return (history.per_year() or 0) > 200


def season_count(history: History) -> int:
    return 7 if is_daily(history) else history.period


def seasons_of(history: History, length: int) -> Ints:
    """By the calendar, so that series agree wherever they start: the month, the ISO week or the weekday."""
    days = days_of(history, length)
    if is_daily(history):
        return weekdays(days)
    if history.period in _BY_WEEKS:
        return places_in_the_year(days, weekly=True)[1] * history.period // 52
    return days.astype("datetime64[M]").astype(np.int64) % 12 * history.period // 12


def floors_of(values: Floats) -> Floats:
    """What is added to each row before its logs are taken: nothing, or its mean if it has zeros."""
    known = np.count_nonzero(~np.isnan(values), axis=-1)
    means = np.nansum(values, axis=-1) / np.maximum(known, 1)
    return np.where((values == 0).any(axis=-1), means, 0.0)


def with_a_floor(effects: Floats) -> Floats:
    """Effects on logs, as they show on the logs of the values plus their mean."""
    return np.log((np.exp(effects) + 1) / 2)


def without_a_floor(effects: Floats) -> Floats:
    return np.log(np.maximum(2 * np.exp(effects) - 1, _LEAST_SHARE))
