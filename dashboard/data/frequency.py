"""The spacings that a series can have, with the defaults that suit each."""

from dataclasses import dataclass
from typing import Literal

Unit = Literal["month", "day", "business-day", "hour", "index"]


@dataclass(frozen=True)
class Frequency:
    """One period is `step` units long; `period` of them make the usual seasonal cycle."""

    name: str
    unit: Unit
    step: int
    period: int
    horizon: int
    noun: str

    def count(self, periods: int) -> str:
        """Say a number of periods in words: "12 months"."""
        return f"{periods:,} {self.noun}{'' if periods == 1 else 's'}"


ANNUAL = Frequency("annual", "month", 12, period=1, horizon=5, noun="year")
HALF_YEARLY = Frequency("half-yearly", "month", 6, period=2, horizon=4, noun="half-year")
QUARTERLY = Frequency("quarterly", "month", 3, period=4, horizon=8, noun="quarter")
MONTHLY = Frequency("monthly", "month", 1, period=12, horizon=12, noun="month")
WEEKLY = Frequency("weekly", "day", 7, period=52, horizon=13, noun="week")
DAILY = Frequency("daily", "day", 1, period=7, horizon=28, noun="day")
BUSINESS_DAILY = Frequency("business-daily", "business-day", 1, period=5, horizon=20, noun="business day")
HOURLY = Frequency("hourly", "hour", 1, period=24, horizon=48, noun="hour")
UNDATED = Frequency("undated", "index", 1, period=1, horizon=10, noun="period")

FREQUENCIES = {
    frequency.name: frequency
    for frequency in (ANNUAL, HALF_YEARLY, QUARTERLY, MONTHLY, WEEKLY, DAILY, BUSINESS_DAILY, HOURLY, UNDATED)
}
