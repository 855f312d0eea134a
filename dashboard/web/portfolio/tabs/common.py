"""One ARIMA model for all the series: which orders, and what sharing them costs."""

from typing import Any

from dash import html

from dashboard.charts.future.portfolio import common_heat_map
from dashboard.exports.subjects.portfolio.record import Record
from dashboard.exports.subjects.portfolio.tables import common_cost_table, common_orders_table
from dashboard.modelling.spec import ModelSpec
from dashboard.planning.portfolio.run.common_model import AS_GOOD
from dashboard.web.portfolio.run import Run
from dashboard.web.portfolio.tabs.absent import not_asked_for, not_ready
from dashboard.web.portfolio.widgets import long_grid
from dashboard.web.widgets.components import chart
from dashboard.web.widgets.parts import attributes, button_link, card, footnote, lead, link_cell, row

_TITLE = "One model for all"
_MOST_MODELS, _MOST_SERIES, _ROW_HEIGHT = 12, 40, 24


def render(run: Run) -> list[Any]:
    if not run.spec.common:
        what = (
            "Like series are easier to explain and to maintain under one model. A run can rank the ARIMA orders that "
            "they might share, and say what that costs in accuracy."
        )
        return not_asked_for(_TITLE, what, "Set up the ranking", run.again(common=True))
    if not run.finished:
        return not_ready(_TITLE)
    common = run.conclusions["common"]
    if not common["models"]:
        return [card(_TITLE, lead(common["summary"]))]
    content = common_orders_table(common)
    rows = [
        [link_cell(label, _using(run, model)), *rest]
        for model, (label, *rest) in zip(common["models"], content.rows, strict=True)
    ]
    return [
        card(
            _TITLE,
            lead(common["summary"]),
            *_heat_map(common),
            aside=button_link(f"Use ARIMA{common['models'][0]['label']} for all", _using(run, common["models"][0])),
            explain="Every series has its own coefficients and transform; only the orders are shared. The errors are "
            "from backtests before the holdout, so the holdout can still test the choice.",
        ),
        row(
            card(
                "Ranking",
                long_grid("Common orders", content.head, rows, 1, [0]),
                explain=f"Orders within {AS_GOOD:.0%} of the lowest pooled error are as good, and among those "
                "the fewest terms come first. Click one to set up a run with it.",
            ),
            card(
                "What it costs each series",
                run.linked("Cost by series", common_cost_table(common)),
                explain="Backtest errors (MASE) under the common orders, under the series' own best of those ranked, "
                "and under an automatic search. The cost is the first against the second.",
            ),
            shape="wide-right",
        ),
    ]


def _using(run: Run, model: Record) -> str:
    spec = run.spec
    shared = ModelSpec().changed(
        order=tuple(model["order"]),
        seasonal=tuple(model["seasonal"]) if any(model["seasonal"]) else None,
        constant=model["constant"],
    )
    shared = shared.changed(
        transform=spec.transform or "auto", power=spec.power, exclude=spec.exclude, period=spec.period, bands=spec.bands
    )
    return run.again(**shared.model_dump(), common=False)


def _heat_map(common: Record) -> list[Any]:
    models, series = common["models"][:_MOST_MODELS], common["series"]
    dearest = sorted(range(len(series)), key=lambda place: series[place]["best"] - series[place]["common"])
    rows = [("All series, pooled", [model["mase"] for model in models])]
    rows += [
        (series[place]["name"], [model["errors"][place] for model in models])
        for place in sorted(dearest[:_MOST_SERIES])
    ]
    figure, label = common_heat_map([model["label"] for model in models], rows), "Backtest error by series and model"
    picture = chart("portfolio-common", figure, label, 130 + _ROW_HEIGHT * len(rows))
    return [
        html.Div(picture, className="scroll wide-chart", tabIndex=0, role="group", **attributes(aria_label="Heat map")),
        footnote(
            f"Backtest error (MASE) under the first {len(models)} orders.",
            "The deeper the blue, the nearer the best in its row.",
            f"These are the {_MOST_SERIES} series that lose most by sharing." if len(series) > _MOST_SERIES else None,
        ),
    ]
