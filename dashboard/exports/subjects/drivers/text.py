"""Drivers, their search and scenarios as text for a terminal."""

import textwrap

from dashboard.exports.formats.terminal import printable
from dashboard.exports.subjects.drivers import tables
from dashboard.exports.table import Table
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
        more = len(found.fates) - _FATES_PRINTED
        lines += _section("Search", [found.summary, found.preparation], tables.funnel_table(found))
        lines += _section("Candidates", [], tables.fate_table(found.fates[:_FATES_PRINTED]))
        lines += [f"The json and csv formats list the other {more:,}.", ""] if more > 0 else []
    lines += _section("Effects", [effect.words for effect in effects(analysis)])
    lines += _section("Checklist", [], tables.checklist_table(checklist(analysis)))
    if comparison:
        remarks = [comparison.summary, *(one.remark for one in comparison.contenders), CAVEAT]
        lines += _section(
            "With and without the drivers", [" ".join(filter(None, remarks))], tables.comparison_table(comparison)
        )
    if others := scenarios(analysis):
        words = [" ".join([*one.assumptions.values(), one.words]) for one in others]
        lines += _section("Scenarios", words, tables.scenario_table(analysis, others))
    return "\n".join(lines)


def _section(title: str, paragraphs: list[str], table: Table | None = None) -> list[str]:
    body = [line for paragraph in paragraphs for line in textwrap.wrap(printable(paragraph), 100)]
    body += table.lines() if table and table.rows else []
    return [title, *body, ""] if body else []
