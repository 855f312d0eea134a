"""Weeks, months, quarters and years laid over a series' calendar."""

import re
from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache
from typing import get_args

import numpy as np

from dashboard.data.timeline import MONTHS, Timeline
from dashboard.errors import InputError
from dashboard.modelling.words import MONTH_NAMES
from dashboard.planning.phrases import from_to
from dashboard.planning.settings.periods import Per
from dashboard.planning.spec import MAX_HORIZON, CommonSpec

_MONTHS = {"month": 1, "quarter": 3, "year": 12}
_LABEL = re.compile(r"(?i)(?:FY ?)?(?:Q(?P<quarter>[1-4]) )?(?P<year>\d{4})(?P<next>/(?:\d\d|\d{4}))?")


@dataclass(frozen=True)
class Period:
    """`first` and `last` are its days, and `positions` the series' periods that are dated within it."""

    number: int
    label: str
    first: date
    last: date
    positions: range


@dataclass(frozen=True)
class Periods:
    """They are numbered, so that the one before is one less. Weeks begin on Monday."""

    timeline: Timeline
    per: Per
    year_starts: int = 1

    def __post_init__(self) -> None:
        frequency = self.timeline.frequency
        if not self.timeline.dated:
            raise InputError(f"The series has no dates, so it cannot be given by {self.per}. Give it a first date.")
        if frequency.days > _days(self.per) or (frequency.unit == "month" and _MONTHS[self.per] % frequency.step):
            raise InputError(f"The series is {frequency.name}, so it cannot be given by {self.per}.")
        if frequency.unit == "month" and (self.timeline.origin.month - self._starts) % frequency.step:
            raise InputError(
                f"No {frequency.noun} of the series begins in {MONTH_NAMES[self._starts - 1]}, so the year cannot "
                f"start then. Let it start in {MONTH_NAMES[self.timeline.origin.month - 1]}, say."
            )

    @property
    def _starts(self) -> int:
        """A file's own financial years are dated as calendar years."""
        return 1 if self.timeline.financial else self.year_starts

    @property
    def in_a_year(self) -> int:
        return 52 if self.per == "week" else 12 // _MONTHS[self.per]

    @property
    def nested(self) -> bool:
        """Whether none of the series' periods straddles two of these."""
        frequency = self.timeline.frequency
        return frequency.unit == "month" or frequency.days <= 1 or self.per == "week"

    def holding(self, position: int) -> Period:
        day = self.timeline.dates([position])[0].item()
        if self.per == "week":
            return self.at((day.toordinal() - 1) // 7)
        return self.at((12 * day.year + day.month - self._starts) // _MONTHS[self.per])

    def covering(self, first: int, last: int) -> list[Period]:
        return [self.at(number) for number in range(self.holding(first).number, self.holding(last).number + 1)]

    def at(self, number: int) -> Period:
        try:
            first, after = self._opening(number), self._opening(number + 1)
        except (ValueError, OverflowError):
            raise InputError("That period lies outside the calendar. Check its year.") from None
        last = after - timedelta(1)
        return Period(number, self._label(number, first), first, last, dated_within(self.timeline, first, last))

    def locate(self, text: str) -> Period:
        """By its label, or by any date in it. A bare year is the one that starts in that year."""
        match = _LABEL.fullmatch(text.strip())
        if not match:
            return self.holding(self.timeline.locate(text.strip().removeprefix("Week of ")))
        if self.per != ("quarter" if match["quarter"] else "year"):
            raise InputError(f"“{text}” is not a {self.per}. Write it like {self.holding(0).label}.")
        return self.at(int(match["year"]) * self.in_a_year + int(match["quarter"] or 1) - 1)

    def _opening(self, number: int) -> date:
        if self.per == "week":
            return date.fromordinal(7 * number + 1)
        year, month = divmod(number * _MONTHS[self.per] + self._starts - 1, 12)
        return date(year, month + 1, 1)

    def _label(self, number: int, first: date) -> str:
        if self.per in ("week", "month"):
            month = f"{MONTHS[first.month - 1]} {first.year}"
            return f"Week of {first.day} {month}" if self.per == "week" else month
        year, part = divmod(number, self.in_a_year)
        name = f"{year}/{(year + 1) % 100:02}" if self._starts > 1 or self.timeline.financial else str(year)
        return f"Q{part + 1} {name}" if self.per == "quarter" else name


@lru_cache(maxsize=1024)
def offset_on(calendar: Timeline, timeline: Timeline) -> int:
    """The position on `calendar` of the first period of `timeline`."""
    return int(calendar.positions(timeline.dates([0]))[0])


def dated_within(timeline: Timeline, first: date, last: date) -> range:
    """The positions of the periods that begin on these days or between them."""
    moments = np.array([first, last + timedelta(1)], "datetime64[s]")
    positions = timeline.positions(moments)
    return range(*(positions + (timeline.dates(positions) < moments)).tolist())


def stretch_of(timeline: Timeline, first: str, last: str, year_starts: int) -> range:
    """From one typed date or label to another. Years and quarters are the planner's."""

    def span(text: str) -> range:
        if (match := _LABEL.fullmatch(text.strip())) and timeline.dated:
            return Periods(timeline, "quarter" if match["quarter"] else "year", year_starts).locate(text).positions
        return range(timeline.locate(text), timeline.locate(text, end=True) + 1)

    return range(span(first).start, span(last).stop)


def label_of(timeline: Timeline, stretch: range, year_starts: int) -> str:
    for per in longer_periods(timeline, 2 * len(stretch)):
        if (period := Periods(timeline, per, year_starts).holding(stretch.start)).positions == stretch:
            return period.label
    return from_to(timeline, stretch)


def to_a_period_end(timeline: Timeline, length: int, horizon: int, spec: CommonSpec) -> int:
    """The horizon, grown to finish the last of the planner's periods."""
    if spec.per is None:
        return horizon
    last = Periods(timeline, spec.per, spec.year_starts).holding(length + horizon - 1)
    if (grown := last.positions.stop - length) > MAX_HORIZON:
        raise InputError(
            f"To finish {last.label} takes {timeline.frequency.count(grown)}, and a forecast reaches "
            f"{MAX_HORIZON:,} at most. Use a shorter horizon, or roll the series up to longer periods first."
        )
    return grown


def _days(per: Per) -> float:
    return 7 if per == "week" else 365.25 / 12 * _MONTHS[per]


def longer_periods(timeline: Timeline, most: int) -> list[Per]:
    """Those that are longer than the series' own, but hold no more than so many of them."""
    days = timeline.frequency.days
    fitting = [per for per in get_args(Per) if timeline.dated and days < _days(per) <= most * days]
    step = timeline.frequency.step if timeline.frequency.unit == "month" else 1
    return [per for per in fitting if not _MONTHS.get(per, 1) % step]


def year_openings(timeline: Timeline) -> list[int]:
    """The months in which a year of this series' periods can start."""
    step = timeline.frequency.step if timeline.frequency.unit == "month" else 1
    months = [month for month in range(1, 13) if not (month - timeline.origin.month) % step]
    return [1] if timeline.financial else months
