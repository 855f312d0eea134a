"""Series side by side on one calendar."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from dashboard.data.series import Series
from dashboard.data.timeline import Timeline
from dashboard.errors import InputError
from dashboard.modelling.arrays import Flags, Floats
from dashboard.planning.periods.calendar import offset_on
from dashboard.planning.phrases import first_few, from_to
from dashboard.planning.selection import shaped
from dashboard.planning.spec import AnalysisSpec

_MOST_CELLS = 30_000_000


@dataclass(frozen=True, eq=False)
class Panel:
    """`values` has a row for each series, with NaN in its gaps and beyond its ends."""

    series: tuple[Series, ...]
    timeline: Timeline
    values: Floats

    def periods(self, which: Flags) -> str:
        """A few of the periods, for a sentence."""
        found = np.flatnonzero(which).tolist()
        consecutive = len(found) > 2 and found[-1] - found[0] < len(found)
        return from_to(self.timeline, found) if consecutive else first_few(found, self.timeline.label)


def make_panel(chosen: Sequence[Series], spec: AnalysisSpec) -> tuple[Panel, list[str]]:
    """The series that share the commonest calendar, and the names of those that do not."""
    usable = []
    for series in chosen:
        try:
            # An unsettled problem keeps a series from being forecast, but not from being a part or a total.
            usable.append(replace(shaped(replace(series, problem=None), spec), problem=series.problem))
        except InputError:
            continue
    if not usable:
        raise InputError("None of these series has values to add up in that date range. Widen it.")
    calendars = [_calendar(series.timeline) for series in usable]
    commonest = Counter(calendars).most_common(1)[0][0]
    alike = tuple(series for series, calendar in zip(usable, calendars, strict=True) if calendar == commonest)
    timeline = min((series.timeline for series in alike), key=lambda one: one.origin)
    starts = [offset_on(timeline, series.timeline) for series in alike]
    length = max(start + len(series) for start, series in zip(starts, alike, strict=True))
    if length * len(alike) > _MOST_CELLS:
        raise InputError("Together these series span too many periods to add up. Choose a shorter date range.")
    values = np.full((len(alike), length), np.nan)
    for row, start, series in zip(values, starts, alike, strict=True):
        row[start : start + len(series)] = np.nan_to_num(series.values) if spec.gaps == "zero" else series.values
    included = {series.name for series in alike}
    return Panel(alike, timeline, values), [series.name for series in chosen if series.name not in included]


def _calendar(timeline: Timeline) -> Timeline:
    """The same for any two timelines whose periods coincide."""
    return timeline.shifted(int(timeline.positions(np.array(["2001-01-01"], "datetime64[s]"))[0]))
