"""A total, its subtotals and its parts, each with the history that it is forecast from."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from dashboard.data.reading import quoted
from dashboard.data.series import Series
from dashboard.errors import InputError
from dashboard.modelling.arrays import Flags, Floats
from dashboard.modelling.backtest import least_training
from dashboard.modelling.words import counted, number, percent
from dashboard.planning.portfolio.choice import all_keys, find_key, grouping_keys
from dashboard.planning.portfolio.panel import Panel
from dashboard.planning.portfolio.recognition import Roles, agrees, rounding_unit, summed
from dashboard.planning.portfolio.spec import NONE

TOTAL = "Total"
_NEGLIGIBLE, _CLOSE_ENOUGH, _MISMATCHES_SHOWN = 0.02, 0.01, 5


@dataclass(frozen=True, eq=False)
class Node:
    """`parts` are places among the hierarchy's parts. `values` are on its calendar, with any costs applied.

    `source` names the file's series that it is forecast from; a sum that the file lacks has none.
    A part that has `ended` counts as zero from then on.
    """

    name: str
    depth: int
    parts: tuple[int, ...]
    values: Floats
    source: str | None = None
    cost: float = 1
    ended: bool = False


@dataclass(frozen=True, eq=False)
class Hierarchy:
    """`sums` begin with the total. `panel` has the parts' values, in the order of `parts`."""

    panel: Panel
    sums: tuple[Node, ...]
    parts: tuple[Node, ...]
    levels: tuple[str, ...]
    notes: tuple[str, ...]

    @property
    def nodes(self) -> tuple[Node, ...]:
        return (*self.sums, *self.parts)

    def summing(self) -> Floats:
        """A row for each sum, with a one for each of its parts."""
        matrix = np.zeros((len(self.sums), len(self.parts)))
        for row, node in zip(matrix, self.sums, strict=True):
            row[list(node.parts)] = 1
        return matrix

    def path(self, node: Node) -> list[int]:
        """The first part of each sum above it, and its own. In this order the nodes read as a tree."""
        above = [one for one in self.sums if one.depth < node.depth and node.parts[0] in one.parts]
        return [one.parts[0] for one in (*above, node)]

    def series_of(self, node: Node) -> Series:
        return Series(node.name, node.values, self.panel.timeline).window(0, len(node.values))


def build_hierarchy(whole: Panel, roles: Roles, by: Sequence[str], costs: Mapping[str, float]) -> Hierarchy:
    if not roles.parts:
        raise InputError("Every one of these series is a total, so there are no parts to add up. Choose some parts.")
    length = int(np.flatnonzero(~np.isnan(whole.values[list(roles.parts)]).all(axis=0))[-1]) + 1
    series = tuple(whole.series[row] for row in roles.parts)
    panel = Panel(series, whole.timeline, whole.values[list(roles.parts), :length])
    notes = _role_notes(whole, roles)
    published, confirmed = _published_total(whole, roles, panel, notes)
    prices = np.array([costs.get(one.name, 1.0) for one in series])
    weighted = panel.values * prices[:, None]
    ended = _ended(panel, confirmed)
    adder = _Adder(panel, weighted, ended, confirmed)
    levels = _levels(series, by)
    groups = _key_groups(series, levels) if levels or by else _subtotal_groups(whole, roles)
    title = "Sum of the parts" if any(one.name == TOTAL for one in whole.series) else TOTAL
    groups = {tuple(range(len(series))): title} | {
        rows: name for rows, name in groups.items() if 1 < len(rows) < len(series)
    }
    depths = np.zeros(len(series), int)
    sums = []
    for rows, name in sorted(groups.items(), key=lambda group: -len(group[0])):
        sums.append(Node(name, int(depths[rows[0]]), rows, adder.total(rows)))
        depths[list(rows)] += 1
    if published is not None and not costs and not whole.series[published].problem:
        name, values = whole.series[published].name, whole.values[published]
        source = name if np.isnan(values[length:]).all() else None
        sums[0] = replace(sums[0], name=name, values=values[:length], source=source)
    parts = tuple(
        Node(one.name, int(depths[row]), (row,), weighted[row], one.name, float(prices[row]), bool(ended[row]))
        for row, one in enumerate(series)
    )
    notes += adder.notes(sums[0].values)
    return Hierarchy(panel, tuple(sums), parts, tuple(levels), tuple(notes))


def _levels(series: Sequence[Series], by: Sequence[str]) -> list[str]:
    if by:
        return [] if NONE in by else list(dict.fromkeys(find_key(key, all_keys(series)) for key in by))
    levels: list[str] = []
    for key in grouping_keys([one.keys for one in series]):
        if len({tuple(one.keys.get(level) for level in (*levels, key)) for one in series}) < len(series):
            levels.append(key)
    return levels


def _key_groups(series: Sequence[Series], levels: Sequence[str]) -> dict[tuple[int, ...], str]:
    members = defaultdict(list)
    for depth in range(len(levels), 0, -1):  # so that of two sums with the same parts, the higher gives the name
        for row, one in enumerate(series):
            members[tuple(one.keys.get(key) or "(blank)" for key in levels[:depth])].append(row)
    return {tuple(rows): " · ".join(path) for path, rows in members.items()}


def _subtotal_groups(whole: Panel, roles: Roles) -> dict[tuple[int, ...], str]:
    """Without keys, the file's own subtotals give the levels, as far as they nest."""
    places = {row: place for place, row in enumerate(roles.parts)}
    groups: dict[tuple[int, ...], str] = {}
    for total, rows in roles.totals.items():
        own = {places[row] for row in rows if row in places}
        if len(own) == len(rows) and all(own >= set(other) or own.isdisjoint(other) for other in groups):
            groups[tuple(sorted(own))] = whole.series[total].name
    return groups


def _role_notes(whole: Panel, roles: Roles) -> list[str]:
    notes = []
    if names := [whole.series[row].name for row in sorted(roles.totals)]:
        what = "is a total of other series, so it is" if len(names) == 1 else "are totals of other series, so they are"
        notes.append(f"{quoted(names)} {what} not counted among the parts.")
    if roles.breakdown:
        notes.append(
            f"The series divide the same whole in {len(roles.repeats) + 1} ways. The total uses “{roles.breakdown}” "
            f"and not also {quoted(list(roles.repeats))}. To use another way, choose only its series."
        )
    return notes


def _published_total(whole: Panel, roles: Roles, panel: Panel, notes: list[str]) -> tuple[int | None, Flags]:
    """The file's own grand total, if the parts add up to it, and the periods in which they do so exactly."""
    parts_sum, unit = summed(panel.values), rounding_unit(whole.values)
    distances = {}
    for row in roles.totals:
        total = whole.values[row, : len(parts_sum)]
        if (both := ~np.isnan(total + parts_sum) & (total != 0)).any():
            distances[row] = (float(np.median(np.abs(parts_sum[both] / total[both] - 1))), -int(both.sum()))
    nearest = min(distances, key=distances.__getitem__, default=None)
    checked = {row: rows for row, rows in roles.totals.items() if rows}
    if nearest is not None and nearest not in checked and distances[nearest][0] < 0.25:
        checked[nearest] = roles.parts
    mismatches = list(filter(None, (_mismatch(whole, row, rows, unit) for row, rows in checked.items())))
    notes += mismatches[:_MISMATCHES_SHOWN]
    if len(mismatches) > _MISMATCHES_SHOWN:
        notes.append(f"{counted(len(mismatches) - _MISMATCHES_SHOWN, 'more total')} also failed to add up.")
    if nearest is None or distances[nearest][0] > _CLOSE_ENOUGH:
        if nearest is not None and checked.get(nearest) == roles.parts:
            notes.append(f"The total here is the sum of the parts, not “{whole.series[nearest].name}”.")
        return None, np.zeros(len(parts_sum), bool)
    return nearest, agrees(whole.values[nearest, : len(parts_sum)], parts_sum, unit * (len(roles.parts) + 1) / 2)


def _mismatch(whole: Panel, row: int, parts: Sequence[int], unit: float) -> str | None:
    total, parts_sum = whole.values[row], summed(whole.values[list(parts)])
    differences = np.nan_to_num(total - parts_sum)
    off = np.abs(differences) > np.maximum(unit * (len(parts) + 1) / 2, 1e-7 * np.abs(total))
    if not off.any():
        return None
    worst = int(np.argmax(np.abs(differences)))
    share = f" ({percent(100 * abs(differences[worst] / total[worst]))})" if total[worst] else ""
    cause = " A part may be missing." if (differences[off] > 0).all() and off.sum() > 2 else ""
    return (
        f"The parts do not add up to “{whole.series[row].name}” in {whole.periods(off)}. In {whole.timeline.label(worst)} "
        f"they come to {number(abs(differences[worst]))}{share} {'less' if differences[worst] > 0 else 'more'}.{cause}"
    )


def _ended(panel: Panel, confirmed: Flags) -> Flags:
    """A part that stops has ended if the file's total does without it, or if it is more than a cycle behind."""
    behind = np.isnan(panel.values)[:, ::-1].argmin(axis=1)
    return (behind > 0) & (confirmed[-1] | (behind > max(panel.timeline.frequency.period, 2)))


class _Adder:
    """Sums of parts that have gaps, start late or stop early. No later value is used to fill an earlier period."""

    def __init__(self, panel: Panel, values: Floats, ended: Flags, confirmed: Flags) -> None:
        self.panel, self.ended = panel, ended
        absent = np.isnan(values)
        self.before = np.logical_and.accumulate(absent, axis=1)
        self.after = np.logical_and.accumulate(absent[:, ::-1], axis=1)[:, ::-1]
        zero = absent & (confirmed | (self.after & ended[:, None]))
        nearest = pd.DataFrame(values).T.ffill().bfill().to_numpy().T
        self.unknown = absent & ~zero
        self.doubt = np.where(self.unknown, np.abs(nearest), 0)
        self.filled = np.where(zero | self.before, 0, nearest)
        self.gaps = self.unknown & ~self.before & ~self.after

    def total(self, parts: Sequence[int]) -> Floats:
        """Unknown where more than a little is missing, as long as that leaves enough to forecast from."""
        rows = list(parts)
        total = np.where(self.before[rows].all(axis=0), np.nan, self.filled[rows].sum(axis=0))
        doubtful = self.doubt[rows].sum(axis=0) > _NEGLIGIBLE * np.abs(self.filled[rows]).sum(axis=0)
        frequency = self.panel.timeline.frequency
        enough = (~doubtful & ~np.isnan(total)).sum() >= least_training(frequency.period) + frequency.horizon
        return np.where(doubtful, np.nan, total) if enough else total

    def notes(self, total: Floats) -> list[str]:
        def named(which: Flags, edge: Flags | None = None, step: int = 1) -> str:
            rows = np.flatnonzero(which)
            names = [self.panel.series[row].name for row in rows]
            if edge is not None:
                dates = self.panel.timeline.labels(np.flatnonzero(~edge[row])[::step][0] for row in rows)
                names = [f"{name}, {date}" for name, date in zip(names, dates, strict=True)]
            return quoted(names, 3)

        notes = []
        starts = self.before.sum(axis=1)
        if (new := starts > starts.min()).any():
            notes.append(f"Parts that start late add nothing before their first value: {named(new, self.before)}.")
        if self.ended.any():
            notes.append(f"Parts that have ended count as zero afterwards: {named(self.ended, self.after, -1)}.")
        if (late := self.after[:, -1] & ~self.ended).any():
            notes.append(f"Parts that are behind are forecast on from their last value: {named(late, self.after, -1)}.")
        if self.gaps.any():
            notes.append(
                f"Parts are missing in {self.panel.periods(self.gaps.any(axis=0))}: {named(self.gaps.any(axis=1))}. "
                "In a sum that is not left unknown, each counts at its last known value."
            )
        if (unknown := np.isnan(total) & self.unknown.any(axis=0) & ~self.before.all(axis=0)).any():
            notes.append(f"So much is missing in {self.panel.periods(unknown)} that the total is left unknown there.")
        return notes
