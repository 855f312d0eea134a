"""The traces and shapes that any chart is drawn with. Further keywords are plotly's own."""

from collections.abc import Sequence
from math import isfinite
from typing import Any

import numpy as np

from dashboard.charts import theme
from dashboard.charts.theme import Trace
from dashboard.modelling.arrays import Floats

Coordinates = Sequence[Any] | Floats


def numbers(values: Floats) -> list[float | None]:
    """As JSON can hold them: NaN and infinity become None."""
    return [value if isfinite(value) else None for value in np.asarray(values, float).tolist()]


def _listed(values: Coordinates) -> list[Any]:
    return numbers(values) if isinstance(values, np.ndarray) else list(values)


def scatter(mode: str, x: Coordinates, y: Coordinates, **more: Any) -> Trace:
    return {"type": "scatter", "mode": mode, "x": _listed(x), "y": _listed(y), **more}


def guide(x: Coordinates, y: Coordinates, colour: str, width: float = 1.5, **style: Any) -> Trace:
    """A line to judge the data by, which says nothing on hovering."""
    return scatter("lines", x, y, line={"color": colour, "width": width, **style}, hoverinfo="skip")


def bars(x: Coordinates, y: Coordinates, colour: str | list[str], **more: Any) -> Trace:
    return {"type": "bar", "x": _listed(x), "y": _listed(y), "marker": {"color": colour}, **more}


def heat_map(z: Sequence[Sequence[Any]], gap: int, **more: Any) -> Trace:
    return {"type": "heatmap", "z": z, "xgap": gap, "ygap": gap, **more}


def ranking_map(behind: list[list[float]], palest: float, gap: int, font_size: int, **more: Any) -> Trace:
    """A heat map that is deepest at the best, with each cell's `text` written in it."""
    scale = {"zmin": 0, "zmax": palest, "showscale": False, "colorscale": [[0, theme.HEAT], [1, theme.GRID]]}
    font = {"color": theme.ACTUAL, "size": font_size}
    return heat_map(behind, gap, texttemplate="%{text}", textfont=font, **scale, **more)


def upright_strip(x0: Any, x1: Any, colour: str, label: str = "") -> dict[str, Any]:
    return _strip(colour, x0=x0, x1=x1, yref="paper", y0=0, y1=1, name=label, showlegend=bool(label))


def strip_around_zero(reach: float) -> dict[str, Any]:
    return _strip(theme.BOUNDS, xref="paper", x0=0, x1=1, y0=-reach, y1=reach)


def _strip(colour: str, **more: Any) -> dict[str, Any]:
    return {"type": "rect", "layer": "below", "fillcolor": colour, "line": {"width": 0}, **more}


def ranked(rank: int, *traces: Trace) -> list[Trace]:
    """With their place in the legend."""
    return [trace | {"legendrank": rank} for trace in traces]
