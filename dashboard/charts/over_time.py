"""The pieces of a chart over time: its axis, lines, bands and shaded stretches."""

from collections.abc import Sequence
from math import ceil
from typing import Any

import numpy as np

from dashboard.charts import theme
from dashboard.charts.theme import Figure, Trace
from dashboard.charts.traces import numbers, scatter, upright_strip
from dashboard.data.series import Series
from dashboard.data.timeline import Timeline
from dashboard.modelling.arrays import Floats, Ints
from dashboard.modelling.words import decimals_for

_MOST_POINTS = 6000
_HOVER_DATES = {"annual": "%Y", "half-yearly": "%Y H%h", "quarterly": "%Y Q%q"}


def moments(timeline: Timeline, positions: Sequence[int] | Ints) -> list[Any]:
    dates = timeline.iso(positions)
    return dates if timeline.dated else [int(date) for date in dates]


def hover_format(values: Floats) -> str:
    known = np.abs(values[~np.isnan(values)])
    return f",.{min(decimals_for(float(known.mean())), 12) if len(known) else 0}f"


def time_figure(traces: list[Trace], timeline: Timeline, title: str, values: Floats, **layout: Any) -> Figure:
    """`values` are typical of the chart, and set the digits shown on hovering."""
    frequency = timeline.frequency
    x = theme.axis(frequency.noun.capitalize(), spikecolor=theme.AXIS, spikethickness=1, spikedash="solid")
    if timeline.dated:
        by_day = "%a %e %b %Y %H:%M" if frequency.within_a_day else "%a %e %b %Y"
        by_unit = "%b %Y" if frequency.unit == "month" else by_day
        by_name = None if timeline.financial else _HOVER_DATES.get(frequency.name)
        x |= {"type": "date", "hoverformat": by_name or by_unit}
        if by_name:
            x["tickformatstops"] = [{"dtickrange": [None, "M6"], "value": by_name}]
        if frequency.unit != "month":
            x["title"]["text"] = "Date"
    y = theme.axis(theme.axis_name(title), hoverformat=hover_format(values), **layout.pop("y", {}))
    return theme.figure(traces, x, y, hovermode="x unified", **layout)


def line(timeline: Timeline, start: int, values: Floats, name: str, colour: str, **style: Any) -> Trace:
    """A value between two gaps has no line to be seen by, so it gets a dot, as does each value of a short series."""
    shown = _thinned(values)
    known = ~np.isnan(values[shown])
    alone = known & ~np.r_[False, known[:-1]] & ~np.r_[known[1:], False]
    dots = style.pop("dots", len(values) <= 40)
    return scatter(
        "lines+markers" if dots or alone.any() else "lines",
        moments(timeline, start + shown),
        values[shown],
        name=name,
        marker={
            "size": 5 if dots or not alone.any() else np.where(alone, 5, 0).tolist(),
            "color": colour,
            "opacity": 1,
        },
        showlegend=style.pop("legend", True),
        line={"color": colour, "width": 1.8 if len(values) < 800 else 1.1, **style},
    )


def actual_line(series: Series, start: int, **style: Any) -> Trace:
    return line(series.timeline, start, series.values[start:], "Actual", theme.ACTUAL, **style)


def _thinned(values: Floats) -> Ints:
    """Positions to draw. Of a very long series, each stretch's lowest and highest, which look the same on a screen."""
    if len(values) <= _MOST_POINTS:
        return np.arange(len(values))
    size = ceil(2 * len(values) / _MOST_POINTS)
    starts = np.arange(0, len(values) - size, size)
    blocks = values[: len(starts) * size].reshape(-1, size)
    lows, highs = np.nan_to_num(blocks, nan=np.inf).argmin(axis=1), np.nan_to_num(blocks, nan=-np.inf).argmax(axis=1)
    return np.unique(np.r_[0, starts + lows, starts + highs, np.arange(len(starts) * size, len(values))])


def band(timeline: Timeline, positions: range, lower: Floats, upper: Floats, name: str, colour: str) -> list[Trace]:
    """A band over a single period has no width to fill, so it is drawn as a thick bar."""
    x = moments(timeline, positions)
    if len(positions) == 1:
        ends, thick = [float(lower[0]), float(upper[0])], {"color": colour, "width": 14}
        return [scatter("lines", x * 2, ends, name=name, showlegend=True, line=thick)]
    edge = {"line": {"width": 0, "color": colour}, "name": name}
    limits = f"%{{y}} to %{{customdata:{hover_format(upper)}}}"
    filled = {"fill": "tonexty", "fillcolor": colour, "customdata": numbers(upper), "hovertemplate": limits}
    return [
        scatter("lines", x, upper, hoverinfo="skip", **edge),
        scatter("lines", x, lower, showlegend=True, **edge, **filled),
    ]


def marks(
    timeline: Timeline, positions: Sequence[int] | Ints, values: Floats, name: str, colour: str, symbol: str
) -> Trace:
    marker = {"color": colour, "symbol": symbol, "size": 10, "line": {"width": 2, "color": colour}}
    x = moments(timeline, positions)
    return scatter("markers", x, values, name=name, showlegend=bool(x), hoverinfo="skip", marker=marker)


def shade(timeline: Timeline, first: int, last: int, colour: str, label: str = "") -> dict[str, Any]:
    x0, x1 = moments(timeline, [first, last])
    return upright_strip(x0, x1, colour, label)
