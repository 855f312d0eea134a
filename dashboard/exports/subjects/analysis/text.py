"""Results as text for a terminal."""

import textwrap
from collections.abc import Sequence

from dashboard.exports.formats.terminal import columns, note_lines, printable
from dashboard.exports.subjects.analysis import tables
from dashboard.exports.subjects.analysis.periods import period_tables
from dashboard.modelling.findings.choice import key_of
from dashboard.planning import narrative
from dashboard.planning.analysis import Analysis
from dashboard.planning.trust.assessment import trust


def _section(title: str, table: tables.Table) -> list[str]:
    return ["", title, *table.lines()] if table.rows else []


def forecast_text(analysis: Analysis, notes: Sequence[str]) -> str:
    fit, diagnosis = analysis.fit, analysis.diagnosis
    lines = [printable(f"{analysis.spec.title or analysis.series.name}: {narrative.span(analysis)}"), fit.label, ""]
    lines += textwrap.wrap(f"{narrative.outlook(analysis)} {narrative.track_test(analysis)}", 100)
    lines += ["", "How far to trust it", *(printable(f"- {sentence}") for sentence in trust(analysis).sentences)]
    lines += ["", "Findings"] * bool(analysis.findings)
    lines += [printable(f"- {one.text} [{key_of(one, analysis.selection.history)}]") for one in analysis.findings]
    lines += _section("Coefficients, fitted to all the data", tables.coefficient_table(fit))
    lines += ["  ".join(f"{name} {value}" for name, value in tables.criteria_figures(fit).items())]
    lines += _section("Effects", tables.effect_table(fit))
    lines += ["", "How it was chosen"] if fit.decisions else []
    lines += [printable(f"{step.topic}: {step.outcome}. {step.reason}") for step in fit.decisions]
    checks = [
        (str(check.verdict), check.headline, check.evidence)
        for check in filter(None, (*diagnosis.checks, diagnosis.recent_error))
    ]
    lines += ["", f"Diagnostics: {diagnosis.verdict}", *columns(checks, text_columns=3)]
    if analysis.holdout:
        lines += _section("Holdout", tables.accuracy_table(tables.holdout_trials(analysis)))
        lines += tables.undefined_reasons(analysis.holdout)
    for title, table in period_tables(analysis).items():
        lines += _section(title, table)
    lines += _section("Forecast", tables.forecast_table(analysis))
    lines += _section("Adjustments", tables.adjustment_table(analysis))
    return "\n".join(lines + note_lines(notes))
