"""From observations to series: a calendar for each, duplicates settled, gaps left as gaps."""

from dataclasses import replace

import numpy as np

from dashboard.data.cells.patterns import Span
from dashboard.data.cells.vocabulary import Floats, Ints, Mask, groups
from dashboard.data.dates.spacing import calendar, filled_share, nearest_positions
from dashboard.data.dates.stamps import Stamps, weekdays
from dashboard.data.duplicates import settle
from dashboard.data.limits import MAX_POINTS, MAX_SPAN, MAX_TOTAL_SPAN
from dashboard.data.reading import Duplicates
from dashboard.data.series import Series
from dashboard.data.tables.table import Table
from dashboard.data.timeline import Dates, Timeline
from dashboard.errors import InputError

_SENTINELS = (-9.99, -99, -99.9, -99.99, -999, -999.9, -999.99, -9999, -9999.9, -99999, -999999)


def assemble(table: Table, duplicates: Duplicates | None) -> tuple[list[Series], list[str]]:
    """The series of a table, finest first where it stacks several frequencies, and notes on their dates."""
    stamps, notes = _in_their_months(_months_as_one(table.stamps))
    stacks = [(Span(span), places) for span, places in groups(stamps.spans)]
    found: list[Series] = []
    room = MAX_TOTAL_SPAN
    for span, places in stacks:
        if len(stacks) > 1 and span != stacks[0][0] and len(np.unique(stamps.moments[places])) == 1:
            notes.append(f"The value in {table.where(places[0])} is for a longer period, and was left out.")
            continue
        moments = stamps.moments[places]
        shared = calendar(moments, span if table.dated else Span.NONE)
        if shared.frequency.unit == "hour" and len(np.unique(stamps.offsets[places])) > 1:
            moments = moments - (stamps.offsets[places] - stamps.offsets[places].min())
            shared = calendar(moments, span)
            notes.append("The clocks change within the data, so all times are given in standard (winter) time.")
        shared = replace(shared, financial=stamps.financial)
        positions = nearest_positions(shared, moments)
        if span == Span.DAY and table.dated:
            notes += _spacing_notes(shared, moments, positions)
        for index, own in groups(table.series[places]):
            timeline, at = _own_calendar(shared, moments[own], positions[own], span)
            found.append(_series(table, index, places[own], timeline, at, duplicates))
            if (room := room - len(found[-1])) < 0:
                raise InputError(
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


def _own_calendar(shared: Timeline, moments: Dates, positions: Ints, span: Span) -> tuple[Timeline, Ints]:
    """A quarterly column in a monthly table is quarterly, and not monthly with two gaps in three."""
    if shared.dated and 4 <= len(positions) < 0.87 * (np.ptp(positions) + 1):
        own = replace(calendar(moments, span), financial=shared.financial)
        if own.frequency != shared.frequency and filled_share(own, moments) >= 0.9:
            at = nearest_positions(own, moments)
            if len(np.unique(at)) == len(np.unique(positions)):
                return own, at
    return shared, positions


def _series(
    table: Table, index: int, places: Ints, timeline: Timeline, positions: Ints, duplicates: Duplicates | None
) -> Series:
    name, values, notes, problem = table.names[index], table.values[places], [], None
    if (sentinels := _sentinels(values)).any():
        notes.append(f"The value {values[sentinels][0]:g} lies far from all others and was read as a mark for missing.")
        places, positions, values = places[~sentinels], positions[~sentinels], values[~sentinels]
    if (np.diff(positions) <= 0).any():
        order = np.argsort(positions, kind="stable")
        places, positions, values = places[order], positions[order], values[order]
    if (np.diff(positions) == 0).any():
        settled = settle(name, timeline, positions, values, duplicates, lambda each: table.where(int(places[each])))
        positions, values, problem = settled.positions, settled.values, settled.problem
        notes += settled.notes
    timeline, positions = timeline.shifted(int(positions[0])), positions - positions[0]
    check_length(name, timeline, len(values), int(positions[-1]) + 1)
    spread = np.full(positions[-1] + 1, np.nan)
    spread[positions] = values
    return Series(name, spread, timeline, table.keys[index], tuple(notes), problem)


def _sentinels(values: Floats) -> Mask:
    """Scientific files write -999 and the like for a missing value."""
    lowest = values.min()
    marked = (values == lowest) & (lowest in _SENTINELS)
    if not marked.any() or marked.all():
        return np.zeros(len(values), dtype=bool)
    rest = values[~marked]
    far_below = rest.min() > lowest / 2 and rest.min() - lowest > np.ptp(rest) / 2
    return marked & (far_below or (rest.min() >= 0 and marked.sum() > 1))


def check_length(name: str, timeline: Timeline, points: int, span: int) -> None:
    if points > MAX_POINTS:
        raise InputError(
            f"“{name}” has {points:,} values, and the limit for a series is {MAX_POINTS:,}. Keep the most recent ones."
        )
    if span > MAX_SPAN:
        raise InputError(
            f"“{name}” runs from {timeline.label(0)} to {timeline.label(span - 1)}, which is "
            f"{timeline.frequency.count(span)}, and the limit is {MAX_SPAN:,}. Look for a mistyped date."
        )
