"""Charts of the data itself: the series, its seasons and its decomposition."""

import numpy as np

from dashboard.charts import theme
from dashboard.charts.history.cycles import cycle_line
from dashboard.charts.over_time import hover_format, line, marks, shade, time_figure
from dashboard.charts.theme import Figure
from dashboard.data.series import Series
from dashboard.data.timeline import MONTHS, Timeline
from dashboard.modelling.arrays import Floats
from dashboard.modelling.description.decomposition import Decomposition
from dashboard.modelling.history import interpolated

_MOST_CYCLES = 20
_MOST_GAP_MARKS = 1500


def series_chart(series: Series, holdout: int, adjusted: tuple[str, Floats] | None = None) -> Figure:
    """With `adjusted`, a named version of the series is drawn over the faded original."""
    timeline, values, n = series.timeline, series.values, len(series)
    gaps = np.flatnonzero(np.isnan(values))[-_MOST_GAP_MARKS:]
    missing = marks(timeline, gaps, interpolated(values)[gaps], "Missing", theme.MISS, "line-ns-open")
    shapes = [shade(timeline, n - holdout - 1, n - 1, theme.HOLDOUT_BAND, "Holdout")] if holdout else []
    traces = [line(timeline, 0, values, "Actual", theme.QUIET if adjusted else theme.ACTUAL), missing]
    if adjusted:
        traces.append(line(timeline, 0, adjusted[1], adjusted[0], theme.EFFECT))
    return time_figure(traces, timeline, series.name, values, shapes=shapes)


def single_line(timeline: Timeline, start: int, values: Floats, title: str) -> Figure:
    trace = line(timeline, start, values, "Value", theme.ACTUAL, legend=False)
    return time_figure([trace], timeline, title, values, y={"zeroline": True})


def seasonal_chart(series: Series, period: int) -> Figure:
    """The latest cycles laid over each other, the older ones fainter."""
    first, names, title = _seasons(series.timeline, period)
    padded = np.r_[np.full(first, np.nan), series.values, np.full(-(first + len(series)) % period, np.nan)]
    cycles = list(enumerate(padded.reshape(-1, period)))[-_MOST_CYCLES:]
    traces = []
    for age, (index, values) in zip(range(len(cycles) - 1, -1, -1), cycles, strict=True):
        start = series.timeline.label(max(index * period - first, 0))
        name = {"Month": start[-4:], "Quarter": start.removesuffix(" Q1")}.get(title, f"From {start}")
        traces.append(cycle_line(names, values, name, age, opacity=1 - 0.65 * age / len(cycles)))
    y = theme.axis(theme.axis_name(series.name), hoverformat=hover_format(series.values))
    return theme.figure(traces, theme.axis(title), y, hovermode="closest")


def _seasons(timeline: Timeline, period: int) -> tuple[int, list[str] | list[int], str]:
    """The first value's place in its cycle, the names of the places, and what they are."""
    frequency, origin = timeline.frequency, timeline.origin
    if period == frequency.period and not timeline.financial:
        if frequency.name == "monthly":
            return origin.month - 1, list(MONTHS), "Month"
        if frequency.name == "quarterly":
            return (origin.month - 1) // 3, ["Q1", "Q2", "Q3", "Q4"], "Quarter"
        if frequency.name == "weekly":
            return min(origin.isocalendar().week, 52) - 1, list(range(1, 53)), "Week"
        if frequency.name == "hourly":
            return origin.hour, list(range(24)), "Hour"
        if frequency.unit == "minute":
            times = [f"{minute // 60:02}:{minute % 60:02}" for minute in range(0, 1440, frequency.step)]
            return (60 * origin.hour + origin.minute) // frequency.step, times, "Time of day"
        if frequency.days == 1 and timeline.dated:
            days = [day.strftime("%a") for day in timeline.dates(range(period)).tolist()]
            monday = days.index("Mon") if "Mon" in days else 0
            return -monday % period, days[monday:] + days[:monday], "Day"
    return 0, list(range(1, period + 1)), "Place in the cycle"


def decomposition_chart(timeline: Timeline, parts: Decomposition) -> Figure:
    panels = [("Trend", parts.trend, "y3"), ("Season", parts.season, "y2"), ("Remainder", parts.remainder, "y")]
    traces = [
        line(timeline, 0, values, name, theme.ACTUAL, legend=False, width=1.3, dots=False) | {"yaxis": axis}
        for name, values, axis in panels
    ]
    return time_figure(
        traces,
        timeline,
        "Remainder",
        parts.remainder,
        y={"domain": [0, 0.28], "zeroline": True},
        yaxis2=theme.axis("Season", domain=[0.36, 0.64], zeroline=True, hoverformat=hover_format(parts.season)),
        yaxis3=theme.axis("Trend", domain=[0.72, 1], hoverformat=hover_format(parts.trend)),
        hoversubplots="axis",
    )
