"""From observations to series: a calendar for each, duplicates settled, gaps left as gaps."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from dashboard.data.cells.span import Span
from dashboard.data.cells.vocabulary import Ints, groups
from dashboard.data.dates.spacing import calendar, filled_share, nearest_positions
from dashboard.data.dates.stamps import Stamps
from dashboard.data.duplicates import settle
from dashboard.data.frequency import MONTHLY
from dashboard.data.limits import MAX_POINTS, MAX_SPAN, MAX_TOTAL_SPAN
from dashboard.data.reading import Duplicates
from dashboard.data.sentinels import find_sentinels
from dashboard.data.series import Series
from dashboard.data.tables.table import Table
from dashboard.data.timeline import Timeline
from dashboard.days import Dates, weekdays
from dashboard.errors import LimitError


def assemble(table: Table, duplicates: Duplicates | None) -> tuple[list[Series], list[str]]:
    """The series of a table, finest first where it stacks several frequencies, and notes on their dates."""
    stamps, notes = _in_their_months(_months_as_one(table.stamps))
    stacks = [(Span(span), places) for span, places in groups(stamps.spans)]
    periods = {span: len(np.unique(stamps.moments[places])) for span, places in stacks} if len(stacks) > 1 else {}
    found: list[Series] = []
    room = MAX_TOTAL_SPAN
    for span, places in stacks:
        if periods.get(span) == 1 and span != max(periods, key=periods.__getitem__):
            notes.append(f"The value in {table.where(places[0])} is for a period of another length, and was left out.")
            continue
        moments = stamps.moments[places]
        # A rule for duplicates, where no time repeats, asks for readings to be gathered into their hours.
        minutes = not duplicates or _repeats(table.series[places], moments)
        shared = calendar(moments, span if table.dated else Span.NONE, minutes=minutes)
        if shared.frequency.within_a_day and len(np.unique(stamps.offsets[places])) > 1:
            moments = moments - (stamps.offsets[places] - stamps.offsets[places].min())
            shared = calendar(moments, span, minutes=minutes)
            notes.append("The clocks change within the data, so all times are given in standard (winter) time.")
        shared = replace(shared, financial=stamps.financial)
        positions = nearest_positions(shared, moments)
        if span == Span.WEEK and shared.origin.weekday() == 6:
            notes.append(
                "Only weeks that begin on Sunday have a week 53 in these years, so the weeks were read as those."
            )
        if span == Span.DAY and table.dated:
            notes += _spacing_notes(shared, moments, positions)
        for index, own in groups(table.series[places]):
            timeline, at = _own_calendar(shared, moments[own], positions[own], span)
            found.append(_series(table, index, places[own], timeline, at, duplicates))
            if (room := room - len(found[-1])) < 0:
                raise LimitError(
                    f"With their gaps, the series cover more than {MAX_TOTAL_SPAN:,} periods in all, which is the "
                    "limit. Keep only the series and years that you need."
                )
    if stamps.financial:
        notes.append(
            "Financial years such as 2005/06 keep their labels, and are dated by the first of their two years."
        )
    return found, notes


def _months_as_one(stamps: Stamps) -> Stamps:
    """A spreadsheet turns some typed months into dates and leaves others as text."""
    days, months = stamps.spans == Span.DAY, stamps.spans == Span.MONTH
    if not days.any() or not months.any():
        return stamps
    distinct = np.unique(stamps.moments[days])
    if len(np.unique(distinct.astype("datetime64[M]"))) < len(distinct):
        return stamps
    return replace(stamps, spans=np.where(days, Span.MONTH, stamps.spans))


def _in_their_months(stamps: Stamps) -> tuple[Stamps, list[str]]:
    """Periods of whole weeks end a few days either side of a month's end, and would fall two to some months."""
    daily = stamps.spans == Span.DAY
    days = np.unique(stamps.moments[daily].astype("datetime64[D]"))
    if len(days) < 4 or np.diff(days).astype(np.int64).min() < 25:
        return stamps, []
    turns = (days + 15).astype("datetime64[M]")
    slips = (days - turns).astype(np.int64)
    if np.abs(slips).max() > 7 or not slips.min() < 0 <= slips.max() or set(np.diff(days).astype(np.int64)) == {28}:
        return stamps, []
    starts = bool((slips == 0).mean() > 0.5)
    moved = ((stamps.moments.astype("datetime64[D]") + 15).astype("datetime64[M]") - int(not starts)).astype("M8[s]")
    note = (
        f"Dates within a week of the turn of a month were read as the month that {'begins' if starts else 'ends'} then."
    )
    return replace(stamps, moments=np.where(daily, moved, stamps.moments)), [note]


def _spacing_notes(timeline: Timeline, moments: Dates, positions: Ints) -> list[str]:
    frequency = timeline.frequency
    days = np.unique(moments.astype("datetime64[D]"))
    if frequency.unit == "month":
        into = days - days.astype("datetime64[M]")
        month_ends = (days + 1).astype("datetime64[M]") != days.astype("datetime64[M]")
        if len(np.unique(into)) > 1 and not month_ends.all():
            return [f"The dates fall on different days, and each was read as the {frequency.noun} that it is in."]
    elif frequency.unit == "day" and frequency.step % 7 == 0 and len(np.unique(weekdays(days))) > 1:
        return [f"Some dates are not on a {timeline.origin:%A} like the rest, and were moved to the nearest one."]
    elif frequency.days <= 1 and len(np.unique(positions)) < 0.5 * (np.ptp(positions) + 1):
        return [f"The dates are unevenly spaced. They were read as {frequency.name}, with many gaps."]
    return []


def _repeats(series: Ints, moments: Dates) -> bool:
    """More often than the clocks go back."""
    pairs = np.column_stack([series, moments.astype(np.int64)])
    return len(np.unique(pairs, axis=0)) < 0.99 * len(pairs)


def _own_calendar(shared: Timeline, moments: Dates, positions: Ints, span: Span) -> tuple[Timeline, Ints]:
    """A quarterly column in a monthly table is quarterly, and not monthly with two gaps in three."""
    if shared.dated and 4 <= len(positions) < 0.87 * (np.ptp(positions) + 1):
        own = replace(calendar(moments, span), financial=shared.financial)
        if own.frequency != shared.frequency and filled_share(own, moments) >= 0.9 and _keeps_time(own, moments):
            at = nearest_positions(own, moments)
            if len(np.unique(at)) == len(np.unique(positions)):
                return own, at
    return shared, positions


def _keeps_time(timeline: Timeline, moments: Dates) -> bool:
    """Whether the dates fall at about the same point of each period, as four scattered orders in four years do not."""
    into = (moments - timeline.dates(nearest_positions(timeline, moments))) / np.timedelta64(1, "D")
    return bool(np.mean(np.abs(into - np.median(into)) <= 4 + 0.1 * timeline.frequency.days) >= 0.8)


def _series(
    table: Table, index: int, places: Ints, timeline: Timeline, positions: Ints, duplicates: Duplicates | None
) -> Series:
    name, values, notes, problem = table.names[index], table.values[places], [], None
    if (sentinels := find_sentinels(values)).any():
        notes.append(f"The value {values[sentinels][0]:g} lies far from all others and was read as a mark for missing.")
        places, positions, values = places[~sentinels], positions[~sentinels], values[~sentinels]
    if (np.diff(positions) <= 0).any():
        order = np.argsort(positions, kind="stable")
        places, positions, values = places[order], positions[order], values[order]
    if (np.diff(positions) == 0).any():
        settled = settle(name, timeline, positions, values, duplicates, lambda each: table.where(int(places[each])))
        places = places[np.searchsorted(positions, settled.positions)]
        positions, values, problem = settled.positions, settled.values, settled.problem
        notes += settled.notes
    timeline, positions = timeline.shifted(int(positions[0])), positions - positions[0]
    check_length(name, timeline, len(values), int(positions[-1]) + 1)
    notes += _doubts(timeline, positions, lambda each: table.where(int(places[each])))
    spread = np.full(positions[-1] + 1, np.nan)
    spread[positions] = values
    return Series(name, spread, timeline, table.keys[index], tuple(notes), problem)


def _doubts(timeline: Timeline, positions: Ints, where: Callable[[int], str]) -> list[str]:
    """Gaps that look more like a misread date than like missing data. `where` gives the place of the nth value."""
    if len(positions) < 12 or len(positions) > positions[-1] / 2:
        return []
    before, within, after = np.diff(positions[[0, 1, -2, -1]])
    if max(before, after) > within:
        stray = 0 if before > after else -1
        label = timeline.label(positions[stray])
        return [f"The value for {label} in {where(stray)} is far in time from all the others. Check its date."]
    if timeline.frequency == MONTHLY and set(((positions + timeline.origin.month - 1) % 12).tolist()) == {0, 1, 2, 3}:
        return ["There are values for January to April only. If they are quarters, write them like 2024 Q1."]
    return []


def check_length(name: str, timeline: Timeline, points: int, span: int) -> None:
    if points > MAX_POINTS:
        raise LimitError(
            f"“{name}” has {points:,} values, and the limit for a series is {MAX_POINTS:,}. Keep the most recent ones."
        )
    if span > MAX_SPAN:
        raise LimitError(
            f"“{name}” runs from {timeline.label(0)} to {timeline.label(span - 1)}, which is "
            f"{timeline.frequency.count(span)}, and the limit is {MAX_SPAN:,}. Look for a mistyped date."
        )
