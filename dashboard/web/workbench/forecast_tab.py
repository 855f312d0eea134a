"""The Forecast tab: the future with its band, and the test that it rests on."""

from typing import Any

import dash
from dash import html

from dashboard.charts.forecast import forecast_chart, recent_start
from dashboard.exports.subjects.analysis import tables
from dashboard.planning import narrative
from dashboard.planning.analysis import Analysis
from dashboard.planning.projection import Trial
from dashboard.web.parts import card, footnote, lead, link_cell, row, verdict_cell
from dashboard.web.widgets import Cell, chart, form, grid, table
from dashboard.web.workbench import attention
from dashboard.web.workbench.address import Address
from dashboard.web.workbench.beside import forecast_beside
from dashboard.web.workbench.links import switch


def render(address: Address, analysis: Analysis) -> list[Any]:
    recent = recent_start(analysis)
    picture = forecast_chart(analysis, recent if address.view.history == "recent" else 0)
    download = html.A(
        [html.Span(className="icon download"), "Download CSV"],
        href=dash.get_relative_path("/download/forecast.csv") + address.href,
        className="button small",
    )
    reach = [switch(address, "history", "History shown", {"recent": "Recent", "all": "All history"})] if recent else []
    points = attention.items(address, analysis)
    height = 390 - 30 * min(len(points), 3)  # the chart stays whole on the first screen
    main = card(
        f"The next {analysis.series.timeline.frequency.count(analysis.selection.horizon)}",
        forecast_beside(address, analysis, chart("forecast", picture, f"Forecast of {analysis.series.name}", height)),
        lead(narrative.outlook(analysis), narrative.overrides(analysis), narrative.track_test(analysis)),
        footnote(narrative.why_flat(analysis)),
        aside=[*reach, download],
    )
    future = card("Forecast", table("Forecast", tables.forecast_table(analysis), dated=True))
    holdout, timed = analysis.holdout, analysis.series.timeline.frequency.within_a_day
    rest = (
        [row(future, _accuracy(analysis, holdout), shape="" if timed else "wide-right"), _holdout(analysis, holdout)]
        if holdout
        else [future]
    )
    return [
        attention.above_the_forecast(address, points),
        main,
        attention.trust_card(analysis, _which_fits(analysis)),
        rest[0],
        _adjustments(address, analysis),
        *rest[1:],
    ]


def _which_fits(analysis: Analysis) -> str | None:
    fits = "The holdout forecast comes from a fit without the holdout; the future, from a fit to all the data."
    centre = f" The line is the {analysis.spec.point}." if analysis.fit.transform.name != "none" else ""
    band = " The band is calibrated on past errors." if analysis.fit.spec.bands == "calibrated" else ""
    return f"{fits if analysis.holdout else ''}{centre}{band}".strip()


def _adjustments(address: Address, analysis: Analysis) -> Any:
    timeline, positions, given = analysis.series.timeline, analysis.forecast.positions, address.spec.adjust
    periods = dict(zip(timeline.iso(positions), timeline.labels(positions), strict=True))
    content = tables.adjustment_table(analysis)
    rows = [
        [*cells, link_cell("Remove", address.changed(adjust=given[:i] + given[i + 1 :]).href)]
        for i, cells in enumerate(content.rows)
    ]
    fields: list[dict[str, Any]] = [
        {"name": "first", "label": "From", "options": periods},
        {"name": "last", "label": "To", "options": {"": "The same period", **periods}},
        {
            "name": "how",
            "label": "Change",
            "options": {"percent": "By per cent", "amount": "By an amount", "value": "To a value"},
        },
        {"name": "size", "label": "Size", "type": "number", "step": "any", "required": True, "placeholder": "−5"},
        {"name": "reason", "label": "Reason", "required": True, "maxLength": 120, "placeholder": "Price rise"},
    ]
    return card(
        "Your adjustments",
        grid("Adjustments", [*content.head, ""], rows, 3) if rows else None,
        form(fields, "Adjust", composer="adjustment"),
        explain="For what you know and the data cannot, such as a signed contract. The statistical forecast and its "
        "band stay beside the adjusted figures, so that you can later see whether adjusting helped.",
    )


def _accuracy(analysis: Analysis, holdout: Trial) -> Any:
    return card(
        "Accuracy on the holdout",
        table("Accuracy", tables.accuracy_table(tables.holdout_trials(analysis))),
        footnote(*tables.undefined_reasons(holdout)),
        explain="Nearer zero is better, except for coverage, which should be near the band's level. A model worth "
        "its trouble beats the naive forecast beside it.",
    )


def _holdout(analysis: Analysis, holdout: Trial) -> Any:
    content = tables.holdout_table(analysis, holdout)
    marks: dict[str, Cell] = {"Inside": verdict_cell("Good", "Inside"), "Miss": verdict_cell("Poor", "Outside")}
    rows = [[*cells, marks.get(band, band)] for *cells, band in content.rows]
    return card("Holdout, period by period", grid("Holdout", content.head, rows, dated=True))
