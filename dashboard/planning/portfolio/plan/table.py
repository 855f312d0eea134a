"""The plan: the hierarchy down and the planner's periods across, with statistical and adjusted figures."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dashboard.data.reading import quoted
from dashboard.errors import InputError
from dashboard.modelling.arrays import Floats
from dashboard.modelling.words import counted, number, percent
from dashboard.planning.adjustments import adjust
from dashboard.planning.figures.change import per_cent
from dashboard.planning.periods.calendar import Period, Periods, longer_periods
from dashboard.planning.periods.quantity import names_no_flow, stated_combine, weights
from dashboard.planning.portfolio.plan.bands import reaches
from dashboard.planning.portfolio.plan.basis import Basis, Line, added_up
from dashboard.planning.portfolio.plan.launches import with_launches
from dashboard.planning.portfolio.plan.spreading import Change, placed, spread
from dashboard.planning.portfolio.spec import PortfolioSpec
from dashboard.planning.settings.periods import COMBINED, Combine, Per

_PAST = {"year": 2, "quarter": 4, "month": 3, "week": 4}
_SAME = 0.005


@dataclass(frozen=True, eq=False)
class Plan:
    """`statistical` and `adjusted` have a row for each line of the basis, and a column for each of `columns`.

    `cells` are the adjusted values of the basis' own rows and columns.
    """

    basis: Basis
    periods: Periods
    combine: Combine
    columns: list[Period]
    statistical: Floats
    adjusted: Floats
    changes: list[Change]
    locked: frozenset[Line]
    notes: list[str]
    level: float
    cells: Floats

    def is_past(self, period: Period) -> bool:
        return period.positions.stop <= self.basis.known

    def is_estimated(self, line: Line, period: Period) -> bool:
        """Whether an actual that the figure needs is missing."""
        rows, columns = line.parts, period.positions
        return bool(self.basis.estimated[rows.start : rows.stop, columns.start : columns.stop].any())

    def standing(self, period: Period) -> str:
        if self.is_past(period):
            return "partly estimated" if self.is_estimated(self.basis.lines[0], period) else "actual"
        return "forecast" if period.positions.start >= self.basis.known else "under way"

    @property
    def quoted(self) -> int:
        """The first column that is mostly still to come, or else the last."""
        spans = (one.positions for one in self.columns)
        ahead = (at for at, span in enumerate(spans) if 2 * (span.stop - self.basis.known) > len(span))
        return next(ahead, len(self.columns) - 1)

    @property
    def base(self) -> int | None:
        """The column to set that one against: a year before if it is there, or else the one before."""
        at = self.quoted
        return next((earlier for earlier in (at - self.periods.in_a_year, at - 1) if earlier >= 0), None)

    def growth(self, row: int) -> float | None:
        """Net of the outliers that the forecast set aside, which would pass for growth."""
        if self.base is None:
            return None
        parts = self.basis.lines[row].parts
        outliers = self.basis.outliers[parts.start : parts.stop].sum(axis=0)

        def net(at: int) -> float:
            positions = self.columns[at].positions
            within = outliers[positions.start : positions.stop]
            return float(self.adjusted[row, at] - weights(len(positions), self.combine)[: len(within)] @ within)

        return per_cent(net(self.quoted), net(self.base))

    def limits(self, rows: Sequence[int], stretches: Sequence[range] | None = None) -> Floats:
        """The lower and the upper limit of the adjusted figures of these rows, for the columns or other stretches."""
        stretches, lines = stretches or [one.positions for one in self.columns], [self.basis.lines[row] for row in rows]
        figures = _by_period(self.cells, lines, stretches, self.combine)
        below, above = reaches(self.basis, self.cells, lines, stretches, self.combine, self.level)
        never_negative = np.array([self.cells[line.parts.start : line.parts.stop].min() >= 0 for line in lines])
        return np.array([np.maximum(figures - below, np.where(never_negative, 0, -np.inf)[:, None]), figures + above])

    @property
    def summary(self) -> str:
        at = self.quoted
        planned, plain = self.adjusted[0, at], self.statistical[0, at]
        planned = planned if abs(planned) > 1e-9 * np.abs(self.adjusted[:, at]).max() else 0.0
        sentence = f"The {COMBINED[self.combine]} planned for {self.columns[at].label} is {number(planned)}"
        if self.base is not None and (growth := self.growth(0)) is not None:
            sentence += f", {percent(abs(growth))} {'below' if growth < 0 else 'above'} {self.columns[self.base].label}"
        if np.isclose(planned, plain, rtol=1e-9, atol=0):
            return f"{sentence}."
        return f"{sentence}. Without adjustments, the statistical forecast is {number(plain)}."


def _columns(basis: Basis, periods: Periods) -> list[Period]:
    """The latest that are past, and all that the forecast finishes."""
    length, now = basis.values.shape[1], periods.holding(basis.known).number
    numbers = range(now - _PAST[periods.per], periods.holding(length - 1).number + 1)
    whole = [
        one
        for one in map(periods.at, numbers)
        if one.positions and one.positions[0] >= 0 and one.positions[-1] < length
    ]
    return whole if whole and whole[-1].number >= now else []


def possible_periods(basis: Basis, year_starts: int) -> list[Per]:
    """Those of which the forecast finishes at least one, the longest last."""
    longer = longer_periods(basis.timeline, basis.values.shape[1])
    own: dict[str, Per] = {"weekly": "week", "monthly": "month", "quarterly": "quarter", "annual": "year"}
    offered = [own[name], *longer] if (name := basis.timeline.frequency.name) in own else longer
    return [per for per in offered if _columns(basis, Periods(basis.timeline, per, year_starts))]


def draw_up(basis: Basis, spec: PortfolioSpec) -> Plan:
    basis, superseded = with_launches(basis, spec.launch)
    possible = [spec.per] if spec.per else possible_periods(basis, spec.year_starts)
    per: Per = possible[-1] if possible else "year"
    periods = Periods(basis.timeline, per, spec.year_starts)
    if not (columns := _columns(basis, periods)):
        raise InputError(
            f"The forecasts finish no whole {per}. Choose shorter periods, or run again with a longer horizon."
        )
    combine = stated_combine(spec) or ("mean" if _holds_rates_or_stocks(basis) else "sum")
    changes = [placed(text, basis, spec.year_starts) for text in spec.change]
    locked = [basis.line(name) for name in spec.lock]
    values = spread(basis, _with_common_adjustments(basis, spec), changes, locked, combine)
    notes = [*_notes(basis, spec, combine, columns[0].positions.start), *superseded]
    if idle := [one.line.name for one in changes if one.line.ended and one.adjustment.how == "percent"]:
        notes.append(
            f"The adjustment of {quoted(idle)} has no effect, since it has ended. Adjust its successor instead."
        )
    stretches = [one.positions for one in columns]
    statistical, adjusted = (_by_period(one, basis.lines, stretches, combine) for one in (basis.values, values))
    return Plan(
        basis, periods, combine, columns, statistical, adjusted, changes, frozenset(locked), notes, spec.level, values
    )


def _by_period(parts: Floats, lines: Sequence[Line], stretches: Sequence[range], combine: Combine) -> Floats:
    own = np.transpose([parts[:, one.start : one.stop] @ weights(len(one), combine) for one in stretches])
    return added_up(own, lines)


def _holds_rates_or_stocks(basis: Basis) -> bool:
    """A cost for each unit and period makes spending of a stock, such as of people on a grant."""
    return not basis.costed and all(names_no_flow(line.name) for line in basis.parts)


def _with_common_adjustments(basis: Basis, spec: PortfolioSpec) -> Floats:
    """Those that the run makes to every series, in the series' own units."""
    values, ahead = basis.values.copy(), range(basis.known, basis.values.shape[1])
    for row, line in enumerate(basis.parts if spec.adjust else ()):
        own = adjust(spec.adjust, basis.timeline, ahead, values[row, basis.known :] / line.cost, [])
        if own and not line.ended:
            values[row, basis.known :] = own.value * line.cost
    return values


def _notes(basis: Basis, spec: PortfolioSpec, combine: Combine, first: int) -> list[str]:
    notes = []
    if combine != "sum" and not spec.combine:
        notes.append(f"These look like rates or stocks, so each period has its {COMBINED[combine]}, not its sum.")
    if basis.costed:
        notes.append("The figures are units times their unit costs.")
    if spec.adjust:
        notes.append(f"The plan starts from the run's {counted(len(spec.adjust), 'adjustment')} of every series.")
    if basis.estimated.any():
        notes.append("Actuals that are missing are estimated from their neighbours.")
    if basis.outliers[:, first:].any():
        notes.append(
            "Actuals count as recorded. The growth takes ordinary values in place of those that were out of line."
        )
    published, added = basis.published[first:], basis.values[:, first : basis.known].sum(axis=0)
    if (np.abs(published - added) > _SAME * np.abs(added)).any() and not basis.estimated.any():
        notes.append("So that the plan adds up, its totals are the sums of the parts. The file's own total differs.")
    return notes
