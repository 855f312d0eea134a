"""Charts of a portfolio, drawn from its record: a total, one method's errors against another's, and common orders."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from dashboard.charts import theme
from dashboard.charts.over_time import band, line, marks, shade, time_figure
from dashboard.charts.theme import Figure, Trace
from dashboard.charts.traces import guide, ranking_map, scatter
from dashboard.data.timeline import Timeline
from dashboard.planning.portfolio.totals.three_ways import WAYS

_OTHER_WAYS = ((theme.EFFECT, "dash"), (theme.ADJUSTED, "dot"))
_WIDE_RANGE, _PALEST = 30, 0.25


def total_chart(record: Mapping[str, Any], way: str | None = None, place: int = 0) -> Figure:
    """One node of the hierarchy under all three ways, with the band of one: by default, the winner's."""
    tree = record["hierarchy"]
    node, timeline, end = tree["nodes"][place], Timeline.from_json(tree["timeline"]), len(tree["actual"])
    way, actual = way or tree["winner"] or "mint", np.array(node["recent"], float)
    value, lower, upper = (np.array(node[way][key], float) for key in ("value", "lower", "upper"))
    traces = band(timeline, range(end, end + len(value)), lower, upper, f"{tree['level']:g}% band", theme.FUTURE_BAND)
    traces += recent_lines(timeline, end, node)
    shapes, dots = [], len(value) < 3
    holdout = next(one["holdout"] for one in record["totals"] if one["method"] == way)
    if holdout and place == 0:
        tested = np.array([row["value"] for row in holdout["rows"]], float)
        traces.append(
            line(timeline, end - len(tested), tested, "Holdout forecast", theme.HOLDOUT, dots=len(tested) < 3)
        )
        shapes.append(shade(timeline, end - len(tested) - 1, end - 1, theme.HOLDOUT_SHADE))
    step = line(timeline, end - 1, np.r_[actual[-1], value[0]], "", theme.FUTURE, width=1.4, dash="dot", dots=False)
    traces.append(step | {"showlegend": False, "hoverinfo": "skip"})
    traces.append(line(timeline, end, value, WAYS[way], theme.FUTURE, width=2.4, dots=dots))
    for other, (colour, dash) in zip((name for name in WAYS if name != way), _OTHER_WAYS, strict=True):
        values = np.array(node[other]["value"], float)
        traces.append(line(timeline, end, values, WAYS[other], colour, dash=dash, width=1.5, dots=dots))
    return time_figure(traces, timeline, node["name"], value, shapes=shapes)


def recent_lines(timeline: Timeline, end: int, node: Mapping[str, Any]) -> list[Trace]:
    """A sum that lacks a part is drawn apart from the actuals."""
    values, estimated = np.array(node["recent"], float), node.get("estimated", [])
    actual, start = values.copy(), end - len(values)
    actual[estimated] = np.nan
    at = end + np.array(estimated, int)
    return [
        line(timeline, start, actual, "Actual", theme.ACTUAL, dots=False),
        *(
            [marks(timeline, at, values[estimated], "Partly estimated", theme.QUIET, "circle-open")]
            if estimated
            else []
        ),
    ]


def errors_scatter(errors: Mapping[str, tuple[float, float]], first: str, second: str) -> Figure:
    """Each series' holdout errors under two methods. On the diagonal they did equally well."""
    values = np.array(list(errors.values()))
    low, high = float(values.min()), float(values.max()) or 1.0
    logs = low > 0 and high > _WIDE_RANGE * low
    ends = [low / 1.2, high * 1.2] if logs else [0, high * 1.05]
    traces = [guide(ends, ends, theme.QUIET, width=1, dash="dot")]
    sides = {
        -1: (f"{first} better", theme.SEVERAL[0], "circle"),
        1: (f"{second} better", theme.SEVERAL[1], "diamond"),
        0: ("The same", theme.QUIET, "square"),
    }
    for side, (name, colour, symbol) in sides.items():
        points = {series: pair for series, pair in errors.items() if np.sign(round(pair[0] - pair[1], 9)) == side}
        trace = scatter(
            "markers",
            [pair[0] for pair in points.values()],
            [pair[1] for pair in points.values()],
            name=name,
            showlegend=bool(points),
            text=[theme.plain(series, 70) for series in points],
            marker={"color": colour, "symbol": symbol, "size": 8 if len(errors) < 200 else 5, "opacity": 0.75},
            hovertemplate=f"%{{text}}<br>{first} %{{x:.1f}}%, {second} %{{y:.1f}}%<extra></extra>",
        )
        traces.append(trace)
    scale: dict[str, Any] = {"range": ends}
    if logs:
        scale = {"type": "log", "dtick": 1 if high > 10 * _WIDE_RANGE * low else "D2", "minorloglabels": "complete"}
    x, y = (theme.axis(f"{title}: holdout error", ticksuffix="%", showgrid=True, **scale) for title in (first, second))
    return theme.figure(traces, x, y, hovermode="closest")


def common_heat_map(models: Sequence[str], rows: Sequence[tuple[str, Sequence[float]]]) -> Figure:
    """Each row's errors by model. The deeper the blue, the nearer that row's best."""
    behind = [[min(error / min(errors) - 1, _PALEST) if min(errors) else 0 for error in errors] for _, errors in rows]
    heat = ranking_map(
        behind,
        _PALEST,
        gap=2,
        font_size=12,
        text=[[f"<b>{e:.2f}</b>" if e == min(errors) else f"{e:.2f}" for e in errors] for _, errors in rows],
        hovertext=[[f"{theme.plain(name, 70)}<br>ARIMA{model}" for model in models] for name, _ in rows],
        hovertemplate="%{hovertext}<br>MASE %{text}<extra></extra>",
    )

    def labelled(title: str, labels: list[str], **more: Any) -> dict[str, Any]:
        return theme.bare_axis(title, tickvals=list(range(len(labels))), ticktext=labels, **more)

    stacked = [model.replace(")(", ")<br>(").replace(" with ", "<br>with ") for model in models]
    x = labelled("ARIMA orders, in their ranking", stacked, side="top", tickangle=0)
    y = labelled("Series", [theme.plain(name, 36) for name, _ in rows], autorange="reversed")
    return theme.figure([heat], x, y)
