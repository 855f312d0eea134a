"""The lines above every tab: the series, the model and how it did, and the notes that must be seen."""

from collections.abc import Sequence
from typing import Any

import dash
from dash import html

from dashboard.errors import NotFoundError
from dashboard.modelling.methods.blend.combination import CombinationFit
from dashboard.modelling.methods.catalogue import METHODS
from dashboard.modelling.words import counted, listed
from dashboard.planning import narrative
from dashboard.planning.analysis import Analysis
from dashboard.planning.trust.assessment import trust
from dashboard.storage import saved
from dashboard.web import context
from dashboard.web.widgets.parts import attributes, notice
from dashboard.web.workbench.address import Address
from dashboard.web.workbench.links import look_at

_NOTES_SHOWN = 2


def summary(address: Address, analysis: Analysis) -> Any:
    span, found = narrative.span(analysis), trust(analysis)
    chips = [look_at(_model_words(analysis), address, "tab", "model", className="chip model", title=analysis.fit.label)]
    standing = f"chip tone {'check' if found.concerns else 'good'}"
    if found.miss.amount is not None:
        miss = f"Typical miss {found.miss.words}"
        chips.append(look_at(miss, address, "tab", "forecast", className="chip miss", title=found.expectation))
    chips.append(look_at(found.standing, address, "tab", "forecast", className=standing))
    heading: list[Any] = [html.H1(analysis.title), html.Span(span[0].upper() + span[1:], className="soft")]
    if address.spec.method != "combination":
        recommended = address.recommended().changed(tab="forecast").href
        why = METHODS["combination"].summary
        heading.append(html.A("Recommended forecast →", href=recommended, className="chip offer", title=why))
    chips.append(look_at(_holdout_words(analysis), address, "tab", "forecast", className="chip quiet"))
    chips += _saved_chip(address)
    return html.Div([html.Div(heading, className="heading"), html.Div(chips, className="chips")], id="summary")


def _model_words(analysis: Analysis) -> str:
    """Which methods a blend has is for the Model tab to say."""
    fit = analysis.fit
    if not isinstance(fit, CombinationFit) or len(fit.members) < 3:
        return fit.label
    return fit.label.replace(listed(fit.names), counted(len(fit.members), "method"))


def _saved_chip(address: Address) -> list[Any]:
    """The way back to what was issued. The Save form takes its name from here."""
    if not address.view.saved:
        return []
    try:
        item = saved.load(context.database(), address.view.saved)
    except NotFoundError:
        return []
    if item.owner != context.visitor():  # a link to one forecast is not one to all its versions
        return []
    href, marks = dash.get_relative_path(f"/saved?item={item.id}"), attributes(data_saved_name=item.name)
    return [
        html.A(f"Saved: version {item.latest.number} →", href=href, title=item.name, className="chip saved", **marks)
    ]


def _holdout_words(analysis: Analysis) -> str:
    if analysis.holdout is None:
        return "No holdout"
    scores = analysis.holdout.accuracy
    return f"Holdout error {narrative.miss_words(scores)}, {scores.inside}/{scores.count} in band"


def notes(lines: Sequence[str], *actions: Any, folded: bool = False) -> Any:
    """They are `folded` where more pressing things already stand above the chart."""
    if not lines:
        return None
    shown = 0 if folded else len(lines) if len(lines) <= _NOTES_SHOWN + 1 else _NOTES_SHOWN
    body: list[Any] = [html.P(line) for line in lines[:shown]]
    if rest := lines[shown:]:
        title = counted(len(rest), "more note" if shown else "note")
        body.append(html.Details([html.Summary(title), *map(html.P, rest)]))
    return notice(body, *actions)
