"""Charts of a saved analysis as time passes: actuals against the corridor, the chance, and every forecast issued."""

from math import ceil

import numpy as np

from dashboard.charts import theme
from dashboard.charts.future.target import CORRIDOR, PLAN, plan_lines
from dashboard.charts.over_time import actual_line, band, line, marks, moments, time_figure
from dashboard.charts.theme import Figure, Trace
from dashboard.charts.traces import guide, scatter
from dashboard.data.timeline import Timeline
from dashboard.modelling.arrays import Floats
from dashboard.planning.monitoring.issued import Ledger
from dashboard.planning.monitoring.status import EVEN_CHANCE, Promise
from dashboard.planning.monitoring.track_record import SIGNAL_LIMIT, TrackRecord

_FEWEST_SHOWN = 8
_MOST_TICKS = 5


def _actuals(ledger: Ledger, first: int, shown: int) -> Trace:
    start = max(first - max(shown, _FEWEST_SHOWN), 0)
    return actual_line(ledger.actuals, start, width=2.2) | {"legendrank": 1}


def _ringed(ledger: Ledger, positions: list[int], name: str) -> Trace:
    return marks(ledger.actuals.timeline, positions, ledger.actuals.values[positions], name, theme.MISS, "circle-open")


def course_chart(ledger: Ledger, promise: Promise) -> Figure:
    series, positions, path = ledger.actuals, promise.positions, promise.target.path
    lower, centre, upper = np.array([(point.lower, point.value, point.upper) for point in path]).T
    behind = [position for position in ledger.arrived(positions) if promise.behind(position, series.values[position])]
    route = np.r_[promise.origin.issue.series.values[-1], centre]
    traces = [
        *band(series.timeline, positions, lower, upper, f"{promise.target.corridor:g} corridor", CORRIDOR),
        *plan_lines(series.timeline, positions.start - 1, route, ends_on_it=not promise.target.whole),
        _actuals(ledger, positions.start, len(positions)),
        _ringed(ledger, behind, "Behind the plan"),
    ]
    return time_figure(traces, series.timeline, series.name, series.values)


def _dotted(timeline: Timeline, positions: list[int], values: Floats, name: str, colour: str) -> Trace:
    """A line through periods that need not follow one another."""
    look = {"marker": {"size": 5, "color": colour, "opacity": 1}, "line": {"color": colour, "width": 1.8}}
    return scatter("lines+markers", moments(timeline, positions), values, name=name, showlegend=True, **look)


def _level(timeline: Timeline, span: range, height: float, name: str, *, legend: bool = True) -> Trace:
    trace = guide(moments(timeline, [span[0], span[-1]]), [height, height], theme.QUIET, 1.4, dash="dash")
    return trace | {"name": name, "showlegend": legend}


def _by_period(figure: Figure, timeline: Timeline, span: range) -> Figure:
    """Over a few periods plotly would mark days between them."""
    ticks = span[:: ceil(len(span) / _MOST_TICKS)]
    figure["layout"]["xaxis"] |= {"tickvals": moments(timeline, ticks), "ticktext": timeline.labels(ticks)}
    figure["layout"]["margin"]["r"] = 40  # room for the last label
    return figure


def chance_chart(timeline: Timeline, promise: Promise) -> Figure:
    positions, span = sorted(promise.chances), range(promise.positions.start - 1, promise.positions.stop)
    chances = 100 * np.array([promise.chances[position] for position in positions])
    trace = _dotted(timeline, positions, chances, "Chance", PLAN)
    trace |= {"cliponaxis": False, "marker": {"size": 8, "color": PLAN}, "yhoverformat": ".0f"}
    traces = [trace, _level(timeline, span, 100 * EVEN_CHANCE, "Even chance")]
    figure = time_figure(traces, timeline, "Chance of meeting it", chances, y={"range": [0, 100], "ticksuffix": "%"})
    figure["layout"]["xaxis"]["title"]["text"] = "With actuals up to"
    return _by_period(figure, timeline, span)


def issued_chart(ledger: Ledger, record: TrackRecord) -> Figure:
    """Each forecast branches from the last actual that it had."""
    series, traces = ledger.actuals, []
    for place, one in enumerate(ledger.issues):
        values = np.array([one.issue.series.values[-1], *(point.value for point in one.issue.record.forecast)])
        latest = one is ledger.issues[-1]
        look = {"width": 2.2 if latest else 1.3, "dots": False, "legend": False}
        trace = line(series.timeline, one.first - 1, values, f"Version {one.issue.number}", theme.FUTURE, **look)
        traces.append(trace | {"opacity": 1 if latest else 0.45, "legendgroup": "latest" if latest else "earlier"})
        if latest or place == 0:
            name = "Latest forecast" if latest else "Earlier forecasts"
            traces.append(traces[-1] | {"x": trace["x"][:1], "y": [None], "name": name, "showlegend": True})
    adjusted = np.array([pair.forecast.adjusted for pair in record.adjusted], dtype=float)
    outside = [pair.position for pair in record.freshest if pair.forecast.side(pair.actual)]
    first = min(one.first for one in ledger.issues)
    traces += [
        _actuals(ledger, first, len(ledger.issues[0].positions)),
        marks(
            series.timeline, [pair.position for pair in record.adjusted], adjusted, "Adjusted", theme.ADJUSTED, "x-thin"
        ),
        _ringed(ledger, outside, "Outside its band"),
    ]
    return time_figure(traces, series.timeline, series.name, series.values)


def signal_chart(timeline: Timeline, record: TrackRecord) -> Figure:
    positions, signal = [pair.position for pair in record.freshest], record.signal
    span = range(positions[0], positions[-1] + 1)
    limits = [_level(timeline, span, side * SIGNAL_LIMIT, "Limit", legend=side > 0) for side in (1, -1)]
    trace = _dotted(timeline, positions, signal, "Tracking signal", theme.ACTUAL)
    figure = time_figure([trace, *limits], timeline, "Tracking signal", signal, y={"zeroline": True})
    return _by_period(figure, timeline, span)
