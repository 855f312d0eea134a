"""A forecast by year, quarter, month or week. Totals are bars; averages and closing values are dots on a line."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from dashboard.charts import theme
from dashboard.charts.theme import Figure, Trace
from dashboard.modelling.words import decimals_for, number
from dashboard.planning.figures.by_period import ByPeriod, Row
from dashboard.planning.settings.periods import COMBINED

_FEWEST_PAST, _MOST_PAST, _MOST_LABELS = 7, 16, 10


def periods_chart(table: ByPeriod, name: str, level: str) -> Figure:
    past = table.past[-min(max(_FEWEST_PAST, 2 * table.periods.in_a_year, len(table.ahead)), _MOST_PAST) :]
    rows = [*past, *table.ahead]
    places = decimals_for(max(abs(row.figure.value) for row in rows))
    ahead = dict(enumerate(table.ahead, len(past)))
    drawn = _bars(rows, ahead) if table.combine == "sum" else _dots(rows, ahead)
    adjusted = {at: row.figure.adjusted for at, row in ahead.items() if row.figure.adjusted is not None}
    marker = {"color": theme.ADJUSTED, "symbol": "diamond", "size": 11, "line": {"color": theme.PAPER, "width": 1}}
    drawn += [_whiskers(ahead, f"{level} band"), _points(adjusted, "Adjusted", mode="markers", marker=marker)]
    drawn.append(_labels(rows, places, on_bars=table.combine == "sum"))
    every = len(rows) // (_MOST_LABELS + 1) + 1
    ticks = sorted(range(len(rows) - 1, -1, -every))  # counted back, so that the last period has one
    labels = [rows[at].period.label.removeprefix("Week of ") for at in ticks]
    title = "Week of" if table.periods.per == "week" else table.periods.per.capitalize()
    x = theme.axis(title, tickvals=ticks, ticktext=labels, range=[-0.6, len(rows) - 0.4])
    y = theme.axis(f"{theme.axis_name(name)}, {COMBINED[table.combine]}")
    traces = [trace for trace in drawn if trace["x"]]
    return theme.figure(traces, x, y, barmode="overlay", bargap=0.35, hovermode="x")


def _points(values: dict[int, Any], name: str, **look: Any) -> Trace:
    shown = {"x": list(values), "y": list(values.values()), "name": name, "showlegend": True, "hoverinfo": "skip"}
    return {"type": "scatter", **shown, **look}


def _bars(rows: Sequence[Row], ahead: dict[int, Row]) -> list[Trace]:
    """The actuals of a period under way stand in front of its forecast."""
    forecast = {at: row.figure.value for at, row in ahead.items()}
    actual = {at: row.figure.so_far for at, row in enumerate(rows) if row.figure.so_far is not None}
    return [
        _points(forecast, "Forecast", type="bar", marker={"color": theme.FUTURE_BAR}, legendrank=2),
        _points(actual, "Actual", type="bar", marker={"color": theme.QUIET}, legendrank=1),
    ]


def _dots(rows: Sequence[Row], ahead: dict[int, Row]) -> list[Trace]:
    def joined(values: dict[int, float], name: str, colour: str) -> Trace:
        look = {"line": {"color": colour, "width": 2}, "marker": {"color": colour, "size": 8}}
        return _points(values, name, mode="lines+markers", **look)

    values, first = dict(enumerate(row.figure.value for row in rows)), min(ahead)
    step = {at: values[at] for at in (first - 1, first) if at in values}
    dotted = {"color": theme.FUTURE, "width": 1.4, "dash": "dot"}
    return [
        _points(step, "", mode="lines", line=dotted, showlegend=False),
        joined({at: values[at] for at in range(first)}, "Actual", theme.ACTUAL),
        joined({at: values[at] for at in ahead}, "Forecast", theme.FUTURE),
    ]


def _whiskers(ahead: dict[int, Row], name: str) -> Trace:
    x: list[float] = []
    y: list[float | None] = []
    for at, row in ahead.items():
        x += [at + shift for shift in (-0.08, 0.08, 0, 0, -0.08, 0.08, 0)]
        y += [*[row.figure.lower] * 3, *[row.figure.upper] * 3, None]
    return _points({}, name, mode="lines", line={"color": theme.FUTURE, "width": 2}) | {"x": x, "y": y}


def _labels(rows: Sequence[Row], places: int, *, on_bars: bool) -> Trace:
    """Each period's figure in writing and on hovering: above a bar and its band, or beside a dot."""
    texts, hovers = [number(row.figure.value, places) for row in rows], []
    for row, text in zip(rows, texts, strict=True):
        lower, upper = (number(limit, places) for limit in (row.figure.lower, row.figure.upper))
        limits = f" ({lower} to {upper})" if lower != upper else ""
        hovers.append(f"{row.period.label}: {text}{limits}")
    tops = [max(row.figure.upper, row.figure.adjusted or -np.inf) for row in rows]
    heights = tops if on_bars else [row.figure.value for row in rows]
    sides = ["top center" if on_bars or row.figure.lower == row.figure.upper else "top right" for row in rows]
    return _points(
        dict(enumerate(heights)),
        "",
        showlegend=False,
        mode="markers+text",
        marker={"size": 9, "opacity": 0},
        text=texts if len(rows) <= _MOST_LABELS else [""] * len(rows),
        textposition=sides,
        textfont={"color": theme.ACTUAL},
        cliponaxis=False,
        hoverinfo="text",
        hovertext=hovers,
    )
