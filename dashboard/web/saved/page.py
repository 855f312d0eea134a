"""The Saved page: the lists, or with `item` in the address, one saved item."""

from typing import Any

import dash
from dash import Input, Output, html

from dashboard.queries import keys_in
from dashboard.web.faults import or_notice
from dashboard.web.saved import item, listing
from dashboard.web.widgets.components import as_one
from dashboard.web.widgets.parts import answering


def layout() -> Any:
    return html.Main(id="saved", className="sheet waits")


def install(app: dash.Dash) -> None:
    app.callback(Output("saved", "children"), Input("address", "search"), Input("again", "data"))(
        lambda search, _: as_one(or_notice(lambda: _view(search or ""), "See what is saved", "/saved"))
    )


def _view(search: str) -> Any:
    keys = keys_in(search)
    return answering(search, *(item.render(keys, search) if "item" in keys else listing.render(keys)))
