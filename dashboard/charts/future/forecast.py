"""The forecast chart: history, the holdout test and the future."""

from dataclasses import replace

import numpy as np

from dashboard.charts import theme
from dashboard.charts.history.effects import with_effects
from dashboard.charts.history.findings import with_findings, with_outliers_capped
from dashboard.charts.over_time import band, line, marks, moments, shade, time_figure
from dashboard.charts.theme import Figure, Trace
from dashboard.charts.traces import guide, ranked
from dashboard.data.series import Series
from dashboard.modelling.effects.listing import effects
from dashboard.planning import narrative
from dashboard.planning.analysis import Analysis
from dashboard.planning.projection import Projection, Trial


def recent_start(analysis: Analysis) -> int:
    """Where to start drawing, so that a long history does not squeeze the forecast into a sliver."""
    selection = analysis.selection
    shown = max(3 * (selection.horizon + selection.holdout), 3 * min(selection.history.period, 53), 48)
    return len(selection.series) - shown if len(selection.series) > 1.25 * shown else 0


def forecast_chart(analysis: Analysis, start: int = 0, *, tested: bool = True, ahead: bool = True) -> Figure:
    """`tested` draws the holdout test, and `ahead` the future."""
    series, level = analysis.series, narrative.level_words(analysis)
    drawn = with_outliers_capped(series, analysis.findings, start)
    timeline, future = series.timeline, analysis.forecast
    bands, shapes = [], []
    # The line breaks at a value that is not drawn to scale, so that hovering never shows a false one.
    to_scale = np.where(drawn.values == series.values, series.values, np.nan)
    lines = ranked(1, line(timeline, start, to_scale[start:], "Actual", theme.ACTUAL))
    if tested and (holdout := analysis.holdout):
        past = holdout.projection
        bands += band(timeline, past.positions, past.lower, past.upper, f"{level} holdout band", theme.HOLDOUT_BAND)
        bands[-1]["showlegend"] = not ahead
        lines += ranked(2, *projection_lines(series, past, "Holdout forecast", theme.HOLDOUT))
        lines.append(_misses(drawn, holdout))
        shapes.append(shade(timeline, past.positions[0] - 1, past.positions[-1], theme.HOLDOUT_SHADE))
    if ahead:
        bands += future_band(analysis)
        lines += ranked(4, *projection_lines(_without_suspect_last(analysis), future, "Forecast", theme.FUTURE))
    if ahead and (adjusted := analysis.adjusted):
        # Only around the changes, since elsewhere it would hide the statistical forecast.
        near = np.isin(np.arange(len(adjusted.value)), adjusted.changed[:, None] + [-1, 0, 1])
        values = np.where(near, adjusted.value, np.nan)
        shown = line(timeline, future.positions[0], values, "Adjusted", theme.ADJUSTED, dash="dash", dots=True)
        shown["marker"]["size"] = [7 if reason else 0 for reason in adjusted.reasons]
        lines += ranked(5, shown)
    picture = time_figure(bands + lines, timeline, analysis.axis_title, series.values, shapes=shapes)
    picture = with_effects(picture, series, effects(analysis.fit), start)
    return with_findings(picture, drawn, analysis.findings, start, series)


def future_band(analysis: Analysis, prefix: str = "") -> list[Trace]:
    future, name = analysis.forecast, f"{prefix}{narrative.level_words(analysis)} band"
    return band(analysis.series.timeline, future.positions, future.lower, future.upper, name, theme.FUTURE_BAND)


def _without_suspect_last(analysis: Analysis) -> Series:
    """A forecast is not joined to a last value that it has set aside."""
    series = analysis.series
    set_aside = any(one.treated and one.kind == "suspect-last" for one in analysis.findings)
    return replace(series, values=np.r_[series.values[:-1], np.nan]) if set_aside else series


def projection_lines(series: Series, projection: Projection, name: str, colour: str, **style: object) -> list[Trace]:
    """The forecast, and a dotted step that joins it to the last actual value."""
    first = projection.positions[0]
    ends = np.array([series.values[first - 1], projection.value[0]])
    step = guide(moments(series.timeline, [first - 1, first]), ends, colour, 1.4, dash="dot") | {"legendgroup": name}
    style = {"width": 2.4, "dots": len(projection.value) <= 8, **style}
    return [step, line(series.timeline, first, projection.value, name, colour, **style) | {"legendgroup": name}]


def _misses(series: Series, holdout: Trial) -> Trace:
    outcome = holdout.outcome
    missed = np.flatnonzero((outcome.inside == 0) & ~np.isnan(outcome.actual))
    positions = holdout.projection.positions[0] + missed
    return marks(series.timeline, positions, series.values[positions], "Outside the band", theme.MISS, "circle-open")
