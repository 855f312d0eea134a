"""Updating a saved plan: the preview of a newer file, the run under way, and what was carried over."""

from collections.abc import Mapping
from typing import Any

from dash import html

from dashboard.data.reading import quoted
from dashboard.data.sources.container import is_workbook
from dashboard.errors import InputError
from dashboard.exports.subjects.portfolio.plan_sheet import is_a_plan
from dashboard.jobs import portfolios
from dashboard.jobs.sample_plan import add_sample_plan
from dashboard.jobs.updating import data_of, own_plan, proposed
from dashboard.modelling.words import UNDEFINED
from dashboard.planning.goal import exactly
from dashboard.planning.versions.intake import Intake, take_in
from dashboard.queries import href_of
from dashboard.storage import saved, updates
from dashboard.storage.datasets import load_file
from dashboard.web import context
from dashboard.web.portfolio import feed
from dashboard.web.saved import history, newer
from dashboard.web.saved.updating import MOST_LISTED
from dashboard.web.shell.commands import Arguments, Command, Done, version_in
from dashboard.web.widgets.components import grid
from dashboard.web.widgets.forms import form
from dashboard.web.widgets.parts import button_link, card, compact, footnote, lead, notice
from dashboard.web.workbench.summary import notes

_TITLE = "Update from the file"


def update_in_hand(item: saved.Saved, keys: Mapping[str, str]) -> Any:
    """For its owner: an update that is under way or has stopped, or else the preview of a file."""
    job_id = updates.unfinished(context.database(), item.id, item.latest.number)
    job = portfolios.follow(context.database(), job_id) if job_id else None
    if job and job.status.active:
        cancel = form([], "Cancel", command="cancel-run", danger=True, run=job.id)
        return html.Div([feed.progress(job), cancel], className="card under-way")
    if "file" in keys:
        return _preview(item, keys["file"], keys.get("apart", ""))
    if job and job.status.error:
        again = form([], "Try again", command="resume-run", run=job.id)
        return notice(f"The last update stopped, and the plan is as it was. {job.status.error}", again, tone="poor")
    return None


def _intake(item: saved.Saved, file_id: str, apart: str) -> Intake:
    return take_in(data_of(context.database(), item), newer.from_file(item, file_id), guess=not apart)


def _preview(item: saved.Saved, file_id: str, apart: str) -> Any:
    cancel = button_link("Cancel", f"?item={item.id}", "")
    try:
        intake = _intake(item, file_id, apart)
        lapsed = proposed(context.database(), item, intake)[1].facts["lapsed"]
    except InputError as error:
        return card(_TITLE, notice(str(error), cancel, tone="poor"))
    series = [
        *([name, "New", "It joins the plan."] for name in intake.added),
        *(_renaming(intake, old, new) for old, new in intake.renamed.items()),
        *([name, "Missing", "The file covers all its time, so it leaves the plan."] for name in intake.dropped),
        *(
            [name, "Missing", "It keeps its history, and is taken to be late or to have ended."]
            for name in intake.absent
        ),
    ]
    revised = [
        [
            one.name,
            one.period,
            UNDEFINED if one.was is None else exactly(float(f"{one.was:.12g}")),
            exactly(float(f"{one.now:.12g}")),
        ]
        for one in intake.revisions[:MOST_LISTED]
    ]
    sent: dict[str, Any] = {"item": item.id, "file": file_id}
    confirm = form([], "Update", command="update-plan", version=str(item.latest.number), apart=apart or None, **sent)
    differ = button_link("They are different series", href_of(sent | {"apart": "yes"}), "") if intake.guessed else None
    tables = [
        bool(series)
        and grid("Series that differ", ["Series", "Change", "What happens"], series[:MOST_LISTED], 3, tall=True),
        bool(revised) and grid("Revised values", ["Revised series", "Period", "Was", "Now"], revised, 2, tall=True),
    ]
    return card(
        _TITLE,
        lead(f"The file has {intake.news}. Nothing is changed until you update."),
        notice([html.P(line) for line in doubts], tone="check") if (doubts := [*intake.warnings, *lapsed]) else None,
        *(html.Div(one, className="short-table") for one in compact(tables)),
        footnote(*intake.dataset.notes),
        html.Div(compact([confirm, differ, cancel]), className="buttons"),
    )


def _renaming(intake: Intake, old: str, new: str) -> list[str]:
    if old in intake.guessed:
        return [new, "Apparently renamed", f"It carries on where {quoted([old])} stops, and gets its history."]
    return [new, "Renamed", f"It was {quoted([old])}, whose history and settings it keeps."]


def carried_over(version: saved.Version) -> list[Any]:
    """For the owner. What could not be carried stays in view for as long as the plan rests on that update."""
    update = history.finished_update(context.database(), version.run_id or "")
    if update is None or update.outcome is None:
        return [None, None]
    lapsed = update.outcome["lapsed"]
    return [
        notice([html.Strong("Not carried over"), *map(html.P, lapsed[:MOST_LISTED])], tone="check") if lapsed else None,
        notes(update.outcome["notes"][:MOST_LISTED]),
    ]


def _offer(given: Arguments) -> Done:
    """What is dropped on the page is either newer data, or the plan's own workbook with edits."""
    item = own_plan(context.database(), given["item"], context.visitor())
    content = load_file(context.database(), given["file"], item.owner)[0]
    key = "edited" if is_workbook(content) and context.parsed(is_a_plan, content) else "file"
    return Done("Check what the file has.", href_of({"item": item.id, key: given["file"]}))


def _update(given: Arguments) -> Done:
    item = own_plan(context.database(), given["item"], context.visitor())
    saved.require_latest(item, version_in(given))
    portfolios.start_update(context.database(), item, _intake(item, given["file"], given["apart"]))
    return Done("", f"?item={item.id}")


def _sample(_: Arguments) -> Done:
    return Done("Its figures are simulated.", f"?item={add_sample_plan(context.database(), context.visitor())}")


COMMANDS: dict[str, Command] = {"offer-update": _offer, "update-plan": _update, "add-sample-plan": _sample}
