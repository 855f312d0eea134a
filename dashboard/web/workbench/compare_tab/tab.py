"""The Compare tab's four views."""

from typing import Any

from dash import html

from dashboard.planning.analysis import Analysis
from dashboard.web.workbench.address import Address
from dashboard.web.workbench.compare_tab import backtests, history, leaderboard, orders
from dashboard.web.workbench.links import switch

_VIEWS = {
    "methods": ("Leaderboard", leaderboard.render),
    "backtests": ("Head to head", backtests.render),
    "orders": ("ARIMA orders", orders.render),
    "history": ("How much history", history.render),
}


def render(address: Address, analysis: Analysis) -> list[Any]:
    views = switch(address, "compare", "What to compare", {key: title for key, (title, _) in _VIEWS.items()})
    return [html.Div(views, className="views"), *_VIEWS[address.view.compare][1](address, analysis)]
