"""Draw a chart over time as a still SVG. A report then needs no script, so it is small and shows in any viewer."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape, unescape
from itertools import groupby
from typing import Any

import numpy as np

from dashboard.charts import theme
from dashboard.charts.still.ticks import round_ticks, time_ticks
from dashboard.charts.theme import Figure, Trace
from dashboard.data.timeline import Timeline

_HALO: dict[str, Any] = {"stroke": theme.PAPER, "stroke_width": 4, "paint_order": "stroke"}
_RIGHT, _BOTTOM, _BAR = 16, 44, 0.32
_LETTER, _LEGEND_ROW = 6.6, 18
_DASHES = {"dash": "7 4", "dot": "2 3", "dashdot": "7 3 2 3"}


@dataclass(frozen=True)
class _Scale:
    low: float
    high: float
    start: float
    stop: float

    def __call__(self, value: float) -> float:
        return round(self.start + (value - self.low) / ((self.high - self.low) or 1) * (self.stop - self.start), 1)


def _instant(x: Any) -> float:
    return float(np.datetime64(x, "s").astype(np.int64)) if isinstance(x, str) else float(x)


def _tag(name: str, content: str = "", **attributes: object) -> str:
    pairs = "".join(
        f' {key.replace("_", "-")}="{escape(str(value))}"' for key, value in attributes.items() if value is not None
    )
    return f"<{name}{pairs}>{content}</{name}>"


def _text(text: object, x: float, y: float, anchor: str = "middle", **more: object) -> str:
    return _tag("text", escape(unescape(str(text))), x=x, y=y, text_anchor=anchor, **{"fill": theme.TEXT, **more})


def to_svg(figure: Figure, timeline: Timeline, label: str, width: int = 720, height: int = 320) -> str:
    """It knows the lines, bands, marks, shades and labels of over_time.py and the bars of periods and waterfalls."""
    layout = figure["layout"]
    traces = [trace for trace in figure["data"] if trace.get("visible", True) is True and trace.get("x")]
    xs = [_instant(x) for trace in traces for x in trace["x"]]
    ys = [
        float(y) + base for trace in traces for y, base in zip(trace["y"], _bases(trace), strict=True) if y is not None
    ]
    if any(trace["type"] == "bar" for trace in traces):
        ys.append(0.0)
    levels, across = round_ticks(min(ys), max(ys)), layout["xaxis"]
    named = {}
    if "type" not in across and "tickvals" in across:  # longer periods, which have names and not dates
        named = dict(zip(across["tickvals"], across["ticktext"], strict=True))
        xs += across["range"]
    left = 34 + _LETTER * max(map(len, levels.values()))
    legend, top = _legend(traces, left, width)
    to_x = _Scale(min(xs), max(xs), left, width - _RIGHT)
    to_y = _Scale(min(levels), max(levels), height - _BOTTOM, top)
    parts = [
        *(_shade(shape, to_x, to_y) for shape in layout.get("shapes", ())),
        *_axes(layout, levels, named or time_ticks(timeline, to_x.low, to_x.high), to_x, to_y),
        *(mark for i, trace in enumerate(traces) for mark in _trace(trace, traces[i - 1], to_x, to_y)),
        *(
            _text(note["text"], to_x(_instant(note["x"])), to_y(note["y"]) - 11, fill=theme.EFFECT, **_HALO)
            for note in layout.get("annotations", ())
        ),
        legend,
    ]
    return _tag("svg", "".join(parts), viewBox=f"0 0 {width} {height}", font_size=11.5, role="img", aria_label=label)


def _bases(trace: Trace) -> list[float]:
    return trace.get("base") or [0.0] * len(trace["y"])


def _axes(
    layout: dict[str, Any], levels: dict[float, str], times: dict[float, str], to_x: _Scale, to_y: _Scale
) -> Iterator[str]:
    for level, text in levels.items():
        y = to_y(level)
        colour = theme.AXIS if y == to_y.start else theme.GRID
        yield _tag("line", x1=to_x.start, x2=to_x.stop, y1=y, y2=y, stroke=colour)
        yield _text(text, to_x.start - 6, y + 4, "end")
    for time, text in times.items():
        x = to_x(time)
        yield _tag("line", x1=x, x2=x, y1=to_y.start, y2=to_y.start + 4, stroke=theme.AXIS)
        yield _text(text, min(x, to_x.stop + _RIGHT - _LETTER * len(text) / 2), to_y.start + 18)
    yield _text(layout["xaxis"]["title"]["text"], (to_x.start + to_x.stop) / 2, to_y.start + _BOTTOM - 6)
    title = unescape(layout["yaxis"]["title"]["text"])
    if len(title) * _LETTER <= abs(to_y.start - to_y.stop) + _BOTTOM:  # a longer one is in the heading
        yield _text(theme.axis_name(title), -(to_y.start + to_y.stop) / 2, 13, transform="rotate(-90)")


def _shade(shape: dict[str, Any], to_x: _Scale, to_y: _Scale) -> str:
    x0, x1 = to_x(_instant(shape["x0"])), to_x(_instant(shape["x1"]))
    return _tag("path", d=f"M{x0},{to_y.start}H{x1}V{to_y.stop}H{x0}Z", fill=shape["fillcolor"])


def _stroke(line: dict[str, Any]) -> dict[str, Any]:
    dashes = _DASHES.get(line.get("dash", ""))
    return {"stroke": line.get("color"), "stroke_width": line.get("width", 1.5), "stroke_dasharray": dashes}


def _runs(trace: Trace, to_x: _Scale, to_y: _Scale) -> list[list[str]]:
    """The points between gaps."""
    points = zip(trace["x"], trace["y"], strict=True)
    runs = (run for known, run in groupby(points, lambda point: point[1] is not None) if known)
    return [[f"{to_x(_instant(x))},{to_y(y)}" for x, y in run] for run in runs]


def _trace(trace: Trace, previous: Trace, to_x: _Scale, to_y: _Scale) -> Iterator[str]:
    runs, mode = _runs(trace, to_x, to_y), trace.get("mode", "lines")
    if trace["type"] == "bar":
        for x, y, base in zip(trace["x"], trace["y"], _bases(trace), strict=True):
            box = f"M{to_x(x - _BAR)},{to_y(base)}H{to_x(x + _BAR)}V{to_y(base + y)}H{to_x(x - _BAR)}Z"
            yield _tag("path", d=box, fill=trace["marker"]["color"])
        return
    if "text" in mode:
        for x, y, text, side in zip(trace["x"], trace["y"], trace["text"], trace["textposition"], strict=True):
            shift, anchor = (6, "start") if "right" in side else (0, "middle")
            yield _text(text, to_x(x) + shift, to_y(y) - 8, anchor, fill=theme.ACTUAL, **_HALO)
        return
    if trace.get("fill"):
        outline = [point for run in runs for point in run]
        if trace["fill"] == "tonexty":
            outline += reversed([point for run in _runs(previous, to_x, to_y) for point in run])
        yield _tag("polygon", points=" ".join(outline), fill=trace["fillcolor"])
    if "lines" in mode:
        path = "".join("M" + " ".join(run) for run in runs)
        yield _tag("path", d=path, fill="none", stroke_linejoin="round", **_stroke(trace.get("line", {})))
    if "markers" in mode:
        size = trace["marker"].get("size", 5)
        sizes = size if isinstance(size, list) else [size] * len(trace["x"])
        for x, y, each in zip(trace["x"], trace["y"], sizes, strict=True):
            if y is not None and each:
                yield _marker(trace["marker"], to_x(_instant(x)), to_y(y), each / 2)


def _marker(marker: dict[str, Any], x: float, y: float, r: float) -> str:
    symbol, colour = marker.get("symbol", "circle"), marker.get("color")
    paint = {"fill": "none", "stroke": colour, "stroke_width": 1.6} if "open" in symbol else {"fill": colour}
    if symbol.startswith("square"):
        return _tag("rect", x=x - r, y=y - r, width=2 * r, height=2 * r, **paint)
    if symbol.startswith("circle"):
        return _tag("circle", cx=x, cy=y, r=r, **paint)
    strokes = f"v{2 * r}" if symbol.startswith("line") else f"l{r},{r} {-r},{r} {-r},{-r}Z"
    return _tag("path", d=f"M{x},{y - r}{strokes}", **paint)


def _legend(traces: Sequence[Trace], left: float, right: float) -> tuple[str, float]:
    """The legend in rows above the plot, and where the plot can begin."""
    parts, x, y = [], left, 12.0
    for trace in sorted((one for one in traces if one.get("showlegend")), key=lambda one: one.get("legendrank", 1000)):
        width = 40 + _LETTER * len(unescape(trace["name"]))
        if x + width > right and x > left:
            x, y = left, y + _LEGEND_ROW
        if trace.get("fill") or trace["type"] == "bar":
            fill = trace.get("fillcolor") or trace["marker"]["color"]
            parts.append(_tag("rect", x=x, y=y - 9, width=20, height=10, fill=fill))
        elif "lines" in trace.get("mode", "lines"):
            parts.append(_tag("line", x1=x, x2=x + 20, y1=y - 4, y2=y - 4, **_stroke(trace["line"])))
        else:
            parts.append(_marker(trace["marker"], x + 10, y - 4, 4.5))
        parts.append(_text(trace["name"], x + 25, y, "start"))
        x += width
    return "".join(parts), y + _LEGEND_ROW
