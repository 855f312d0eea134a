"""Periods in which a business is closed: nights, Sundays, an off-season, 25 December. They are forecast as zero."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from dashboard.days import Dates, easter_sundays, month_and_day, weekdays, years_of
from dashboard.errors import InputError
from dashboard.modelling.arrays import Flags, Floats, Ints
from dashboard.modelling.description.rhythm import days_of, rhythm_of
from dashboard.modelling.description.sparsity import closed_slots, is_sparse
from dashboard.modelling.findings.kinds.bounds import whole_span
from dashboard.modelling.history import History
from dashboard.modelling.regressors.public_holidays import holiday_days
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.treatment import Finding, Side
from dashboard.modelling.words import MONTH_NAMES, counted, listed

_DAYS = ("Mondays", "Tuesdays", "Wednesdays", "Thursdays", "Fridays", "Saturdays", "Sundays")
_FEASTS = {-2: "Good Friday", 0: "Easter Sunday", 1: "Easter Monday", 39: "Ascension Day", 50: "Whit Monday"}
_LATEST_YEARS, _MOST_NAMED, _SELDOM_ZERO = 3, 4, 0.1


@dataclass(frozen=True, eq=False, kw_only=True)
class Closed(Finding):
    """`slots` are by calendar position modulo their number, and `dates` like 1225. `feasts` are days after Easter."""

    kind, title = "closed", "Closed periods"
    on = Side("They are forecast as zero.", "With them closed", "Forecast them as zero")
    off = Side("The model takes them for ordinary periods.", "With them as ordinary periods", "They are not closed")
    slight = True

    slots: Flags
    dates: tuple[int, ...] = ()
    feasts: tuple[int, ...] = ()
    holidays: tuple[str, ...] = ()
    region: str | None = None

    def prepare(self, history: History) -> History:
        """An off-season stays, since a method of months learns its season from it."""
        if rhythm_of(history) is None:
            return history
        return history.with_values(np.where(self._closed(history, len(history)), np.nan, history.values))

    def factors(self, history: History, horizon: int) -> Floats:
        return np.where(self._closed(history, len(history) + horizon)[-horizon:], 0.0, 1.0)

    def _closed(self, history: History, length: int) -> Flags:
        closed = self.slots[(history.offset + np.arange(length)) % len(self.slots)]
        if not (self.dates or self.feasts or self.holidays):
            return closed
        days = days_of(history, length)
        named = holiday_days(self.region, days[0], days[-1]) if self.region else {}
        for name in set(self.holidays) & set(named):
            closed = closed | np.isin(days, named[name])
        return closed | np.isin(month_and_day(days), self.dates) | np.isin(_after_easter(days), self.feasts)


def closed(history: History, spec: ModelSpec) -> list[Finding]:
    if history.known.min() != 0 or not history.known.any():
        return []
    slots, rhythm = closed_slots(history), rhythm_of(history)
    usually = ~slots[(history.offset + np.arange(len(history))) % len(slots)] & ~np.isnan(history.values)
    words = [_slot_words(history, slots)] if slots.any() else []
    finding = Closed(**whole_span(history), seen="", slots=slots)
    if rhythm and rhythm.week > 1 and not is_sparse(history):
        days, which = np.unique(days_of(history, len(history))[usually], return_inverse=True)
        shut = np.bincount(which, history.values[usually] != 0) == 0
        if shut.any() and shut.mean() < _SELDOM_ZERO:
            dates, feasts = _always(month_and_day(days), shut), set(_always(_after_easter(days), shut)) & set(_FEASTS)
            names = _closed_holidays(days, shut, spec.holidays)
            finding = replace(finding, dates=dates, feasts=tuple(feasts), holidays=names, region=spec.holidays)
            others = names or [
                *(f"{date % 100} {MONTH_NAMES[date // 100 - 1]}" for date in dates),
                *(_FEASTS[k] for k in sorted(feasts)),
            ]
            if others:
                words.append(f"on {_some(others)}")
    return [replace(finding, seen=f"The series is always zero {listed(words)}.")] if words else []


def _always(keys: Ints, shut: Flags) -> tuple[int, ...]:
    """Those that were zero on each of their latest turns, of which there were at least two."""
    turns = {int(key): shut[keys == key][-_LATEST_YEARS:] for key in np.unique(keys[shut])}
    return tuple(key for key, latest in turns.items() if len(latest) > 1 and latest.all())


def _closed_holidays(days: Dates, shut: Flags, region: str | None) -> tuple[str, ...]:
    """One sighting is enough for a holiday of the user's own calendar."""
    try:
        named = holiday_days(region, days[0], days[-1]) if region else {}
    except InputError:  # the method says so
        return ()
    turns = {name: shut[np.isin(days, dates)][-_LATEST_YEARS:] for name, dates in named.items()}
    return tuple(name for name, latest in turns.items() if len(latest) and latest.all())


def _after_easter(days: Dates) -> Ints:
    return (days - easter_sundays(days[0], days[-1])[years_of(days) - years_of(days[0])]).astype(np.int64)


def _some(names: Sequence[str]) -> str:
    more = len(names) - _MOST_NAMED
    return listed([*names[:_MOST_NAMED], counted(more, "other day")] if more > 1 else names)


def _slot_words(history: History, slots: Flags) -> str:
    rhythm, cycle = rhythm_of(history), len(slots)
    shut = slots[(history.offset + np.arange(cycle)) % cycle]
    if rhythm is None or rhythm.week == 1:
        if history.per_year() != 12 or cycle != 12:
            return f"in {shut.sum()} of every {cycle} periods"
        months = sorted(month_and_day(days_of(history, 12))[shut] // 100)
        return f"in {listed([MONTH_NAMES[month - 1] for month in months])}"
    weekday = weekdays(days_of(history, cycle))
    whole = [day for day in np.unique(weekday).tolist() if shut[weekday == day].all()]
    parts = [f"on {listed([_DAYS[day] for day in whole])}"] if whole else []
    if (shut & ~np.isin(weekday, whole)).any():
        parts.append("outside its opening hours")
    return " and ".join(parts)
