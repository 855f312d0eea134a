"""The Data tab's card on related series: what is borrowed, and what the planner can say of it."""

from typing import Any

import numpy as np

from dashboard.charts.history.borrowed import borrowed_chart
from dashboard.modelling.methods.related.scale import cycle_to_borrow
from dashboard.planning.analysis import Analysis
from dashboard.planning.dataset.vintages import is_vintage
from dashboard.planning.related.pairs import pair_text
from dashboard.planning.related.words import BORROWING
from dashboard.web.widgets.components import chart
from dashboard.web.widgets.forms import form, select
from dashboard.web.widgets.parts import card, footnote, lead
from dashboard.web.workbench.address import Address

_EXPLAIN = (
    "The recommended forecast weighs the seasons of the other series in the data set by how well each follows this "
    "one, and by the keys that they share. Its own values take over as they come. No test learns from later values."
)
_LIKE = "The series whose season this one should follow, in place of those that Lagwise would choose."
_REPLACES = "Its history is joined to this one's, with any overlap added, and its own forecast becomes zero."


def related_card(address: Address, analysis: Analysis) -> Any:
    borrowed, knowledge = analysis.borrowed, analysis.selection.knowledge
    controls = None if analysis.series.context is not None else _controls(address, analysis)
    if borrowed is None and (controls is None or analysis.spec.driver):
        return None
    if borrowed is None:
        why = "It borrows nothing. Only the recommended forecast does so unasked."
        if knowledge.borrows:
            why = "It borrows nothing: too few other series share a season that it follows."
        return card(
            "Related series", footnote(None if analysis.spec.borrow == "none" else why), controls, explain=_EXPLAIN
        )
    picture = borrowed_chart(np.array(borrowed.season.profile), borrowed.effects, borrowed.own)
    drawn = chart("borrowed", picture, "The borrowed season", 240)
    return card("Related series", lead(borrowed.text), drawn, controls, explain=_EXPLAIN)


def _controls(address: Address, analysis: Analysis) -> Any:
    knowledge, name = analysis.selection.knowledge, analysis.series.name
    panel = knowledge.panel
    others = [one.name for one in (panel.series if panel else ()) if one.name != name and not is_vintage(one.name)]
    if not others:
        return None
    replaced = [old for new, old in knowledge.replacements if new == name]

    def choice(key: str, label: str, none: str, chosen: list[str], explain: str) -> Any:
        options = {"": none} | {pair_text(name, one): one for one in others}
        return select(key, label, options, value=pair_text(name, chosen[0]) if chosen else "", help=explain)

    seasonal = cycle_to_borrow(analysis.selection.history) is not None
    return form(
        [
            select("borrow", "Borrow", BORROWING) if seasonal else None,
            choice("like", "It is like", "Found automatically", knowledge.like, _LIKE) if seasonal else None,
            choice("replaces", "It replaces", "Nothing", replaced, _REPLACES),
        ]
    )
