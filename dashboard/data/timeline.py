"""A regular calendar: which date each position of a series has, before, within and beyond its data."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dashboard.data.frequency import Frequency, frequency_named
from dashboard.days import Dates
from dashboard.errors import InputError

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_NUMPY_UNITS = {"month": "M", "day": "D", "hour": "h", "minute": "m", "index": "D"}
_MONDAY_TO_FRIDAY = "1111100"


@dataclass(frozen=True)
class Timeline:
    """Position 0 is the period that begins at `origin`. Undated series count days from 1970 as periods 1, 2, ..."""

    frequency: Frequency
    origin: datetime = datetime(1970, 1, 1)
    week: str = _MONDAY_TO_FRIDAY
    """For working days: which days from Monday to Sunday are worked."""
    financial: bool = False
    """Years are labelled 2005/06. Files do not say in which month they begin, so they are dated as 2005."""

    @property
    def dated(self) -> bool:
        return self.frequency.unit != "index"

    def dates(self, positions: Iterable[int]) -> Dates:
        """The moment at which each period begins."""
        steps = np.fromiter(positions, dtype=np.int64) * self.frequency.step
        if self.frequency.unit == "business-day":
            return np.busday_offset(np.datetime64(self.origin, "D"), steps, weekmask=self.week).astype("datetime64[s]")
        start = np.datetime64(self.origin).astype(f"datetime64[{_NUMPY_UNITS[self.frequency.unit]}]")
        return (start + steps).astype("datetime64[s]")

    def iso(self, positions: Iterable[int]) -> list[str]:
        """ISO dates, with the time for parts of a day; period numbers for undated data."""
        dates = self.dates(positions)
        if not self.dated:
            return [str(day + 1) for day in dates.astype("datetime64[D]").astype(np.int64)]
        return np.datetime_as_string(dates, unit="s" if self.frequency.within_a_day else "D").tolist()

    def labels_by_date(self, positions: Sequence[int]) -> dict[str, str]:
        return dict(zip(self.iso(positions), self.labels(positions), strict=True))

    def labels(self, positions: Iterable[int]) -> list[str]:
        """Periods as people write them: 2024, 2024 Q1, Mar 2024, 5 Mar 2024."""
        if not self.dated:
            return self.iso(positions)
        return [self._label(date) for date in self.dates(positions).tolist()]

    def label(self, position: int) -> str:
        return self.labels([position])[0]

    def _label(self, date: datetime) -> str:
        year = f"{date.year}/{(date.year + 1) % 100:02}" if self.financial else str(date.year)
        match self.frequency.unit, self.frequency.step:
            case "month", 3:
                return f"{year} Q{(date.month + 2) // 3}"
            case "month", 6:
                return f"{year} H{(date.month + 5) // 6}"
            case "month", step if step % 12 == 0:
                return year
        month = f"{MONTHS[date.month - 1]} {date.year}"
        if self.frequency.unit == "month":
            return month
        return f"{date.day} {month} {date:%H:%M}" if self.frequency.within_a_day else f"{date.day} {month}"

    def positions(self, dates: Dates) -> NDArray[np.int64]:
        """The position of the period that holds each date."""
        if self.frequency.unit == "business-day":
            days = np.busday_offset(dates.astype("datetime64[D]"), 0, roll="backward", weekmask=self.week)
            return np.busday_count(np.datetime64(self.origin, "D"), days, weekmask=self.week).astype(np.int64)
        unit = f"datetime64[{_NUMPY_UNITS[self.frequency.unit]}]"
        return (dates.astype(unit) - np.datetime64(self.origin).astype(unit)).astype(np.int64) // self.frequency.step

    def locate(self, text: str, *, end: bool = False) -> int:
        """The position of a typed date or label. A longer span ("2019") gives its first period, or its last."""
        try:
            if not self.dated:
                return int(text) - int(self.iso([0])[0])
            first, last = self._typed_span(text.strip())
            moment = (last.end_time if end else first.start_time).to_datetime64()
        except (ValueError, AttributeError) as error:
            raise InputError(f"“{text}” is not a date of this series. Write it like {self.iso([0])[0]}.") from error
        return int(self.positions(np.array([moment]))[0])

    def _typed_span(self, text: str) -> tuple[pd.Period, pd.Period]:
        """The first and last of the periods that a typed label stands for."""
        split = re.match(r"(\d{4})[/-](\d{4}|\d\d)(?![-/\d])", text)
        if self.financial and split and int(split[2]) % 100 == (int(split[1]) + 1) % 100:
            text = split[1] + text[split.end() :]
        if half := re.fullmatch(r"(?i)(\d{4})[ -]?H([12])", text):
            opening = pd.Period(f"{half[1]}Q{2 * int(half[2]) - 1}")
            return opening, opening + 1
        if week := re.fullmatch(r"(?i)(\d{4})[ -]?W(\d\d?)", text):
            # A weekly series has one date in the week, on its own weekday.
            days = [self.origin.isoweekday()] * 2 if self.frequency.days == 7 else [1, 7]
            first, last = (pd.Period(datetime.fromisocalendar(int(week[1]), int(week[2]), day), "D") for day in days)
            return first, last
        period = pd.Period(re.sub(r"\s+(?=[Qq][1-4]$)", "", text))
        if period is pd.NaT:
            raise ValueError(text)
        return period, period

    def shifted(self, positions: int) -> "Timeline":
        """The same calendar, counted from a later or earlier period."""
        return replace(self, origin=self.dates([positions])[0].item())

    @property
    def calendar(self) -> "Timeline":
        """The same for any two timelines whose periods coincide."""
        return _from_a_fixed_date(self)

    def coarsened(self, frequency: Frequency) -> "Timeline":
        """The calendar of longer periods whose first one holds this one's first. Weeks begin on Monday."""
        origin = self.origin.replace(hour=self.origin.hour if frequency.within_a_day else 0, minute=0, second=0)
        if frequency.unit == "month":
            origin = origin.replace(month=origin.month - (origin.month - 1) % frequency.step, day=1)
        elif frequency.step == 7:
            origin -= timedelta(days=origin.weekday())
        return Timeline(frequency, origin, financial=self.financial)

    def to_json(self) -> dict[str, Any]:
        stored: dict[str, Any] = {"frequency": self.frequency.name, "origin": self.origin.isoformat()}
        if self.week != _MONDAY_TO_FRIDAY:
            stored["week"] = self.week
        if self.financial:
            stored["financial"] = True
        return stored

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Timeline":
        return cls(
            frequency_named(stored["frequency"]),
            datetime.fromisoformat(stored["origin"]),
            stored.get("week", _MONDAY_TO_FRIDAY),
            stored.get("financial", False),
        )


@lru_cache(maxsize=1024)  # thousands of series have a few dozen timelines
def _from_a_fixed_date(timeline: Timeline) -> Timeline:
    return timeline.shifted(int(timeline.positions(np.array(["2001-01-01"], "datetime64[s]"))[0]))
