"""Forecasts as they were issued, read from their records and laid on one calendar. Nothing here fits a model."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from dashboard.data.series import Series
from dashboard.data.timeline import Timeline
from dashboard.planning.goal import Aim
from dashboard.planning.periods.calendar import offset_on
from dashboard.planning.settings.periods import Combine
from dashboard.planning.settings.target import Sense

_ROUNDING = 1e-9


class _Stored(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class Point(_Stored):
    """One period of a forecast with its band, or of a path with its corridor."""

    value: float
    lower: float
    upper: float
    adjusted: float | None = None
    reason: str | None = None

    def side(self, actual: float) -> int:
        """1 above the limits, -1 below them and 0 inside."""
        slack = _ROUNDING * abs(actual)
        return int(actual > self.upper + slack) - int(actual < self.lower - slack)


class IssuedWhole(_Stored):
    """A longer period of `count` of the series' own, on whose total or average a target is set."""

    label: str
    combine: Combine
    count: int = Field(ge=1)


class IssuedPeriod(_Stored):
    label: str
    first: datetime.date = Field(alias="from")
    last: datetime.date = Field(alias="to")
    value: float
    lower: float
    upper: float
    adjusted: float | None = None


class IssuedTarget(_Stored):
    value: float
    date: str
    sense: Sense
    tolerance: float | None
    chance: float = Field(ge=0, le=1)
    corridor: float
    shape: str = "line"
    whole: IssuedWhole | None = None
    path: tuple[Point, ...] = Field(min_length=1)

    @property
    def aim(self) -> Aim:
        return Aim(self.value, self.sense, self.tolerance)

    def is_same(self, other: "IssuedTarget") -> bool:
        """The path and the chance differ from one version of a target to the next."""
        return (self.aim, self.date, self.whole) == (other.aim, other.date, other.whole)


class IssuedRecord(_Stored):
    """The part of a forecast's JSON that later actuals are held against."""

    level: float
    forecast: tuple[Point, ...] = Field(min_length=1)
    target: IssuedTarget | None = None
    combine: Combine = "sum"
    periods: tuple[IssuedPeriod, ...] = ()


@dataclass(frozen=True, eq=False)
class Issue:
    """A saved version: the actuals that it had, and what it said."""

    number: int
    series: Series
    record: IssuedRecord


@dataclass(frozen=True, eq=False)
class Placed:
    """`first` is the first period forecast. It is `hindsight` if an earlier version had that period's actual."""

    issue: Issue
    first: int
    hindsight: bool

    @property
    def positions(self) -> range:
        return range(self.first, self.first + len(self.issue.record.forecast))

    def at(self, position: int) -> Point:
        return self.issue.record.forecast[position - self.first]


@dataclass(frozen=True, eq=False)
class Ledger:
    """`actuals` has the latest value that any version gave for each period. The oldest issue comes first."""

    actuals: Series
    issues: tuple[Placed, ...]

    @cached_property
    def standing(self) -> list[Placed]:
        """The forecasts that count, earliest first: of several made from the same period, the last one saved."""
        return list({one.first: one for one in self.issues if not one.hindsight}.values())

    def arrived(self, positions: range) -> list[int]:
        """Those that have an actual."""
        known = np.flatnonzero(~np.isnan(self.actuals.values[positions.start : positions.stop]))
        return (positions.start + known).tolist()

    @property
    def new_actuals(self) -> list[int]:
        """Every period that has come in since the first version."""
        return self.arrived(range(self.issues[0].first, len(self.actuals)))

    def freshest(self, position: int) -> Placed | None:
        """The last forecast of this period that was issued before it happened."""
        return next((one for one in reversed(self.standing) if position in one.positions), None)


def _same_periods(timeline: Timeline, other: Timeline) -> bool:
    if timeline.frequency != other.frequency or timeline.week != other.week:
        return False
    return bool(timeline.dates([offset_on(timeline, other)])[0] == other.dates([0])[0])


def ledger(issues: Sequence[Issue]) -> Ledger:
    """Of those on the same calendar as the last, which a change of roll-up breaks."""
    latest = issues[-1].series
    alike = [one for one in issues if _same_periods(latest.timeline, one.series.timeline)]
    starts = {one: offset_on(latest.timeline, one.series.timeline) for one in alike}
    earliest = min(starts.values())
    values = np.full(max(start + len(one.series) for one, start in starts.items()) - earliest, np.nan)
    placed, reached = [], 0
    for one, start in starts.items():
        known = np.flatnonzero(~np.isnan(one.series.values))
        values[start - earliest + known] = one.series.values[known]
        first = start - earliest + len(one.series)
        placed.append(Placed(one, first, hindsight=first < reached))
        reached = max(reached, first)
    return Ledger(Series(latest.name, values, latest.timeline.shifted(earliest)), tuple(placed))
