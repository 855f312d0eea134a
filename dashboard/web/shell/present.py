"""Present: an analysis or a saved version as slides for a meeting."""

import re
from typing import Any

import dash
from dash import Input, Output, html

from dashboard.errors import InputError
from dashboard.exports.document import Document, Section
from dashboard.exports.record import Record
from dashboard.exports.subjects.changes.sections import MOVERS, with_changes
from dashboard.exports.subjects.portfolio.files import plan_sections
from dashboard.exports.subjects.portfolio.plan import plan_record
from dashboard.jobs.updating import plan_of
from dashboard.modelling.words import listed
from dashboard.planning.portfolio.spec import ReviewSettings
from dashboard.queries import from_query, keys_in
from dashboard.web import context, long_addresses
from dashboard.web.faults import or_notice
from dashboard.web.saved import history, issuing
from dashboard.web.sharing.runs import visible_run
from dashboard.web.widgets.components import slides
from dashboard.web.workbench.address import Address

_SENTENCE_END = re.compile(r"(?<=\.) (?=[A-Z“])")
_STEPS = {
    "history": "History",
    "holdout": "Holdout test",
    "forecast": "Forecast",
    "plan": "Plan",
    "changes": "What changed",
    "scenarios": "Scenarios",
    "target": "Target",
    "comparison": "Other methods",
}


def layout() -> Any:
    return html.Main(id="present", className="waits")


def install(app: dash.Dash) -> None:
    app.callback(Output("present", "children"), Input("address", "search"))(
        lambda search: or_notice(lambda: _view(search or ""), "Open the workbench", "/")
    )


def _view(search: str) -> Any:
    query = long_addresses.whole(search)
    if "item" in (keys := keys_in(query)):
        item, version = issuing.chosen_version(query)
        changes = history.changes_in(item, version, since_last_review=True)
        if version.run_id:
            return _of_a_plan(item.name, version.run_id, version.query, changes, "/saved")
        document, title, back = with_changes(issuing.stored_document(item, version), changes), item.name, "/saved"
    elif "run" in keys:
        return _of_a_plan(visible_run(keys["run"]).outline["name"], keys["run"], query, {}, "/portfolio")
    else:
        document = issuing.document_at(Address.parse(query))
        title, back = document.title, "/"
    shown = [section for key in _STEPS if (section := document.section(key)) and section.figure]
    return slides(title, [_slide(section, document) for section in shown], dash.get_relative_path(back))


def _of_a_plan(title: str, run_id: str, query: str, changes: Record, back: str) -> Any:
    made = plan_of(context.database(), visible_run(run_id).id, from_query(ReviewSettings, query))
    if made is None:
        raise InputError("Only a finished run with totals has a plan to present.")
    shown = [section for section in plan_sections({"plan": plan_record(made)} | changes) if section.figure]
    return slides(title, [_slide(section) for section in shown], dash.get_relative_path(back))


def _slide(section: Section, document: Document | None = None) -> dict[str, Any]:
    headline, *rest = _SENTENCE_END.split(" ".join(section.paragraphs) or section.title)
    if document and section.key == "history" and (findings := document.section("findings")):
        rest = [*(_SENTENCE_END.split(paragraph)[0] for paragraph in findings.paragraphs), *rest]
    if document and section.key == "forecast" and (trust := document.section("trust")):
        rest = [*rest[:1], *(_SENTENCE_END.split(paragraph)[0] for paragraph in trust.paragraphs[1:3]), *rest[1:]]
    if section.key == "changes" and ": " in headline:
        headline, causes = headline.split(": ", 1)
        headline, rest = f"{headline}.", [causes, *rest]
    if movers := section.tables.get(MOVERS):
        rest.append(f"Moved most: {listed([f'{row[0]} ({row[-1]})' for row in movers.rows[:3]])}.")
    return {
        "step": _STEPS[section.key],
        "headline": headline,
        "aside": " ".join(rest[:3]),
        "figure": section.figure,
        "figures": list((section.figures or (document.figures if document else {})).items())[:3],
    }
