"""A plan's adjustments: the form, the list, and the command that adds or removes one."""

from collections.abc import Sequence
from typing import Any

from dashboard.errors import InputError
from dashboard.planning.portfolio.plan.settings import readings_of, stretch_text
from dashboard.web.plan.showing import Showing
from dashboard.web.portfolio.run import Run
from dashboard.web.shell.commands import Arguments, Done
from dashboard.web.widgets.components import Cell, grid, upload
from dashboard.web.widgets.forms import form, select
from dashboard.web.widgets.parts import card, footnote, link_cell
from dashboard.web.widgets.period_fields import adjustment_fields

_MOST_OWN_PERIODS = 60


def adjustments_card(showing: Showing, run: Run, names: Sequence[str]) -> Any:
    """`names` are those of the rows in view."""
    plan, given, rows = showing.plan, run.spec.change, list[list[Cell]]()
    for at, text in enumerate(given):
        name, one = readings_of(text)[0]
        when = "..".join(dict.fromkeys((one.first, one.last)))
        if plan.changes:
            name, when, one = plan.changes[at].line.name, plan.changes[at].when, plan.changes[at].adjustment
        rows.append([name, when, one.words, one.reason, removal(showing, run, "change", text)])
    listed = grid("Adjustments", ["Row", "Period", "Change", "Reason", ""], rows, 4) if rows else None
    if not showing.editable:
        return card("Adjustments", listed) if rows else None
    fields = [
        select("which", "Row", {name: name for name in names}),
        select(
            "period",
            "Period",
            _periods(showing),
            value=stretch_text(plan.basis.timeline, plan.columns[plan.quoted].positions),
        ),
        *adjustment_fields("Budget decision"),
    ]
    return card(
        "Your adjustments",
        form(fields, "Adjust", composer="plan", command="adjust-plan", **showing.sent),
        listed,
        footnote("Each change here is saved as a new version." if showing.item else None),
        aside=upload(
            "Use an edited workbook", command="offer-workbook", kind="small", drops=showing.item is None, **showing.sent
        ),
        explain="To adjust in Excel, export the plan, type over figures on its Plan sheet, and drop the file here.",
    )


def _periods(showing: Showing) -> dict[str, str]:
    """The table's, and then the series' own."""
    plan, basis = showing.plan, showing.plan.basis
    periods = {stretch_text(basis.timeline, one.positions): one.label for one in plan.columns if not plan.is_past(one)}
    ahead = range(basis.known, min(basis.reach, basis.known + _MOST_OWN_PERIODS))
    return periods | {f"{date}..{date}": label for date, label in basis.timeline.labels_by_date(ahead).items()}


def removal(showing: Showing, run: Run, key: str, text: str) -> Cell:
    if showing.item is None:
        return link_cell("Remove", run.view.href(**{key: [one for one in getattr(run.spec, key) if one != text]}))
    sends = {"command": "adjust-plan", key: text, "remove": "yes", **showing.sent}
    return {"text": "Remove", "sends": sends} if showing.editable else ""


def adjust_plan(given: Arguments) -> Done:
    showing, key = Showing.for_command(given), "launch" if given["launch"] else "change"
    texts, what = getattr(showing.run.spec, key), "a new item" if key == "launch" else "an adjustment"
    if not given[key]:
        raise InputError("Give the adjustment a row, a period, a size and a reason.")
    if given["remove"]:
        return showing.changed(f"Removed {what}.", **{key: tuple(one for one in texts if one != given[key])})
    return showing.changed(f"Added {what}.", **{key: (*texts, given[key])})
