"""The frame around every page, and which page a path shows."""

from collections.abc import Callable
from typing import Any

import dash
import dash_mantine_components as dmc
from dash import Input, Output, dcc, html

from dashboard.charts.theme import FONT
from dashboard.errors import list_fields
from dashboard.planning.portfolio.spec import PortfolioSpec
from dashboard.planning.spec import AnalysisSpec
from dashboard.web import context
from dashboard.web.importing import flow as importing
from dashboard.web.portfolio import page as portfolio
from dashboard.web.portfolio.address import RunView
from dashboard.web.saved import managing, monitoring, plan_updating, saving
from dashboard.web.saved import page as saved
from dashboard.web.shell import commands, guide, present
from dashboard.web.widgets.components import actions
from dashboard.web.widgets.parts import attributes, button_link, card
from dashboard.web.workbench import page as workbench
from dashboard.web.workbench.address import View

PAGES: dict[str, tuple[str, Callable[[], Any]]] = {
    "": ("Workbench", workbench.layout),
    "portfolio": ("Portfolio", portfolio.layout),
    "saved": ("Saved", saved.layout),
    "help": ("Help", guide.layout),
}
# An address without a method has always meant ARIMA, so a new portfolio names its own.
_STARTS = {"portfolio": "?method=combination"}
_LIST_KEYS = list_fields(AnalysisSpec) | list_fields(PortfolioSpec) | list_fields(View) | list_fields(RunView)
_SMALL = {"defaultProps": {"size": "xs"}}
_THEME = {
    "fontFamily": FONT,
    "defaultRadius": 7,
    "primaryShade": 8,
    "components": dict.fromkeys(("Select", "MultiSelect", "NumberInput", "TextInput"), _SMALL),
}


def install(app: dash.Dash) -> None:
    toggle = dmc.ColorSchemeToggle(
        lightIcon=html.Span(className="icon sun"),
        darkIcon=html.Span(className="icon moon"),
        color="gray",
        size="lg",
        **attributes(aria_label="Switch between light and dark"),
    )
    brand = html.A("Lagwise", href=app.get_relative_path("/"), className="brand")
    pages = html.Nav(id="pages", **attributes(aria_label="Pages"))
    masthead = html.Header([brand, pages, html.Div(id="actions"), toggle], id="masthead", className="masthead")
    frame = [
        dcc.Location(id="address", refresh=False),
        masthead,
        html.Div(id="page", className="waits", **attributes(data_lists=" ".join(sorted(_LIST_KEYS)))),
        *commands.stores(),
    ]
    app.layout = dmc.MantineProvider(frame, theme=_THEME, defaultColorScheme="auto")
    parts = [Output(name, "children") for name in ("page", "pages", "actions")]
    app.callback(*parts, Input("address", "pathname"))(_open_page)
    app.clientside_callback(
        "(path) => path.endsWith('/present')", Output("masthead", "hidden"), Input("address", "pathname")
    )
    workbench.install(app)
    importing.install(app)
    portfolio.install(app)
    saved.install(app)
    present.install(app)
    commands.install(
        app,
        importing.COMMANDS
        | portfolio.COMMANDS
        | saving.COMMANDS
        | plan_updating.COMMANDS
        | managing.COMMANDS
        | monitoring.COMMANDS,
    )


def _open_page(pathname: str | None) -> tuple[Any, list[Any], Any]:
    path = dash.strip_relative_path(pathname) or ""
    links = [
        html.A(
            title,
            href=dash.get_relative_path(f"/{key}") + _STARTS.get(key, ""),
            **attributes(aria_current="page" if key == path else None),
        )
        for key, (title, _) in PAGES.items()
    ]
    buttons = actions(path, signed_in=bool(context.settings().password))
    if path == "present":
        return present.layout(), links, None
    if path in PAGES:
        return PAGES[path][1](), links, buttons
    way_back = button_link("Open the workbench", dash.get_relative_path("/"), "primary")
    return html.Main(card("There is no page at this address", html.P(way_back)), className="document"), links, buttons
