"""Charts of a plan, drawn from records: one row period by period, and what changed as a waterfall."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from dashboard.charts import theme
from dashboard.charts.future.portfolio import recent_lines
from dashboard.charts.over_time import band, line, time_figure
from dashboard.charts.theme import Figure
from dashboard.charts.traces import bars, guide, scatter
from dashboard.data.timeline import Timeline
from dashboard.modelling.words import decimals_for, number
from dashboard.planning.phrases import plus

CAUSE_TITLES = {
    "series": "Series",
    "revisions": "Revised history",
    "actuals": "New actuals",
    "drivers": "Drivers",
    "model": "Model",
    "adjustments": "Adjustments",
}


def path_chart(path: Mapping[str, Any]) -> Figure:
    """The statistical forecast is drawn apart only where adjustments have left it."""
    timeline, known = Timeline.from_json(path["timeline"]), len(path["recent"])
    plain, adjusted, lower, upper = (
        np.array(path[key], float) for key in ("statistical", "adjusted", "lower", "upper")
    )
    traces = band(
        timeline, range(known, known + len(plain)), lower, upper, f"{path['level']:g}% band", theme.FUTURE_BAND
    )
    traces += recent_lines(timeline, known, path)
    step = line(
        timeline, known - 1, np.r_[path["recent"][-1], adjusted[0]], "", theme.FUTURE, width=1.4, dash="dot", dots=False
    )
    traces.append(step | {"showlegend": False, "hoverinfo": "skip"})
    if differs := not np.allclose(plain, adjusted, rtol=1e-9, atol=0):
        traces.append(
            line(timeline, known, plain, "Statistical", theme.FUTURE, width=1.5, dash="dash", dots=len(plain) < 3)
        )
    colour = theme.ADJUSTED if differs else theme.FUTURE
    traces.append(line(timeline, known, adjusted, "Plan", colour, width=2.4, dots=len(plain) < 3))
    return time_figure(traces, timeline, path["name"], adjusted)


def waterfall(change: Mapping[str, Any]) -> Figure:
    """It starts from the earlier figure as zero, beside which the causes would otherwise be too small to see."""
    causes = {CAUSE_TITLES[cause]: amount for cause, amount in change["causes"].items() if amount}
    amounts = np.array([*causes.values(), change["now"] - change["was"]])
    bases = np.r_[0, np.cumsum(amounts[:-1])[:-1], 0] if causes else np.zeros(1)
    places, last, tops = decimals_for(float(np.abs(amounts).max()), 3), len(causes), bases + amounts
    kinds = np.where(np.arange(last + 1) == last, 2, amounts < 0)
    traces = [guide([at, at + 1], [tops[at]] * 2, theme.QUIET, width=1) for at in range(last)]
    for kind, colour in enumerate((theme.FUTURE, theme.HOLDOUT, theme.ACTUAL)):
        if own := np.flatnonzero(kinds == kind).tolist():
            traces.append(bars(own, amounts[own], colour, base=bases[own].tolist(), width=0.65, hoverinfo="skip"))
    texts = [plus(amount) + number(amount, places) for amount in amounts.tolist()]
    labels = {
        "marker": {"size": 9, "opacity": 0},
        "text": texts,
        "textposition": ["top center"] * len(texts),
        "textfont": {"color": theme.ACTUAL},
    }
    traces.append(
        scatter("markers+text", range(last + 1), np.maximum(bases, tops), cliponaxis=False, hoverinfo="skip", **labels)
    )
    x = theme.axis(
        "Cause", tickvals=list(range(last + 1)), ticktext=[*causes, "In all"], range=[-0.6, last + 0.6], showgrid=False
    )
    y = theme.axis(f"Change in {change['label']}", zeroline=True)
    return theme.figure(traces, x, y, barmode="overlay")
