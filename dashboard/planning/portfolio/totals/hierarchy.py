"""A total, its subtotals and its parts, each with the history that it is forecast from."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from dashboard.data.series import Series
from dashboard.errors import InputError
from dashboard.modelling.arrays import Flags, Floats
from dashboard.planning.dataset.keys import NONE, all_keys, find_key, grouping_keys
from dashboard.planning.dataset.panel import Panel
from dashboard.planning.dataset.recognition import Roles
from dashboard.planning.portfolio.totals.audit import doubts, published_total, role_notes
from dashboard.planning.portfolio.totals.sums import Adder

TOTAL = "Total"
_FEWEST_TO_CATCH_UP = 3


@dataclass(frozen=True, eq=False)
class Node:
    """`parts` are places among the hierarchy's parts. `values` are on its calendar, with any costs applied.

    `source` names the file's series that it is forecast from; a sum that the file lacks has none.
    A part that has ended counts as zero in forecasts that start at `until` or later.
    A sum is `estimated` in the periods in which a part's last known value stands in for a missing one.
    """

    name: str
    depth: int
    parts: tuple[int, ...]
    values: Floats
    source: str | None = None
    cost: float = 1
    until: int | None = None
    estimated: tuple[int, ...] = ()

    @property
    def ended(self) -> bool:
        return self.until is not None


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

    def in_flux(self, origin: int, rmse: Floats) -> Flags:
        """The sums that parts have lately joined or left, on balance by more than the sum's own `rmse`.

        Their models have not caught up, and MinT would take the difference out of the other parts or the newcomers.
        """
        cycle = max(self.panel.timeline.frequency.period, 2 * _FEWEST_TO_CATCH_UP)
        values, lately = self._values[:, :origin], origin - cycle // 2
        if lately <= 0:
            return np.zeros(len(self.sums), bool)
        before, latest = values[:, max(lately - cycle, 0) : lately].mean(axis=1), values[:, -1]
        ended = np.array([node.until is not None and node.until <= origin for node in self.parts])
        left, joined = ended & values[:, lately:].any(axis=1), ~ended & ~values[:, :lately].any(axis=1)
        return np.abs(self.summing() @ (joined * latest - left * before)) > rmse[: len(self.sums)]

    @cached_property
    def _values(self) -> Floats:
        return np.nan_to_num([node.values for node in self.parts])

    def path(self, node: Node) -> list[int]:
        """The first part of each sum above it, and its own. In this order the nodes read as a tree."""
        above = [one for one in self.sums if one.depth < node.depth and node.parts[0] in one.parts]
        return [one.parts[0] for one in (*above, node)]

    def series_of(self, node: Node) -> Series:
        return Series(node.name, node.values, self.panel.timeline).window(0, len(node.values))


def build_hierarchy(
    whole: Panel,
    roles: Roles,
    by: Sequence[str],
    costs: Mapping[str, float],
    endings: Mapping[str, tuple[bool, str]],
    *,
    settled: bool,
) -> Hierarchy:
    """`endings` say whether a series has ended, and name any successor. With `settled`, the totals are declared."""
    if not roles.parts:
        raise InputError("Every one of these series is a total, so there are no parts to add up. Choose some parts.")
    length = int(np.flatnonzero(~np.isnan(whole.values[list(roles.parts)]).all(axis=0))[-1]) + 1
    series = tuple(whole.series[row] for row in roles.parts)
    panel = Panel(series, whole.timeline, whole.values[list(roles.parts), :length])
    notes = role_notes(whole, roles)
    published, confirmed = published_total(whole, roles, panel, notes)
    if published is None and not settled:
        notes += doubts(whole, roles)
    prices = np.array([costs.get(one.name, 1.0) for one in series])
    weighted = panel.values * prices[:, None]
    adder = Adder(panel, weighted, confirmed, {name: ended for name, (ended, _) in endings.items()})
    levels = _levels(series, by)
    groups = _key_groups(series, levels) if levels or by else _subtotal_groups(whole, roles)
    title = "Sum of the parts" if any(one.name == TOTAL for one in whole.series) else TOTAL
    subtotals = {rows: name for rows, name in groups.items() if 1 < len(rows) < len(series)}
    groups = {tuple(range(len(series))): title} | subtotals
    depths = np.zeros(len(series), int)
    sums = []
    for rows, name in sorted(groups.items(), key=lambda group: -len(group[0])):
        sums.append(Node(name, int(depths[rows[0]]), rows, adder.total(rows), estimated=adder.estimated(rows)))
        depths[list(rows)] += 1
    if published is not None and not costs and not whole.series[published].problem:
        name, values = whole.series[published].name, whole.values[published]
        source = name if np.isnan(values[length:]).all() else None
        sums[0] = replace(sums[0], name=name, values=values[:length], source=source, estimated=())
    until = _untils(panel, adder, {name: successor for name, (_, successor) in endings.items() if successor})
    parts = tuple(
        Node(one.name, int(depths[row]), (row,), weighted[row], one.name, float(prices[row]), until.get(row))
        for row, one in enumerate(series)
    )
    notes += adder.notes(sums[0].values)
    return Hierarchy(panel, tuple(sums), parts, tuple(levels), tuple(notes))


def _untils(panel: Panel, adder: Adder, successors: Mapping[str, str]) -> dict[int, int]:
    """Once a successor has begun, its forecast is of the two together."""
    length, firsts = panel.values.shape[1], adder.before.sum(axis=1)
    begins = {one.name: int(first) for one, first in zip(panel.series, firsts, strict=True)}
    untils = {}
    for row in np.flatnonzero(adder.ended).tolist():
        handover = begins.get(successors.get(panel.series[row].name, ""), length)
        untils[row] = min(int((~adder.after[row]).sum()), handover, length - 1) + 1
    return untils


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
