"""Read an upload, open it in the workbench, and read it again when the user corrects something."""

from functools import partial
from typing import Any

import dash
import dash_mantine_components as dmc
from dash import ALL, ClientsideFunction, Input, Output, State, ctx, dcc, html, no_update
from dash.exceptions import PreventUpdate

from dashboard.data.reader import glance, read
from dashboard.data.reading import Reading, ReadOptions, without_flags
from dashboard.errors import ExhaustedError, InputError, NotFoundError, validated
from dashboard.planning.dataset.default_series import other_than_first
from dashboard.queries import query_of
from dashboard.storage import datasets
from dashboard.storage.datasets import Origin
from dashboard.web import context
from dashboard.web.faults import explained
from dashboard.web.importing import review, sentence
from dashboard.web.shell.commands import Arguments, Command, Done
from dashboard.web.widgets.parts import attributes, notice, stack
from dashboard.web.workbench.address import Address

Outcome = tuple[Any, Any]
"""The panel, and which file and data set it is about."""


def panel() -> Any:
    return html.Div(id="import", className="waits")


def hidden() -> list[Any]:
    cells = dmc.Textarea(
        id="pasted",
        description="Copy the cells in your spreadsheet, with their dates and headings, and paste them here.",
        placeholder="Month\tSales\nJan 2024\t1,250\nFeb 2024\t1,310",
        autosize=True,
        minRows=10,
        maxRows=10,
        debounce=True,
        **attributes(aria_label="Pasted cells", data_autofocus=True),
    )
    use = html.Button("Read these cells", id="use-pasted", className="button primary")
    close = attributes(aria_label="Close")
    dialog = dmc.Modal(
        html.Div([cells, html.Div(use)], className="stack"),
        id="paste",
        title="Paste cells",
        size="lg",
        closeButtonProps=close,
    )
    return [dialog, dcc.Store(id="uploaded"), dcc.Store(id="importing")]


def install(app: dash.Dash) -> None:
    def answers(*dependencies: Any) -> Any:
        outputs = (("import", "children"), ("importing", "data"))
        return app.callback(
            *(Output(*output, allow_duplicate=True) for output in outputs), *dependencies, prevent_initial_call=True
        )

    search, importing = State("address", "search"), State("importing", "data")
    answers(Input("uploaded", "data"), search)(_uploaded)
    answers(Input("use-pasted", "n_clicks"), State("pasted", "value"))(_pasted)
    answers(Input("open-import", "n_clicks"), search)(_reopened)
    answers(Input({"import": ALL, "value": ALL}, "n_clicks"), State({"correction": ALL}, "value"), importing)(_pressed)
    answers(Input({"sentence": ALL}, "value"), importing)(_reworded)
    answers(Input("listed-data", "data"), importing)(_left)
    app.clientside_callback(
        ClientsideFunction("controls", "open"), Input("importing", "data"), prevent_initial_call=True
    )
    app.clientside_callback(
        "() => dash_clientside.callback_context.triggered_id === 'open-paste'",
        Output("paste", "opened"),
        Input("open-paste", "n_clicks"),
        Input("use-pasted", "n_clicks"),
        prevent_initial_call=True,
    )


def _uploaded(upload: dict[str, Any], search: str | None) -> Outcome:
    if "error" in upload:
        return review.refusal(InputError(upload["error"])), None
    return _read(Origin(upload["file"], base_id=Address.data_in(search or "") if upload["adds"] else None))


def _pasted(_: int, text: str | None) -> Outcome:
    try:
        if not (text or "").strip():
            raise InputError("Nothing was pasted. Copy the cells in your spreadsheet first.")
        return _read(
            Origin(
                datasets.store_file(
                    context.database(), "Pasted cells", str(text).encode(errors="replace"), context.visitor()
                )
            )
        )
    except InputError as error:
        return review.refusal(error), None


def _reopened(_: int, search: str | None) -> Outcome:
    dataset_id = Address.data_in(search or "")
    origin = datasets.origin_of(context.database(), dataset_id, context.visitor())
    return review.understood(context.dataset(dataset_id), dataset_id, origin), _subject(origin, dataset_id)


def _pressed(_: list[int | None], __: list[Any], subject: dict[str, Any] | None) -> Outcome:
    """A button of the panel: close it, apply the corrections, or answer a question."""
    if not ctx.triggered_id or not ctx.triggered[0]["value"]:
        raise PreventUpdate
    action, value = ctx.triggered_id["import"], ctx.triggered_id["value"]
    if action == "close" or not subject:
        return None, None
    options = {control["id"]["correction"]: control.get("value") for control in ctx.states_list[0]}
    options |= {} if action == "apply" else {action: value}
    as_table = options.get("aggregate") == "none" or (options.get("duplicates") and not options.get("aggregate"))
    try:
        return _read(_origin(subject, options if as_table else subject["options"] | options))
    except InputError as error:
        return review.refusal(error), None


def _reworded(_: list[Any], subject: dict[str, Any] | None) -> Outcome:
    """A control of the sentence. Dash also calls this when they are first drawn."""
    shown = {control["id"]["sentence"]: control.get("value") for control in ctx.inputs_list[0]}
    if not subject or not subject["data"] or not subject["file"]:
        raise PreventUpdate
    dataset = context.dataset(subject["data"])
    before = sentence.said(dataset, validated(ReadOptions, subject["options"]))
    if not dataset.reading or not dataset.reading.records or shown.items() <= before.items():
        raise PreventUpdate
    try:
        return _imported(_origin(subject, subject["options"] | sentence.as_options(shown, dataset.reading.records)))
    except InputError as error:  # the sentence goes back to what it was, so that it can be changed again
        panel = review.understood(dataset, subject["data"], _origin(subject, subject["options"]))
        return stack(notice(without_flags(str(error)), tone="poor"), panel), no_update


def _origin(subject: dict[str, Any], options: dict[str, Any]) -> Origin:
    given = {name: value for name, value in options.items() if value not in (None, "", [])}
    return Origin(subject["file"], validated(ReadOptions, given), subject["base"])


def _left(listed: str, subject: dict[str, Any] | None) -> Outcome:
    """The panel closes when the user turns to another data set."""
    if not subject or subject["data"] in (None, listed.split()[0]):
        raise PreventUpdate
    return None, None


def _subject(origin: Origin | None, dataset_id: str | None) -> dict[str, Any]:
    options = origin.options.model_dump(exclude_defaults=True) if origin else {}
    return {
        "file": origin and origin.file_id,
        "base": origin and origin.base_id,
        "data": dataset_id,
        "options": options,
    }


def _read(origin: Origin) -> Outcome:
    try:
        return _imported(origin)
    except NotFoundError as error:
        return review.refusal(error), None
    except InputError as error:
        return review.refusal(error, _glance(origin, error), origin.options), _subject(origin, None)
    except Exception as error:
        return review.refusal(InputError(explained(error))), None


def _glance(origin: Origin, refusal: InputError) -> Reading | None:
    """Not at a file that has just used up the reader's memory or time."""
    if isinstance(refusal, ExhaustedError):
        return None
    try:
        content, _ = datasets.load_file(context.database(), origin.file_id, context.visitor())
        return context.parsed(glance, content, origin.options)
    except InputError:
        return None


def _imported(origin: Origin) -> Outcome:
    dataset_id = datasets.import_file(context.database(), origin, context.visitor(), partial(context.parsed, read))
    dataset = context.dataset(dataset_id)
    opens = {"series": other_than_first(dataset)}
    return review.understood(dataset, dataset_id, origin), _subject(origin, dataset_id) | opens


def _open_data(given: Arguments) -> Done:
    address = Address.parse(query_of({key: given[key] for key in ("data", "tab")}))
    return Done("", address.changed(series=other_than_first(context.dataset(address.data)), method="combination").href)


COMMANDS: dict[str, Command] = {"open-data": _open_data}
