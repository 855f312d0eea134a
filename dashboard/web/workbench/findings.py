"""Findings on the page: those that move the forecast above it, and all of them on the Data tab."""

from typing import Any

from dash import html

from dashboard.exports.subjects.analysis.findings import when
from dashboard.planning.analysis import Analysis
from dashboard.planning.weighing import MOST_LEADING, Weighed, weighed
from dashboard.web.parts import attributes, button_link, card, footnote, link_cell, present
from dashboard.web.widgets import Cell, grid
from dashboard.web.workbench.address import Address
from dashboard.web.workbench.links import look_at

_EXPLAIN = (
    "Lagwise looks the series over before any method sees it. The recommended forecast treats what it finds; other "
    "methods do so when you ask. Your data are never altered."
)


def above_the_forecast(address: Address, analysis: Analysis) -> Any:
    found = weighed(analysis)
    shown = [one for one in found if one.leads][:MOST_LEADING]
    if not shown:
        return None
    more = len(found) - len(shown)
    rest = look_at(f"{more} more on the Data tab", address, "tab", "data", className="link") if more else None
    lines = [_line(address, one, rest if one is shown[-1] else None) for one in shown]
    return html.Div(lines, className="findings", role="group", **attributes(aria_label="What happened to the series"))


def _line(address: Address, one: Weighed, aside: Any) -> Any:
    finding, (headline, _, rest) = one.finding, one.text.partition(". ")
    words = [html.Strong(f"{headline}."), f" {rest} ", aside]
    switch = button_link(one.button, address.with_spec(one.switched).href) if one.switched else None
    return html.Div(
        present([html.P(present(words)), switch]), className="finding" + " untreated" * (not finding.treated)
    )


def findings_card(address: Address, analysis: Analysis) -> Any:
    found = weighed(analysis)
    rows: list[list[Cell]] = [
        [
            one.finding.title,
            when(analysis, one.finding),
            one.text,
            link_cell(one.button, address.with_spec(one.switched).href) if one.switched else "",
        ]
        for one in found
    ]
    switchable = [one.finding.treated for one in found if one.switched]
    afresh = address.changed(accept=(), overrule=())
    actions = [
        *([button_link("Treat all", afresh.changed(treat=("all",)).href)] if not all(switchable) else []),
        *([button_link("Treat none", afresh.changed(treat=()).href)] if any(switchable) else []),
    ]
    return card(
        "What happened to the series",
        grid("Findings", ["Finding", "When", "What was seen", ""], rows, 4) if rows else None,
        None if rows else footnote("Nothing unusual was found: no stray value, shock, change of level or limit."),
        explain=_EXPLAIN,
        aside=actions if len(switchable) > 1 else None,
    )
