"""Charts of a fit's errors and of its roots."""

import numpy as np
from scipy.special import ndtri

from dashboard.charts import theme
from dashboard.charts.over_time import line, time_figure
from dashboard.charts.theme import Figure
from dashboard.charts.traces import bars, guide, scatter, strip_around_zero
from dashboard.data.timeline import Timeline
from dashboard.modelling.arrays import Floats
from dashboard.modelling.fit import Fit
from dashboard.modelling.methods.arima.equation import Equation

_MOST_QUANTILES = 400
_FACTORS = {
    "ar": ("AR", "circle", theme.ACTUAL),
    "ma": ("MA", "diamond", theme.FUTURE),
    "sar": ("Seasonal AR", "circle-open", theme.ACTUAL),
    "sma": ("Seasonal MA", "diamond-open", theme.FUTURE),
}


def _standardised(residuals: Floats) -> Floats:
    known = residuals[~np.isnan(residuals)]
    return (known - known.mean()) / known.std()


def residual_chart(timeline: Timeline, fit: Fit) -> Figure:
    """The shade reaches two standard deviations each way."""
    first = int(np.argmax(~np.isnan(fit.residuals)))
    residuals, reach = fit.residuals[first:], 2 * float(np.sqrt(np.nanmean(fit.residuals**2)))
    trace = line(timeline, fit.history.offset + first, residuals, "Error", theme.ACTUAL, legend=False, width=1.3)
    title = "Error" if fit.transform.name == "none" else f"Error ({fit.transform.name} scale)"
    if fit.relative_residuals:
        title = "Error (share of forecast)"
    return time_figure([trace], timeline, title, residuals, shapes=[strip_around_zero(reach)], y={"zeroline": True})


def histogram_chart(residuals: Floats) -> Figure:
    standard = _standardised(residuals)
    counts, edges = np.histogram(standard, bins=int(np.clip(1.3 * np.sqrt(len(standard)), 5, 50)))
    width, grid = edges[1] - edges[0], np.linspace(min(edges[0], -3), max(edges[-1], 3), 120)
    seen = bars(edges[:-1] + width / 2, counts.tolist(), theme.QUIET, hovertemplate="%{y} near %{x:.1f}<extra></extra>")
    bell = guide(grid, len(standard) * width * np.exp(-(grid**2) / 2) / np.sqrt(2 * np.pi), theme.FUTURE)
    return theme.figure([seen, bell], theme.axis("Standardised error"), theme.axis("Count"), bargap=0.08)


def quantile_chart(residuals: Floats) -> Figure:
    """Of many errors, evenly spaced quantiles and all of both tails are drawn."""
    ordered = np.sort(_standardised(residuals))
    n = len(ordered)
    ranks = np.arange(n)
    ranks = ranks[(ranks % max(n // _MOST_QUANTILES, 1) == 0) | (ranks < 50) | (ranks >= n - 50)]
    expected = ndtri((ranks + 0.5) / n)
    hover = "%{y:.2f}, expected %{x:.2f}<extra></extra>"
    points = scatter(
        "markers", expected, ordered[ranks], marker={"color": theme.ACTUAL, "size": 4}, hovertemplate=hover
    )
    diagonal = guide(expected[[0, -1]], expected[[0, -1]], theme.FUTURE)
    return theme.figure([diagonal, points], theme.axis("Normal quantile"), theme.axis("Standardised error"))


def roots_chart(equation: Equation) -> Figure:
    angle = np.linspace(0, 2 * np.pi, 91)
    traces = [guide(np.cos(angle), np.sin(angle), theme.QUIET)]
    for block, roots in equation.inverse_roots().items():
        name, symbol, colour = _FACTORS[block]
        marker = {"symbol": symbol, "color": colour, "size": 9}
        hover = {"hovertext": [f"{abs(root):.3f}" for root in roots], "hovertemplate": "Modulus %{hovertext}"}
        traces.append(scatter("markers", roots.real, roots.imag, name=name, showlegend=True, marker=marker, **hover))
    square = {"zeroline": True, "showgrid": False, "dtick": 1, "constrain": "domain"}
    return theme.figure(traces, theme.axis("Real", **square), theme.axis("Imaginary", scaleanchor="x", **square))
