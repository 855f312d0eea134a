"""Drivers and scenarios as sections of a document."""

from dashboard.charts.future.drivers import scenario_chart
from dashboard.exports.document import Section
from dashboard.exports.subjects.analysis import key_figures
from dashboard.exports.subjects.drivers import tables
from dashboard.exports.table import filled
from dashboard.planning.analysis import Analysis
from dashboard.planning.drivers.judging.checklist import checklist
from dashboard.planning.drivers.judging.effects import effects, future_sources, paths_in
from dashboard.planning.drivers.judging.with_and_without import CAVEAT, Comparison
from dashboard.planning.drivers.scenarios import Scenario, scenarios
from dashboard.planning.drivers.search.funnel import best_of_each
from dashboard.planning.drivers.search.procedure import Search


def driver_sections(analysis: Analysis) -> list[Section]:
    """Empty for a model without drivers."""
    if not paths_in(analysis):
        return []
    if others := scenarios(analysis):
        return [_drivers(analysis), _scenarios(analysis, others)]
    return [_drivers(analysis)]


def search_sections(found: Search | None, comparison: Comparison | None) -> list[Section]:
    """How the drivers were found, and whether they beat models without them."""
    sections = []
    if found:
        named = {
            "Funnel": tables.funnel_table(found),
            "Each series at its best lag": tables.fate_table(best_of_each(found.fates)),
        }
        sections.append(
            Section(key="search", title="The search for drivers", paragraphs=(found.summary,), tables=filled(named))
        )
    if comparison:
        named = {"With and without drivers": tables.comparison_table(comparison)}
        words = (comparison.summary, CAVEAT)
        sections.append(Section(key="backtests", title="Do the drivers help?", paragraphs=words, tables=filled(named)))
    return sections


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
        tables=filled(named),
    )


def _scenarios(analysis: Analysis, others: list[Scenario]) -> Section:
    return Section(
        key="scenarios",
        title="Scenarios",
        paragraphs=tuple(" ".join([one.words, *one.assumptions.values()]) for one in others),
        figure=scenario_chart(analysis, others),
        figures=key_figures.of_scenarios(analysis, others),
        tables={"Scenarios": tables.scenario_table(analysis, others)},
    )
