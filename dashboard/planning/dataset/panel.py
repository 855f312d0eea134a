"""Series side by side on one calendar."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dashboard.data.series import Series
from dashboard.data.timeline import Timeline
from dashboard.errors import InputError
from dashboard.modelling.arrays import Flags, Floats
from dashboard.planning.dataset.shaping import shaped_if_possible
from dashboard.planning.periods.calendar import offset_on
from dashboard.planning.phrases import first_few, from_to
from dashboard.planning.spec import AnalysisSpec

_MOST_CELLS = 30_000_000


@dataclass(frozen=True, eq=False)
class Panel:
    """`values` has a row for each series, with NaN in its gaps and beyond its ends."""

    series: tuple[Series, ...]
    timeline: Timeline
    values: Floats

    def offset_of(self, timeline: Timeline) -> int:
        return offset_on(self.timeline, timeline)

    def periods(self, which: Flags) -> str:
        """A few of the periods, for a sentence."""
        found = np.flatnonzero(which).tolist()
        consecutive = len(found) > 2 and found[-1] - found[0] < len(found)
        return from_to(self.timeline, found) if consecutive else first_few(found, self.timeline.label)


def make_panel(chosen: Sequence[Series], spec: AnalysisSpec) -> tuple[Panel, list[str]]:
    """The series that share the commonest calendar, and the names of those that do not."""
    if not (usable := shaped_if_possible(chosen, spec)):
        raise InputError("None of these series has values to add up in that date range. Widen it.")
    commonest = Counter(series.timeline.calendar for series in usable).most_common(1)[0][0]
    alike = [series for series in usable if series.timeline.calendar == commonest]
    included = {series.name for series in alike}
    apart = [series.name for series in chosen if series.name not in included]
    return side_by_side(alike, gaps_as_zero=spec.gaps == "zero"), apart


def side_by_side(series: Sequence[Series], *, gaps_as_zero: bool = False) -> Panel:
    """Of series whose periods coincide."""
    timeline = min((one.timeline for one in series), key=lambda one: one.origin)
    starts = [offset_on(timeline, one.timeline) for one in series]
    length = max(start + len(one) for start, one in zip(starts, series, strict=True))
    if length * len(series) > _MOST_CELLS:
        raise InputError("Together these series span too many periods to add up. Choose a shorter date range.")
    values = np.full((len(series), length), np.nan)
    for row, start, one in zip(values, starts, series, strict=True):
        row[start : start + len(one)] = np.nan_to_num(one.values) if gaps_as_zero else one.values
    return Panel(tuple(series), timeline, values)
