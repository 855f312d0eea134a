"""Moving a series to another calendar: rolling it up to longer periods, and lining it up with another series."""

from dataclasses import replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from dashboard.data.frequency import ANNUAL, DAILY, HALF_YEARLY, HOURLY, MONTHLY, QUARTERLY, WEEKLY, Frequency
from dashboard.data.series import Series
from dashboard.data.timeline import Timeline
from dashboard.errors import InputError

How = Literal["sum", "mean", "last"]


def coarser(frequency: Frequency) -> list[Frequency]:
    """What a series of this frequency can be rolled up to, finest first."""
    targets = (HOURLY, DAILY, WEEKLY, MONTHLY, QUARTERLY, HALF_YEARLY, ANNUAL)
    return [target for target in targets if target.days > frequency.days and _fits_into(frequency, target)]


def roll_up(series: Series, frequency: Frequency, how: How) -> Series:
    """The sum, mean or last value of each longer period. A period that is only partly covered is left out."""
    source = series.timeline.frequency
    if frequency == source:
        return series
    if frequency not in coarser(source):
        raise InputError(f"“{series.name}” is {source.name}, so it cannot be rolled up to {frequency.name} values.")
    timeline = series.timeline.coarsened(frequency)
    length = int(timeline.positions(series.timeline.dates([len(series) - 1]))[0]) + 1
    values, known, expected = _gather(series, timeline, length, how, listed=how == "sum" and source.days <= 1)
    notes = [f"The {source.name} values were rolled up to {frequency.name} by their {_WORDS[how]}."]
    for position, end in ((0, "first"), (length - 1, "last")):
        if np.isnan(values[position]):
            notes.append(
                f"The {end} {frequency.noun}, {timeline.label(position)}, is incomplete "
                f"({known[position]:,} of {source.count(int(expected[position]))}) and was left out."
            )
    partial = known < expected
    if lost := int((partial & np.isnan(values))[1:-1].sum()):
        notes.append(f"Gaps leave {frequency.count(lost)} incomplete, and so without a value.")
    if kept := int((partial & ~np.isnan(values)).sum()):
        notes.append(f"In {frequency.count(kept)} with gaps, the {_WORDS[how]} is that of the values present.")
    if np.isnan(values).all():
        raise InputError(f"“{series.name}” covers no complete {frequency.noun}, so it cannot be rolled up.")
    return replace(series, values=values, timeline=timeline, notes=(*series.notes, *notes)).window(0, length)


def align(series: Series, timeline: Timeline, length: int, how: How = "mean") -> NDArray[np.float64]:
    """The series' values at positions 0 to `length` - 1 of another timeline, NaN where they are not known."""
    source, target = series.timeline.frequency, timeline.frequency
    if not _fits_into(source, target):
        raise InputError(
            f"“{series.name}” is {source.name}, so it cannot be lined up with a series that is {target.name}."
        )
    if source.unit == target.unit == "month" and (series.timeline.origin.month - timeline.origin.month) % source.step:
        raise InputError(
            f"The {source.noun}s of “{series.name}” begin in other months, so it cannot be lined up with this series."
        )
    if source.days == target.days == 1 and source != target:
        # Days and working days: take each day as it is, without folding the weekend into Friday.
        dates = timeline.dates(range(length))
        positions = series.timeline.positions(dates)
        held = (positions >= 0) & (positions < len(series)) & (series.timeline.dates(positions) == dates)
        return np.where(held, series.values[np.where(held, positions, 0)], np.nan)
    return _gather(series, timeline, length, how)[0]


_WORDS = {"sum": "sum", "mean": "mean", "last": "last value"}
_COVERED = 0.7
"""The share of a period's values that must be present where gaps are tolerated: a week with a holiday passes."""


def _fits_into(source: Frequency, target: Frequency) -> bool:
    if "index" in (source.unit, target.unit):
        return source == target
    if source.unit == target.unit:
        return target.step % source.step == 0
    return source.days <= min(target.days, 7)


def _gather(
    series: Series, timeline: Timeline, length: int, how: How, *, listed: bool = False
) -> tuple[NDArray[np.float64], NDArray[np.int64], NDArray[np.int64]]:
    """For each period of `timeline`: its value, how many values it holds, and how many it would hold if complete.

    With `listed`, gaps inside a period do not spoil it: a list of sales has no row for a day without any.
    """
    source = series.timeline.frequency
    margin = int(timeline.frequency.days / source.days) + 7
    own = np.arange(-margin, len(series) + margin)
    padded = np.pad(series.values, margin, constant_values=np.nan)
    moments = series.timeline.dates(own)
    periods = timeline.positions(moments)
    inside = (periods >= 0) & (periods < length)
    if timeline.frequency.unit == "business-day":
        inside &= timeline.dates(periods) == moments.astype("datetime64[D]")
    present = inside & ~np.isnan(padded)
    expected = np.bincount(periods[inside], minlength=length)
    known = np.bincount(periods[present], minlength=length)
    if how == "last":
        values = np.full(length, np.nan)
        values[periods[present]] = padded[present]
    else:
        values = np.bincount(periods[present], padded[present], minlength=length).astype(np.float64)
        values /= np.maximum(known, 1) if how == "mean" else 1
    # Days off are no loss to working-day data, and a few missing days or hours hardly move a mean.
    tolerant = source.unit == "business-day" or (how != "sum" and source.days <= 1)
    cut_short = np.bincount(periods[inside & ((own < 0) | (own >= len(series)))], minlength=length) > 0
    values[(known == 0) | cut_short | (known < expected * (0 if listed else _COVERED if tolerant else 1))] = np.nan
    return values, known, expected
