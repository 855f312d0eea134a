"""One palette, safe for colour-blind readers, in which each colour means one thing; and the frame of every chart."""

from html import escape
from textwrap import wrap
from typing import Any

Figure = dict[str, Any]
Trace = dict[str, Any]

ACTUAL = "#27364b"
FUTURE, FUTURE_BAND = "#1f6fd0", "rgba(31,111,208,0.16)"
FUTURE_BAR = "#a9c9f0"
HOLDOUT, HOLDOUT_BAND, HOLDOUT_SHADE = "#c76a00", "rgba(230,138,0,0.20)", "rgba(230,138,0,0.08)"
MISS = "#b3265e"
EFFECT, EFFECT_SHADE = "#7a4fc4", "rgba(122,79,196,0.11)"
ADJUSTED = "#0a7f62"
QUIET, BOUNDS = "#98a4b5", "rgba(120,135,158,0.15)"
TEXT, GRID, AXIS, PAPER = "#526075", "#e9edf2", "#c5cdd8", "#ffffff"
HEAT = "#7db4f5"
SEVERAL = ("#1f6fd1", "#c76a01", "#0a8a6a", "#b3265f", "#7a4fc5", "#2ba3c9", "#8a7a10", "#6b7685")
_SEVERAL_IN_THE_DARK = ("#62a8f9", "#f2a53d", "#3fc9a2", "#ff7fb1", "#b799f6", "#7fd8f2", "#d6c552", "#a0abbb")

DARK = {
    ACTUAL: "#dfe6f0",
    FUTURE: "#62a8f8",
    FUTURE_BAND: "rgba(98,168,248,0.22)",
    FUTURE_BAR: "#2c5386",
    HOLDOUT: "#f2a53c",
    HOLDOUT_BAND: "rgba(242,165,60,0.22)",
    HOLDOUT_SHADE: "rgba(242,165,60,0.08)",
    MISS: "#ff7fb0",
    EFFECT: "#b799f5",
    EFFECT_SHADE: "rgba(183,153,245,0.14)",
    ADJUSTED: "#3fc9a3",
    QUIET: "#67748a",
    BOUNDS: "rgba(150,166,190,0.16)",
    TEXT: "#a3afc1",
    GRID: "#273040",
    AXIS: "#435066",
    PAPER: "#181f2b",
    HEAT: "#1f62b5",
    **dict(zip(SEVERAL, _SEVERAL_IN_THE_DARK, strict=True)),
}
"""What each light colour becomes on a dark page."""

ROOM_FOR_A_LEGEND = 34
FONT = 'Inter, system-ui, -apple-system, "Segoe UI", Roboto, sans-serif'
CONFIG = {"displaylogo": False, "showSendToCloud": False, "showTips": False}


def plain(text: str, longest: int = 48) -> str:
    """A user's text as a label. Plotly would read tags and %{fields} in it."""
    short = text if len(text) <= longest else text[: longest - 1] + "…"
    return escape(short, quote=False).replace("%{", "%&#123;")


def axis_name(text: str) -> str:
    """Hardly shortened: the page wraps a long title, and the SVG leaves it out."""
    return plain(text, 200)


def hover_text(sentence: str) -> str:
    return "<br>".join(plain(line, 80) for line in wrap(sentence, 50))


def callout(x: Any, y: float | None, text: str) -> dict[str, Any]:
    """A name above a marked point."""
    arrow = {"ax": 0, "ay": -30, "arrowhead": 0, "arrowwidth": 1, "standoff": 7, "arrowcolor": EFFECT}
    return {"x": x, "y": y, "text": plain(text, 22), "bgcolor": PAPER, "font": {"color": EFFECT}, **arrow}


def axis(title: str, **more: Any) -> dict[str, Any]:
    return {
        "title": {"text": title, "standoff": 8},
        "gridcolor": GRID,
        "linecolor": AXIS,
        "zerolinecolor": AXIS,
        "zeroline": False,
        "automargin": True,
        "separatethousands": True,
        "exponentformat": "B",
        "minexponent": 5,
        **more,
    }


def bare_axis(title: str, **more: Any) -> dict[str, Any]:
    """For a heat map: labels alone, and no zoom."""
    return axis(title, showgrid=False, showline=False, ticks="", fixedrange=True, **more)


def figure(traces: list[Trace], x: dict[str, Any], y: dict[str, Any], **layout: Any) -> Figure:
    """The legend sits above the plot, where it covers no data."""
    legend = any(trace.get("showlegend") for trace in traces)
    return {
        "data": [{"showlegend": False, **trace} for trace in traces],
        "layout": {
            "font": {"family": FONT, "size": 12, "color": TEXT},
            "paper_bgcolor": PAPER,
            "plot_bgcolor": PAPER,
            "margin": {"l": 58, "r": 14, "t": ROOM_FOR_A_LEGEND if legend else 12, "b": 42},
            "xaxis": {"showgrid": False, "showline": True, "ticks": "outside", "tickcolor": AXIS, **x},
            "yaxis": {"ticklabelstandoff": 4, **y},
            "showlegend": legend,
            "legend": {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom", "traceorder": "normal"},
            "hoverlabel": {"bgcolor": PAPER, "bordercolor": AXIS, "font": {"color": ACTUAL}, "namelength": -1},
            "modebar": {"bgcolor": PAPER, "color": QUIET, "activecolor": ACTUAL},
            **layout,
        },
    }


def overlaid(under: Figure, traces: list[Trace], shapes: list[Any], annotations: list[Any], **layout: Any) -> Figure:
    layout["shapes"] = [*under["layout"].get("shapes", ()), *shapes]
    layout["annotations"] = [*under["layout"].get("annotations", ()), *annotations]
    return {"data": [*under["data"], *traces], "layout": under["layout"] | layout}
