"""Drivers, their search and scenarios as tables of display text."""

from collections.abc import Iterable, Sequence

from dashboard.exports.table import Table, measure_text
from dashboard.modelling.quality.diagnostics.verdicts import Check
from dashboard.modelling.words import UNDEFINED, decimals_for, number, p_value
from dashboard.planning import narrative
from dashboard.planning.analysis import Analysis
from dashboard.planning.drivers.judging.effects import change_text, effects, paths_in, step_text
from dashboard.planning.drivers.judging.with_and_without import KINDS, Comparison
from dashboard.planning.drivers.scenarios import Scenario
from dashboard.planning.drivers.search.funnel import OUTCOMES, Fate
from dashboard.planning.drivers.search.procedure import Search


def funnel_table(found: Search) -> Table:
    return Table(("Stage", "Candidates left"), [(level.title, f"{level.left:,}") for level in found.funnel])


def fate_table(fates: Iterable[Fate]) -> Table:
    rows = [
        (
            fate.name,
            "All" if fate.lag is None else str(fate.lag),
            OUTCOMES[fate.stage],
            fate.reason,
            number(fate.correlation, 2),
        )
        for fate in fates
    ]
    return Table(("Series", "Lag", "Fate", "Why", "Correlation"), rows, text_columns=4)


def effect_table(analysis: Analysis) -> Table:
    rows = []
    for effect in effects(analysis):
        term, row = effect.term, effect.term.coefficient
        change, *limits = (
            change_text(value, in_percent=effect.in_percent) for value in (effect.change, *(effect.interval or ()))
        )
        interval, p = " to ".join(limits) or UNDEFINED, p_value(row.p_value if row else None)
        rows.append((term.name, str(term.lag), step_text(effect.step), change, interval, p))
    return Table(("Driver", "Lag", "For a rise of", "Effect", "95% interval", "p"), rows)


def checklist_table(checks: Iterable[Check]) -> Table:
    rows = [(one.topic, str(one.verdict), f"{one.headline} ({one.evidence}). {one.advice}".strip()) for one in checks]
    return Table(("Assumption", "Verdict", "Finding"), rows, text_columns=3)


def comparison_table(comparison: Comparison) -> Table:
    measures = ("mae", "mape", "mase", "coverage")
    rows = [
        (
            one.title,
            KINDS[one.drivers],
            number(one.bic, 1),
            *(measure_text(name, one.backtest.accuracy[name]) if one.backtest else UNDEFINED for name in measures),
        )
        for one in comparison.contenders
    ]
    return Table(("Model", "Drivers in the backtest", "BIC", "MAE", "MAPE", "MASE", "Coverage"), rows, text_columns=2)


def scenario_table(analysis: Analysis, scenarios: Sequence[Scenario]) -> Table:
    """The base, and each scenario with its difference from it."""
    head, columns, places = ["Period", "Base"], [analysis.forecast.value], narrative.decimals(analysis)
    for scenario in scenarios:
        head += [scenario.title, f"{scenario.title} − base"]
        columns += [scenario.projection.value, scenario.difference]
    labels = analysis.series.timeline.labels(analysis.forecast.positions)
    rows = [(label, *(number(value, places) for value in row)) for label, *row in zip(labels, *columns, strict=True)]
    return Table(head, rows)


def future_table(analysis: Analysis, scenario: str | None = None) -> Table:
    """Each driver's values at its own dates. A dash is a value that the forecast does not need, because of a lag."""
    paths = paths_in(analysis)
    count = max((len(path.observed.future) for path in paths), default=0)
    columns = []
    for path in paths:
        values = path.course(scenario).values[path.observed.present : path.observed.needed]
        places = decimals_for(float(abs(values).max(initial=0.0)))
        columns.append([number(value, places) for value in values] + [UNDEFINED] * (count - len(values)))
    labels = analysis.series.timeline.labels(analysis.forecast.positions[:count])
    return Table(("Period", *(path.name for path in paths)), list(zip(labels, *columns, strict=True)))
