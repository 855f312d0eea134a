"""Tell the totals among a set of series from their parts, by arithmetic and by name, so that none counts twice."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, combinations

import numpy as np

from dashboard.data.series import match_name
from dashboard.modelling.arrays import Flags, Floats
from dashboard.planning.dataset.evidence import (
    adds_up,
    as_large_as_the_rest,
    country_groups,
    dependent_changes,
    likely_parts,
    moves_with,
    rounding_unit,
    says_only_total,
    says_total,
    summed,
)
from dashboard.planning.dataset.keys import NONE, all_keys, key_values
from dashboard.planning.dataset.panel import Panel

_MOST_KEYS = 5
_MOST_MISSING = 0.03  # the share of a total that its parts may lack


@dataclass(frozen=True)
class Roles:
    """Rows of a panel. `totals` gives each total's own parts, where they are known.

    `repeats` are other breakdowns of the whole that the parts already make up, such as by age beside by region.
    """

    parts: tuple[int, ...]
    totals: dict[int, tuple[int, ...]]
    repeats: dict[str, tuple[int, ...]]
    breakdown: str | None = None


def recognise(panel: Panel, declared: Sequence[str] = ()) -> Roles:
    count = len(panel.series)
    if NONE in declared:
        return Roles(tuple(range(count)), {}, {})
    names = [series.name for series in panel.series]
    finder = _Finder(panel, {names.index(match_name(name, names)) for name in declared})
    keys = list(key_values([series.keys for series in panel.series]))[-_MOST_KEYS:]
    finder.by_code()
    for size in range(1, len(keys) + 1):
        for along in combinations(keys[::-1], size):
            finder.search(along, [key for key in keys if key not in along])
    if len({tuple(series.keys.values()) for series in panel.series}) < count:  # names say what keys do not
        finder.search((), [])
    for row in finder.declared:
        finder.totals.setdefault(row, ())
    breakdown, repeats = finder.repeated_breakdowns(keys)
    repeated = {row for rows in repeats.values() for row in rows}
    return Roles(tuple(row for row in finder.remaining() if row not in repeated), finder.totals, repeats, breakdown)


class _Finder:
    def __init__(self, panel: Panel, declared: set[int]) -> None:
        self.series, self.values, self.declared = panel.series, panel.values, declared
        self.unit, self.period = rounding_unit(panel.values), panel.timeline.frequency.period
        self.totals: dict[int, tuple[int, ...]] = {}

    def remaining(self) -> list[int]:
        return [row for row in range(len(self.series)) if row not in self.totals]

    def groups(self, keys: Sequence[str]) -> dict[tuple[str, ...], list[int]]:
        found = defaultdict(list)
        for row in self.remaining():
            found[self._labels(row, keys)].append(row)
        return found

    def _labels(self, row: int, keys: Sequence[str]) -> tuple[str, ...]:
        return tuple(self.series[row].keys.get(key, "") for key in keys)

    def by_code(self) -> None:
        for key in all_keys(self.series):
            labels = [series.keys.get(key, "") for series in self.series]
            groups = country_groups(labels)
            self.totals |= {row: () for row, label in enumerate(labels) if label in groups}

    def search(self, along: Sequence[str], held: Sequence[str]) -> None:
        """Among series that differ only in the keys `along`, or with none of those, in their names."""
        groups = [rows for rows in self.groups(held).values() if len(rows) > 1]
        labels = {row: self._labels(row, along) or (self.series[row].name,) for rows in groups for row in rows}
        for rows in groups:
            self._by_arithmetic(rows)
            self._by_likeness([row for row in rows if row not in self.totals])
        # A label that is a total in most groups is one in all, even where its numbers are off.
        seen, found = Counter(labels.values()), Counter(labels[row] for row in labels if row in self.totals)
        for rows in groups:
            left = [row for row in rows if row not in self.totals]
            settled = len(left) < len(rows) and any(len(self.totals.get(row, ())) == len(left) for row in rows)
            named = [
                row
                for row in left
                if 2 * found[labels[row]] > seen[labels[row]]
                or (not settled and self._named_as_total(row, labels, left))
                or (row in self.declared and not held)
            ]
            parts = tuple(row for row in left if row not in named)
            if parts:
                self.totals |= dict.fromkeys(named, parts if len(named) == 1 else ())
                self._by_arithmetic(parts if named else ())

    def _by_arithmetic(self, rows: Sequence[int]) -> None:
        """The smallest first, so that subtotals are out of the way when the total above them is tried."""
        if len(rows) < 3:
            return
        order = np.array(rows)
        filled = np.nan_to_num(self.values[order])
        last = filled.shape[1] - 1 - np.isnan(self.values[order])[:, ::-1].argmin(axis=1)
        free, changes = np.ones(len(order), bool), dependent_changes(self.values[order], self.unit)
        sizes = np.abs(filled).mean(axis=1)
        for place in np.argsort(sizes, kind="stable"):
            runs = self._runs(place, filled[:, last[place]], free)
            for candidates in chain(runs, _scattered(place, changes, free & (sizes < sizes[place]))):
                parts = order[candidates]
                if self._adds_up(self.values[order[place]], parts):
                    self.totals[int(order[place])] = tuple(sorted(map(int, parts)))
                    free[place] = False
                    break

    def _runs(self, place: int, latest: Floats, free: Flags) -> Iterator[np.ndarray]:
        """Parts that a total might have: all the others, or a run of its neighbours that matches its last value."""
        others = np.flatnonzero(free)
        before, after = others[others < place][::-1], others[others > place]
        slack = 0.01 * abs(latest[place])
        if len(others) > 2 and abs(latest[free].sum() - 2 * latest[place]) <= 10 * slack + self.unit:
            yield np.r_[before, after]
        for run in (before, after):
            reach = np.minimum(self.unit * (np.arange(len(run)) + 2) / 2, slack) + 1e-5 * slack
            matches = np.flatnonzero(np.abs(np.cumsum(latest[run]) - latest[place])[1:] <= reach[1:])
            yield from (run[: stop + 2] for stop in matches[:5])

    def _adds_up(self, total: Floats, parts: Sequence[int] | np.ndarray) -> bool:
        return adds_up(total, self.values[list(parts)], self.unit)

    def _by_likeness(self, rows: Sequence[int]) -> None:
        """A total with an ordinary name, such as a country's, from which a small part is missing."""
        if rows and (place := as_large_as_the_rest(self.values[list(rows)], _MOST_MISSING)) is not None:
            parts = [row for row in rows if row != rows[place]]
            if moves_with(self.values[rows[place]], summed(self.values[parts]), self.period):
                self.totals[rows[place]] = tuple(parts)

    def _named_as_total(self, row: int, labels: dict[int, tuple[str, ...]], rows: Sequence[int]) -> bool:
        """A bare “Total” is one. “All regions” or a blank must also outweigh the others, as “All Saints” would not."""
        if not all(says_total(label) or not label for label in labels[row]):
            return False
        if all(map(says_only_total, labels[row])):
            return True
        others = [other for other in rows if other != row]
        if 2 * sum(all(map(says_total, labels[other])) for other in others) > len(others):
            return False  # a word that most of them have says nothing
        both = ~np.isnan(self.values[row] + summed(self.values[others]))
        own, theirs = np.abs(self.values[row, both]).sum(), np.nansum(np.abs(self.values[others][:, both]), axis=1)
        return bool(own >= theirs.max(initial=0) and own >= 0.4 * theirs.sum() and (own or not both.any()))

    def repeated_breakdowns(self, keys: Sequence[str]) -> tuple[str | None, dict[str, tuple[int, ...]]]:
        """Where a key's values are different ways to divide one whole: the longest of them, and the others."""
        for key in keys[:-1]:
            groups = {label: rows for (label,), rows in self.groups([key]).items() if len(rows) > 1}
            sums = {label: summed(self.values[rows]) for label, rows in groups.items()}
            members = {label: {self._labels(row, keys[-1:]) for row in rows} for label, rows in groups.items()}
            for kept in sorted(sums, key=lambda label: np.isnan(sums[label]).sum())[:20]:
                repeats = {
                    label: tuple(rows)
                    for label, rows in groups.items()
                    if members[label] != members[kept] and self._adds_up(sums[kept], rows)
                }
                if repeats:
                    return kept, repeats
        return None, {}


def _scattered(place: int, changes: Floats | None, smaller: Flags) -> Iterator[np.ndarray]:
    """Parts that a total might have anywhere in the file, as the members of groups that overlap are."""
    if changes is not None and smaller.sum() > 1:
        parts = np.flatnonzero(smaller)[likely_parts(changes[place], changes[smaller])]
        if len(parts) > 1:
            yield parts
