"""Charts that set methods side by side."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from dashboard.charts import theme
from dashboard.charts.over_time import actual_line, hover_format, line, moments, time_figure
from dashboard.charts.theme import Figure, Trace
from dashboard.charts.traces import ranking_map, scatter
from dashboard.data.series import Series
from dashboard.data.timeline import Timeline
from dashboard.modelling.arrays import Floats
from dashboard.modelling.quality.backtest import Backtest
from dashboard.modelling.words import number
from dashboard.planning.comparison.orders import OrderGrid

_DASHES = ("solid", "dash", "dot")
_PALEST = 10
"""A model this far behind the best in an information criterion has next to no support."""


def _style(place: int) -> tuple[str, str]:
    """Colours first; when they run out, dashes."""
    round_, colour = divmod(place, len(theme.SEVERAL))
    return theme.SEVERAL[colour], _DASHES[round_ % len(_DASHES)]


def overlay_chart(series: Series, forecasts: Mapping[str, Floats], hidden: Sequence[str] = ()) -> Figure:
    """Forecasts after a short run of history. A hidden one is drawn on a click in the legend."""
    horizon = max(map(len, forecasts.values()), default=1)
    start = max(len(series) - max(2 * horizon, 12), 0)
    traces = [actual_line(series, start, dots=False)]
    for place, (name, values) in enumerate(forecasts.items()):
        (colour, dash), joined = _style(place), np.r_[series.values[-1], values]
        trace = line(series.timeline, len(series) - 1, joined, theme.plain(name, 32), colour, dash=dash, dots=False)
        traces.append(trace | {"visible": "legendonly" if name in hidden else True})
    beside = {"legend": {"orientation": "v", "x": 1.01, "y": 1}} if len(forecasts) > 5 else {}
    return time_figure(traces, series.timeline, series.name, series.values, **beside)


def origins_chart(series: Series, tests: Mapping[str, Backtest]) -> Figure:
    """Every backtest's forecast, from its origin on, over what happened."""
    first = min(test.plan.origins[0] for test in tests.values())
    start = max(first - max((len(series) - first) // 5, 2), 0)
    traces = []
    for place, (name, test) in enumerate(tests.items()):
        for one in test.rounds:
            values = np.r_[series.values[one.origin - 1], one.outcome.value]
            style = {"width": 1.4, "dots": False, "legend": one is test.rounds[0]}
            trace = line(series.timeline, one.origin - 1, values, theme.plain(name), _style(place)[0], **style)
            traces.append(trace | {"legendgroup": str(place), "opacity": 0.8, "hoverinfo": "skip"})
    actual = actual_line(series, start, dots=False, width=2.2)
    return time_figure([*traces, actual | {"legendrank": 1}], series.timeline, series.name, series.values)


def _lines(curves: Mapping[str, tuple[Sequence[Any], Floats]]) -> list[Trace]:
    return [
        scatter(
            "lines+markers" if len(x) < 40 else "lines",
            x,
            y,
            name=theme.plain(name, 30),
            showlegend=True,
            marker={"size": 5},
            line={"color": _style(place)[0], "width": 1.8},
        )
        for place, (name, (x, y)) in enumerate(curves.items())
    ]


def by_horizon_chart(errors: Mapping[str, Floats], noun: str) -> Figure:
    traces = _lines({name: (range(1, len(values) + 1), values) for name, values in errors.items()})
    longest = max(errors.values(), key=len)
    x = theme.axis(f"{noun.capitalize()}s ahead", dtick=max(len(longest) // 8, 1))
    y = theme.axis("Mean absolute error", rangemode="tozero", hoverformat=hover_format(longest))
    return theme.figure(traces, x, y, hovermode="x unified")


def over_time_chart(timeline: Timeline, curves: Mapping[str, tuple[Sequence[int], Floats]], title: str) -> Figure:
    traces = _lines({name: (moments(timeline, positions), values) for name, (positions, values) in curves.items()})
    typical = next(iter(curves.values()))[1]
    return time_figure(traces, timeline, title, typical, y={"zeroline": True, "rangemode": "tozero"})


def order_heat_map(grid: OrderGrid, links: Sequence[Sequence[str]]) -> Figure:
    """The deeper the blue the nearer the best; a click on a cell follows its link."""
    best = grid.best.score if grid.best and grid.best.score is not None else 0.0
    behind = [
        [_PALEST if cell.score is None or cell.caution else cell.score - best for cell in row] for row in grid.cells
    ]
    hovers = [
        [f"{cell.label}<br>{theme.plain(cell.caution or 'Click to load', 70)}" for cell in row] for row in grid.cells
    ]
    heat = ranking_map(
        behind,
        _PALEST,
        gap=3,
        font_size=13,
        text=[[_score_text(cell.score, cell.caution) for cell in row] for row in grid.cells],
        customdata=[list(row) for row in links],
        hovertext=hovers,
        hovertemplate="%{hovertext}<extra></extra>",
    )
    x = theme.bare_axis(f"MA order, {grid.axes[1]}", dtick=1)
    y = theme.bare_axis(f"AR order, {grid.axes[0]}", dtick=1, autorange="reversed")
    return theme.figure([heat], x, y)


def _score_text(score: float | None, caution: str | None) -> str:
    return f"({number(score, 1)})" if caution and score is not None else number(score, 1)
