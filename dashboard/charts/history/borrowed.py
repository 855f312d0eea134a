"""The season that a series borrows, beside what its own values make of it."""

import numpy as np

from dashboard.charts import theme
from dashboard.charts.theme import Figure
from dashboard.charts.traces import scatter
from dashboard.data.timeline import MONTHS
from dashboard.modelling.arrays import Floats

_NAMES = {
    12: ("Month", list(MONTHS)),
    4: ("Quarter", ["Q1", "Q2", "Q3", "Q4"]),
    7: ("Day", ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]),
}


def borrowed_chart(profile: Floats, amended: Floats | None, own: Floats | None) -> Figure:
    """All are on logs, and are drawn in per cent of the average period. `own` has NaN where it has no value."""
    size, middle = len(profile), float(np.log(np.exp(profile).mean()))
    title, names = _NAMES.get(size) or (
        "Week" if size == 52 else "Part of the year",
        list(map(str, range(1, size + 1))),
    )

    def shares(effects: Floats) -> Floats:
        return 100 * np.expm1(effects - middle)

    traces = [scatter("lines", names, shares(profile), name="Borrowed", line={"color": theme.EFFECT, "width": 2.4})]
    if amended is not None:
        style = {"color": theme.FUTURE, "width": 1.6, "dash": "dash"}
        traces.append(scatter("lines", names, shares(amended), name="As its own values amend it", line=style))
    if own is not None:
        traces.append(scatter("markers", names, shares(own), name="Its own values", marker={"color": theme.ACTUAL}))
    traces = [trace | {"showlegend": True} for trace in traces]
    y = theme.axis("Against the average", ticksuffix="%", hoverformat="+.0f", zeroline=True)
    return theme.figure(traces, theme.axis(title, type="category", showgrid=False, nticks=14), y)
