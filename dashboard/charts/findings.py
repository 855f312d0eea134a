"""Marks for what happened to a series, to lay over any chart of it."""

from collections.abc import Sequence
from textwrap import wrap

from dashboard.charts import theme
from dashboard.charts.over_time import marks, shade
from dashboard.charts.theme import Figure
from dashboard.data.series import Series
from dashboard.modelling.history import interpolated
from dashboard.modelling.treatment import Finding

_MOST_NAMED = 5


def with_findings(figure: Figure, series: Series, findings: Sequence[Finding], start: int = 0) -> Figure:
    """Each gets a square that tells its story on hovering, filled if it is treated, and a stretch gets a shade."""
    timeline = series.timeline
    dated = [one for one in findings if one.at is not None and one.last >= start]
    if not dated:
        return figure
    positions = [max(one.at or 0, start) for one in dated]
    squares = marks(timeline, positions, interpolated(series.values)[positions], "Finding", theme.EFFECT, "square")
    squares["marker"] |= {"size": 8, "symbol": ["square" if one.treated else "square-open" for one in dated]}
    squares |= {
        "hoverinfo": "text",
        "hovertext": ["<br>".join(theme.plain(line, 80) for line in wrap(one.text, 50)) for one in dated],
        "legendrank": 9,
    }
    shades = [
        shade(timeline, max(one.first, start), one.last, theme.EFFECT_SHADE) for one in dated if one.last > one.first
    ]
    names = [
        theme.callout(x, y, one.title)
        for one, x, y in zip(dated, squares["x"], squares["y"], strict=True)
        if len(dated) <= _MOST_NAMED
    ]
    layout = figure["layout"] | {
        "shapes": [*figure["layout"].get("shapes", ()), *shades],
        "annotations": [*figure["layout"].get("annotations", ()), *names],
        "showlegend": True,
        "margin": figure["layout"]["margin"] | {"t": theme.ROOM_FOR_A_LEGEND},
    }
    return {"data": [*figure["data"], squares], "layout": layout}
