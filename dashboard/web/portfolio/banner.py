"""What the workbench shows of the portfolio that a series was opened from."""

from typing import Any

from dashboard.planning.analysis import Analysis
from dashboard.web.workbench.address import Address


def banner(address: Address, analysis: Analysis) -> Any:
    return None
