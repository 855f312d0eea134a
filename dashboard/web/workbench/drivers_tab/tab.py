"""The Drivers tab."""

from typing import Any

import dash

from dashboard.planning.analysis import Analysis
from dashboard.web.workbench.address import Address


def render(address: Address, analysis: Analysis) -> list[Any]:
    return []


def install(app: dash.Dash) -> None:
    pass
