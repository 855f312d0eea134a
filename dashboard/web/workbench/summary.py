"""The lines above every tab: the series, the model and how it did, and the notes that must be seen."""

from collections.abc import Sequence
from typing import Any

import dash
from dash import html

from dashboard.errors import NotFoundError
from dashboard.modelling.methods.catalogue import METHODS
from dashboard.modelling.words import counted, number, percent
from dashboard.planning import narrative
from dashboard.planning.analysis import Analysis
from dashboard.storage import saved
from dashboard.web import context
from dashboard.web.parts import attributes, notice, tone_of
from dashboard.web.workbench.address import Address
from dashboard.web.workbench.links import look_at

_NOTES_SHOWN = 2


def summary(address: Address, analysis: Analysis) -> Any:
    span, verdict = narrative.span(analysis), analysis.diagnosis.verdict
    chips = [look_at(analysis.fit.label, address, "tab", "model", className="chip model")]
    chips += [look_at(text, address, "tab", "forecast", className="chip") for text in _holdout_chips(analysis)]
    chips.append(look_at(f"Diagnostics: {verdict}", address, "tab", "model", className=f"chip tone {tone_of(verdict)}"))
    heading: list[Any] = [html.H1(analysis.series.name), html.Span(span[0].upper() + span[1:], className="soft")]
    if address.spec.method != "combination":
        recommended = address.with_method("combination").changed(tab="forecast").href
        why = METHODS["combination"].summary
        heading.append(html.A("Recommended forecast →", href=recommended, className="chip offer", title=why))
    chips += _saved_chip(address)
    return html.Div([html.Div(heading, className="heading"), html.Div(chips, className="chips")], id="summary")


def _saved_chip(address: Address) -> list[Any]:
    """The way back to what was issued. The Save form takes its name from here."""
    if not address.view.saved:
        return []
    try:
        item = saved.load(context.database(), address.view.saved)
    except NotFoundError:
        return []
    href, marks = dash.get_relative_path(f"/saved?item={item.id}"), attributes(data_saved_name=item.name)
    return [
        html.A(f"Saved: version {item.latest.number} →", href=href, title=item.name, className="chip saved", **marks)
    ]


def _holdout_chips(analysis: Analysis) -> list[str]:
    if analysis.holdout is None:
        return ["No holdout"]
    scores = analysis.holdout.accuracy
    error = number(scores["mae"]) if scores["mape"] is None else percent(scores["mape"])
    return [f"Holdout error {error}", f"{round((scores['coverage'] or 0) * scores.count)}/{scores.count} in band"]


def notes(lines: Sequence[str]) -> Any:
    if not lines:
        return None
    first, rest = (lines, ()) if len(lines) <= _NOTES_SHOWN + 1 else (lines[:_NOTES_SHOWN], lines[_NOTES_SHOWN:])
    body: list[Any] = [html.P(line) for line in first]
    if rest:
        body.append(html.Details([html.Summary(counted(len(rest), "more note")), *map(html.P, rest)]))
    return notice(body)
