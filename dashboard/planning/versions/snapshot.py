"""A version as it was issued, period by period. One series is a plan of one row, so the two share all that follows."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from dashboard.data.series import Series
from dashboard.modelling.arrays import Floats
from dashboard.planning.monitoring.issued import IssuedRecord
from dashboard.planning.periods.calendar import dated_within
from dashboard.planning.periods.quantity import without_gaps
from dashboard.planning.portfolio.plan.basis import Basis, Line
from dashboard.planning.portfolio.plan.table import Plan
from dashboard.planning.settings.periods import Combine


class Stretch(NamedTuple):
    """A period that the version reports. `first` is its first day."""

    label: str
    first: str
    columns: range


class Override(NamedTuple):
    row: str
    columns: range
    reason: str


@dataclass(frozen=True, eq=False)
class Snapshot:
    """`adjusted` is like the basis' values, with the planner's `overrides`. `quoted` is one of the `periods`."""

    basis: Basis
    adjusted: Floats
    combine: Combine
    periods: list[Stretch]
    quoted: Stretch
    overrides: list[Override]
    level: float

    def renamed(self, names: Mapping[str, str]) -> "Snapshot":
        if not names:
            return self
        lines = tuple(replace(line, name=names.get(line.name, line.name)) for line in self.basis.lines)
        overrides = [one._replace(row=names.get(one.row, one.row)) for one in self.overrides]
        return replace(self, basis=replace(self.basis, lines=lines), overrides=overrides)


def of_plan(plan: Plan) -> Snapshot:
    periods = [Stretch(one.label, one.first.isoformat(), one.positions) for one in plan.columns]
    overrides = [Override(one.line.name, one.columns, one.adjustment.reason) for one in plan.changes]
    return Snapshot(plan.basis, plan.cells, plan.combine, periods, periods[plan.quoted], overrides, plan.level)


def of_series(series: Series, record: IssuedRecord) -> Snapshot:
    """Without longer periods, it reports each of its own."""
    n, points, timeline = len(series), record.forecast, series.timeline
    actual, ahead = without_gaps(series, record.combine), range(n, n + len(points))
    band = [[one.value - one.lower for one in points], [one.upper - one.value for one in points], [1.0] * len(points)]
    values = np.r_[actual, [one.value for one in points]][None]
    adjusted = np.r_[actual, [one.value if one.adjusted is None else one.adjusted for one in points]][None]
    line = Line(series.name, 0, range(1), False, 1, False, band=np.array(band))
    basis = Basis((line,), values, n, timeline, "", actual, np.isnan(series.values)[None], np.zeros((1, n)), ahead.stop)

    longer = ((one, dated_within(timeline, one.first, one.last)) for one in record.periods)
    periods = [Stretch(one.label, one.first.isoformat(), range(max(its.start, 0), its.stop)) for one, its in longer]
    own = zip(timeline.labels(ahead), timeline.iso(ahead), ahead, strict=True)
    periods = periods or [Stretch(label, date, range(at, at + 1)) for label, date, at in own]
    runs = ((reason, list(run)) for reason, run in groupby(ahead, lambda at: points[at - n].reason) if reason)
    overrides = [Override(series.name, range(run[0], run[-1] + 1), str(reason)) for reason, run in runs]
    quoted = next((one for one in periods if one.columns.start >= n), periods[0])
    return Snapshot(basis, adjusted, record.combine, periods, quoted, overrides, record.level)
