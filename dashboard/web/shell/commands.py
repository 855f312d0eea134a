"""Commands: what a page does that changes something stored. Everything else only changes the address."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass
from typing import Any

import dash
from dash import ClientsideFunction, Input, Output, dcc

from dashboard.web import long_addresses
from dashboard.web.faults import explained
from dashboard.web.serving import turns


@dataclass(frozen=True)
class Done:
    """`go` is a whole path to open, or a query on this page. Without one the page is drawn again.

    Of a query, the browser applies only how it differs from the one that it sent, so that edits made meanwhile stay.
    """

    message: str
    go: str | None = None


Arguments = Mapping[str, str]
"""A form's fields, and `search`: the address's query when it was sent. One that was not sent reads as empty."""
Command = Callable[[Arguments], Done]


class _Given(dict[str, str]):
    def __missing__(self, key: str) -> str:
        return ""


def version_in(given: Arguments, key: str = "version") -> int:
    """Zero, which no version has, if it is not a number."""
    return int(given[key]) if given[key].isdecimal() else 0


def stores() -> list[Any]:
    """A page's callback takes `again` as an input, to be drawn anew after a command."""
    return [dcc.Store(id=name) for name in ("command", "outcome", "again")]


def install(app: dash.Dash, commands: Mapping[str, Command]) -> None:
    app.callback(Output("outcome", "data"), Input("command", "data"), prevent_initial_call=True)(
        lambda sent: carry_out(commands, sent)
    )
    app.clientside_callback(ClientsideFunction("commands", "done"), Input("outcome", "data"), prevent_initial_call=True)


def carry_out(commands: Mapping[str, Command], sent: Mapping[str, Any]) -> dict[str, Any]:
    arguments = _Given({key: str(value) for key, value in sent.items() if value is not None})
    outcome: dict[str, Any]
    turns.see_through()
    try:
        arguments["search"] = long_addresses.whole(arguments["search"])
        outcome = asdict(commands[arguments["command"]](arguments))
    except Exception as error:
        outcome = {"message": explained(error), "failed": True}
    return outcome | {"at": sent.get("at")}
