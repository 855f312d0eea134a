"""Drivers, their search and scenarios as text for a terminal."""

from dashboard.exports.formats.terminal import block, wrapped
from dashboard.exports.subjects.drivers import tables
from dashboard.planning.analysis import Analysis
from dashboard.planning.drivers.judging.checklist import checklist
from dashboard.planning.drivers.judging.effects import effects
from dashboard.planning.drivers.judging.with_and_without import CAVEAT, Comparison
from dashboard.planning.drivers.scenarios import scenarios
from dashboard.planning.drivers.search.procedure import Search

_FATES_PRINTED = 150


def drivers_text(analysis: Analysis, found: Search | None, comparison: Comparison | None) -> str:
    """The reasoning, to go above the forecast's own text."""
    lines: list[str] = []
    if found:
        lines += block("Search", wrapped(found.summary, found.preparation) + tables.funnel_table(found).lines())
        lines += block("Candidates", tables.fate_table(found.fates[:_FATES_PRINTED]).lines())
        if (more := len(found.fates) - _FATES_PRINTED) > 0:
            lines += [f"The json and csv formats list the other {more:,}.", ""]
    lines += block("Effects", wrapped(*(effect.words for effect in effects(analysis))))
    lines += block("Checklist", tables.checklist_table(checklist(analysis)).lines())
    if comparison:
        remarks = " ".join(filter(None, [comparison.summary, *(one.remark for one in comparison.contenders), CAVEAT]))
        lines += block("With and without the drivers", wrapped(remarks) + tables.comparison_table(comparison).lines())
    if others := scenarios(analysis):
        words = [" ".join([*one.assumptions.values(), one.words]) for one in others]
        lines += block("Scenarios", wrapped(*words) + tables.scenario_table(analysis, others).lines())
    return "\n".join(lines)
