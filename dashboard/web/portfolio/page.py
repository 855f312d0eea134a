"""The Portfolio page."""

from typing import Any

import dash


def layout() -> Any:
    return None


def install(app: dash.Dash) -> None:
    pass
