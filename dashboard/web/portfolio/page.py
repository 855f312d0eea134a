"""The Portfolio page's frame, and the one callback that answers an address with a form or a run."""

from typing import Any

import dash
from dash import Input, Output, html

from dashboard.queries import from_query, href_of, keys_in
from dashboard.web import long_addresses
from dashboard.web.faults import explained
from dashboard.web.importing import flow as importing
from dashboard.web.portfolio import results
from dashboard.web.portfolio.actions import COMMANDS
from dashboard.web.portfolio.address import RunView, Setup
from dashboard.web.portfolio.feed import feed
from dashboard.web.portfolio.run import Run
from dashboard.web.portfolio.setup import form
from dashboard.web.widgets.components import as_one
from dashboard.web.widgets.parts import answering, button_link, notice

__all__ = ["COMMANDS", "install", "layout"]


def layout() -> Any:
    view = html.Div(id="portfolio", className="waits")
    paste = html.Button(id="open-paste", hidden=True)  # Dash takes one that is drawn later for a click
    return html.Div([paste, html.Main([importing.panel(), view], className="portfolio stack"), *importing.hidden()])


def install(app: dash.Dash) -> None:
    app.server.register_blueprint(feed)
    app.callback(Output("portfolio", "children"), Input("address", "search"), Input("again", "data"))(
        lambda search, _: as_one(answer(search or ""))
    )


def answer(search: str) -> Any:
    keys = keys_in(search)
    try:
        query = long_addresses.whole(search)
        content = (
            results.render(Run.at(from_query(RunView, query))) if "run" in keys else form.render(Setup.parse(query))
        )
    except Exception as error:
        content = _problem(explained(error), keys)
    return answering(search, *content, data_shows="run" if "run" in keys else "setup")


def _problem(message: str, keys: dict[str, str]) -> list[Any]:
    ways_out = [button_link("Set up a run", "?")]
    if "run" in keys and len(keys) > 1:
        ways_out.insert(0, button_link("Show the run as it was made", href_of([("run", keys["run"])])))
    return [html.Div(html.H1("Portfolio"), className="heading"), notice(html.Strong(message), *ways_out, tone="poor")]
