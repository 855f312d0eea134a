"""The Data tab's list of findings, each with its switch."""

from typing import Any

from dashboard.exports.subjects.analysis.findings import when
from dashboard.planning.analysis import Analysis
from dashboard.planning.trust.sensitivity import weighed
from dashboard.web.widgets.components import Cell, grid
from dashboard.web.widgets.parts import button_link, card, footnote, link_cell
from dashboard.web.workbench.address import Address

_EXPLAIN = (
    "Lagwise looks the series over before any method sees it. The recommended forecast treats what it finds; other "
    "methods do so when you ask. Your data are never altered."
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
