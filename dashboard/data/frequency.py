"""The spacings that a series can have, with the defaults that suit each."""

import re
from dataclasses import dataclass
from typing import Literal

Unit = Literal["month", "day", "business-day", "hour", "minute", "index"]
_UNIT_DAYS = {"month": 365.25 / 12, "day": 1, "business-day": 1, "hour": 1 / 24, "minute": 1 / 1440, "index": 1}


@dataclass(frozen=True)
class Frequency:
    """One period is `step` units long; `period` of them make the usual seasonal cycle."""

    name: str
    unit: Unit
    step: int
    period: int
    horizon: int
    noun: str

    @property
    def days(self) -> float:
        """The usual length of a period."""
        return _UNIT_DAYS[self.unit] * self.step

    @property
    def within_a_day(self) -> bool:
        return self.unit in ("hour", "minute")

    def count(self, periods: int) -> str:
        """Say a number of periods in words: "12 months"."""
        return f"{periods:,} {self.noun}{'' if periods == 1 else 's'}"


ANNUAL = Frequency("annual", "month", 12, period=1, horizon=5, noun="year")
HALF_YEARLY = Frequency("half-yearly", "month", 6, period=2, horizon=4, noun="half-year")
QUARTERLY = Frequency("quarterly", "month", 3, period=4, horizon=8, noun="quarter")
MONTHLY = Frequency("monthly", "month", 1, period=12, horizon=12, noun="month")
FOUR_WEEKLY = Frequency("four-weekly", "day", 28, period=13, horizon=13, noun="four-week period")
FORTNIGHTLY = Frequency("fortnightly", "day", 14, period=26, horizon=13, noun="fortnight")
WEEKLY = Frequency("weekly", "day", 7, period=52, horizon=13, noun="week")
DAILY = Frequency("daily", "day", 1, period=7, horizon=28, noun="day")
SIX_DAY = Frequency("six-day-week", "business-day", 1, period=6, horizon=24, noun="working day")
BUSINESS_DAILY = Frequency("business-daily", "business-day", 1, period=5, horizon=20, noun="business day")
HOURLY = Frequency("hourly", "hour", 1, period=24, horizon=48, noun="hour")
HALF_HOURLY = Frequency("half-hourly", "minute", 30, period=48, horizon=96, noun="half-hour")
QUARTER_HOURLY = Frequency("quarter-hourly", "minute", 15, period=96, horizon=192, noun="quarter-hour")
BY_THE_MINUTE = Frequency("1-minute", "minute", 1, period=1440, horizon=240, noun="minute")
UNDATED = Frequency("undated", "index", 1, period=1, horizon=10, noun="period")

FREQUENCIES = {
    frequency.name: frequency
    for frequency in (
        *(ANNUAL, HALF_YEARLY, QUARTERLY, MONTHLY, FOUR_WEEKLY, FORTNIGHTLY, WEEKLY),
        *(DAILY, SIX_DAY, BUSINESS_DAILY, HOURLY, HALF_HOURLY, QUARTER_HOURLY, BY_THE_MINUTE, UNDATED),
    )
}


def every(step: int, unit: Unit) -> Frequency:
    """The frequency of so many months, days, hours or minutes: a named one, or else such as "5-yearly"."""
    for frequency in FREQUENCIES.values():
        if (frequency.unit, frequency.step) == (unit, step):
            return frequency
    if unit == "minute":
        return Frequency(f"{step}-minute", unit, step, 1440 // step, 1440 // step, noun=f"{step}-minute period")
    count, word, cycle = step, str(unit), {"month": 12, "hour": 24}.get(unit, 1)
    if unit == "month" and step % 12 == 0:
        count, word = step // 12, "year"
    period = cycle // step if cycle % step == 0 else 1
    name = f"{count}-{'daily' if word == 'day' else word + 'ly'}"
    return Frequency(name, unit, step, period, horizon=max(2 * period, 5), noun=f"{count}-{word} period")


def frequency_named(name: str) -> Frequency:
    """The inverse of `Frequency.name`."""
    spaced = re.fullmatch(r"(\d+)-(yearly|monthly|daily|hourly|minute)", name)
    if not spaced:
        return FREQUENCIES[name]
    base = FREQUENCIES[{"yearly": "annual", "minute": "1-minute"}.get(spaced[2], spaced[2])]
    return every(int(spaced[1]) * base.step, base.unit)
