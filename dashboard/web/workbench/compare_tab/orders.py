"""A range of ARIMA orders at once, as a heat map."""

from functools import lru_cache
from typing import Any

from dashboard.charts.future.comparison import order_heat_map
from dashboard.errors import InputError
from dashboard.modelling.words import number
from dashboard.planning.analysis import Analysis
from dashboard.planning.comparison.orders import CRITERIA, MOST_ORDER, order_grid
from dashboard.web import context
from dashboard.web.widgets.components import chart, grid
from dashboard.web.widgets.forms import count, form, select
from dashboard.web.widgets.parts import card, footnote, lead, link_cell, notice
from dashboard.web.workbench.address import Address
from dashboard.web.workbench.compare_tab.field import pinned

_order_grid = lru_cache(maxsize=16)(order_grid)


def render(address: Address, analysis: Analysis) -> list[Any]:
    view, has_season = address.view, analysis.fit.history.period > 1
    seasonal = has_season and view.vary == "seasonal"
    usual = 2 if seasonal else 3
    which = {"ordinary": "p and q"} | ({"seasonal": "P and Q"} if has_season else {})
    choose = form(
        [
            select("vary", "Vary", which, value="seasonal" if seasonal else "ordinary"),
            count("most", "Up to", 1, MOST_ORDER, placeholder=usual),
            select("criterion", "Criterion", CRITERIA, value=view.criterion),
        ]
    )
    try:
        dataset = context.dataset(address.data)
        found = _order_grid(dataset, address.spec, most=view.most or usual, criterion=view.criterion, seasonal=seasonal)
    except InputError as error:
        return [card("ARIMA orders", choose, notice(str(error), tone="check"))]
    links = [[address.with_spec(cell.spec).href for cell in line] for line in found.cells]
    main = card(
        f"{found.criterion} of each order",
        choose,
        chart("orders", order_heat_map(found, links), f"{found.criterion} by AR and MA order", 290),
        lead(found.summary),
        footnote(
            "Lower is better, and deeper blue. Brackets mark a model that is not stable. Click a cell to load it."
        ),
        explain="Every cell has the same training data, transform and differencing, so the scores can be compared.",
    )
    cells = sorted((cell for line in found.cells for cell in line), key=lambda c: (bool(c.caution), c.score or 0))
    rows = [
        [
            link_cell(cell.label, address.with_spec(cell.spec).href),
            cell.caution or "",
            number(cell.score, 2),
            link_cell("Pin", pinned(address, cell.spec).changed(compare="methods").href),
        ]
        for cell in cells
    ]
    return [
        main,
        card("The same, ranked", grid("Orders", ["Model", "Caution", found.criterion, ""], rows, 2, tall=True)),
    ]
