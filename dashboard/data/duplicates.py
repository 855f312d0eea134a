"""Several values for one period of a series."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta

import numpy as np

from dashboard.data.cells.vocabulary import Floats, Ints
from dashboard.data.reading import Duplicates
from dashboard.data.timeline import Timeline

_DONE = {"sum": "added up", "mean": "averaged", "first": "settled by the first", "last": "settled by the last"}


@dataclass(frozen=True)
class Settled:
    positions: Ints
    values: Floats
    notes: tuple[str, ...] = ()
    problem: str | None = None


def settle(
    name: str, timeline: Timeline, positions: Ints, values: Floats, how: Duplicates | None, where: Callable[[int], str]
) -> Settled:
    """One value for each of the sorted positions. `where` gives the place in the file of the nth value."""
    starts = np.flatnonzero(np.diff(positions, prepend=positions[0] - 1))
    distinct = positions[starts]
    repeated = distinct[np.diff(starts, append=len(positions)) > 1]
    clashes = np.maximum.reduceat(values, starts) > np.minimum.reduceat(values, starts)
    periods = f"{timeline.frequency.count(len(repeated))}, first {timeline.label(repeated[0])}"
    if how:
        note = f"Several values for one period were {_DONE[how]} ({periods})."
        return Settled(distinct, _combined(values, starts, how), (note,))
    if not clashes.any():
        return Settled(distinct, values[starts], (f"Exact duplicates were counted once ({periods}).",))
    if _is_clock_change(timeline, distinct[clashes]):
        note = f"The hour that repeats when the clocks go back was averaged ({periods})."
        return Settled(distinct, _combined(values, starts, "mean"), (note,))
    first = int(starts[clashes][0])
    other = first + int((values[first:] != values[first]).argmax())
    pair = " and ".join(f"{values[each]:.12g} ({where(each)})" for each in (first, other))
    more = f" So it is for {timeline.frequency.count(int(clashes.sum()))} in all." if clashes.sum() > 1 else ""
    if timeline.frequency.days == 7 and all(
        (day + timedelta(3)).timetuple().tm_yday <= 7 for day in timeline.dates(distinct[clashes]).tolist()
    ):
        more += " It is the week in which a year turns, which the file may give in two parts, as weeks 53 and 1."
    problem = (
        f"“{name}” has duplicate dates with different values: {timeline.label(positions[first])} has {pair}.{more} "
        "Choose whether to add them up, average them or keep one (--duplicates sum, mean, first or last)."
    )
    # A series cannot be empty, so if every period clashes the first values stand in until the user chooses.
    kept = clashes if clashes.all() else ~clashes
    return Settled(distinct[kept], values[starts][kept], problem=problem)


def _combined(values: Floats, starts: Ints, how: Duplicates) -> Floats:
    counts = np.diff(starts, append=len(values))
    if how in ("first", "last"):
        return values[starts if how == "first" else starts + counts - 1]
    return np.add.reduceat(values, starts) / (counts if how == "mean" else 1)


def _is_clock_change(timeline: Timeline, positions: Ints) -> bool:
    """Clocks go back in the small hours of a Sunday in autumn, which in the south is April."""
    frequency = timeline.frequency
    if not frequency.within_a_day or len(positions) > 50 * max(frequency.period // 24, 1):
        return False
    moments = timeline.dates(positions).tolist()
    return all(when.weekday() == 6 and when.hour <= 3 and when.month in (4, 10, 11) for when in moments)
