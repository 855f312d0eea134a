"""A newer file laid over a plan's data set: new periods, revised values, and series that came, went or were renamed."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from dashboard.data.reading import quoted
from dashboard.data.series import Dataset, Series
from dashboard.errors import InputError
from dashboard.modelling.words import counted, listed
from dashboard.planning.dataset.lookup import by_name, find_driver
from dashboard.planning.dataset.panel import side_by_side
from dashboard.planning.monitoring.arrivals import changes, on_calendar_of, overlaid
from dashboard.planning.periods.calendar import offset_on
from dashboard.planning.phrases import from_to
from dashboard.planning.versions.renaming import continuations, on_one_calendar, renamings

_OTHER_UNIT, _MUCH_REVISED = 5.0, 0.25


@dataclass(frozen=True)
class Revision:
    name: str
    period: str
    was: float | None
    now: float


@dataclass(frozen=True, eq=False)
class Intake:
    """A missing series is `dropped` if the file has the whole of its time, and otherwise is `absent` and kept."""

    dataset: Dataset
    periods: str
    revisions: list[Revision]
    added: list[str]
    dropped: list[str]
    absent: list[str]
    renamed: dict[str, str]
    guessed: dict[str, str]
    warnings: list[str]

    @property
    def news(self) -> str:
        """It names no series, since others may read it."""
        counts = {"new": self.added, "missing": [*self.dropped, *self.absent], "renamed": self.renamed}
        parts = [f"the actuals of {self.periods}"] if self.periods else []
        parts += [counted(len(self.revisions), "revised value")] if self.revisions else []
        return listed([*parts, *(f"{len(own):,} {word} series" for word, own in counts.items() if own)])


def take_in(old: Dataset, newer: Dataset, *, guess: bool = True) -> Intake:
    """With `guess`, a series that seems to carry on where a missing one stops is taken to be that one."""
    known, usual = by_name(old), _usual(old)
    arrived = {
        one.name: on_calendar_of(known.get(one.name) or replace(usual, name=one.name), one)
        for one in _as_named(old, newer)
    }
    missing = [one for one in old.series if one.name not in arrived]
    renamed = renamings(missing, [one for one in arrived.values() if one.name not in known])
    unknown = [one for one in arrived.values() if one.name not in known and one.name not in renamed.values()]
    guessed = continuations([one for one in missing if one.name not in renamed], unknown) if guess else {}
    renamed |= guessed
    if not renamed and not arrived.keys() & known.keys():
        raise InputError(
            f"The file has none of the plan's series, such as {quoted(list(known), 2)}, "
            f"but {quoted(list(arrived), 2)}. Use a file like the first."
        )
    start = min(arrived.values(), key=lambda one: one.timeline.origin).timeline
    span = max(offset_on(start, one.timeline) + len(one) for one in arrived.values())
    counts_none = bool(newer.reading and newer.reading.records and newer.reading.records.aggregate != "mean")

    series, revisions, dropped, absent = [], list[Revision](), [], []
    end = len(usual)
    for one in old.series:
        fresh = arrived.get(renamed.get(one.name, one.name))
        if fresh is None and start.origin <= one.timeline.origin:
            dropped.append(one.name)
            continue
        if fresh is None and counts_none and on_one_calendar(one, usual):  # a list has no row for what did not sell
            fresh = replace(one, values=np.zeros(span), timeline=start)
        if fresh is None:
            absent += [one.name] if offset_on(usual.timeline, one.timeline) + len(one) >= end else []
            series.append(one)
            continue
        series.append(
            replace(overlaid(one, fresh), name=fresh.name, keys=fresh.keys if one.name in renamed else one.keys)
        )
        revisions += _revisions(one, series[-1])
    added = [one for name, one in arrived.items() if name not in known and name not in renamed.values()]

    reached = offset_on(usual.timeline, start) + span
    periods = from_to(usual.timeline, range(max(end, reached - span), reached)) if reached > end else ""
    title = re.sub(r" \(to [^()]*\)$", "", old.name) + f" (to {usual.timeline.label(max(reached, end) - 1)})"
    dataset = Dataset(title, (*series, *added), newer.notes, credit=old.credit)
    warnings = _warnings(old, dataset, usual, range(end, reached), offset_on(usual.timeline, start), len(revisions))
    if added and absent:
        warnings.append("If a new series continues a missing one, mark it as the successor once the plan is updated.")
    if 2 * len(dropped) > len(old.series):
        warnings.append("Most of the plan's series would leave it. Check that this is the right file.")
    names = [one.name for one in added]
    intake = Intake(dataset, periods, revisions, names, dropped, absent, renamed, guessed, warnings)
    if not (periods or revisions or added or dropped or renamed):
        raise InputError(" ".join(["There is nothing new: the plan already has these values.", *newer.notes[-1:]]))
    return intake


def up_to(dataset: Dataset, end: str, drivers: Sequence[str]) -> Dataset:
    """Drivers are kept whole, since their later values are their futures."""
    whole = {find_driver(dataset, name)[0].name for name in drivers}
    series = (
        one if one.name in whole else one.window(0, max(one.timeline.locate(end, end=True) + 1, 0))
        for one in dataset.series
    )
    return replace(dataset, series=tuple(one for one in series if len(one)))


def likeness(old: Dataset, newer: Dataset) -> int:
    """How well a reading of a newer file suits the data set: the number of its series that fit."""
    known, count = by_name(old), 0
    for one in _as_named(old, newer):
        with suppress(InputError):
            count += one.name in known and bool(on_calendar_of(known[one.name], one))
    return count


def _usual(dataset: Dataset) -> Series:
    """The longest of those that end when most do, which drivers and projections do not."""
    ends = [(one.timeline.calendar, one.timeline.shifted(len(one)).origin) for one in dataset.series]
    commonest = Counter(ends).most_common(1)[0][0]
    return max((one for one, end in zip(dataset.series, ends, strict=True) if end == commonest), key=len)


def _as_named(old: Dataset, newer: Dataset) -> list[Series]:
    """A file with fewer rows may need fewer keys to tell its series apart, and so name them otherwise."""
    known, keyed = by_name(old), Counter(_labels(one.keys) for one in old.series)
    names = {_labels(one.keys): one.name for one in old.series if one.keys and keyed[_labels(one.keys)] == 1}
    if len(old.series) == len(newer.series) == 1:
        return [replace(newer.series[0], name=old.series[0].name)]
    return [
        one if one.name in known else replace(one, name=names.get(_labels(one.keys), one.name)) for one in newer.series
    ]


def _labels(keys: Mapping[str, str]) -> frozenset[tuple[str, str]]:
    return frozenset(keys.items())


def _revisions(old: Series, new: Series) -> list[Revision]:
    """Changes up to its earlier end, among them gaps that are filled."""
    end = offset_on(new.timeline, old.timeline) + len(old)
    found = [one for one in changes(old, new) if one.position < end]
    labels = new.timeline.labels(one.position for one in found)
    return [Revision(new.name, label, one.old, one.new) for one, label in zip(found, labels, strict=True)]


def _warnings(old: Dataset, new: Dataset, usual: Series, periods: range, first: int, revised: int) -> list[str]:
    """What a planner would want to have been asked about."""
    warnings, timeline = [], usual.timeline
    if first > periods.start:
        warnings.append(
            f"No series has figures for {from_to(timeline, range(periods.start, first))}: the file begins later."
        )
    if revised > _MUCH_REVISED * sum(map(len, old.series)):
        warnings.append("Much of the history has changed. Check that the file has the same measure and unit.")
    panel = side_by_side([one for one in new.series if on_one_calendar(one, usual)])
    totals, end = np.nansum(np.abs(panel.values), axis=0), panel.offset_of(timeline) + periods.start
    before, after = (
        totals[max(end - max(timeline.frequency.period, 12), 0) : end],
        totals[end + max(first - periods.start, 0) : end + len(periods)],
    )
    if len(after) and before.any() and not before.min() / _OTHER_UNIT <= after.mean() <= before.max() * _OTHER_UNIT:
        way = "above" if after.mean() > before.max() else "below"
        warnings.append(
            f"The new actuals are far {way} any recent ones. Check that they are whole, and in the same unit."
        )
    return warnings
