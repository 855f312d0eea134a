"""Results as text for a terminal."""

from collections.abc import Sequence

from dashboard.exports.formats.terminal import aligned, note_lines, printable, wrapped
from dashboard.exports.record import Record
from dashboard.exports.subjects.analysis import tables
from dashboard.exports.subjects.changes.sections import TITLE, change_table
from dashboard.modelling.findings.choice import key_of
from dashboard.planning import narrative
from dashboard.planning.analysis import Analysis
from dashboard.planning.trust.assessment import trust


def _section(title: str, lines: Sequence[str]) -> list[str]:
    return ["", title, *map(printable, lines)] if lines else []


def forecast_text(analysis: Analysis, notes: Sequence[str], changes: Record | None = None) -> str:
    fit, history = analysis.fit, analysis.selection.history
    lines = [printable(f"{analysis.spec.title or analysis.series.name}: {narrative.span(analysis)}"), fit.label, ""]
    lines += wrapped(f"{narrative.outlook(analysis)} {narrative.track_test(analysis)}")
    lines += _section("How far to trust it", [f"- {sentence}" for sentence in trust(analysis).sentences])
    lines += _section("Findings", [f"- {one.text} [{key_of(one, history)}]" for one in analysis.findings])
    lines += _section("Coefficients, fitted to all the data", tables.coefficient_table(fit).lines())
    lines += ["  ".join(f"{name} {value}" for name, value in tables.criteria_figures(fit).items())]
    lines += _section("Effects", tables.effect_table(fit).lines())
    lines += _section("How it was chosen", [f"{step.topic}: {step.outcome}. {step.reason}" for step in fit.decisions])
    checks = [(verdict, check, evidence) for check, verdict, evidence in tables.check_table(analysis).rows]
    lines += ["", f"Diagnostics: {analysis.diagnosis.verdict}", *aligned(checks, text_columns=3)]
    if analysis.holdout:
        lines += _section("Holdout", tables.accuracy_table(tables.holdout_trials(analysis)).lines())
        lines += tables.undefined_reasons(analysis.holdout)
    for title, table in tables.future_tables(analysis).items():
        lines += _section(title, table.lines())
    if changes and "changed" in changes:
        lines += _section(TITLE, [*wrapped(changes["changed"]["summary"]), *change_table(changes["changes"]).lines()])
    return "\n".join(lines + note_lines(notes))
