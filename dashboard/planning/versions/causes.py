"""What changed between two versions, for any row and period, split into causes that add up exactly.

The first five are of the statistical forecast. The last is the change in what the adjustments add to that.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np
from scipy.sparse import csr_array

from dashboard.modelling.arrays import Floats, Ints
from dashboard.planning.periods.calendar import offset_on
from dashboard.planning.periods.quantity import weights
from dashboard.planning.portfolio.plan.basis import Line
from dashboard.planning.versions.snapshot import Snapshot, Stretch
from dashboard.planning.versions.steps import NEWS, Steps

CAUSES = ("series", *NEWS, "model", "adjustments")
_ROUNDING = 1e-11


@dataclass(frozen=True)
class Moved:
    name: str
    period: Stretch
    was: float
    now: float
    causes: dict[str, float]


def comparable(old: Snapshot, new: Snapshot) -> bool:
    return old.basis.timeline.calendar == new.basis.timeline.calendar


@dataclass(frozen=True, eq=False)
class Comparison:
    """`steps` lead from the `old` version to the `new`. What of a forecast they leave unexplained is the model's."""

    old: Snapshot
    new: Snapshot
    steps: Sequence[Steps]

    @cached_property
    def shift(self) -> int:
        """Added to a column of the new version, it gives the old one's."""
        return offset_on(self.old.basis.timeline, self.new.basis.timeline)

    @cached_property
    def periods(self) -> list[Stretch]:
        """Those of the new version that the old one reached."""
        reach = range(-self.shift, self.old.basis.values.shape[1] - self.shift)
        return [one for one in self.new.periods if one.columns[0] in reach and one.columns[-1] in reach]

    @property
    def quoted(self) -> Stretch | None:
        ahead = [one for one in self.periods if one.columns.stop > self.new.basis.known]
        return self.new.quoted if self.new.quoted in ahead else next(reversed(ahead or self.periods), None)

    @property
    def arrived(self) -> range:
        """The new version's columns whose actuals have come in."""
        return range(self.old.basis.known - self.shift, self.new.basis.known)

    @cached_property
    def rows(self) -> list[Line]:
        """The new version's, and then those that have gone."""
        return [*self.new.basis.lines, *(one for one in self.old.basis.lines if one.name not in self.new.basis.by_name)]

    def moved(self, period: Stretch, rows: Sequence[Line]) -> list[Moved]:
        columns, shares = np.array(period.columns), weights(len(period.columns), self.new.combine)
        old = np.array([one[:, columns + self.shift] @ shares for one in (self.old.basis.values, self.old.adjusted)])
        new = np.array([one[:, columns] @ shares for one in (self.new.basis.values, self.new.adjusted)])
        earlier, later, stayed = (part[[self._places[row.name] for row in rows]] for part in self._members)
        (plain_then, was), (plain_now, now) = (earlier @ old.T).T, (later @ new.T).T
        amounts = (stayed @ (self._of_parts(columns) @ shares).T).T
        every = np.array([plain_now - plain_then - amounts.sum(axis=0), *amounts, now - plain_now - (was - plain_then)])
        every[np.abs(every) < _ROUNDING * np.maximum(np.abs(was), np.abs(now))] = 0
        table = zip(rows, was.tolist(), now.tolist(), every.T.tolist(), strict=True)
        return [
            Moved(row.name, period, first, last, dict(zip(CAUSES, own, strict=True))) for row, first, last, own in table
        ]

    @cached_property
    def _places(self) -> dict[str, int]:
        return {row.name: place for place, row in enumerate(self.rows)}

    @cached_property
    def _members(self) -> list[csr_array]:
        """For each row: its old parts, its new ones, and those new ones that it had before.

        A subtotal that is new had what its parts had.
        """
        before, members = self._before.tolist(), []
        for row in self.rows:
            now, then = self.new.basis.by_name.get(row.name), self.old.basis.by_name.get(row.name)
            parts = now.parts if now else range(0)
            stayed = [part for part in parts if (before[part] in then.parts if then else before[part] >= 0)]
            members.append((then.parts if then else [before[part] for part in stayed], parts, stayed))
        sizes = (len(self.old.basis.values), *[len(self.new.basis.values)] * 2)
        return [_with_ones_at(own, size) for own, size in zip(zip(*members, strict=True), sizes, strict=True)]

    def within(self, row: Line) -> list[Line]:
        """The rows below this one, in either version."""
        inside = dict[str, Line]()
        for basis in (self.new.basis, self.old.basis):
            if own := basis.by_name.get(row.name):
                below = (one for one in basis.lines if one.depth > own.depth and one.parts.start in own.parts)
                inside = {one.name: one for one in below} | inside
        return list(inside.values())

    @cached_property
    def _before(self) -> Ints:
        """Each new part's row in the old version, or -1."""
        rows = {line.name: row for row, line in enumerate(self.old.basis.parts)}
        return np.array([rows.get(line.name, -1) for line in self.new.basis.parts])

    def _of_parts(self, columns: Ints) -> Floats:
        """The news and the model, by new part and column. None for one that is new, unlaunched or lately ended."""
        old, new, before = self.old.basis, self.new.basis, self._before
        whole = new.values[:, columns] - old.values[before][:, columns + self.shift]
        revisions, actuals, drivers = self._stepped(columns)
        was_known, is_known = columns + self.shift < old.known, columns < new.known
        had_actual = was_known & is_known & ~old.estimated[before][:, np.minimum(columns + self.shift, old.known - 1)]
        ahead = ~was_known & ~is_known
        revisions = np.where(had_actual, whole, revisions * ~(was_known & is_known))
        guided = np.array([[bool(line.sold)] for line in new.parts])  # by its launch and its actuals, with no model
        actuals, drivers = np.where(ahead & ~guided, actuals, whole - revisions), drivers * (ahead & ~guided)
        pairs = zip(new.parts, before, strict=True)
        stopped = np.array([line.is_unborn or line.ended != old.parts[row].ended for line, row in pairs])
        counts = (before >= 0)[:, None] & ~(stopped[:, None] & ahead)
        return counts * np.array([revisions, actuals, drivers, whole - revisions - actuals - drivers])

    def _stepped(self, columns: Ints) -> Floats:
        rows = {line.name: row for row, line in enumerate(self.new.basis.parts)}
        moves = np.zeros((len(NEWS), len(rows), len(columns)))
        for steps in self.steps:
            own = columns - offset_on(self.new.basis.timeline, steps.timeline)
            inside = np.flatnonzero((own >= 0) & (own < steps.moves.shape[2]))
            theirs = [at for at, name in enumerate(steps.names) if name in rows]
            ours = np.array([rows[steps.names[at]] for at in theirs], int)
            moves[:, ours[:, None], inside] += steps.moves[:, theirs][:, :, own[inside]]
        return moves


def _with_ones_at(rows: Sequence[Sequence[int]], width: int) -> csr_array:
    columns, starts = np.fromiter(chain.from_iterable(rows), int), np.cumsum([0, *map(len, rows)])
    return csr_array((np.ones(len(columns)), columns, starts), shape=(len(rows), width))
