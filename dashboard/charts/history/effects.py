"""Marks for a model's events and excluded stretches, to lay over any chart of the series."""

from collections.abc import Sequence

from dashboard.charts import theme
from dashboard.charts.over_time import marks, shade
from dashboard.charts.theme import Figure
from dashboard.data.series import Series
from dashboard.modelling.effects.listing import Effect
from dashboard.modelling.history import interpolated

_MOST_NAMED = 8


def with_effects(figure: Figure, series: Series, effects: Sequence[Effect], start: int = 0) -> Figure:
    """Events get a diamond that tells their size on hovering, and stretches a shade."""
    timeline, n = series.timeline, len(series)
    placed = [(e, e.first, e.last) for e in effects if e.first is not None and e.last is not None]
    placed = [(effect, first, last) for effect, first, last in placed if start <= last and first < n]
    events = [(effect, first) for effect, first, _ in placed if effect.kind == "event" and first >= start]
    positions = [first for _, first in events]
    diamonds = marks(timeline, positions, interpolated(series.values)[positions], "Event", theme.EFFECT, "diamond-open")
    diamonds |= {"hoverinfo": "text", "hovertext": [theme.hover_text(effect.sentence) for effect, _ in events]}
    stretches = [
        shade(timeline, max(first, start), min(last, n - 1), theme.EFFECT_SHADE)
        for effect, first, last in placed
        if effect.type == "RP"
    ]
    excluded = [(first, last) for effect, first, last in placed if effect.kind == "excluded"]
    for place, (first, last) in enumerate(excluded):
        left = min(first, last - 1)  # a single period would have no width
        stretches.append(shade(timeline, max(left, start), last, theme.BOUNDS, "" if place else "Excluded"))
    names = [
        theme.callout(x, y, effect.name)
        for (effect, _), x, y in zip(events, diamonds["x"], diamonds["y"], strict=True)
        if len(events) <= _MOST_NAMED
    ]
    return theme.overlaid(figure, [diamonds] if events else [], stretches, names)
