"""The Plan tab: the hierarchy by year or quarter, and the adjustments and locks that shape it."""

from typing import Any

from dash import html

from dashboard.errors import InputError
from dashboard.exports.subjects.portfolio.plan import period_heads, plan_places, plan_record
from dashboard.modelling.words import number, signed_percent
from dashboard.planning.portfolio.plan.basis import Basis, Line, basis_of
from dashboard.planning.portfolio.plan.settings import readings_of
from dashboard.planning.portfolio.plan.table import Plan, draw_up, possible_periods
from dashboard.planning.portfolio.totals.three_ways import WAYS
from dashboard.queries import from_query
from dashboard.web.portfolio.address import RunView
from dashboard.web.portfolio.run import Run
from dashboard.web.portfolio.tabs.absent import not_asked_for, not_ready
from dashboard.web.portfolio.tabs.items import new_items_card, questions
from dashboard.web.portfolio.widgets import long_grid
from dashboard.web.shell.commands import Arguments, Done
from dashboard.web.widgets.components import Cell, grid
from dashboard.web.widgets.forms import form, select
from dashboard.web.widgets.parts import card, footnote, lead, link_cell, notice, switch_of
from dashboard.web.widgets.period_fields import adjustment_fields, combine_field, year_field

_HELP = (
    "Click a figure to adjust it. A change to a total is spread over its parts in proportion, except those that are "
    "locked or have a change of their own. A change to a part rolls up, as far as a total that has its own. Nothing is "
    "forecast again, and the statistical figure stays beneath each adjusted one."
)


def render(run: Run) -> list[Any]:
    if not run.spec.total:
        what = "A plan shows every series and its totals by year or quarter, to adjust. It needs a run with totals."
        return not_asked_for("Plan", what, "Set up totals", run.again(total=True))
    if not run.finished:
        return not_ready("Plan")
    basis, problem = basis_of(run.conclusions["hierarchy"], run.spec.way), None
    try:
        plan = draw_up(basis, run.spec)
    except InputError as error:  # the rest is shown without adjustments, so that one can be removed
        problem = notice([html.Strong(str(error)), " The plan below has no adjustments."], tone="poor")
        try:
            plan = draw_up(basis, run.spec.changed(change=(), lock=(), launch=(), per=None, year_starts=1))
        except InputError:
            return [notice(str(error), tone="check")]
    main = card(
        "The plan",
        lead(plan.summary),
        _table(run, plan),
        footnote(f"It starts from the {WAYS[basis.way]} forecasts. Their bands are on the Totals tab.", *plan.notes),
        explain=_HELP,
        aside=_period_controls(run, plan),
    )
    asked = html.Div(lines, className="attention") if (lines := questions(run, 3)) else None
    return [problem, asked, main, _adjustments(run, plan), new_items_card(run, plan)]


def _period_controls(run: Run, plan: Plan) -> Any:
    periods = plan.periods
    links = [
        run.view.link(f"{per.capitalize()}s", "per", per, current=per == periods.per)
        for per in possible_periods(plan.basis, periods.year_starts)
    ]
    # An amount that was typed for a total would mean something else for an average.
    typed = any(one.adjustment.how != "percent" for one in plan.changes)
    switch = switch_of("Periods", links)
    fields = [combine_field(plan.combine, disabled=typed), year_field(periods)]
    return html.Div([form(fields), switch], className="inline-forms")


def _table(run: Run, plan: Plan) -> Any:
    record, basis = plan_record(plan), plan.basis
    places, costed = plan_places(record), any(line.cost != 1 for line in basis.lines)
    own = {(one.line, one.columns) for one in plan.changes}

    def figure(row: int, at: int) -> Cell:
        line, period = basis.lines[row], plan.columns[at]
        shown, statistical = (number(figures[row, at], places) for figures in (plan.adjusted, plan.statistical))
        if plan.is_past(period):
            return {"text": shown, "aside": "estimated"} if plan.is_estimated(line, period) else shown
        return {
            "text": shown,
            "aside": "" if statistical == shown else statistical,
            "look": "own" if (line, period.positions) in own else "",
            "picks": {"row": line.name, "period": _when(basis, period.positions)},
        }

    rows, above, locked = [], list[str](), set(run.spec.lock)
    for row, line in enumerate(basis.lines):
        above[line.depth :] = [line.name]
        name = line.name.removeprefix(f"{above[-2]} · ") if line.depth else line.name
        cells: list[Cell] = [
            {
                "text": f"{name} (ended)" if line.ended else f"{name} (new)" if line.launch else name,
                "indent": str(line.depth),
            }
        ]
        if costed:
            cells.append("" if line.is_sum else number(line.cost, 2))
        cells += [figure(row, at) for at in range(len(plan.columns))]
        if plan.base is not None:
            cells.append(signed_percent(plan.growth(row)))
        rows.append([*cells, _lock(line, line.name in locked) if line.depth else ""])
    growth = [] if plan.base is None else [f"{plan.columns[plan.quoted].label} on {plan.columns[plan.base].label}"]
    head = [*(["Name", "Unit cost"] if costed else ["Name"]), *period_heads(record), *growth, "Locked"]
    sums = [row for row, line in enumerate(basis.lines) if line.is_sum]
    return html.Div(long_grid("Plan", head, rows, 1, sums), className="plan")


def _when(basis: Basis, columns: range) -> str:
    """By dates, which keep their meaning if the year is made to start in another month."""
    return "..".join(basis.timeline.iso([columns[0], columns[-1]]))


def _lock(line: Line, ticked: bool) -> Cell:
    return {"text": "Locked" if ticked else "", "toggles": ["lock", line.name], "label": f"Lock {line.name}"}


def _adjustments(run: Run, plan: Plan) -> Any:
    given, rows = run.spec.change, []
    for at, text in enumerate(given):
        name, one = readings_of(text)[0]
        when = "..".join(dict.fromkeys((one.first, one.last)))
        if plan.changes:
            name, when, one = plan.changes[at].line.name, plan.changes[at].when, plan.changes[at].adjustment
        rows.append(
            [name, when, one.words, one.reason, link_cell("Remove", run.view.href(change=given[:at] + given[at + 1 :]))]
        )
    ahead = {_when(plan.basis, one.positions): one.label for one in plan.columns if not plan.is_past(one)}
    fields = [
        select("row", "Row", {line.name: line.name for line in plan.basis.lines}),
        select("period", "Period", ahead, value=_when(plan.basis, plan.columns[plan.quoted].positions)),
        *adjustment_fields("Budget decision"),
    ]
    return card(
        "Your adjustments",
        form(fields, "Adjust", composer="plan", command="adjust-plan"),
        grid("Adjustments", ["Row", "Period", "Change", "Reason", ""], rows, 4) if rows else None,
    )


def adjust_plan(given: Arguments) -> Done:
    """One that conflicts is refused, so that the plan on the page always stands."""
    run = Run.at(from_query(RunView, given["search"]))
    key = "launch" if given["launch"] else "change"
    href = run.view.href(**{key: (*getattr(run.spec, key), given[key])})
    changed = Run(run.job, from_query(RunView, href))
    if "hierarchy" not in run.conclusions:
        raise InputError("Only a finished run with totals has a plan to adjust.")
    draw_up(basis_of(run.conclusions["hierarchy"], run.spec.way), changed.spec)
    return Done("", href)
