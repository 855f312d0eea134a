"""New actuals, typed or from a newer file, laid over the values that a data set already has."""

import re
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from dashboard.data.assemble import check_length
from dashboard.data.cells.numbers import marks_missing
from dashboard.data.reading import quoted
from dashboard.data.series import Dataset, Series
from dashboard.errors import InputError
from dashboard.planning.periods.calendar import offset_on
from dashboard.planning.settings.target import LARGEST

_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.IGNORECASE)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_ROUNDING = 1e-9
_PLAUSIBLE = 10


class Change(NamedTuple):
    """`old` is None for a period that had no value."""

    position: int
    old: float | None
    new: float


@dataclass(frozen=True, eq=False)
class Arrival:
    """Series under the names that they have in the data set, and what the user should know of the matching."""

    series: tuple[Series, ...]
    notes: tuple[str, ...] = ()


def typed_arrival(series: Series, first: str, text: str) -> Arrival:
    """Values for the periods from `first` on. A dash leaves a period as it is."""
    text = re.sub(r"(?<=\d)[\u00a0\u202f\u2009'’](?=\d{3}\b)", "", text)  # as spreadsheets group thousands
    cells = [cell for cell in re.split(r",?\s+|;|,$", text.strip()) if cell]
    values = np.array([_typed_number(cell, series) for cell in cells])
    if np.isnan(values).all():
        raise InputError("Type at least one value. Put spaces between values.")
    timeline = series.timeline.shifted(series.timeline.locate(first))
    return Arrival((Series(series.name, values, timeline).window(0, len(values)),))


def _typed_number(cell: str, series: Series) -> float:
    text = cell.replace("−", "-").removesuffix("%")
    # 450,460 is one value of a series that runs to such sizes, and is otherwise two typed without a space.
    if _GROUPED.fullmatch(text) and abs(float(text.replace(",", ""))) <= _PLAUSIBLE * np.nanmax(np.abs(series.values)):
        return float(text.replace(",", ""))
    if _PLAIN.fullmatch(text) and abs(float(text)) <= LARGEST:
        return float(text)
    if marks_missing(cell) and "inf" not in cell.lower():
        return np.nan
    raise InputError(f"“{cell[:30]}” cannot be read as one value. Use a point for decimals, and spaces between values.")


def file_arrival(dataset: Dataset, name: str, newer: Dataset) -> Arrival:
    """Every series of the newer file that the data set has. One of them must be the series called `name`."""
    old = {series.name: series for series in dataset.series}
    new, notes = {series.name: series for series in newer.series}, list(newer.notes)
    if name not in new:
        only = newer.series[0]
        if len(new) > 1 or only.name in old:
            raise InputError(f"The file has no series called “{name}”, only {quoted(list(new))}. Rename its column.")
        notes.append(f"The file's only series, “{only.name}”, is taken to be “{name}”.")
        new = {name: replace(only, name=name)}
    matched = [on_calendar_of(old[name], new.pop(name))]
    for other in (series for series in new.values() if series.name in old):
        try:
            matched.append(on_calendar_of(old[other.name], other))
        except InputError as error:
            notes.append(f"“{other.name}” is not updated. {error}")
    if strangers := [other for other in new if other not in old]:
        notes.append(f"The data set has no {quoted(strangers)}, so that part of the file is not used.")
    return Arrival(tuple(matched), (*notes, *matched[0].notes))


def on_calendar_of(old: Series, new: Series) -> Series:
    """A few days of a working week look like daily data, and one date could be of any calendar."""
    if new.problem:
        raise InputError(new.problem)
    known, ours, theirs = np.flatnonzero(~np.isnan(new.values)), old.timeline.frequency, new.timeline.frequency
    dates = new.timeline.dates(known)
    positions = old.timeline.positions(dates)
    alike = old.timeline.dated == new.timeline.dated and (ours.days == theirs.days or len(known) == 1)
    if not alike:
        raise InputError(
            f"In the file “{old.name}” is {theirs.name}, but it was {ours.name}. Use a file like the first."
        )
    closing = (old.timeline.dates(positions + 1) - dates) == np.timedelta64(1, "D")
    if ours.unit == "month" and len(known) == 1 and closing.all():  # alone, a month's last day looks like a day
        dates = old.timeline.dates(positions)
    if len(astray := np.flatnonzero(old.timeline.dates(positions) != dates)):
        raise InputError(
            f"The file has “{old.name}” for {new.timeline.label(int(known[astray[0]]))}, which is not one of its "
            f"periods: the nearest is {old.timeline.label(int(positions[astray[0]]))}. Use the same dates as before."
        )
    values = np.full(positions[-1] - positions[0] + 1, np.nan)
    values[positions - positions[0]] = new.values[known]
    return replace(new, values=values, timeline=old.timeline.shifted(int(positions[0])))


def overlaid(old: Series, new: Series) -> Series:
    """The new values where there are any, and the old ones elsewhere. Both are on one calendar."""
    offset = offset_on(old.timeline, new.timeline)
    start, stop = min(offset, 0), max(offset + len(new), len(old))
    timeline, known = old.timeline.shifted(start), np.flatnonzero(~np.isnan(new.values))
    check_length(old.name, timeline, 0, stop - start)
    values = np.full(stop - start, np.nan)
    values[-start : len(old) - start] = old.values
    values[offset - start + known] = new.values[known]
    check_length(old.name, timeline, int(np.count_nonzero(~np.isnan(values))), len(values))
    return replace(old, values=values, timeline=timeline)


def changes(old: Series, new: Series) -> list[Change]:
    """What the new one says that the old did not, at the new one's positions. Both are on one calendar."""
    at = np.arange(len(new)) + offset_on(old.timeline, new.timeline)
    before = np.where((at >= 0) & (at < len(old)), old.values[np.clip(at, 0, len(old) - 1)], np.nan)
    differ = ~np.isnan(new.values) & ~np.isclose(before, new.values, rtol=_ROUNDING, atol=0)
    return [
        Change(position, None if np.isnan(before[position]) else float(before[position]), float(new.values[position]))
        for position in np.flatnonzero(differ).tolist()
    ]
