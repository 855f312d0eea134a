"""Present: an analysis or a saved version as slides for a meeting."""

import re
from typing import Any

import dash
from dash import Input, Output, html

from dashboard.exports.document import Document, Section
from dashboard.queries import keys_in
from dashboard.web import long_addresses
from dashboard.web.faults import or_notice
from dashboard.web.saved import issuing
from dashboard.web.widgets.components import slides
from dashboard.web.workbench.address import Address

_SENTENCE_END = re.compile(r"(?<=\.) (?=[A-Z“])")
_STEPS = {
    "history": "History",
    "holdout": "Holdout test",
    "forecast": "Forecast",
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
    if "item" in keys_in(search):
        item, version = issuing.chosen_version(search)
        document, title, back = issuing.stored_document(item, version), item.name, "/saved"
    else:
        document = issuing.document_at(Address.parse(long_addresses.whole(search)))
        title, back = document.title, "/"
    shown = [section for key in _STEPS if (section := document.section(key)) and section.figure]
    return slides(title, [_slide(document, section) for section in shown], dash.get_relative_path(back))


def _slide(document: Document, section: Section) -> dict[str, Any]:
    headline, *rest = _SENTENCE_END.split(" ".join(section.paragraphs) or section.title)
    if section.key == "history" and (findings := document.section("findings")):
        rest = [*(_SENTENCE_END.split(paragraph)[0] for paragraph in findings.paragraphs), *rest]
    if section.key == "forecast" and (trust := document.section("trust")):
        rest = [*rest[:1], *(_SENTENCE_END.split(paragraph)[0] for paragraph in trust.paragraphs[1:3]), *rest[1:]]
    return {
        "step": _STEPS[section.key],
        "headline": headline,
        "aside": " ".join(rest[:3]),
        "figure": section.figure,
        "figures": list((section.figures or document.figures).items())[:3],
    }
