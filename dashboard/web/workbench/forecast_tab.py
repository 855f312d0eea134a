"""The Forecast tab: the future with its band, and the test that it rests on."""

from typing import Any

import dash
from dash import html

from dashboard.charts.future.forecast import forecast_chart, recent_start
from dashboard.charts.future.periods import periods_chart
from dashboard.exports.subjects.analysis import tables
from dashboard.exports.subjects.analysis.periods import period_table, period_title
from dashboard.planning import narrative
from dashboard.planning.analysis import Analysis
from dashboard.planning.figures.by_period import by_period
from dashboard.planning.projection import Trial
from dashboard.web.widgets.components import Cell, chart, grid, table
from dashboard.web.widgets.forms import form, select
from dashboard.web.widgets.parts import card, compact, footnote, lead, link_cell, row, verdict_cell
from dashboard.web.widgets.period_fields import adjustment_fields
from dashboard.web.workbench import attention
from dashboard.web.workbench.address import Address
from dashboard.web.workbench.beside import forecast_beside
from dashboard.web.workbench.links import switch
from dashboard.web.workbench.periods import per_switch, period_form

_JOINT = (
    "A period under way is its actuals so far with the forecast of the rest. Each band allows for errors that cancel "
    "or add up from one period to the next, so it is narrower than the periods' limits added together."
)


def render(address: Address, analysis: Analysis) -> list[Any]:
    download = html.A(
        [html.Span(className="icon download"), "Download CSV"],
        href=dash.get_relative_path("/download/forecast.csv") + address.href,
        className="button small",
    )
    points = attention.items(address, analysis)
    height = 390 - 30 * min(len(points), 3)  # the chart stays whole on the first screen
    longer, label = by_period(analysis), f"Forecast of {analysis.title}"
    if longer:
        title, controls = period_title(longer), period_form(longer.periods, longer.combine)
        picture = periods_chart(longer, analysis.axis_title, narrative.level_words(analysis))
        drawn = chart("periods", picture, label, height)
    else:
        title, recent = (
            f"The next {analysis.series.timeline.frequency.count(analysis.selection.horizon)}",
            recent_start(analysis),
        )
        controls = (
            switch(address, "history", "History shown", {"recent": "Recent", "all": "All history"}) if recent else None
        )
        picture = forecast_chart(analysis, recent if address.view.history == "recent" else 0)
        drawn = forecast_beside(address, analysis, chart("forecast", picture, label, height))
    main = card(
        title,
        drawn,
        lead(narrative.outlook(analysis), narrative.overrides(analysis), narrative.track_test(analysis)),
        footnote(*longer.notes) if longer else footnote(narrative.why_flat(analysis)),
        aside=compact([controls, per_switch(address, analysis), download]),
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
        longer and card(title, table(title, period_table(analysis, longer), dated=True), explain=_JOINT),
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
    periods = timeline.labels_by_date(positions)
    content = tables.adjustment_table(analysis)
    rows = [
        [*cells, link_cell("Remove", address.changed(adjust=given[:i] + given[i + 1 :]).href)]
        for i, cells in enumerate(content.rows)
    ]
    fields = [
        select("first", "From", periods),
        select("last", "To", {"": "The same period", **periods}),
        *adjustment_fields("Price rise"),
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
