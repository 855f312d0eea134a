"""Marks for what happened to a series, to lay over any chart of it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dashboard.charts import theme
from dashboard.charts.over_time import marks, shade
from dashboard.charts.theme import Figure, Trace
from dashboard.data.series import Series
from dashboard.modelling.history import interpolated
from dashboard.modelling.treatment import Finding
from dashboard.modelling.words import plainly

_MOST_NAMED = 5


def with_outliers_capped(series: Series, findings: Sequence[Finding], start: int) -> Series:
    """A treated outlier that would flatten the other values is drawn just above them, and labelled with its size."""
    outliers = [one.first for one in findings if one.treated and one.kind in ("stray", "suspect-last")]
    values = series.values.copy()
    values[outliers] = np.nan
    if not outliers or np.isnan(values[start:]).all():
        return series
    low, high = np.nanmin(values[start:]), np.nanmax(values[start:])
    far_above = series.values[outliers] > high + max(high - low, abs(high))
    values[outliers] = np.where(far_above, high + 0.25 * (high - low or abs(high)), series.values[outliers])
    return replace(series, values=values)


def with_findings(
    figure: Figure, series: Series, findings: Sequence[Finding], start: int = 0, recorded: Series | None = None
) -> Figure:
    """Each gets a square that tells its story on hovering, filled if it is treated, and a stretch gets a shade."""
    timeline = series.timeline
    dated = [one for one in findings if one.at is not None and one.last >= start]
    if not dated:
        return figure
    groups = [[one for one in dated if one.treated == treated] for treated in (True, False)]
    squares = [_squares(series, recorded or series, group, start) for group in groups if group]
    shades = [
        shade(timeline, max(one.first, start), one.last, theme.EFFECT_SHADE) for one in dated if one.last > one.first
    ]
    names = [
        theme.callout(*point)
        for trace in (squares if len(dated) <= _MOST_NAMED else ())
        for point in zip(trace["x"], trace["y"], trace["customdata"], strict=True)
    ]
    margin = figure["layout"]["margin"] | {"t": theme.ROOM_FOR_A_LEGEND}
    return theme.overlaid(figure, squares, shades, names, showlegend=True, margin=margin)


def _squares(series: Series, recorded: Series, findings: Sequence[Finding], start: int) -> Trace:
    positions = [max(one.at or 0, start) for one in findings]
    name, symbol = ("Treated", "square") if findings[0].treated else ("Not treated", "square-open")
    trace = marks(series.timeline, positions, interpolated(series.values)[positions], name, theme.EFFECT, symbol)
    return trace | {
        "marker": trace["marker"] | {"size": 7},
        "hoverinfo": "text",
        "hovertext": [theme.hover_text(one.text) for one in findings],
        "customdata": [
            f"↑ {plainly(recorded.values[at])}" if recorded.values[at] > series.values[at] else one.title
            for one, at in zip(findings, positions, strict=True)
        ],
        "legendrank": 9,
    }
