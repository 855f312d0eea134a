"""A plan's workbook that comes back edited: the preview of its changes, and the commands that make them adjustments."""

from datetime import date
from typing import Any, NamedTuple

from dash import html

from dashboard.errors import InputError
from dashboard.exports.subjects.portfolio.plan_sheet import Edit, edits_in
from dashboard.modelling.words import counted, number
from dashboard.planning.adjustments import Adjustment
from dashboard.planning.periods.calendar import dated_within
from dashboard.planning.portfolio.plan.settings import MOST_CHANGES, change_text
from dashboard.planning.portfolio.plan.table import Plan, draw_up
from dashboard.storage.datasets import load_file
from dashboard.web import context
from dashboard.web.plan.showing import Showing
from dashboard.web.shell.commands import Arguments, Command, Done
from dashboard.web.widgets.components import grid, widget
from dashboard.web.widgets.forms import form
from dashboard.web.widgets.parts import button_link, card, lead, notice

_TITLE, _USUAL_REASON, _LONGEST_REASON = "Changes in the workbook", "Edited in Excel", 120


class Proposal(NamedTuple):
    """All the plan's adjustments as they would then be, and for each edit, why it is passed over if it is."""

    change: tuple[str, ...]
    edits: list[tuple[Edit, str]]

    @property
    def taken(self) -> int:
        return sum(not why for _, why in self.edits)


def _proposal(showing: Showing, file_id: str) -> Proposal:
    """An edit takes the place of an adjustment of the same row and period."""
    plan, basis = showing.plan, showing.plan.basis
    texts = {
        (one.line.name, one.columns): text for one, text in zip(plan.changes, showing.run.spec.change, strict=True)
    }
    edits, spelt = [], {"".join(name.split()): name for name in basis.by_name}  # cells are read with tidy spaces
    for edit in context.parsed(edits_in, load_file(context.database(), file_id, context.visitor())[0]):
        name = edit.name if edit.name in basis.by_name else spelt.get("".join(edit.name.split()), edit.name)
        edit, columns = edit._replace(name=name), _columns(plan, edit)
        edits.append((edit, why := _why_not(plan, edit, columns)))
        if not why and edit.value is not None:
            reason = " ".join(edit.reason.split())[:_LONGEST_REASON] or _USUAL_REASON
            texts[edit.name, columns] = change_text(
                edit.name, basis.timeline, columns, Adjustment("", "", "value", edit.value, reason)
            )
    if not edits:
        raise InputError("No figure on the Plan sheet has been changed. Save the workbook after editing it.")
    if len(texts) > MOST_CHANGES:
        raise InputError(
            f"That would make {len(texts):,} adjustments, and a plan holds {MOST_CHANGES}. Adjust totals instead."
        )
    return Proposal(tuple(texts.values()), edits)


def _columns(plan: Plan, edit: Edit) -> range:
    try:
        first, last = map(date.fromisoformat, edit.when.split(".."))
    except ValueError:
        return range(0)
    return dated_within(plan.basis.timeline, first, last)


def _why_not(plan: Plan, edit: Edit, columns: range) -> str:
    faults = {
        "Not a number": edit.value is None,
        "No such row now": edit.name not in plan.basis.by_name,
        "It has happened": columns.stop <= plan.basis.known,
        "Outside the plan": columns.start < 0 or columns.stop > plan.basis.values.shape[1],
    }
    return next((why for why, holds in faults.items() if holds), "")


def edits_card(showing: Showing) -> Any:
    if not (file_id := showing.run.view.edited) or not showing.editable:
        return None
    cancel = button_link("Cancel", showing.href(edited=None), "")
    try:
        proposal = _proposal(showing, file_id)
        plan, then = showing.plan, draw_up(showing.basis, showing.run.spec.changed(change=proposal.change))
    except InputError as error:
        return card(_TITLE, notice(str(error), cancel, tone="poor"), widget("InView"))
    rows = [
        [
            edit.name,
            edit.head,
            why or edit.reason or _USUAL_REASON,
            number(edit.was),
            "" if edit.value is None else number(edit.value),
        ]
        for edit, why in proposal.edits[: 2 * MOST_CHANGES]
    ]
    totals = [
        f"The total for {period.label} goes from {number(was)} to {number(now)}."
        for period, was, now in zip(plan.columns, plan.adjusted[0], then.adjusted[0], strict=True)
        if abs(now - was) > 1e-9 * abs(was)
    ]
    held = "The total stays, since it has an adjustment of its own or the changes cancel." if proposal.taken else ""
    confirm = form([], "Make these adjustments", command="take-workbook", file=file_id, **showing.sent)
    return card(
        _TITLE,
        lead(f"{counted(proposal.taken, 'figure')} will be set as typed.", *(totals[:3] or [held])),
        html.Div(
            grid("Edits", ["Row", "Period", "Reason", "Was", "Typed"], rows, 3, tall=True), className="short-table"
        ),
        html.Div([confirm, cancel] if proposal.taken else [cancel], className="buttons"),
        widget("InView"),
    )


def _offer(given: Arguments) -> Done:
    return Done("Check the workbook's changes.", Showing.for_command(given).href(edited=given["file"]))


def _take(given: Arguments) -> Done:
    showing = Showing.for_command(given)
    proposal = _proposal(showing, given["file"])
    return showing.changed(f"{counted(proposal.taken, 'figure')} set in Excel.", change=proposal.change)


COMMANDS: dict[str, Command] = {"offer-workbook": _offer, "take-workbook": _take}
