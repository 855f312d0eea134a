"""Drivers and scenarios as sections of a document."""

from dashboard.charts.drivers import scenario_chart
from dashboard.exports import drivers_tables as tables
from dashboard.exports.document import Section
from dashboard.planning.analysis import Analysis
from dashboard.planning.drivers.checklist import checklist
from dashboard.planning.drivers.effects import effects, future_sources, paths_in
from dashboard.planning.drivers.scenarios import Scenario, scenarios


def driver_sections(analysis: Analysis) -> list[Section]:
    """Empty for a model without drivers."""
    if not paths_in(analysis):
        return []
    others = scenarios(analysis)
    return [_drivers(analysis), *([_scenarios(analysis, others)] if others else [])]


def _drivers(analysis: Analysis) -> Section:
    named = {
        "Effects of the drivers": tables.effect_table(analysis),
        "Future of the drivers": tables.future_table(analysis),
        "Assumptions": tables.checklist_table(checklist(analysis)),
    }
    return Section(
        key="drivers",
        title="What drives it",
        paragraphs=(*(effect.words for effect in effects(analysis)), *future_sources(analysis).values()),
        tables={title: table for title, table in named.items() if table.rows},
    )


def _scenarios(analysis: Analysis, others: list[Scenario]) -> Section:
    return Section(
        key="scenarios",
        title="Scenarios",
        paragraphs=tuple(" ".join([one.words, *one.assumptions.values()]) for one in others),
        figure=scenario_chart(analysis, others),
        tables={"Scenarios": tables.scenario_table(analysis, others)},
    )
