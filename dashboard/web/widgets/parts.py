"""The small parts that every view is built from. Their looks are in assets/parts.css."""

import json
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any, Literal

import numpy as np
from dash import html

from dashboard.modelling.arrays import Floats
from dashboard.web.widgets.components import Cell

_SPARK_POINTS = 60


def attributes(**named: Any) -> dict[str, Any]:
    """aria_label=... as aria-label=..., leaving out what is None."""
    return {name.replace("_", "-"): value for name, value in named.items() if value is not None}


def hint(text: str) -> Any:
    return html.Span(className="hint", tabIndex=0, role="img", **attributes(aria_label=text))


def card(title: str, *content: Any, explain: str = "", aside: Any = None) -> Any:
    header = [html.H2(title), explain and hint(explain), aside is not None and html.Div(aside, className="aside")]
    return html.Section([html.Header(compact(header)), *compact(content)], className="card")


def compact(children: Sequence[Any]) -> list[Any]:
    """Without the places that a condition left empty. Dash components are falsy when they have no children."""
    return [child for child in children if child is not None and child is not False and child != ""]


def row(*cards: Any, shape: Literal["", "thirds", "wide-left", "wide-right"] = "") -> Any:
    return html.Div(compact(cards), className=f"row {shape}")


def stack(*children: Any) -> Any:
    return html.Div(compact(children), className="stack")


def place(*children: Any) -> Any:
    """It is there even when empty, so that what follows keeps its focus, its scroll and what was typed in it."""
    return html.Div(compact(children), className="stack place")


def answering(search: str, *children: Any, **marks: str) -> Any:
    """A page's view. Its links are made from this address, and are patches to any later one."""
    return html.Div(compact(children), className="stack", **attributes(data_answers=search, **marks))


def lead(*sentences: str | None) -> Any:
    return html.P(" ".join(filter(None, sentences)), className="lead")


def footnote(*sentences: str | None) -> Any:
    text = " ".join(filter(None, sentences))
    return html.P(text, className="footnote") if text else None


def notice(message: Any, *actions: Any, tone: str = "note") -> Any:
    body = [html.Div(message), html.Div(list(actions), className="buttons") if actions else None]
    return html.Div(html.Div(compact(body)), className=f"notice {tone}", role="alert" if tone == "poor" else None)


def figures(named: Mapping[str, str]) -> Any:
    return html.Dl([html.Div([html.Dt(name), html.Dd(value)]) for name, value in named.items()], className="figures")


def button_link(text: Any, href: str, kind: str = "small") -> Any:
    return html.A(text, href=href, className=f"button {kind}")


def view_link(text: Any, href: str, change: Mapping[str, str | None], *, current: bool = False, **more: Any) -> Any:
    """A link that changes what is looked at. It stays right even if the model has changed since it was drawn."""
    marks = attributes(data_change=json.dumps(change), aria_current="true" if current else None)
    return html.A(text, href=href, **marks, **more)


def switch_of(label: str, links: Sequence[Any]) -> Any:
    return html.Div(links, className="switch", role="group", **attributes(aria_label=label))


def when(created: str) -> str:
    moment = datetime.fromisoformat(created).astimezone()
    return f"{moment.day} {moment:%b %Y, %H:%M %Z}"


def tone_of(verdict: str) -> str:
    return verdict.lower().replace(" ", "-")


def verdict_cell(verdict: str, text: str | None = None) -> Cell:
    return {"text": text or verdict, "tone": tone_of(verdict)}


def link_cell(text: str, href: str) -> Cell:
    return {"text": text, "href": href}


def spark_cell(values: Floats) -> Cell:
    """A small line of the values, as an SVG path in a box of 100 by 24."""
    known = np.flatnonzero(~np.isnan(values))
    shown = known[np.unique(np.linspace(0, len(known) - 1, min(len(known), _SPARK_POINTS)).astype(int))]
    if not len(shown):
        return ""
    xs, spread = 100 * shown / max(len(values) - 1, 1), np.ptp(values[shown])
    ys = 22 - 20 * (values[shown] - values[shown].min()) / spread if spread else np.full(len(shown), 12)
    return {"text": "", "spark": "M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in zip(xs, ys, strict=True))}
