"""Adding actuals to a saved analysis: the form, the preview of a newer file, and the commands behind them."""

from dataclasses import replace
from typing import Any

from dash import html

from dashboard.data.series import Dataset
from dashboard.errors import InputError, NotAllowedError
from dashboard.modelling.words import UNDEFINED
from dashboard.planning.dataset.lookup import find_series
from dashboard.planning.goal import exactly
from dashboard.planning.monitoring.arrivals import Arrival, file_arrival, typed_arrival
from dashboard.planning.monitoring.updating import Treatment, Update, update
from dashboard.queries import href_of
from dashboard.storage import catalogue, datasets, saved
from dashboard.web import context
from dashboard.web.saved import newer
from dashboard.web.saved.issuing import address_of, issue
from dashboard.web.sharing.items import make_for_others
from dashboard.web.shell.commands import Arguments, Command, Done, version_in
from dashboard.web.widgets.components import grid, upload
from dashboard.web.widgets.forms import form, select, text
from dashboard.web.widgets.parts import button_link, card, footnote, lead, notice
from dashboard.web.workbench.address import Address

MOST_LISTED = 1000
_PERIODS_BACK, _PERIODS_AHEAD = 24, 12
_TREATMENTS: dict[Treatment, str] = {
    "keep": "Keep the coefficients",
    "reestimate": "Re-estimate",
    "afresh": "Choose afresh",
}
_MODEL_FIELD = select("treatment", "The model", _TREATMENTS)
_HELP = (
    "Each update is saved as a new version, and the earlier ones stay as they were issued. Keep the coefficients to "
    "see the effect of the news alone. Re-estimate fits the same model to all the data. Choose afresh lets the "
    "method pick its orders and transform again, even those that you set."
)


def actuals_card(item: saved.Saved, file_id: str | None) -> Any:
    if item.owner != context.visitor():
        return card("New actuals", footnote("Only its owner can add actuals. Duplicate it to have a copy of your own."))
    try:
        return _preview(item, file_id) if file_id else _entry(item)
    except InputError as error:
        back = [button_link("Back", f"?item={item.id}")] if file_id else []
        return card("New actuals", notice(str(error), *back, tone="poor"))


def _entry(item: saved.Saved) -> Any:
    address = address_of(item, item.latest)
    series, end = find_series(context.dataset(address.data), address.spec.series), address.spec.end
    timeline = series.timeline
    due = min(timeline.locate(end, end=True) + 1, len(series)) if end else len(series)
    offered = range(max(due - _PERIODS_BACK, 0), due + _PERIODS_AHEAD)
    periods = timeline.labels_by_date(offered)
    fields = [
        select("first", "First period", periods, value=timeline.iso([due])[0]),
        text("values", "Values", autoComplete="off", required=True, placeholder="One or more, with spaces"),
        _MODEL_FIELD,
    ]
    typed = form(fields, "Add actuals", command="add-actuals", item=item.id, version=str(item.latest.number))
    newer = upload("Use a newer file", command="offer-actuals", item=item.id)
    return card(
        "New actuals",
        html.Div([typed, newer], className="target-bar target-update"),
        footnote("Type or paste values in order. An earlier first period corrects old values; a dash skips one."),
        explain=_HELP,
    )


def _preview(item: saved.Saved, file_id: str) -> Any:
    address = address_of(item, item.latest)
    dataset = context.dataset(address.data)
    arrival = _from_file(item, dataset, address, file_id)
    result = update(dataset, address.spec, arrival, "keep")
    fixed = {"item": item.id, "version": str(item.latest.number), "file": file_id}
    confirm = form([_MODEL_FIELD], "Update", None, command="add-actuals", danger=False, together=False, **fixed)
    return card(
        "New actuals from the file",
        lead(f"The file has {result.news}. Nothing is changed until you update."),
        notice([html.P(note) for note in arrival.notes]) if arrival.notes else None,
        _changes(result) if result.changes else None,
        html.Div([confirm, button_link("Cancel", f"?item={item.id}", "")], className="target-bar"),
        explain=_HELP,
    )


def _changes(result: Update) -> Any:
    shown = result.changes[::-1][:MOST_LISTED]
    labels = result.series.timeline.labels(change.position for change in shown)
    rows = [
        [label, "New" if old is None else "Revised", UNDEFINED if old is None else exactly(old), exactly(new)]
        for label, (_, old, new) in zip(labels, shown, strict=True)
    ]
    return html.Div(grid("Changes", ["Period", "Change", "Was", "Now"], rows, 2, dated=True), className="short-table")


def _from_file(item: saved.Saved, dataset: Dataset, address: Address, file_id: str) -> Arrival:
    return file_arrival(dataset, find_series(dataset, address.spec.series).name, newer.from_file(item, file_id))


def _own_analysis(given: Arguments) -> saved.Saved:
    item = saved.load(context.database(), given["item"])
    if item.owner != context.visitor():
        raise NotAllowedError(f"“{item.name}” belongs to someone else. Duplicate it to add actuals to your own copy.")
    if item.is_portfolio:
        raise InputError(f"“{item.name}” is a plan, which is updated from a file.")
    return item


def _offer(given: Arguments) -> Done:
    return Done("Check the file's changes.", href_of({"item": _own_analysis(given).id, "file": given["file"]}))


def _add(given: Arguments) -> Done:
    item, database = _own_analysis(given), context.database()
    saved.require_latest(item, version_in(given))  # before the work, too
    treatment = next((name for name in _TREATMENTS if name == given["treatment"]), None)
    if treatment is None:
        raise InputError("Say what to do with the model: keep its coefficients, re-estimate it or choose it afresh.")
    address = address_of(item, item.latest)
    dataset = context.dataset(address.data)
    if given["file"]:
        arrival = _from_file(item, dataset, address, given["file"])
    else:
        arrival = typed_arrival(find_series(dataset, address.spec.series), given["first"], given["values"])
    result = update(dataset, address.spec, arrival, treatment)
    data = datasets.store_dataset(database, result.dataset, item.owner)
    try:
        issued = _issued(replace(address, data=data, spec=result.spec), result)
        number = saved.add_version(database, item.id, item.owner, *issued, after=item.latest.number)
    except Exception:
        catalogue.delete(database, data, item.owner)
        raise
    make_for_others(item.id)
    return Done(f"Saved as version {number}, with {result.news}.", f"?item={item.id}")


def _issued(address: Address, result: Update) -> tuple[saved.Version, str]:
    try:
        return issue(address, result.summary)
    except InputError as error:
        remedy = "Check the values" + ("." if result.treatment == "afresh" else ", or choose the model afresh.")
        raise InputError(f"Nothing was added, since the model cannot go on. {error} {remedy}") from error


COMMANDS: dict[str, Command] = {"offer-actuals": _offer, "add-actuals": _add}
