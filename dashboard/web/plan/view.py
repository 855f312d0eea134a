"""The answer that a plan opens on: a row's chart and next period, and then the table."""

from dataclasses import replace
from typing import Any

from dash import html

from dashboard.charts.future.plan import path_chart
from dashboard.errors import InputError
from dashboard.exports.subjects.portfolio.plan import path_record, row_figures
from dashboard.planning.portfolio.plan.table import possible_periods
from dashboard.planning.portfolio.totals.three_ways import WAYS
from dashboard.web.plan.adjusting import adjustments_card
from dashboard.web.plan.items import new_items_card, questions
from dashboard.web.plan.showing import Showing
from dashboard.web.plan.table import ALL_IN_VIEW, plan_table, rows_in_view
from dashboard.web.plan.workbook import edits_card
from dashboard.web.portfolio.run import Run
from dashboard.web.portfolio.tabs.absent import not_asked_for, not_ready
from dashboard.web.widgets.components import chart
from dashboard.web.widgets.forms import form, text
from dashboard.web.widgets.parts import button_link, card, figures, footnote, notice, place, switch_of, view_link
from dashboard.web.widgets.period_fields import combine_field, year_field

_HELP = (
    "Click a name to draw it, or a figure to adjust it. A change to a total is spread over its parts in proportion, "
    "except those that are locked or have a change of their own. A change to a part rolls up, as far as a total that "
    "has its own. The statistical figure stays beneath each adjusted one, and the band moves with the adjustment."
)
_MOST_QUESTIONS = 2


def of_a_run(run: Run) -> list[Any]:
    if not run.spec.total:
        what = "A plan shows every series and its totals by year or quarter, to adjust. It needs a run with totals."
        return not_asked_for("Plan", what, "Set up totals", run.again(total=True))
    if not run.finished:
        return not_ready("Plan")
    showing, problem = Showing(run), None
    try:
        _ = showing.plan
    except InputError as error:  # the rest is shown without adjustments, so that one can be removed
        problem = notice([html.Strong(str(error)), " The plan below has no adjustments."], tone="poor")
        bare = run.view.model_copy(update={"change": (), "lock": (), "launch": (), "per": None, "year_starts": 1})
        showing = Showing(replace(run, view=bare))
        try:
            _ = showing.plan
        except InputError:
            return [notice(str(error), tone="check")]
    main, asked = answer(showing)
    return [place(problem), main, place(asked), *details(showing, run)]


def answer(showing: Showing) -> list[Any]:
    plan, line, run = showing.plan, showing.row, showing.run
    row = plan.basis.lines.index(line)
    aside = [button_link("← The total", showing.href(row=None))] if row else []
    if not (line.is_sum or line.is_unborn):
        aside.append(button_link("Open in the workbench", run.in_workbench(line.name)))
    asked = questions(run, _MOST_QUESTIONS) if showing.editable else []
    drawn = chart("plan", path_chart(path_record(plan, row)), f"The plan for {line.name}", 250)
    main = card(
        line.name,
        html.Div([figures(row_figures(plan, row)), drawn], className="answer"),
        aside=aside or None,
    )
    return [main, html.Div(asked, className="attention") if asked else None]


def details(showing: Showing, run: Run) -> list[Any]:
    """`run` has the adjustments as they were asked for, even those that could not be made."""
    plan, view = showing.plan, showing.run.view
    shown = rows_in_view(plan, view.flip, view.find or "")
    table = card(
        "The plan",
        plan_table(showing, shown),
        footnote(f"It starts from the {WAYS[plan.basis.way]} forecasts.", *plan.notes),
        explain=_HELP,
        aside=_controls(showing),
    )
    names = [plan.basis.lines[one.row].name for one in shown if not one.rest]
    return [table, place(edits_card(showing)), adjustments_card(showing, run, names), new_items_card(showing, run)]


def _controls(showing: Showing) -> Any:
    plan, periods = showing.plan, showing.plan.periods
    links = [
        view_link(f"{per.capitalize()}s", showing.href(per=per), {"per": per}, current=per == periods.per)
        for per in possible_periods(plan.basis, periods.year_starts)
    ]
    fields = [text("find", "Find", type="search", live=True) if len(plan.basis.lines) > ALL_IN_VIEW else None]
    if showing.item is None:
        # An amount that was typed for a total would mean something else for an average.
        typed = any(one.adjustment.how != "percent" for one in plan.changes)
        fields += [combine_field(plan.combine, disabled=typed), year_field(periods)]
    return html.Div([form(fields), switch_of("Periods", links)], className="inline-forms")
