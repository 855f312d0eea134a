"""The total three ways, which did best, and every level of the hierarchy."""

from typing import Any

from dashboard.charts.future.portfolio import total_chart
from dashboard.exports.subjects.portfolio.record import Record
from dashboard.exports.subjects.portfolio.tables import future_periods, totals_accuracy_table
from dashboard.modelling.words import decimals_for, number, percent
from dashboard.planning.portfolio.totals.three_ways import WAYS
from dashboard.web.portfolio.run import Run
from dashboard.web.portfolio.tabs.absent import not_asked_for, not_ready
from dashboard.web.portfolio.widgets import long_grid
from dashboard.web.widgets.components import Cell, chart, grid, table
from dashboard.web.widgets.parts import card, footnote, lead, row, switch_of
from dashboard.web.workbench.summary import notes

_LIMITS = ("value", "lower", "upper")
_HOW = {
    "direct": "Each line is forecast from its own history, so the parts need not add up to the total.",
    "bottom-up": "The parts are forecast and added up, so every level agrees.",
    "mint": "Every level is forecast and then adjusted until all agree; the least reliable forecasts move most.",
}


def render(run: Run) -> list[Any]:
    if not run.spec.total:
        what = (
            "This run did not add the series up. A run with totals forecasts their sum in three ways, and tests each."
        )
        return not_asked_for("Totals", what, "Set up totals", run.again(total=True))
    if not run.finished:
        return not_ready("Totals")
    record = run.conclusions
    tree = record["hierarchy"]
    way, place = run.view.way or tree["winner"] or "mint", run.view.node if run.view.node < len(tree["nodes"]) else 0
    node, periods = tree["nodes"][place], future_periods(record)
    ways = [
        run.view.link(f"{title} (best)" if key == tree["winner"] else title, "way", key, current=key == way)
        for key, title in WAYS.items()
    ]
    aside = [switch_of("Way to forecast the total", ways)]
    if place:
        aside.insert(0, run.view.link("← The total", "node", "0", className="button small"))
    main = card(
        node["name"],
        chart("portfolio-total", total_chart(record, way, place), f"The forecast of {node['name']}", 300),
        lead("For the total:" if place else None, tree["summary"]),
        footnote(f"{WAYS[way]}: {_HOW[way]}"),
        aside=aside,
        explain="The band of a sum comes from how the parts' errors have moved together (their covariance). "
        "Adding up the parts' limits would make it too wide.",
    )
    levels = card(
        f"Every level, {WAYS[way]}", _levels(run, tree, way, place, periods), explain="Click a name to draw it above."
    )
    by_period = card(f"{node['name']}, {WAYS[way]}", _periods(node[way], periods, tree["level"]))
    return [main, notes(tree["notes"]), _accuracy(record), row(levels, by_period, shape="wide-left")]


def _accuracy(record: Record) -> Any:
    content, tree = totals_accuracy_table(record["totals"]), record["hierarchy"]
    if not content.rows:
        return None
    backtest = record["totals"][0]["backtest"]
    return card(
        "How each way did on the total",
        table("Accuracy of the total", content, marked=[list(WAYS).index(tree["winner"])]),
        footnote(
            backtest and "Every model was chosen and fitted afresh for each backtest.",
            f"MinT (minimum trace) shrank the errors' correlations by {percent(100 * tree['shrinkage'], 0)}.",
        ),
        explain="The winner has the lowest mean squared error (MSE) over the backtests. MAE is the mean absolute error "
        "and MAPE the same in per cent. MPE keeps the sign: above zero, the forecasts ran low.",
    )


def _places(forecast: Record) -> int:
    return decimals_for(max(abs(value or 0) for value in forecast["upper"]))


def _periods(forecast: Record, periods: list[str], level: float) -> Any:
    places = _places(forecast)
    rows = [[period, *(number(forecast[key][step], places) for key in _LIMITS)] for step, period in enumerate(periods)]
    return grid(
        "Forecast by period", ["Period", "Forecast", f"Lower {level:g}%", f"Upper {level:g}%"], rows, dated=True
    )


def _levels(run: Run, tree: Record, way: str, shown: int, periods: list[str]) -> Any:
    steps = sorted({0, len(periods) - 1})
    rows = []
    for place, node in enumerate(tree["nodes"]):
        forecast, places = node[way], _places(node[way])
        name = f"{node['name']} (ended)" if node["ended"] else node["name"]
        cells: list[Cell] = [{"text": name, "href": run.view.href(node=place), "indent": str(node["depth"])}]
        last = number(node["recent"][-1], places)
        cells.append({"text": last, "aside": "partly estimated"} if -1 in node.get("estimated", ()) else last)
        for step in steps:
            value, lower, upper = (number(forecast[key][step], places) for key in _LIMITS)
            cells.append({"text": value, "aside": f"{lower} to {upper}"})
        rows.append(cells)
    return long_grid("Every level", ["Name", "Last actual", *(periods[step] for step in steps)], rows, 1, [shown])
