"""The ACF and the PACF."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from dashboard.charts import theme
from dashboard.charts.theme import Figure, Trace
from dashboard.charts.traces import bars, scatter
from dashboard.modelling.arrays import Floats
from dashboard.modelling.description.correlogram import Correlogram


def correlogram_chart(
    gram: Correlogram,
    period: int,
    *,
    partial: bool,
    in_model: Collection[int] = (),
    actions: Mapping[int, tuple[str, str]] | None = None,
) -> Figure:
    """`actions` gives a lag the address that a click on it leads to, and words for what that does."""
    values, bounds = (gram.pacf, gram.pacf_bounds) if partial else (gram.acf, gram.acf_bounds)
    lags, spikes = list(range(1, len(gram) + 1)), gram.spikes(partial=partial)
    edges = [0.4, *lags, lags[-1] + 0.6]
    limits = np.r_[bounds[0], bounds, bounds[-1]]
    fill = {"fill": "toself", "fillcolor": theme.BOUNDS, "line": {"width": 0}, "hoverinfo": "skip", "zorder": -1}
    shaded = scatter("lines", edges + edges[::-1], np.r_[limits, -limits[::-1]], **fill)
    links, hints = zip(*((actions or {}).get(lag, ("", "")) for lag in lags), strict=True)
    correlations = lag_bars(lags, values, in_model, spikes, links) | {
        "hovertext": [f"<br>{hint}" if hint else "" for hint in hints],
        "hovertemplate": "Lag %{x}: %{y:.2f}%{hovertext}<extra></extra>",
    }
    seasonal = [lag for lag in lags if period > 1 and lag % period == 0]
    rule = {"type": "line", "yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
    rules = [
        {**rule, "x0": lag, "x1": lag, "line": {"color": theme.AXIS, "width": 1, "dash": "dot"}} for lag in seasonal
    ]
    step = period if 1 < len(seasonal) < 9 else max(len(lags) // 12 * 2, 1)
    reach = min(max(float(np.abs(values).max()), float(bounds.max())) * 1.2, 1.05)
    x = theme.axis("Lag", range=[edges[0], edges[-1]], tick0=0, dtick=6 if period == 12 else step, fixedrange=True)
    y = theme.axis("Partial autocorrelation" if partial else "Autocorrelation", range=[-reach, reach], fixedrange=True)
    return theme.figure([shaded, correlations], x, y | {"zeroline": True}, shapes=rules, hovermode="x")


def lag_bars(
    lags: list[int], values: Floats, marked: Collection[int], significant: Collection[int], links: Sequence[str]
) -> Trace:
    colours = dict.fromkeys(significant, theme.ACTUAL) | dict.fromkeys(marked, theme.FUTURE)
    return bars(lags, values, [colours.get(lag, theme.QUIET) for lag in lags], width=0.55, customdata=list(links))
