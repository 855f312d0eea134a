"""Adjustments that add up. Each fixes one row's figure, whatever the order in which they were made.

Parts and short periods are settled first. What a total then still needs is spread over what is left, in proportion.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, groupby

import numpy as np

from dashboard.data.reading import quoted
from dashboard.errors import InputError
from dashboard.modelling.arrays import Flags, Floats
from dashboard.modelling.words import number
from dashboard.planning.adjustments import Adjustment
from dashboard.planning.periods.calendar import label_of, stretch_of
from dashboard.planning.periods.quantity import weights
from dashboard.planning.portfolio.plan.basis import Basis, Line
from dashboard.planning.portfolio.plan.settings import readings_of
from dashboard.planning.settings.periods import Combine

_ROUNDING = 1e-9


@dataclass(frozen=True)
class Change:
    """An adjustment placed on a row and on columns of the basis."""

    line: Line
    columns: range
    when: str
    adjustment: Adjustment

    @property
    def words(self) -> str:
        return f"“{self.line.name}” in {self.when} ({self.adjustment.words}, {self.adjustment.reason})"


def placed(text: str, basis: Basis, year_starts: int) -> Change:
    readings = readings_of(text)
    name, adjustment = next((one for one in readings if one[0] in basis.by_name), readings[0])
    columns = stretch_of(basis.timeline, adjustment.first, adjustment.last, year_starts)
    if not columns:
        raise InputError(f"The adjustment “{adjustment.reason}” starts after its end. Swap the dates.")
    change = Change(basis.line(name), columns, label_of(basis.timeline, columns, year_starts), adjustment)
    if columns.stop <= basis.known:
        raise InputError(f"The adjustment of {change.words} is of periods that have already happened. Remove it.")
    if columns.start < 0 or columns.stop > basis.values.shape[1]:
        reach = " to ".join(basis.timeline.labels([0, basis.values.shape[1] - 1]))
        raise InputError(f"The adjustment of {change.words} reaches outside the plan, which runs from {reach}.")
    return change


def spread(basis: Basis, start: Floats, changes: Sequence[Change], locked: Sequence[Line], combine: Combine) -> Floats:
    """Every part's values after the changes, each of which is measured from `start`."""
    _require_no_overlap(changes)
    values, settled = start.copy(), np.zeros(start.shape, bool)
    settled[:, : basis.known] = True
    ended = [line for line in basis.parts if line.ended]
    for change in sorted(changes, key=lambda one: (-one.line.depth, len(one.columns))):
        rows, columns = change.line.parts, change.columns
        cells, shares = np.s_[rows.start : rows.stop, columns.start : columns.stop], weights(len(columns), combine)
        wanted = change.adjustment.applied_to(float(start[cells].sum(axis=0) @ shares))
        held = [line for line in locked if line.depth > change.line.depth and line.parts.start in rows]
        free = ~settled
        for line in (*held, *(one for one in ended if one != change.line)):
            free[line.parts.start : line.parts.stop] = False
        values[cells] = _moved(change, values[cells], free[cells], shares, wanted, held)
        settled[cells] = True
    return values


def _moved(change: Change, values: Floats, free: Flags, shares: Floats, wanted: float, held: Sequence[Line]) -> Floats:
    gap, fixed = wanted - float(values.sum(axis=0) @ shares), float((values * ~free).sum(axis=0) @ shares)
    if abs(gap) <= _ROUNDING * abs(wanted):
        return values
    sizes = np.abs(values) * free
    sizes = sizes if sizes.sum(axis=0) @ shares > 0 else 1.0 * free
    locks = f" ({quoted([line.name for line in held])})" if held else ""
    if not (room := float(sizes.sum(axis=0) @ shares)):
        raise InputError(
            f"Nothing is left to take the adjustment of {change.words}: all that is in it is locked{locks} or has an "
            "adjustment of its own. Unlock a part, or remove an adjustment."
        )
    if values.min() >= 0 and wanted < fixed * (1 - _ROUNDING):
        why = f"its actuals and what is locked{locks} or adjusted in it already come to {number(fixed)}"
        raise InputError(
            f"The adjustment of {change.words} asks for {number(wanted)}, but "
            f"{why if fixed else 'it has never been negative'}. Raise it, or free a part."
        )
    moved = values + sizes * gap / room
    if not (np.abs(moved) < 1e150).all():
        raise InputError(f"The adjustment of {change.words} is too large to compute with. Remove it.")
    return np.maximum(moved, 0) if values.min() >= 0 else moved


def _require_no_overlap(changes: Sequence[Change]) -> None:
    """A quarter may be adjusted inside an adjusted year, but nothing else may share a row's periods."""
    for _, same_row in groupby(sorted(changes, key=lambda one: one.line.name), lambda one: one.line.name):
        for one, other in combinations(same_row, 2):
            first, second = set(one.columns), set(other.columns)
            if first & second and not (first < second or second < first):
                raise InputError(f"Two adjustments conflict: {one.words}, and {other.words}. Remove one of them.")
