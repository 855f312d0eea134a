"""Above the forecast, at most three things to attend to: concerns, then findings that move it. And below, the rest."""

from typing import Any, NamedTuple

from dash import html

from dashboard.planning.analysis import Analysis
from dashboard.planning.related.pairs import pair_text
from dashboard.planning.trust.assessment import trust
from dashboard.planning.trust.concerns import NONE, Concern
from dashboard.planning.trust.sensitivity import MOST_LEADING, Weighed, weighed
from dashboard.web.widgets.parts import attributes, button_link, card, compact, footnote, lead
from dashboard.web.workbench.address import Address
from dashboard.web.workbench.links import look_at

_EXPLAIN = (
    "The typical miss is the average error to expect over the horizon, from the calibrated band and from backtests. "
    "A concern is a reason not to take the forecast as it stands. A series that is merely noisy has none."
)


class Item(NamedTuple):
    text: str
    tone: str
    buttons: list[Any]


def items(address: Address, analysis: Analysis) -> list[Item]:
    """A finding that is also a concern is said once."""
    found, concerns = weighed(analysis), trust(analysis).concerns
    doubted = {concern.finding: concern for concern in concerns if concern.finding}
    pressing = [_of_finding(address, one, doubted[one.finding]) for one in found if one.finding in doubted]
    others = [Item(one.text, "concern", _next_step(address, one)) for one in concerns if not one.finding]
    moving = [_of_finding(address, one, None) for one in found if one.leads and one.finding not in doubted]
    return [*pressing, *_of_a_succession(address, analysis), *others, *moving]


def _of_a_succession(address: Address, analysis: Analysis) -> list[Item]:
    if (pair := analysis.selection.knowledge.suggestion) is None or pair[0] != analysis.series.name:
        return []
    text = f"It rose as “{pair[1]}” fell. If it is the successor, it should be forecast from the history of both."
    marked = address.changed(replaces=(*address.spec.replaces, pair_text(*pair)))
    return [Item(text, "untreated", [button_link("It is the successor", marked.href)])]


def above_the_forecast(address: Address, listed: list[Item]) -> Any:
    if not listed:
        return None
    shown, more = listed[:MOST_LEADING], listed[MOST_LEADING:]
    rest = None
    if more and more[0].tone == "concern":
        rest = html.A(f"{len(more)} more below", href="#trust", className="link")
    elif more:
        rest = look_at(f"{len(more)} more on the Data tab", address, "tab", "data", className="link")
    lines = [_line(one, rest if one is shown[-1] else None) for one in shown]
    return html.Div(lines, className="attention", role="group", **attributes(aria_label="To attend to"))


def trust_card(analysis: Analysis, *about_the_fits: str | None) -> Any:
    found = trust(analysis)
    listed = [_line(Item(concern.text, "concern", []), None) for concern in found.concerns]
    content = card(
        "How far to trust it",
        lead(found.expectation, None if listed else NONE),
        html.Div(listed) if listed else None,
        footnote(*about_the_fits),
        explain=_EXPLAIN,
    )
    content.id = "trust"
    return content


def _of_finding(address: Address, one: Weighed, concern: Concern | None) -> Item:
    tone = "concern" if concern else "treated" if one.finding.treated else "untreated"
    buttons = [button_link(one.button, address.with_spec(one.switched).href)] if one.switched else []
    return Item(concern.reason if concern and concern.kind == "impossible" else one.text, tone, buttons)


def _next_step(address: Address, concern: Concern) -> list[Any]:
    steps = {
        "holdout": ("See the data", address.changed(tab="data")),
        "naive": ("Compare", address.changed(tab="compare")),
        "identity": ("Search again", address.changed(tab="drivers", drivers="search", leading=True)),
        "drivers": ("See the backtests", address.changed(tab="drivers", drivers="effects")),
    }
    return [button_link(steps[concern.kind][0], steps[concern.kind][1].href)] if concern.kind in steps else []


def _line(item: Item, aside: Any) -> Any:
    headline, stop, rest = item.text.partition(". ")
    words = html.P(compact([html.Strong(headline + stop), f"{rest} ", aside]))
    return html.Div([words, *item.buttons], className=f"point {item.tone}")
