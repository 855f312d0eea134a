"""Two methods' backtests in detail."""

from typing import Any

import numpy as np
from dash import html

from dashboard.charts.future.comparison import by_horizon_chart, origins_chart, over_time_chart
from dashboard.data.timeline import Timeline
from dashboard.modelling.quality.backtest import Backtest
from dashboard.modelling.words import number, percent
from dashboard.planning.analysis import Analysis
from dashboard.planning.comparison import errors
from dashboard.planning.comparison.entries import Entry, is_typed, told_apart
from dashboard.planning.comparison.head_to_head import diebold_mariano, ratios
from dashboard.web.widgets.components import chart, grid, progress
from dashboard.web.widgets.forms import form, select
from dashboard.web.widgets.parts import card, footnote, lead, notice, row
from dashboard.web.workbench.address import Address
from dashboard.web.workbench.compare_tab.field import entry, field, in_time, pin_of, scheme_fields
from dashboard.web.workbench.links import switch

Pair = dict[str, Backtest]


def render(address: Address, analysis: Analysis) -> list[Any]:
    specs, view = field(address), address.view
    first = view.first if view.first in specs else pin_of(address.spec)
    second = (
        view.second if view.second in specs and view.second != first else next(pin for pin in specs if pin != first)
    )
    # A typed model is named by its fit. The others can be listed without one.
    needed = [pin for pin, spec in specs.items() if pin in (first, second) or is_typed(spec)]
    ready = dict(zip(needed, in_time(lambda pin: entry(address, specs[pin]), needed), strict=False))
    if len(ready) < len(needed):
        return [card("What each would have said", progress("Backtesting", len(ready), len(needed)))]
    entries = dict(
        zip(specs, told_apart(ready.get(pin) or Entry(spec, "") for pin, spec in specs.items()), strict=True)
    )
    one, other, titles = entries[first], entries[second], {pin: each.title for pin, each in entries.items()}
    choose = form(
        [
            select("first", "Compare", titles, value=first, brings={"second": second}),
            select("second", "With", titles, value=second, brings={"first": first}),
            *scheme_fields(address, len(one.backtest.rounds) if one.backtest else None),
        ]
    )
    if one.backtest is None or other.backtest is None:
        failed = other if one.backtest else one
        return [card("Head to head", choose, notice(f"{failed.title}: {failed.failure}", tone="check"))]
    names = one.title, other.title
    pair, series = dict(zip(names, (one.backtest, other.backtest), strict=True)), analysis.labelled
    main = card(
        "What each would have said",
        choose,
        chart("origins", origins_chart(series, pair), "Backtest forecasts against the actual values", 290),
        lead(diebold_mariano(one.backtest, other.backtest, names).words),
        explain="Each coloured line is a forecast from a past date, made with only the data known by then.",
    )
    return [
        main,
        row(_by_horizon(pair, series.timeline), _cumulative(pair, series.timeline)),
        _rolling(address, pair, series.timeline),
        row(_coverage(pair), _ratios(pair, series.timeline)),
    ]


def _by_horizon(pair: Pair, timeline: Timeline) -> Any:
    misses = {name: np.array([step["mae"] for step in errors.by_horizon(test)], float) for name, test in pair.items()}
    picture = chart("by-horizon", by_horizon_chart(misses, timeline.frequency.noun), "Error by horizon")
    return card("Error by horizon", picture, explain="One method may be better soon, and the other further out.")


def _cumulative(pair: Pair, timeline: Timeline) -> Any:
    curves = {name: errors.cumulative(test) for name, test in pair.items()}
    picture = chart("cumulative", over_time_chart(timeline, curves, "Summed error"), "Cumulative error")
    return card(
        "Cumulative error",
        picture,
        explain="Actual less forecast, summed. A line that keeps rising shows forecasts that keep running low.",
    )


def _rolling(address: Address, pair: Pair, timeline: Timeline) -> Any:
    measure = "mape" if address.view.measure == "mape" else "mae"
    title, text = ("MAPE (%)", percent) if measure == "mape" else ("MAD", number)
    charts, rows, undefined = [], [], set()
    for kind, words in (("forecast", "Forecast"), ("fit", "Fit")):
        tracks = {name: errors.rolling(test, kind, measure) for name, test in pair.items()}
        curves = {name: (pair[name].plan.origins, track.values) for name, track in tracks.items()}
        figure = over_time_chart(timeline, curves, f"{words} {title}")
        charts.append(chart(f"rolling-{kind}", figure, f"{words} {title} at each backtest", 220))
        for name, track in tracks.items():
            rows.append([name, words, *map(text, (track.mean, track.deviation, track.minimum, track.maximum))])
            undefined |= {f"MAPE is undefined where {track.undefined}."} if track.undefined else set()
    return card(
        "Errors over time",
        row(*charts),
        grid("Rolling errors", ["Method", "Errors of the", "Mean", "Deviation", "Minimum", "Maximum"], rows, 2),
        footnote(*sorted(undefined)),
        explain="At each backtest: the forecast's error on what followed, and the fit's one-step error on what came "
        "before. MAPE is in per cent; MAD, the mean absolute deviation, is in the series' units.",
        aside=switch(address, "measure", "Measure", {"mape": "MAPE", "mad": "MAD"}),
    )


def _coverage(pair: Pair) -> Any:
    held = {name: errors.coverage(test) for name, test in pair.items()}
    rows = [
        [name, percent(100 * one.share, 0), str(one.below), str(one.above), number(one.mean_width)]
        for name, one in held.items()
    ]
    return card(
        "Did the bands hold?",
        grid("Band coverage", ["Method", "Inside", "Below", "Above", "Mean width"], rows),
        *(html.P(f"{name}: {one.words}") for name, one in held.items()),
        explain="Of two bands that hold as often as they should, the narrower is the more useful.",
    )


def _ratios(pair: Pair, timeline: Timeline) -> Any:
    (first, one), (second, other) = pair.items()
    found = ratios(one, other)
    names = {"mae": "MAE", "rmse": "RMSE", "mape": "MAPE", "smape": "sMAPE"}
    rows = [[f"{names[name]}, all backtests", number(value, 2)] for name, value in found.overall.items()]
    labels = timeline.labels(one.plan.origins)
    rows += [[f"MAE from {label}", number(value, 2)] for label, value in zip(labels, found.by_origin, strict=True)]
    return card(
        "Ratios of their errors",
        footnote(f"{first} over {second}: under 1, {first} did better."),
        html.Div(grid("Ratios", ["Measure", "Ratio"], rows, tall=True), className="short-table"),
    )
