"""Charts of a target: the forecast against it, its corridors, the pace it needs, and the tail of the errors."""

from typing import Any

import numpy as np

from dashboard.charts import theme
from dashboard.charts.future.forecast import future_band, projection_lines
from dashboard.charts.over_time import actual_line, band, line, marks, shade, time_figure
from dashboard.charts.theme import Figure, Trace
from dashboard.charts.traces import bars, numbers, ranked, scatter, upright_strip
from dashboard.data.timeline import Timeline
from dashboard.modelling.arrays import Floats
from dashboard.planning.target.corridor import Corridors
from dashboard.planning.target.prospect import Prospect
from dashboard.planning.target.tail import Tail, mean_excess

PLAN, CORRIDOR = theme.EFFECT, theme.EFFECT_SHADE
_MOST_DOTS = 400


def plan_lines(timeline: Timeline, origin: int, route: Floats, *, ends_on_it: bool = True) -> list[Trace]:
    """`route` runs from the last actual, at position `origin`, to the target. A total has no one point to mark."""
    traces = ranked(4, line(timeline, origin, route, "Path", PLAN, dash="dash", width=2, dots=False))
    if ends_on_it:
        traces += ranked(3, marks(timeline, [origin + len(route) - 1], route[-1:], "Target", PLAN, "diamond"))
    return traces


def _over_time(prospect: Prospect, shown: int, beneath: list[Trace], above: list[Trace]) -> Figure:
    goal, series = prospect.goal, prospect.goal.series
    start = max(len(series) - shown, 0)
    actual = actual_line(series, start) | {"legendrank": 1}
    plan = plan_lines(series.timeline, len(series) - 1, np.r_[goal.start, prospect.path], ends_on_it=not goal.whole)
    shapes = []
    if goal.whole:
        first, last = max(goal.whole.period.positions[0], start), goal.positions[-1]
        shapes.append(shade(series.timeline, first, last, theme.BOUNDS, goal.when))
    return time_figure(
        [*beneath, actual, *above, *plan], series.timeline, prospect.analysis.axis_title, series.values, shapes=shapes
    )


def _corridor(prospect: Prospect, quantile: float) -> list[Trace]:
    goal, limits = prospect.goal, prospect.corridors.around(prospect.path, quantile)
    return band(goal.series.timeline, goal.positions, *limits, f"{quantile:g} corridor", CORRIDOR)


def target_chart(prospect: Prospect) -> Figure:
    """Where the series is headed, against where it is meant to go."""
    analysis, goal = prospect.analysis, prospect.goal
    future, bands = analysis.forecast, future_band(analysis)
    lines = ranked(2, *projection_lines(goal.series, future, "Forecast", theme.FUTURE))
    shown = max(2 * len(future.positions), 2 * min(analysis.fit.history.period, 53), 16)
    return _over_time(prospect, shown, bands + _corridor(prospect, analysis.spec.corridor), lines)


def corridor_chart(prospect: Prospect) -> Figure:
    """The corridors lie on one another, so the innermost is the darkest. One entry of the legend names them all."""
    goal, quantiles = prospect.goal, list(prospect.corridors.widths)
    bands = [trace | {"showlegend": False} for quantile in quantiles[::-1] for trace in _corridor(prospect, quantile)]
    name, look = f"Corridors at {', '.join(map(str, quantiles))}", {"color": CORRIDOR, "width": 10}
    legend = scatter("lines", bands[0]["x"][:1], [None], name=name, line=look, showlegend=True)
    waypoint = []
    if goal.via:
        step, value = goal.via
        position = goal.positions[step - 1]
        waypoint = [marks(goal.series.timeline, [position], np.array([value]), "Waypoint", PLAN, "circle-open")]
    return _over_time(prospect, max(goal.steps, 8), [*bands, legend], waypoint)


def _histogram(values: Floats, titles: tuple[str, str], mark: float, name: str, **layout: Any) -> Figure:
    """With an upright line at `mark`."""
    reach = max(float(np.ptp(values)), abs(mark - float(values.mean())) / 20, 1e-6 * float(np.abs(values).max())) or 1.0
    middle = float(values.min() + values.max()) / 2
    bins = int(np.clip(2 * np.sqrt(len(values)), 5, 30))
    counts, edges = np.histogram(values, bins, (middle - 0.501 * reach, middle + 0.501 * reach))
    width = 0.92 * float(edges[1] - edges[0])
    seen = bars((edges[1:] + edges[:-1]) / 2, counts.tolist(), theme.QUIET, name=titles[1], width=width)
    upright = _line([mark, mark], [0, 1.08 * counts.max()], name, PLAN, dash="dash", width=2.2)
    return theme.figure([seen, upright], *map(theme.axis, titles), **layout)


def _line(x: Any, y: Any, name: str, colour: str, **style: Any) -> Trace:
    look = {"color": colour, "width": 1.8, **style}
    return scatter("lines", numbers(x), numbers(y), name=name, showlegend=True, line=look)


def pace_chart(prospect: Prospect) -> Figure:
    pace, frequency = prospect.pace, prospect.goal.series.timeline.frequency
    over = f", over {frequency.count(pace.length)}" if pace.length > 1 else ""
    title = f"Change per {frequency.noun}{' in per cent' if pace.proportional else ''}{over}"
    return _histogram(pace.stretches, (title, "Times seen"), pace.needed, "Needed")


def landing_chart(prospect: Prospect, forecasts: Floats) -> Figure:
    goal = prospect.goal
    x0, x1 = (goal.aim.value + side * 0.05 * goal.size for side in (-1, 1))
    near = upright_strip(x0, x1, CORRIDOR, "Within 5%")
    return _histogram(forecasts, (f"Forecast for {goal.when}", "Runs"), goal.aim.value, "Target", shapes=[near])


def mean_excess_chart(corridors: Corridors, threshold: float) -> Figure | None:
    """None where the errors are too few or too alike to draw."""
    thresholds, means, errors = mean_excess(corridors.errors)
    if len(thresholds) < 2:
        return None
    upper, lower = (
        _line(thresholds, means + side * 1.96 * errors, "95% band", theme.BOUNDS, width=0) for side in (1, -1)
    )
    traces = [
        upper | {"showlegend": False},
        lower | {"fill": "tonexty", "fillcolor": theme.BOUNDS},
        _line(thresholds, means, "Mean excess", theme.ACTUAL),
        _line([threshold] * 2, [0, (means + 1.96 * errors).max()], "Threshold", PLAN, dash="dash"),
    ]
    return theme.figure(traces, theme.axis("Threshold"), theme.axis("Mean excess over it"))


def tail_chart(tail: Tail) -> Figure:
    count = len(tail.excesses)
    shown = np.arange(count - 1, -1, -(count // _MOST_DOTS + 1))
    expected, seen = tail.expected()[shown], tail.threshold + tail.excesses[shown]
    ends = [tail.threshold, max(expected.max(), seen.max())]
    marker = {"color": theme.ACTUAL, "size": 5}
    dots = scatter("markers", expected, seen, name="Residuals", marker=marker, showlegend=True)
    traces = [_line(ends, ends, "A perfect fit", PLAN), dots]
    return theme.figure(traces, theme.axis("Expected under the Pareto fit"), theme.axis("Residual"))
