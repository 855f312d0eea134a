"""What the Saved page shows of how an analysis is holding up: its status, new actuals and the track record."""

from typing import Any

from dashboard.storage.saved import Saved
from dashboard.web.commands import Command
from dashboard.web.widgets import Cell

COMMANDS: dict[str, Command] = {}


def status_cell(item: Saved) -> Cell:
    return ""


def cards(item: Saved, search: str) -> list[Any]:
    return []
