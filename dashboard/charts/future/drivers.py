"""Charts of drivers: the funnel, cross-correlations, a scatter plot, a driver's future, and scenarios."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy.special import ndtri

from dashboard.charts import theme
from dashboard.charts.future.forecast import future_band, projection_lines, recent_start
from dashboard.charts.history.correlograms import lag_bars
from dashboard.charts.over_time import actual_line, band, hover_format, line, time_figure
from dashboard.charts.theme import Figure
from dashboard.charts.traces import bars, guide, ranked, scatter, strip_around_zero
from dashboard.planning import narrative
from dashboard.planning.analysis import Analysis
from dashboard.planning.driver_futures.paths import DriverPath
from dashboard.planning.drivers.scenarios import Scenario
from dashboard.planning.drivers.search.by_hand import Exploration
from dashboard.planning.drivers.search.funnel import Level

_DASHES = ("dash", "dashdot", "dot")


def _scenario_style(place: int) -> tuple[str, str]:
    """Blue is the base's. The holdout's orange comes late, and green and red last: they would read as good and bad."""
    colours = [theme.SEVERAL[i] for i in (4, 6, 5, 7, 1, 2, 3)]
    return colours[place % len(colours)], _DASHES[place % len(_DASHES)]


def funnel_chart(levels: Sequence[Level]) -> Figure:
    counts = [level.left for level in levels]
    funnel = bars(
        counts,
        [level.title for level in levels],
        [theme.QUIET] * (len(levels) - 1) + [theme.FUTURE],
        orientation="h",
        text=[f"{count:,}" for count in counts],
        textposition="outside",
        textfont={"color": theme.ACTUAL},
        cliponaxis=False,
        hovertemplate="%{y}: %{x:,}<extra></extra>",
    )
    x = theme.axis("Candidates left", range=[0, 1.12 * max(counts[0], 1)], fixedrange=True)
    y = theme.axis("Step", autorange="reversed", showgrid=False, fixedrange=True)
    return theme.figure([funnel], x, y, bargap=0.3)


def cross_correlation_chart(found: Exploration, marked: int, links: Mapping[int, str] | None = None) -> Figure:
    """`links` gives a lag the address that a click on it leads to."""
    lags, bound = found.lags.tolist(), found.bound
    significant = found.lags[np.abs(found.correlations) > bound].tolist()
    trace = lag_bars(lags, found.correlations, [marked], significant, [(links or {}).get(lag, "") for lag in lags])
    trace["hovertemplate"] = "Lag %{x}: %{y:.2f}<extra></extra>"
    reach = min(1.2 * max(float(np.abs(found.correlations).max()), bound), 1.05)
    x = theme.axis("← it follows · Lag · it leads →", dtick=max(lags[-1] // 4, 1), fixedrange=True)
    y = theme.axis("Cross-correlation", range=[-reach, reach], fixedrange=True, zeroline=True)
    return theme.figure([trace], x, y, shapes=[strip_around_zero(bound)], hovermode="x")


def scatter_chart(found: Exploration, lag: int) -> Figure:
    x, y, positions = found.pairs(lag)
    labels, marker = found.series.timeline.labels(positions), {"color": theme.ACTUAL, "size": 6, "opacity": 0.6}
    hover = f"%{{text}}: %{{x:{hover_format(x)}}}, %{{y:{hover_format(y)}}}<extra></extra>"
    traces = [scatter("markers", x, y, text=labels, marker=marker, hovertemplate=hover)]
    if len(x) > 2 and np.ptp(x) > 0:
        ends = np.array([x.min(), x.max()])
        traces.append(guide(ends, np.polynomial.Polynomial.fit(x, y, 1)(ends), theme.FUTURE, width=2))
    change = "Change in " if found.differenced else ""
    across, up = f"{change}{theme.plain(found.name, 32)}, lag {lag}", f"{change}{theme.plain(found.series.name, 26)}"
    if found.scale:
        up += f" ({found.scale})"
    return theme.figure(traces, theme.axis(across), theme.axis(up), hovermode="closest")


def scenario_chart(analysis: Analysis, scenarios: Sequence[Scenario]) -> Figure:
    """Recent history, the base forecast with its band, and a line for each scenario."""
    series, traces = analysis.series, future_band(analysis, "Base ")
    traces += ranked(1, actual_line(series, _start(analysis)))
    traces += ranked(2, *projection_lines(series, analysis.forecast, "Base", theme.FUTURE))
    for place, scenario in enumerate(scenarios):
        colour, dash = _scenario_style(place)
        lines = projection_lines(series, scenario.projection, theme.plain(scenario.title), colour, dash=dash)
        traces += ranked(3 + place, *lines)
    return time_figure(traces, series.timeline, analysis.axis_title, series.values)


def path_chart(analysis: Analysis, path: DriverPath, titles: Sequence[str] = ()) -> Figure:
    """A driver at its own dates, with its future in the base and in each of these scenarios that changes it."""
    observed, start = path.observed, path.lead + _start(analysis)
    timeline, ahead = observed.timeline, slice(observed.present - 1, observed.needed)
    traces = [line(timeline, start, observed.values[start : observed.present], "Actual", theme.ACTUAL, dots=False)]
    if observed.future and (spread := path.base.spread[observed.future]).any():
        centre, reach = path.base.values[observed.future], ndtri(0.5 + analysis.spec.level / 200) * spread
        name = f"{narrative.level_words(analysis)} band"
        traces[:0] = band(timeline, observed.future, centre - reach, centre + reach, name, theme.FUTURE_BAND)
        traces[1]["legendrank"] = 2000
    if observed.future:
        traces.append(line(timeline, ahead.start, path.base.values[ahead], "Base", theme.FUTURE, dots=False))
        for place, title in enumerate(titles):
            if course := path.scenarios.get(title):
                colour, dash = _scenario_style(place)
                values = course.values[ahead]
                traces.append(line(timeline, ahead.start, values, theme.plain(title), colour, dash=dash, dots=False))
    return time_figure(traces, timeline, path.name, observed.values)


def _start(analysis: Analysis) -> int:
    """Less history than the forecast chart shows, since the differences between futures are the point."""
    shown = max(2 * analysis.selection.horizon, 2 * min(analysis.selection.history.period, 53), 12)
    return max(len(analysis.series) - shown, recent_start(analysis))
