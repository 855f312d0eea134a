"""From records to series: a period that suits their span, zero where there is none, and no unfinished ends."""

from dataclasses import replace

import numpy as np

from dashboard.data.assemble import check_length
from dashboard.data.cells.span import Span
from dashboard.data.cells.vocabulary import Mask, groups
from dashboard.data.dates.spacing import calendar
from dashboard.data.dates.stamps import Stamps, commonest
from dashboard.data.frequency import DAILY, FREQUENCIES, HOURLY, MONTHLY, WEEKLY, Frequency
from dashboard.data.limits import MAX_TOTAL_SPAN
from dashboard.data.reading import Aggregate, RollUp
from dashboard.data.series import Series
from dashboard.data.tables.table import Table
from dashboard.data.timeline import Timeline
from dashboard.days import Dates, month_and_day, weekdays
from dashboard.errors import InputError

_LONGEST_SPANS = {HOURLY: 6, DAILY: 190, WEEKLY: 700}
"""In days: beyond each, the next longer period has enough values to forecast from."""
_USUAL_SILENCE, _STRAY_SHARE = 0.995, 0.01
_SLIGHT_SHARE, _SLIGHT_DAYS = 0.07, 4
"""So little of a period may be missing without its being unfinished."""
_WORDS = {"sum": "added up", "mean": "averaged", "count": "counted"}


def gather_records(
    table: Table, every: Stamps, aggregate: Aggregate, roll_up: RollUp | None
) -> tuple[list[Series], list[str]]:
    """`every` has the dates of the whole file, by which its ends are judged whatever is filtered or split."""
    moments, notes = _without_strays(np.sort(every.moments))
    own = _own_calendar(moments, Span(commonest(every.spans)))
    frequency = FREQUENCIES[roll_up] if roll_up else _suited(moments, own.frequency)
    if frequency.days < own.frequency.days:
        raise InputError(f"The records' dates are {own.frequency.name}, so they cannot be made {frequency.name}.")
    timeline = replace(own if frequency == own.frequency else own.coarsened(frequency), financial=every.financial)
    first, last = _complete(timeline, own, moments, notes)
    timeline, length = timeline.shifted(first), last - first + 1
    check_length(table.names[0], timeline, length, length)
    if length * len(table.names) > MAX_TOTAL_SPAN:
        raise InputError(f"That would be {len(table.names):,} series of {frequency.count(length)}. Split by less.")
    positions = timeline.positions(table.stamps.moments)
    inside = (positions >= 0) & (positions < length)
    found, positions, amounts = [], positions[inside], table.values[inside]
    for index, places in groups(table.series[inside]):
        at = positions[places]
        values = np.bincount(at, amounts[places], length).astype(float)
        if aggregate == "mean":
            counts = np.bincount(at, minlength=length)
            values = np.where(counts > 0, values / np.maximum(counts, 1), np.nan)
        found.append(Series(table.names[index], values, timeline, table.keys[index]).window(0, length))
    if not found:
        raise InputError(f"Those records are all in an unfinished {frequency.noun}. Use shorter periods (--roll-up).")
    empty = "" if aggregate == "mean" else ", with zero where there are none"
    said = f"The file is a list of {len(every.moments):,} records, which were {_WORDS[aggregate]} by {frequency.noun}"
    return found, [f"{said}{empty}.", *notes]


def _without_strays(moments: Dates) -> tuple[Dates, list[str]]:
    """A few records years away from the rest have placeholders or slips for dates."""
    spare = max(int(_STRAY_SHARE * len(moments)), 1)
    bulk = moments[spare : len(moments) - spare] if len(moments) > 10 else moments
    reach = max(bulk[-1] - bulk[0], np.timedelta64(366, "D")) // 2 + np.timedelta64(183, "D")
    near: Mask = (moments >= bulk[0] - reach) & (moments <= bulk[-1] + reach)
    if near.all():
        return moments, []
    example = moments[~near][0].astype("datetime64[D]")
    return moments[near], [
        f"Dates far from all the others, such as {example}, were left out ({int((~near).sum()):,} of the records)."
    ]


def _own_calendar(moments: Dates, span: Span) -> Timeline:
    """The shortest periods that the dates can tell apart."""
    days = moments.astype("datetime64[D]")
    if span == Span.DAY and (moments != days).mean() > 0.5 and len(np.unique((moments - days)[:5000])) > 2:
        return Timeline(HOURLY, moments[0].astype("datetime64[h]").astype("datetime64[s]").item())
    timeline = calendar(days.astype("datetime64[s]"), span)
    regular = span != Span.DAY or len(np.unique(days)) == timeline.positions(days[-1:])[0] + 1
    if timeline.frequency.days >= 7 and regular:
        return timeline
    return Timeline(DAILY, days[0].astype("datetime64[s]").item())


def _suited(moments: Dates, own: Frequency) -> Frequency:
    """The shortest that the span calls for, as long as it has a record in most periods."""
    span = (moments[-1] - moments[0]) / np.timedelta64(1, "D")
    for frequency, longest in _LONGEST_SPANS.items():
        if span <= longest and frequency.days >= own.days and len(moments) >= span / frequency.days:
            return frequency
    return max(MONTHLY, own, key=lambda one: one.days)


def _complete(timeline: Timeline, own: Timeline, moments: Dates, notes: list[str]) -> tuple[int, int]:
    """The positions of the first and last periods that the file covers from end to end."""
    ends = timeline.positions(moments[[0, -1]]).tolist()
    opening, closing = timeline.dates([ends[0], ends[1] + 1])
    if own.frequency.days > 1:
        before = own.positions(np.array([opening + np.timedelta64(6, "D"), moments[0]]))
        after = own.positions(np.array([moments[-1], closing - 1]))
        unfinished = [before[0] < before[1], after[0] < after[1]]
    elif timeline.frequency == HOURLY:
        unfinished = [False, False]
    else:
        days = np.unique(moments.astype("datetime64[D]"))
        silent = (
            np.arange(opening.astype("datetime64[D]"), days[0]),
            np.arange(days[-1] + 1, closing.astype("datetime64[D]")),
        )
        unfinished = [_is_unusual(stretch, days, timeline.frequency) for stretch in silent]
        unfinished[1] |= _stops_early(moments) and timeline.frequency.days <= 7
    if ends[1] - ends[0] < sum(unfinished):
        notes.append(f"The records do not fill a whole {timeline.frequency.noun}.")
        return ends[0], ends[1]
    for position, word, verb, moment, cut in zip(
        ends, ("first", "last"), ("begin", "end"), moments[[0, -1]], unfinished, strict=True
    ):
        if cut:
            day = Timeline(DAILY, moment.item()).label(0)
            notes.append(
                f"The {word} {timeline.frequency.noun}, {timeline.label(position)}, is incomplete and was left out: "
                f"the records {verb} on {day}."
            )
    return ends[0] + 1 if unfinished[0] else ends[0], ends[1] - 1 if unfinished[1] else ends[1]


def _is_unusual(silent: Dates, days: Dates, frequency: Frequency) -> bool:
    """Whether a silence is longer than the file's own, counting only the days on which it ever has records."""
    if len(days) < 2:
        return bool(len(silent))
    span = np.arange(days[0], days[-1] + 1)
    counts, chances = (np.bincount(weekdays(some), minlength=7) for some in (days, span))
    rates = counts / np.maximum(chances, 1)
    open_days = (rates >= 0.25 * rates.max()) | (chances < 2)
    passed = np.cumsum(open_days[weekdays(span)])
    usual = np.quantile(np.diff(passed[(days - days[0]).astype(int)]) - 1, _USUAL_SILENCE, method="higher")
    slight = min(_SLIGHT_SHARE * frequency.days * open_days.mean(), _SLIGHT_DAYS)
    # Such as Christmas: dates that a busy file has passed before without a record.
    closed = np.setdiff1d(month_and_day(span), month_and_day(days)) if rates.max() > 0.8 else np.zeros(0)
    return bool((open_days[weekdays(silent)] & ~np.isin(month_and_day(silent), closed)).sum() > max(usual, slight))


def _stops_early(moments: Dates) -> bool:
    """Whether the last day's records end before those of any other day that is like it."""
    days = moments.astype("datetime64[D]")
    lasts = np.flatnonzero(np.r_[days[1:] != days[:-1], True])
    times = (moments - days)[lasts]
    others = times[:-1][weekdays(days[lasts[:-1]]) == weekdays(days[-1:])[0]]
    others = others if len(others) >= 8 else times[:-1]
    return len(others) >= 5 and bool(times[-1] < others.min() - np.timedelta64(1, "h"))
