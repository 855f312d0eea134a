"""The one figure to quote from a forecast: usually the next year against the last."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from dashboard.data.frequency import ANNUAL
from dashboard.data.timeline import Timeline
from dashboard.modelling.description.rhythm import rhythm_of
from dashboard.modelling.findings.choice import LEFT_OUT
from dashboard.modelling.words import listed
from dashboard.planning.analysis import Analysis
from dashboard.planning.figures.by_period import ByPeriod, Figure, by_period, figures, per_cent
from dashboard.planning.periods.quantity import usual_combine
from dashboard.planning.settings.periods import Combine

_UNLIKE_LENGTHS, _MANY_GAPS = 0.04, 0.05


@dataclass(frozen=True)
class Headline:
    """`combine` is None for a single period. `change` is in per cent on `base`, and `each` names the unit of a flow."""

    when: str
    figure: Figure
    combine: Combine | None = None
    change: float | None = None
    base: str = ""
    each: str = ""
    caveat: str = ""


def telling_step(analysis: Analysis) -> int:
    """The single forecast to quote: the last that is open, or within a day the last day's highest."""
    forecast, rhythm = analysis.forecast, rhythm_of(analysis.selection.history)
    open_steps = np.flatnonzero(np.broadcast_to(forecast.distribution.factors, len(forecast.value)))
    if not len(open_steps):
        return len(forecast.value) - 1
    latest = open_steps[open_steps > open_steps[-1] - (rhythm.day if rhythm else 1)]
    return int(latest[np.argmax(forecast.value[latest])])


@lru_cache(maxsize=8)
def headline(analysis: Analysis) -> Headline:
    """Nothing is added up unasked: an average changes by the same percentage, and suits a rate or a stock as well."""
    if table := by_period(analysis):
        return _of_period(analysis, table)
    series, timeline = analysis.series, analysis.series.timeline
    if not timeline.dated or timeline.frequency.within_a_day:
        return _of_step(analysis, telling_step(analysis))
    year = _a_year(timeline, len(series))
    count, combine = min(analysis.selection.horizon, year), usual_combine(series, analysis.spec)
    if count == 1 or combine == "last":
        return _of_step(analysis, count - 1)
    return _of_stretch(analysis, count, year, flow=combine == "sum")


def _a_year(timeline: Timeline, position: int) -> int:
    """In the series' periods. Days and weeks go back 52 weeks, so that the weekdays agree."""
    if timeline.frequency.unit == "month":
        return max(12 // timeline.frequency.step, 1)
    return max(position - int(timeline.positions(timeline.dates([position]) - np.timedelta64(364, "D"))[0]), 1)


def _of_period(analysis: Analysis, table: ByPeriod) -> Headline:
    row, periods = table.telling, table.periods
    change, lag = (row.change, 1) if row.on_a_year is None else (row.on_a_year, periods.in_a_year)
    combine = table.combine if len(row.period.positions) > 1 else None
    base = periods.at(row.period.number - lag)
    timeline, odd = analysis.series.timeline, analysis.in_doubt(base.positions, set_aside=True)
    doubted = timeline.labels(np.array(base.positions, int)[odd])
    mended = (
        f" (with {listed(doubted) if len(doubted) <= 2 else 'its odd values'} taken as ordinary)" if doubted else ""
    )
    if combine == "sum" and abs(len(base.positions) / len(row.period.positions) - 1) > _UNLIKE_LENGTHS:
        mended += f" (which had {timeline.frequency.count(len(base.positions))}, not {len(row.period.positions)})"
    caveat = _bridged(analysis) if combine == "sum" else ""
    return Headline(row.period.label, row.figure, combine, change, base.label + mended, caveat=caveat)


def _bridged(analysis: Analysis) -> str:
    """Days without a row are often days without a sale, and a total would then be far too high."""
    values, frequency = analysis.series.values, analysis.series.timeline.frequency
    share = float(np.isnan(values).mean())
    if share < _MANY_GAPS or frequency.unit == "business-day":
        return ""
    return (
        f"But {share:.0%} of the {frequency.noun}s have no value, and all totals count them as ordinary ones. If "
        "nothing happened in them, set Missing values to zero."
    )


def _is_odd(analysis: Analysis, position: int) -> bool:
    """A value that is unfinished or out of line is no base for a percentage."""
    return any(one.kind in LEFT_OUT and one.first <= position <= one.last for one in analysis.findings)


def _of_step(analysis: Analysis, step: int) -> Headline:
    """Against the same season, where there is one."""
    series, period, rhythm = analysis.series, analysis.fit.history.period, rhythm_of(analysis.fit.history)
    position, period = len(series) + step, rhythm.week if rhythm and period == rhythm.day > 1 else period
    earlier = position - period * -(-(step + 1) // period)
    earlier = earlier if earlier >= 0 and not np.isnan(series.values[earlier]) else len(series) - 1
    figure = figures(analysis, [range(position, position + 1)], "last")[0]
    sound = analysis.fit.bell_shaped and figure.value > 0 and not _is_odd(analysis, earlier)
    change = per_cent(figure.value, float(series.values[earlier])) if sound else None
    return Headline(series.timeline.label(position), figure, None, change, series.timeline.label(earlier))


def _of_stretch(analysis: Analysis, count: int, year: int, *, flow: bool) -> Headline:
    """Like with like: a period whose earlier value is missing or unsound is left out on both sides."""
    series, n = analysis.series, len(analysis.series)
    timeline, frequency = series.timeline, series.timeline.frequency
    lag = year if year <= n else count
    earlier = np.arange(n - lag, n - lag + count)
    known = np.flatnonzero((earlier >= 0) & ~np.isnan(series.values[np.maximum(earlier, 0)]))
    doubted = analysis.in_doubt(range(n - lag, n - lag + count))
    steps = known[~doubted[known]]
    when, base = f"the next {frequency.count(count)}", f"the last {frequency.count(count)}"
    if count < lag:
        base = f"the same {frequency.noun}s a year before"
    elif count == year and frequency.unit == "month" and timeline.dates([n])[0].item().month == 1:
        years = Timeline(ANNUAL, timeline.dates([n])[0].item(), financial=timeline.financial)
        when, base = years.labels([0, -1])
    if doubted.any():
        base += (
            f" (leaving out {listed(timeline.labels(earlier[doubted]))})"
            if doubted.sum() <= 2
            else " (sound values only)"
        )
    change = None
    if 2 * len(steps) > count and analysis.fit.bell_shaped:
        change = per_cent(float(analysis.forecast.value[steps].sum()), float(series.values[earlier[steps]].sum()))
    return Headline(
        when, figures(analysis, [range(n, n + count)], "mean")[0], "mean", change, base, frequency.noun * flow
    )
