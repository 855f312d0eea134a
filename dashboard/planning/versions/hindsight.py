"""Earlier versions against the actuals that have come since: forecast value added, and what fell outside its band."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from dashboard.modelling.arrays import Floats, Ints
from dashboard.planning.periods.calendar import offset_on
from dashboard.planning.portfolio.plan.bands import reaches
from dashboard.planning.portfolio.plan.basis import Line, added_up
from dashboard.planning.versions.causes import comparable
from dashboard.planning.versions.snapshot import Snapshot

FORECASTS = ("naive", "statistical", "final")
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Lead:
    """Of `count` cells. Errors and biases are in per cent of the actuals; above zero, the forecast was too high."""

    lead: int
    count: int
    errors: dict[str, float | None]
    biases: dict[str, float | None]


@dataclass(frozen=True)
class Verdict:
    """One adjustment, over those of its periods that have happened. The misses add up each period's."""

    row: str
    when: range
    reason: str
    actual: float
    statistical: float
    final: float
    miss_without: float
    miss_with: float

    @property
    def effect(self) -> int:
        """1 if it helped, -1 if it did harm."""
        gain = self.miss_without - self.miss_with
        return int(np.sign(gain)) if abs(gain) > _ROUNDING * abs(self.actual) else 0


class Surprise(NamedTuple):
    """`weight` is the miss, in per cent of the total's actual."""

    row: str
    column: int
    actual: float
    forecast: float
    lower: float
    upper: float
    weight: float


@dataclass(frozen=True, eq=False)
class Hindsight:
    """The oldest version first. Columns here are the last one's."""

    versions: Sequence[Snapshot]

    @property
    def latest(self) -> Snapshot:
        return self.versions[-1]

    @cached_property
    def standing(self) -> list[Snapshot]:
        """Of several made on the same actuals the last counts, and one made after its actuals were known does not."""
        found, reached = dict[int, Snapshot](), None
        for one in (one for one in self.versions if comparable(one, self.latest)):
            first = self._start(one) + one.basis.known
            if reached is None or first >= reached:
                found[first], reached = one, first
        return list(found.values())

    def leads(self, row: Line) -> list[Lead]:
        """Over the row's lowest series. The naive forecast is the last actual."""
        cells = defaultdict(list)
        wanted = {line.name for line in self.latest.basis.parts[row.parts.start : row.parts.stop]}
        for one in self.standing:
            basis, actual = one.basis, self._actuals(one)
            rows = np.array([at for at, line in enumerate(basis.parts) if line.name in wanted], int)
            for column in range(basis.known, basis.reach):
                naive = basis.values[rows, basis.known - 1]
                table = np.array([actual[rows, column], naive, basis.values[rows, column], one.adjusted[rows, column]])
                cells[column - basis.known + 1].append(table[:, ~np.isnan(table[0])])
        tables = {lead: np.hstack(cells[lead]) for lead in sorted(cells)}
        return [_lead(lead, table[0], table[1:]) for lead, table in tables.items() if table.size]

    def verdicts(self, row: Line) -> list[Verdict]:
        """On each adjustment of this row or one in it. Each period is taken from the last version that adjusted it."""
        inside = {
            one.name for one in self.latest.basis.lines if one.depth >= row.depth and one.parts.start in row.parts
        }
        found = defaultdict[tuple[str, str, int], dict[int, Floats]](dict)
        for one in self.standing:
            actual, start = self._actuals(one), self._start(one)
            for name, columns, reason in (own for own in one.overrides if own.row in inside):
                parts = one.basis.by_name[name].parts
                for column in range(max(columns.start, one.basis.known), columns.stop):
                    sums = np.array([table[parts, column].sum() for table in (actual, one.basis.values, one.adjusted)])
                    if not np.isnan(sums[0]):
                        found[name, reason, start + columns.stop][start + column] = sums
        return [_verdict(name, reason, cells) for (name, reason, _), cells in found.items()]

    def surprises(self) -> list[Surprise]:
        """Actuals of the last update that fell outside the band of the version before it, the weightiest first."""
        if len(self.standing) < 2:
            return []
        found = (one for one in self._outside(self.standing[-2]) if one.row in self.latest.basis.by_name)
        return sorted(found, key=lambda one: -one.weight)

    def _outside(self, one: Snapshot) -> Iterator[Surprise]:
        basis, actual, start = one.basis, self._actuals(one), self._start(one)
        columns = range(basis.known, min(basis.reach, self.latest.basis.known - start))
        if not columns:
            return
        each = [range(at, at + 1) for at in columns]
        below, above = reaches(basis, one.adjusted, basis.lines, each, "sum", one.level)
        real, planned = (added_up(table[:, columns], basis.lines) for table in (actual, one.adjusted))
        weights = 100 * np.abs(real - planned) / np.maximum(np.nansum(np.abs(actual[:, columns]), axis=0), _ROUNDING)
        figures, slack = np.array([real, planned, planned - below, planned + above, weights]), _ROUNDING * np.abs(real)
        for row, at in np.argwhere((real < figures[2] - slack) | (real > figures[3] + slack)).tolist():
            yield Surprise(basis.lines[row].name, start + columns[at], *figures[:, row, at].tolist())

    def _start(self, one: Snapshot) -> int:
        return offset_on(self.latest.basis.timeline, one.basis.timeline)

    def _actuals(self, one: Snapshot) -> Floats:
        """On this version's rows and columns, each as the last version to have it gave it. An estimate is none."""
        if one not in self._known:
            actual = np.full(one.basis.values.shape, np.nan)
            for later in self.versions[list(self.versions).index(one) + 1 :]:
                if comparable(later, one):
                    _overlay(actual, one, later)
            self._known[one] = actual
        return self._known[one]

    @cached_property
    def _known(self) -> dict[Snapshot, Floats]:
        return {}


def _overlay(actual: Floats, one: Snapshot, later: Snapshot) -> None:
    rows = {line.name: row for row, line in enumerate(later.basis.parts) if not line.is_unborn}
    ours: Ints = np.array([row for row, line in enumerate(one.basis.parts) if line.name in rows], int)
    theirs = np.array([rows[one.basis.parts[row].name] for row in ours], int)
    shift = offset_on(one.basis.timeline, later.basis.timeline)
    columns = np.arange(max(shift, one.basis.known), min(shift + later.basis.known, actual.shape[1]))
    cells = np.ix_(theirs, columns - shift)
    actual[np.ix_(ours, columns)] = np.where(later.basis.estimated[cells], np.nan, later.basis.values[cells])


def _lead(lead: int, actual: Floats, forecasts: Floats) -> Lead:
    size = float(np.abs(actual).sum())

    def shares(amounts: Floats) -> dict[str, float | None]:
        return {name: 100 * float(one) / size if size else None for name, one in zip(FORECASTS, amounts, strict=True)}

    return Lead(
        lead, len(actual), shares(np.abs(forecasts - actual).sum(axis=1)), shares((forecasts - actual).sum(axis=1))
    )


def _verdict(name: str, reason: str, cells: dict[int, Floats]) -> Verdict:
    table = np.array(list(cells.values())).T
    misses = np.abs(table[1:] - table[0]).sum(axis=1)
    return Verdict(name, range(min(cells), max(cells) + 1), reason, *table.sum(axis=1).tolist(), *misses.tolist())
