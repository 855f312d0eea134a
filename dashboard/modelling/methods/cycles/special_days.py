"""Public holidays with the days around them, and Easter, measured against the same time in neighbouring weeks."""

from dataclasses import dataclass

import numpy as np

from dashboard.days import Dates, count_within, easter_sundays, weekdays
from dashboard.modelling.arrays import Floats, known_means
from dashboard.modelling.description.rhythm import Rhythm, days_of, neighbours
from dashboard.modelling.history import History
from dashboard.modelling.regressors.public_holidays import days_off, holiday_days

HOLIDAY, LIKE_A_SUNDAY = "A public holiday", "A holiday's likeness to a Sunday"
_EASTER_DAYS, _EASTER_WEEKS = range(-7, 3), range(-2, 2)
# Ridge penalties, in occurrences of the holiday. Each holiday's own effect is shrunk towards the common one.
_OWN_PENALTY, _COMMON_PENALTY = 1.0, 0.1
_LIKENESS = (-0.5, 1.5)
_CRITICAL, _CRITICAL_IF_SEEN_ONCE = 3.0, 5.0


@dataclass(frozen=True, eq=False)
class SpecialDays:
    """`sundays` is how each period of the week would change if its day were a Sunday."""

    region: str | None
    rhythm: Rhythm
    sundays: Floats
    slopes: dict[str, float]

    def at(self, history: History, length: int) -> Floats:
        if not self.slopes:
            return np.zeros(length)
        columns = _columns(history, length, self.rhythm, self.region, self.sundays)
        columns |= _easter(history, length, self.rhythm)
        return sum((self.slopes[name] * one for name, one in columns.items() if name in self.slopes), np.zeros(length))


def special_days(history: History, values: Floats, rhythm: Rhythm, region: str | None) -> SpecialDays:
    """`values` are the history's on the model's scale. Easter is taken only where every year shows it."""
    n = len(history)
    sundays = _as_a_sunday(history, values, rhythm)
    columns, feast = _columns(history, n, rhythm, region, sundays), _easter(history, n, rhythm)
    holidays = [one for name, one in columns.items() if "Day " not in name]
    masked = np.any([*holidays, *feast.values()], axis=0)
    residuals = values - neighbours(np.where(masked & (rhythm.week > 1), np.nan, values), rhythm.week)
    usable = ~np.isnan(residuals)
    slopes = _ridge(
        {name: one[usable] for name, one in columns.items() if one[usable].any()}, residuals[usable], rhythm
    )
    if LIKE_A_SUNDAY in slopes:  # seen only on a day that is much like a Sunday, its estimate can be of any size
        slopes[LIKE_A_SUNDAY] = float(np.clip(slopes[LIKE_A_SUNDAY], *_LIKENESS))
    left = residuals - sum((slope * columns[name] for name, slope in slopes.items()), np.zeros(n))
    sigma = 1.48 * float(np.median(np.abs(left[usable]))) if usable.any() else 0.0
    for name, column in feast.items():
        sizes = left[(column > 0) & usable]
        years = len(sizes) / rhythm.day
        if years < 1:
            continue
        size, critical = float(np.median(sizes)), _CRITICAL if years >= 1.5 else _CRITICAL_IF_SEEN_ONCE
        if abs(size) * np.sqrt(years) > critical * max(sigma, float(sizes.std())):
            slopes[name] = size
    return SpecialDays(region, rhythm, sundays, slopes)


def _ridge(columns: dict[str, Floats], target: Floats, rhythm: Rhythm) -> dict[str, float]:
    if not columns:
        return {}
    rows = np.array(list(columns.values()))
    common = np.array([name in (HOLIDAY, LIKE_A_SUNDAY) for name in columns])
    sizes = np.array([np.mean(row[row != 0] ** 2) for row in rows])
    penalties = rhythm.day * sizes * np.where(common, _COMMON_PENALTY, _OWN_PENALTY)
    return dict(zip(columns, np.linalg.solve(rows @ rows.T + np.diag(penalties), rows @ target).tolist(), strict=True))


def _as_a_sunday(history: History, values: Floats, rhythm: Rhythm) -> Floats:
    """By position on the calendar, modulo the week. Zero where there is no Sunday to go by."""
    week, day = rhythm.week, rhythm.day
    recent = np.arange(max(len(values) - 104 * week, 0), len(values))
    usual = known_means((history.offset + recent) % week, values[recent], week)
    if week != 7 * day:
        return np.zeros(week)
    weekday = np.empty(week, dtype=np.int64)
    weekday[(history.offset + np.arange(week)) % week] = weekdays(days_of(history, week))
    return np.nan_to_num(usual[(np.arange(week) + (6 - weekday) * day) % week] - usual)


def _columns(history: History, length: int, rhythm: Rhythm, region: str | None, sundays: Floats) -> dict[str, Floats]:
    if not region:
        return {}
    days = days_of(history, length)
    named = holiday_days(region, days[0] - 14, days[-1] + 14)
    if rhythm.week == 1:  # a week's date may be its first day or its last, so the weeks either side have a say
        sides = {"the week before ": 7, "": 0, "the week after ": -7}
        return {
            f"{side}{name}": _within(dates, days + lead, 7)
            for name, dates in named.items()
            for side, lead in sides.items()
        }
    every = days_off(named)
    off, weekday = np.isin(days, every), weekdays(days)
    before, after = (np.isin(days + lead, every) & ~off & (weekday < 5) for lead in (1, -1))
    columns = {
        HOLIDAY: off,
        LIKE_A_SUNDAY: off * sundays[(history.offset + np.arange(length)) % rhythm.week],
        "Day before a holiday": before,
        "Day after a holiday": after,
        "Day between a holiday and a weekend": (before & (weekday == 0)) | (after & (weekday == 4)),
    }
    return {name: 1.0 * one for name, one in (columns | {name: np.isin(days, named[name]) for name in named}).items()}


def _within(dates: Dates, starts: Dates, span: int) -> Floats:
    return np.minimum(count_within(dates, starts, starts + span), 1)


def _easter(history: History, length: int, rhythm: Rhythm) -> dict[str, Floats]:
    days = days_of(history, length)
    feasts = easter_sundays(days[0], days[-1])
    if rhythm.week == 1:
        return {f"Easter{k:+} weeks": _within(feasts + 7 * k, days, 7) for k in _EASTER_WEEKS}
    return {f"Easter{k:+} days": _within(feasts + k, days, 1) for k in _EASTER_DAYS}
