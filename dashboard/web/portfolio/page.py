"""The Portfolio page."""

from typing import Any

import dash

from dashboard.web.commands import Command

COMMANDS: dict[str, Command] = {}


def layout() -> Any:
    return None


def install(app: dash.Dash) -> None:
    pass
