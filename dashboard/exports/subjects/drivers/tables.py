"""Drivers, their search and scenarios as tables."""

from collections.abc import Sequence
from functools import partial

from dashboard.exports.measures import measure_column
from dashboard.exports.subjects.analysis.tables import dated_amounts
from dashboard.exports.table import Column, Kind, Table, columns_of, intervals
from dashboard.modelling.quality.diagnostics.verdicts import Check
from dashboard.modelling.words import UNDEFINED, decimals_for
from dashboard.planning.analysis import Analysis
from dashboard.planning.drivers.judging.effects import change_text, effects, paths_in, step_text
from dashboard.planning.drivers.judging.with_and_without import KINDS, Comparison
from dashboard.planning.drivers.scenarios import Scenario
from dashboard.planning.drivers.search.funnel import OUTCOMES, Fate
from dashboard.planning.drivers.search.procedure import Search


def funnel_table(found: Search) -> Table:
    return Table.of(*columns_of(found.funnel, title="Stage", left=("Candidates left", "count")))


def fate_table(fates: Sequence[Fate]) -> Table:
    return Table.of(
        Column("Series", [fate.name for fate in fates]),
        Column("Lag", ["All" if fate.lag is None else str(fate.lag) for fate in fates]),
        Column("Fate", [OUTCOMES[fate.stage] for fate in fates]),
        *columns_of(fates, reason="Why", correlation=("Correlation", "ratio")),
    )


def effect_table(analysis: Analysis) -> Table:
    found = effects(analysis)
    in_percent = any(one.in_percent for one in found)  # the transform decides it for all
    kind: Kind = "percent" if in_percent else "number"
    places = 3 if in_percent else None
    text = partial(change_text, in_percent=in_percent)
    spans = [" to ".join(map(text, one.interval or ())) or UNDEFINED for one in found]
    return Table.of(
        *columns_of([one.term for one in found], name="Driver", lag=("Lag", "count")),
        Column("For a rise of", [one.step for one in found], "number").shown_as([step_text(one.step) for one in found]),
        Column("Effect", [one.change for one in found], kind, places).shown_as([text(one.change) for one in found]),
        intervals("95% interval", [one.interval for one in found], spans, kind, places),
        Column("p", [one.term.coefficient.p_value if one.term.coefficient else None for one in found], "p"),
    )


def checklist_table(checks: Sequence[Check]) -> Table:
    return Table.of(
        Column("Assumption", [one.topic for one in checks]),
        Column("Verdict", [str(one.verdict) for one in checks]),
        Column("Finding", [f"{one.headline} ({one.evidence}). {one.advice}".strip() for one in checks]),
    )


def comparison_table(comparison: Comparison) -> Table:
    models = comparison.contenders
    tested = [one.backtest.accuracy if one.backtest else None for one in models]
    return Table.of(
        Column("Model", [one.title for one in models]),
        Column("Drivers in the backtest", [KINDS[one.drivers] for one in models]),
        Column("BIC", [one.bic for one in models], "number", 1),
        *(measure_column(name, tested) for name in ("mae", "mape", "mase", "coverage")),
    )


def scenario_table(analysis: Analysis, scenarios: Sequence[Scenario]) -> Table:
    """The base, and each scenario with its difference from it."""
    amounts = [("Base", analysis.forecast.value)]
    for one in scenarios:
        amounts += [(one.title, one.projection.value), (f"{one.title} − base", one.difference)]
    return Table.of(*dated_amounts(analysis, analysis.forecast.positions, amounts))


def future_table(analysis: Analysis) -> Table:
    """Each driver's values at its own dates. Those that the forecast does not need, because of a lag, are empty."""
    paths = paths_in(analysis)
    count = max((len(path.observed.future) for path in paths), default=0)
    columns = [Column("Period", analysis.series.timeline.labels(analysis.forecast.positions[:count]))]
    for path in paths:
        values = path.base.values[path.observed.present : path.observed.needed]
        places = decimals_for(float(abs(values).max(initial=0.0)))
        columns.append(Column(path.name, values.tolist() + [None] * (count - len(values)), "number", places))
    return Table.of(*columns)
