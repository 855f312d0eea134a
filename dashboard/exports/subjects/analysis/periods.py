"""A forecast by longer periods, as JSON and as a table. These keys are public."""

from typing import Any

from dashboard.exports.table import Table
from dashboard.modelling.words import UNDEFINED, number, signed_percent
from dashboard.planning import narrative
from dashboard.planning.analysis import Analysis
from dashboard.planning.figures.by_period import ByPeriod, Row, by_period
from dashboard.planning.settings.periods import COMBINED

_PAST_LISTED = 3


def period_keys(analysis: Analysis) -> dict[str, Any]:
    if (table := by_period(analysis)) is None:
        return {}
    past = [_when(row) | {"value": row.figure.value, "change": row.change} for row in _recent(table)]
    ahead = [
        _when(row) | row.figure._asdict() | {"change": row.change, "on_a_year": row.on_a_year} for row in table.ahead
    ]
    return {"per": table.periods.per, "combine": table.combine, "past_periods": past, "periods": ahead}


def period_notes(analysis: Analysis) -> list[str]:
    return table.notes if (table := by_period(analysis)) else []


def _when(row: Row) -> dict[str, Any]:
    return {"label": row.period.label, "from": row.period.first.isoformat(), "to": row.period.last.isoformat()}


def _recent(table: ByPeriod) -> list[Row]:
    return table.past[-max(_PAST_LISTED, min(table.periods.in_a_year, 4)) :]


def period_title(table: ByPeriod) -> str:
    return f"{COMBINED[table.combine].capitalize()} by {table.periods.per}"


def period_table(analysis: Analysis, table: ByPeriod) -> Table:
    """The latest actual periods, then the forecast ones."""
    rows, n = [*_recent(table), *table.ahead], len(analysis.series)
    places, level = narrative.headline_decimals(analysis), narrative.level_words(analysis)

    def basis(row: Row) -> str:
        positions = row.period.positions
        known = n - max(positions.start, 0)
        return (
            "Actual"
            if positions.stop <= n
            else f"{known:,} of {known + positions.stop - n:,} actual"
            if known > 0
            else "Forecast"
        )

    def limit(row: Row, value: float) -> str:
        return UNDEFINED if row.period.positions.stop <= n else number(value, places)

    columns = {
        table.periods.per.capitalize(): [row.period.label for row in rows],
        "Made of": [basis(row) for row in rows],
        COMBINED[table.combine].capitalize(): [number(row.figure.value, places) for row in rows],
        f"Lower {level}": [limit(row, row.figure.lower) for row in rows],
        f"Upper {level}": [limit(row, row.figure.upper) for row in rows],
        f"On the {table.periods.per} before": [signed_percent(row.change) for row in rows],
        "On the year before": [signed_percent(row.on_a_year) for row in rows],
    }
    if analysis.adjusted:
        columns["Adjusted"] = [number(row.figure.adjusted, places) for row in rows]
    return Table(list(columns), list(zip(*columns.values(), strict=True)), 2)


def period_tables(analysis: Analysis) -> dict[str, Table]:
    return {period_title(table): period_table(analysis, table)} if (table := by_period(analysis)) else {}
