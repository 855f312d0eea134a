"""The pieces of a chart over time: its axis, lines, bands and shaded stretches."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from dashboard.charts import theme
from dashboard.charts.theme import Figure, Trace
from dashboard.data.timeline import Timeline
from dashboard.modelling.arrays import Floats, Ints
from dashboard.modelling.words import decimals_for

_MOST_POINTS = 6000
_HOVER_DATES = {"annual": "%Y", "half-yearly": "%Y H%h", "quarterly": "%Y Q%q"}


def numbers(values: Floats) -> list[float | None]:
    return [value if value == value and abs(value) != np.inf else None for value in np.asarray(values, float).tolist()]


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
        by_unit = "%b %Y" if frequency.unit == "month" else "%a %e %b %Y" + " %H:%M" * frequency.within_a_day
        by_name = None if timeline.financial else _HOVER_DATES.get(frequency.name)
        x |= {"type": "date", "hoverformat": by_name or by_unit}
        if by_name:
            x["tickformatstops"] = [{"dtickrange": [None, "M6"], "value": by_name}]
        if frequency.unit != "month":
            x["title"]["text"] = "Date"
    if "range" in layout:
        x["range"] = moments(timeline, layout.pop("range"))
    y = theme.axis(theme.axis_name(title), hoverformat=hover_format(values), **layout.pop("y", {}))
    return theme.figure(traces, x, y, hovermode="x unified", **layout)


def line(timeline: Timeline, start: int, values: Floats, name: str, colour: str, **style: Any) -> Trace:
    """A value between two gaps has no line to be seen by, so it gets a dot, as does each value of a short series."""
    shown = _thinned(values)
    known = ~np.isnan(values[shown])
    alone = known & ~np.r_[False, known[:-1]] & ~np.r_[known[1:], False]
    dots = style.pop("dots", len(values) <= 40)
    return {
        "type": "scatter",
        "x": moments(timeline, start + shown),
        "y": numbers(values[shown]),
        "name": name,
        "mode": "lines+markers" if dots or alone.any() else "lines",
        "marker": {"size": 5 if dots or not alone.any() else (5 * alone).tolist(), "color": colour, "opacity": 1},
        "showlegend": style.pop("legend", True),
        "line": {"color": colour, "width": 1.8 if len(values) < 800 else 1.1, **style},
    }


def _thinned(values: Floats) -> Ints:
    """Positions to draw. Of a very long series, each stretch's lowest and highest, which look the same on a screen."""
    if len(values) <= _MOST_POINTS:
        return np.arange(len(values))
    size = -(-2 * len(values) // _MOST_POINTS)
    starts = np.arange(0, len(values) - size, size)
    blocks = values[: len(starts) * size].reshape(-1, size)
    lows, highs = np.nan_to_num(blocks, nan=np.inf).argmin(axis=1), np.nan_to_num(blocks, nan=-np.inf).argmax(axis=1)
    return np.unique(np.r_[0, starts + lows, starts + highs, np.arange(len(starts) * size, len(values))])


def band(timeline: Timeline, positions: range, lower: Floats, upper: Floats, name: str, colour: str) -> list[Trace]:
    """A band over a single period has no width to fill, so it is drawn as a thick bar."""
    x = moments(timeline, positions)
    if len(positions) == 1:
        bar = {"x": x * 2, "y": [float(lower[0]), float(upper[0])], "line": {"color": colour, "width": 14}}
        return [{"type": "scatter", "mode": "lines", "name": name, "showlegend": True, **bar}]
    edge = {"type": "scatter", "mode": "lines", "x": x, "line": {"width": 0, "color": colour}, "name": name}
    limits = f"%{{y}} to %{{customdata:{hover_format(upper)}}}"
    filled = {"fill": "tonexty", "fillcolor": colour, "customdata": numbers(upper), "hovertemplate": limits}
    return [
        {**edge, "y": numbers(upper), "hoverinfo": "skip"},
        {**edge, "y": numbers(lower), **filled, "showlegend": True},
    ]


def marks(
    timeline: Timeline, positions: Sequence[int] | Ints, values: Floats, name: str, colour: str, symbol: str
) -> Trace:
    return {
        "type": "scatter",
        "mode": "markers",
        "x": moments(timeline, positions),
        "y": numbers(values),
        "name": name,
        "showlegend": len(positions) > 0,
        "hoverinfo": "skip",
        "marker": {"color": colour, "symbol": symbol, "size": 10, "line": {"width": 2, "color": colour}},
    }


def shade(timeline: Timeline, first: int, last: int, colour: str, label: str = "") -> dict[str, Any]:
    x0, x1 = moments(timeline, [first, last])
    return {
        "type": "rect",
        "x0": x0,
        "x1": x1,
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "layer": "below",
        "fillcolor": colour,
        "line": {"width": 0},
        "name": label,
        "showlegend": bool(label),
    }
