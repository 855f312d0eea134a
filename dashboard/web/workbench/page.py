"""The workbench's frame, and the one callback that answers an address with the open tab."""

from collections.abc import Callable
from typing import Any

import dash
from dash import ALL, ClientsideFunction, Input, Output, State, dcc, html, no_update

from dashboard.data.samples import SAMPLES
from dashboard.data.series import Dataset
from dashboard.errors import InputError
from dashboard.modelling.methods.catalogue import METHODS
from dashboard.planning.analysis import Analysis
from dashboard.planning.dataset.lookup import find_series
from dashboard.storage.datasets import list_datasets
from dashboard.web import context, long_addresses
from dashboard.web.faults import explained
from dashboard.web.importing import flow as importing
from dashboard.web.portfolio.banner import banner
from dashboard.web.widgets.components import as_one
from dashboard.web.widgets.parts import answering, attributes, button_link, notice
from dashboard.web.workbench import controls, forecast_tab, identify_tab, model_tab
from dashboard.web.workbench.address import Address
from dashboard.web.workbench.compare_tab import tab as compare_tab
from dashboard.web.workbench.control_state import choice_lists, control_state
from dashboard.web.workbench.data_tab import tab as data_tab
from dashboard.web.workbench.drivers_tab import tab as drivers_tab
from dashboard.web.workbench.links import choices
from dashboard.web.workbench.summary import notes, summary
from dashboard.web.workbench.target_tab import tab as target_tab

TABS: dict[str, tuple[str, Callable[[Address, Analysis], list[Any]]]] = {
    "data": ("Data", data_tab.render),
    "identify": ("Identify", identify_tab.render),
    "model": ("Model", model_tab.render),
    "forecast": ("Forecast", forecast_tab.render),
    "compare": ("Compare", compare_tab.render),
    "drivers": ("Drivers", drivers_tab.render),
    "target": ("Target", target_tab.render),
}


def layout() -> Any:
    stores = [dcc.Store(id=name) for name in ("control-state", "listed-data", "shown-data")]
    main = [html.Div(id="problem"), importing.panel(), html.Div(id="view", className="waits")]
    return html.Div(
        [controls.layout(), html.Main(main, className="stack"), *importing.hidden(), *stores], className="workbench"
    )


def install(app: dash.Dash) -> None:
    app.callback(
        Output("view", "children"),
        Output("problem", "children"),
        Output("control-state", "data"),
        Output("shown-data", "data"),
        Input("address", "search"),
        Input("again", "data"),
        State("listed-data", "data"),
        State("shown-data", "data"),
    )(_drawn)
    app.clientside_callback(
        ClientsideFunction("controls", "show"), Output("listed-data", "data"), Input("control-state", "data")
    )
    app.clientside_callback(
        ClientsideFunction("controls", "edited"), Input({"setting": ALL}, "value"), prevent_initial_call=True
    )
    app.clientside_callback(
        ClientsideFunction("controls", "auto"), Input("auto", "n_clicks"), prevent_initial_call=True
    )


def _drawn(search: str | None, _: Any, listed: str | None, shown_data: str | None) -> tuple[Any, ...]:
    view, *rest = answer(search, listed, shown_data)
    return as_one(view), *rest


def answer(search: str | None, listed: str | None, shown_data: str | None) -> tuple[Any, Any, Any, Any]:
    """On a refusal the last good view stays, under the message; unless it is of another data set."""
    search = search or ""
    address = analysis = None
    try:
        address = Address.parse(long_addresses.whole(search))
        analysis = context.analysis(context.dataset(address.data), address.spec)
        return (
            _view(search, address, analysis),
            None,
            _controls(search, address, analysis, listed),
            no_update if shown_data == address.data else address.data,
        )
    except Exception as error:
        message = explained(error)
    has_view = shown_data == Address.data_in(search)
    view = no_update if has_view else None
    return view, _problem(message, address, has_view), _controls_after_refusal(search, address, listed), view


def _view(search: str, address: Address, analysis: Analysis) -> Any:
    links = choices(address, "tab", {key: title for key, (title, _) in TABS.items()})
    tabs = html.Nav(links, className="tabs", **attributes(aria_label="Steps"))
    content = TABS[address.view.tab][1](address, analysis)
    crowded = address.view.tab == "forecast" and content[0] is not None
    hint = analysis.holidays
    offers = [button_link(f"Use holidays: {hint.region}", address.changed(holidays=hint.region).href)] if hint else []
    said = notes(analysis.notes, *offers, folded=crowded and len(analysis.notes) > 1)
    above = [banner(address, analysis), summary(address, analysis), tabs, said, _held_still(address)]
    return answering(search, *above, *content, data_about="data series")


def _held_still(address: Address) -> Any:
    """No control shows that an update kept the model, so this is the way out of it."""
    if not (address.spec.choose_to or address.spec.estimate_to):
        return None
    afresh = button_link("Choose and estimate on all the data", address.changed(choose_to=None, estimate_to=None).href)
    return html.Div(afresh, className="buttons")


def _controls(search: str, address: Address, analysis: Analysis | None, listed: str | None) -> dict[str, Any]:
    dataset = context.dataset(address.data)
    state = control_state(address, find_series(dataset, address.spec.series), analysis, _sections(address, dataset))
    lists_for = " ".join([address.data, *address.spec.driver])
    if listed != lists_for:
        uploads = list_datasets(context.database(), context.visitor())
        for name, props in choice_lists(address, dataset, uploads).items():
            state["props"][name] = props | state["props"][name]
    return state | {"search": search, "data": lists_for}


def _sections(address: Address, dataset: Dataset) -> list[str]:
    several = len(dataset.series) > 1
    shown = {"series": several, "drivers": several and METHODS[address.spec.method].takes_drivers}
    return [name for name, on in (shown | {"upload": address.data not in SAMPLES}).items() if on]


def _controls_after_refusal(search: str, address: Address | None, listed: str | None) -> Any:
    """The controls keep what was typed. On a first visit they need something to offer, if only the samples."""
    for candidate in (address, None if listed else Address.parse("")):
        try:
            if candidate:
                return _controls(search, candidate, None, listed)
        except InputError:
            continue
    return {"search": search, "data": listed}


def _problem(message: str, address: Address | None, has_view: bool) -> Any:
    if has_view:
        undo = html.Button("Undo", className="button small", **attributes(data_back="true"))
        return notice([html.Strong(message), " The view below is the last one that worked."], undo, tone="poor")
    afresh = Address.parse(f"data={address.data}").href if address and address.spec.to_pairs() else "?"
    return notice(html.Strong(message), button_link("Start afresh", afresh), tone="poor")
