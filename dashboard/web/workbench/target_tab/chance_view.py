"""The chance of meeting the target if things go on as they have, and what it would take."""

from typing import Any

from dash import html

from dashboard.charts.future.target import pace_chart, target_chart
from dashboard.exports.subjects.target import tables
from dashboard.planning.target import sentences
from dashboard.planning.target.prospect import Prospect
from dashboard.web.widgets.components import chart, table
from dashboard.web.widgets.parts import card, figures, footnote, lead, row, stack
from dashboard.web.workbench.address import Address
from dashboard.web.workbench.target_tab.forms import total_form


def render(_: Address, prospect: Prospect) -> list[Any]:
    goal, title = prospect.goal, sentences.title(prospect)
    main = card(
        title,
        html.Div(figures(_headline(prospect)), className="target-figures"),
        chart("target", target_chart(prospect), title, 320),
        lead(sentences.chance(prospect), sentences.touch(prospect)),
        footnote(sentences.basis(prospect), *prospect.corridors.notes),
    )
    safe = card(
        "What is safe to promise",
        table("Safe values", tables.safe_table(prospect)),
        explain="A promise of this would be kept with the chance beside it, if things go on as they have.",
    )
    total = card(
        "A total over a span",
        total_form(prospect.analysis, goal),
        html.P(sentences.total(prospect)),
        explain="For a budget year, say. Periods that have already happened count at their actual values. A total "
        "has meaning for flows such as sales or spending, and none for a rate or a stock.",
    )
    steps = card(
        "Period by period",
        table("Path to the target", tables.step_table(prospect), dated=True),
        explain="The path is what the target asks for, and the forecast what history suggests. Past changes as "
        "large is the share of past periods that moved at least as far in the same direction.",
    )
    if goal.whole:
        return [main, row(card("What it takes", html.P(sentences.pace(prospect))), safe), steps]
    return [main, row(_pace(prospect), stack(safe, total)), steps]


def _headline(prospect: Prospect) -> dict[str, str]:
    first, *others = sentences.figures(prospect).items()
    if sentences.touch(prospect):
        others.insert(0, ("Of touching it by then", sentences.chance_words(prospect.chances.touch)))
    return dict([first, *others])


def _pace(prospect: Prospect) -> Any:
    label = "Past changes, and the one needed"
    return card(
        "Has it moved that fast before?",
        chart("pace", pace_chart(prospect), label, 270) if len(prospect.pace.stretches) else None,
        html.P(sentences.pace(prospect)),
        explain="The bars count every past stretch as long as the way to the target, by its average change. The "
        "stretches overlap, so the count describes history and is not a chance.",
    )
