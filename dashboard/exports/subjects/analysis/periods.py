"""A forecast by longer periods, as a table."""

from dashboard.exports.table import Column, Shown, Table
from dashboard.modelling.words import signed_percent
from dashboard.planning import narrative
from dashboard.planning.analysis import Analysis
from dashboard.planning.figures.by_period import ByPeriod, Row, by_period
from dashboard.planning.settings.periods import COMBINED

_PAST_LISTED = 3


def period_notes(analysis: Analysis) -> list[str]:
    return table.notes if (table := by_period(analysis)) else []


def recent_periods(table: ByPeriod) -> list[Row]:
    return table.past[-max(_PAST_LISTED, min(table.periods.in_a_year, 4)) :]


def period_title(table: ByPeriod) -> str:
    return f"{COMBINED[table.combine].capitalize()} by {table.periods.per}"


def period_table(analysis: Analysis, table: ByPeriod) -> Table:
    """The latest actual periods, then the forecast ones."""
    rows, n = [*recent_periods(table), *table.ahead], len(analysis.series)
    places, level = narrative.headline_decimals(analysis), narrative.level_words(analysis)
    banded = [row.figure if row.period.positions.stop > n else None for row in rows]
    columns: list[Column | Shown] = [
        Column(table.periods.per.capitalize(), [row.period.label for row in rows]),
        Column("Made of", [_made_of(row.period.positions, n) for row in rows]),
        Column(COMBINED[table.combine].capitalize(), [row.figure.value for row in rows], "number", places),
        Column(f"Lower {level}", [one.lower if one else None for one in banded], "number", places),
        Column(f"Upper {level}", [one.upper if one else None for one in banded], "number", places),
        _changes(f"On the {table.periods.per} before", [row.change for row in rows]),
    ]
    if table.periods.per != "year":  # where it would repeat the last column
        columns.append(_changes("On the year before", [row.on_a_year for row in rows]))
    if analysis.adjusted:
        columns.append(Column("Adjusted", [row.figure.adjusted for row in rows], "number", places))
    return Table.of(*columns)


def _made_of(positions: range, actuals: int) -> str:
    if positions.stop <= actuals:
        return "Actual"
    first = max(positions.start, 0)
    return f"{actuals - first:,} of {positions.stop - first:,} actual" if first < actuals else "Forecast"


def _changes(head: str, changes: list[float | None]) -> Shown:
    return Column(head, changes, "percent").shown_as([signed_percent(change) for change in changes])
