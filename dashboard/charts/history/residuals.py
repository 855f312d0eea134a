"""Charts of a fit's errors and of its roots."""

import numpy as np
from scipy.special import ndtri

from dashboard.charts import theme
from dashboard.charts.over_time import line, numbers, time_figure
from dashboard.charts.theme import Figure, Trace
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


def _guide(x: Floats, y: Floats, colour: str = theme.FUTURE) -> Trace:
    line = {"color": colour, "width": 1.5}
    return {"type": "scatter", "mode": "lines", "x": numbers(x), "y": numbers(y), "line": line, "hoverinfo": "skip"}


def residual_chart(timeline: Timeline, fit: Fit) -> Figure:
    """The shade reaches two standard deviations each way."""
    first = int(np.argmax(~np.isnan(fit.residuals)))
    residuals, reach = fit.residuals[first:], 2 * float(np.sqrt(np.nanmean(fit.residuals**2)))
    trace = line(timeline, fit.history.offset + first, residuals, "Error", theme.ACTUAL, legend=False, width=1.3)
    usual = {"type": "rect", "xref": "paper", "x0": 0, "x1": 1, "y0": -reach, "y1": reach, "layer": "below"}
    shapes = [{**usual, "fillcolor": theme.BOUNDS, "line": {"width": 0}}]
    title = "Error" if fit.transform.name == "none" else f"Error ({fit.transform.name} scale)"
    title = "Error (share of forecast)" if fit.relative_residuals else title
    return time_figure([trace], timeline, title, residuals, shapes=shapes, y={"zeroline": True})


def histogram_chart(residuals: Floats) -> Figure:
    standard = _standardised(residuals)
    counts, edges = np.histogram(standard, bins=int(np.clip(1.3 * np.sqrt(len(standard)), 5, 50)))
    width, grid = edges[1] - edges[0], np.linspace(min(edges[0], -3), max(edges[-1], 3), 120)
    bars = {"type": "bar", "x": numbers(edges[:-1] + width / 2), "y": counts.tolist(), "marker": {"color": theme.QUIET}}
    bars["hovertemplate"] = "%{y} near %{x:.1f}<extra></extra>"
    bell = _guide(grid, len(standard) * width * np.exp(-(grid**2) / 2) / np.sqrt(2 * np.pi))
    return theme.figure([bars, bell], theme.axis("Standardised error"), theme.axis("Count"), bargap=0.08)


def quantile_chart(residuals: Floats) -> Figure:
    """Of many errors, evenly spaced quantiles and all of both tails are drawn."""
    ordered = np.sort(_standardised(residuals))
    n = len(ordered)
    ranks = np.arange(n)
    ranks = ranks[(ranks % max(n // _MOST_QUANTILES, 1) == 0) | (ranks < 50) | (ranks >= n - 50)]
    expected = ndtri((ranks + 0.5) / n)
    points: Trace = {"type": "scatter", "mode": "markers", "x": numbers(expected), "y": numbers(ordered[ranks])}
    points |= {
        "marker": {"color": theme.ACTUAL, "size": 4},
        "hovertemplate": "%{y:.2f}, expected %{x:.2f}<extra></extra>",
    }
    ends = expected[[0, -1]]
    return theme.figure([_guide(ends, ends), points], theme.axis("Normal quantile"), theme.axis("Standardised error"))


def roots_chart(equation: Equation) -> Figure:
    angle = np.linspace(0, 2 * np.pi, 91)
    traces = [_guide(np.cos(angle), np.sin(angle), theme.QUIET)]
    for block, roots in equation.inverse_roots().items():
        name, symbol, colour = _FACTORS[block]
        traces.append(
            {
                "type": "scatter",
                "mode": "markers",
                "x": numbers(roots.real),
                "y": numbers(roots.imag),
                "name": name,
                "showlegend": True,
                "marker": {"symbol": symbol, "color": colour, "size": 9},
                "hovertext": [f"{abs(root):.3f}" for root in roots],
                "hovertemplate": "Modulus %{hovertext}",
            }
        )
    square = {"zeroline": True, "showgrid": False, "dtick": 1, "constrain": "domain"}
    return theme.figure(traces, theme.axis("Real", **square), theme.axis("Imaginary", scaleanchor="x", **square))
