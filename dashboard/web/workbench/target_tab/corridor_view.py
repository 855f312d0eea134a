"""The path, its corridors, and the residuals that their widths come from."""

from typing import Any

from dash import html

from dashboard.charts.future.target import corridor_chart, mean_excess_chart, tail_chart
from dashboard.exports.subjects.target import tables
from dashboard.planning.target import sentences
from dashboard.planning.target.prospect import Prospect
from dashboard.planning.target.tail import exceedances
from dashboard.web.widgets.components import chart, table
from dashboard.web.widgets.parts import card, footnote, lead, notice, row
from dashboard.web.workbench.address import Address
from dashboard.web.workbench.target_tab.forms import corridor_form

_SAVED = "This path starts at the latest actual. The Saved page keeps to the path as it was when the target was set."


def render(address: Address, prospect: Prospect) -> list[Any]:
    notes = prospect.corridors.notes
    main = card(
        "The path and its corridors",
        chart("corridor", corridor_chart(prospect), "The path to the target and its corridors", 320),
        lead(sentences.corridor(prospect)),
        footnote(sentences.caution(prospect), address.view.saved and _SAVED),
        explain="The path is a plan, not a forecast. An actual inside the corridor is no further from the plan than "
        "the model's ordinary one-step error. The darkest corridor is the narrowest.",
    )
    widths = card(
        "Its shape and width",
        corridor_form(address.spec, prospect.goal),
        notice(" ".join(notes), tone="check") if notes else None,
        table("Corridor widths", tables.width_table(prospect)),
        explain="Absolute residuals count misses either way; signed ones give the size of a miss upwards, and no "
        "corridor where that is not above zero. A generalised Pareto fit smooths the largest residuals, which "
        "steadies a high quantile.",
    )
    limits = card("Period by period", table("Corridors", tables.corridor_table(prospect), dated=True))
    return [main, widths, _tail(prospect) if address.spec.tail == "pareto" else None, limits]


def _tail(prospect: Prospect) -> Any:
    corridors, cards = prospect.corridors, []
    if excess := mean_excess_chart(corridors, exceedances(corridors.errors, prospect.analysis.spec.threshold)[0]):
        advice = footnote("A good threshold is the lowest beyond which the line is about straight.")
        cards.append(card("Choosing the threshold (mean excess)", chart("mean-excess", excess, "Mean excess"), advice))
    if corridors.tail:
        cards.append(
            card(
                "How well the tail fits (Q-Q)",
                chart("tail", tail_chart(corridors.tail), "The largest residuals against the Pareto fit"),
                html.P(sentences.tail(prospect)),
                explain="Dots near the line mean that the fit describes the largest residuals well.",
            )
        )
    return row(*cards) if cards else None
