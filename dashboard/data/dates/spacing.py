"""The regular calendar that a set of dates lies on."""

from dataclasses import replace

import numpy as np
import pandas as pd

from dashboard.data.cells.span import Span
from dashboard.data.cells.vocabulary import Ints
from dashboard.data.dates.stamps import MONTHS_IN, Stamps, commonest
from dashboard.data.frequency import BUSINESS_DAILY, DAILY, SIX_DAY, UNDATED, WEEKLY, every
from dashboard.data.timeline import Timeline
from dashboard.days import Dates, weekdays

_HOUR, _DAY = 3600, 86400


def calendar(moments: Dates, span: Span, *, minutes: bool = True) -> Timeline:
    """The timeline that begins with the first of these moments, each of which labels a period of `span`."""
    if span == Span.NONE:
        return Timeline(UNDATED)
    distinct = _distinct(moments)
    if span in MONTHS_IN:
        return _by_months(distinct, MONTHS_IN[span])
    if span == Span.WEEK:
        return Timeline(WEEKLY, distinct[0].item())
    return _by_the_clock(distinct, minutes=minutes) or _by_days(np.unique(distinct.astype("datetime64[D]")))


def nearest_positions(timeline: Timeline, moments: Dates) -> Ints:
    """The period of each moment. A weekly date that a holiday moved by a day or two stays in its own week."""
    frequency = timeline.frequency
    if frequency.unit == "day" and frequency.step % 7 == 0:
        moments = moments + (frequency.step // 2) * _DAY
    if frequency.unit == "minute":  # a logger's clock is some seconds out either way
        moments = moments + frequency.step * 30
    return timeline.positions(moments)


def filled_share(timeline: Timeline, moments: Dates) -> float:
    """The share of the periods from the first moment to the last that hold one."""
    positions = np.unique(nearest_positions(timeline, moments))
    return len(positions) / float(positions[-1] - positions[0] + 1)


def regularity(stamps: Stamps) -> float:
    """From 0 to 1: how completely the dates of the commonest span fill their calendar, one to a period."""
    if not stamps.dated.any():
        return 0.0
    span = Span(commonest(stamps.spans[stamps.dated]))
    moments = _distinct(stamps.moments[stamps.spans == span])
    timeline = calendar(moments, span)
    periods = len(np.unique(nearest_positions(timeline, moments)))
    if timeline.frequency.days < 7:
        return filled_share(timeline, moments)
    return filled_share(timeline, moments) * periods / len(moments)


def _distinct(moments: Dates) -> Dates:
    """As np.unique, but quicker on a long table, whose dates repeat."""
    return np.sort(pd.unique(moments.view(np.int64))).view(moments.dtype)


def _by_months(moments: Dates, at_least: int) -> Timeline:
    months = np.unique(moments.astype("datetime64[M]").astype(np.int64))
    step = at_least
    if len(months) > 1:
        # Quarter ends that slip into the next month or the one before are still one to a quarter.
        usual = float(np.median(np.diff(months)))
        slipping = [size for size in (12, 3) if abs(usual - size) <= size / 6 and np.diff(months // size).all()]
        shared = int(np.gcd.reduce(np.diff(months)))
        step = shared if shared in (3, 6, 12) or len(months) > 3 else at_least
        step = max(step, *slipping, at_least)
    first = int(months[0])
    if step % 12 == 0 or step in (3, 6):
        first -= first % min(step, 12)
    return Timeline(every(step, "month"), np.datetime64(first, "M").astype("datetime64[s]").item())


def _by_the_clock(moments: Dates, *, minutes: bool) -> Timeline | None:
    """None unless several readings a day come at regular times. Sales at odd moments belong to their day."""
    if len(moments) < 1.5 * len(np.unique(moments.astype("datetime64[D]"))):
        return None
    gaps = np.diff(moments).astype(np.int64)
    usual = commonest(np.rint(gaps / 60).astype(np.int64)) * 60
    if not 0 < usual <= 12 * _HOUR or (np.abs(gaps - usual) <= usual / 10).mean() < 0.45:
        return None
    if minutes and usual < _HOUR and _HOUR % usual == 0:
        phase = commonest(np.rint(moments.astype(np.int64) / 60).astype(np.int64) * 60 % usual)
        first = (int(moments[0].astype(np.int64)) - phase + usual // 2) // usual * usual + phase
        return Timeline(every(usual // 60, "minute"), np.datetime64(first, "s").item())
    hours = np.unique(moments.astype("datetime64[h]"))
    step = int(np.gcd.reduce(np.diff(hours).astype(np.int64))) or 1
    return Timeline(every(step, "hour"), hours[0].astype("datetime64[s]").item())


def _by_days(days: Dates) -> Timeline:
    origin = days[0].astype("datetime64[s]").item()
    gaps = np.diff(days).astype(np.int64)
    if not len(gaps):
        return Timeline(DAILY, origin)
    usual, shared = float(np.median(gaps)), int(np.gcd.reduce(gaps))
    months = len(np.unique(days.astype("datetime64[M]")))
    if usual >= 26:
        fixed = shared == usual and len(gaps) > 2 and (shared == 28 or (shared < 35 and months < len(days)))
        return Timeline(every(shared, "day"), origin) if fixed else _by_months(days, 1)
    for step in (7, 14):
        phases = (days - days[0]).astype(np.int64) % step
        phase = commonest(phases)
        if usual == step and ((phases == phase).mean() > 0.6 or (gaps == step).mean() > 0.8):
            start = days[0] + (phase if phase <= step // 2 else phase - step)
            return Timeline(every(step, "day"), start.astype("datetime64[s]").item())
    if shared % 7 == 0:
        return Timeline(WEEKLY, origin)
    if shared > 1 and len(gaps) > 3:
        return Timeline(every(shared, "day"), origin)
    if months >= 3 and len(days) <= 3 * months and ((usual >= 9 and gaps.min() >= 7) or len(days) <= 1.2 * months):
        return _by_months(days, 1)
    return _working_week(days, Timeline(DAILY, origin))


def _working_week(days: Dates, daily: Timeline) -> Timeline:
    """Leave out the one or two weekdays that never occur, if there are enough dates for that to be no accident."""
    worked = np.bincount(weekdays(days), minlength=7) > 0
    week = "".join(str(int(day)) for day in worked)
    skips_a_weekend = len(days) > 5 and week == "1111100"
    if worked.sum() in (5, 6) and (skips_a_weekend or len(days) >= 3 * worked.sum()):
        return replace(daily, frequency=BUSINESS_DAILY if worked.sum() == 5 else SIX_DAY, week=week)
    return daily
