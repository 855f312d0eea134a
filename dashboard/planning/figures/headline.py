"""The one figure to quote from a forecast: usually the next year against the last."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import compress
from math import ceil

import numpy as np

from dashboard.data.frequency import ANNUAL
from dashboard.data.timeline import Timeline
from dashboard.modelling.description.rhythm import rhythm_of
from dashboard.modelling.findings.choice import LEFT_OUT
from dashboard.modelling.words import listed
from dashboard.planning.analysis import DOUBTFUL, Analysis
from dashboard.planning.figures.by_period import ByPeriod, Figure, by_period, figures
from dashboard.planning.figures.change import like_with_like, per_cent
from dashboard.planning.periods.quantity import usual_combine
from dashboard.planning.settings.periods import Combine

_UNLIKE_LENGTHS = 0.04
_MANY_GAPS = 0.05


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


def quoted_step(analysis: Analysis) -> int:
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
        return _of_step(analysis, quoted_step(analysis))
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
    row, periods = table.quoted, table.periods
    change, lag = (row.change, 1) if row.on_a_year is None else (row.on_a_year, periods.in_a_year)
    combine = table.combine if len(row.period.positions) > 1 else None
    base = periods.at(row.period.number - lag)
    timeline, against = analysis.series.timeline, base.label
    if doubted := timeline.labels(compress(base.positions, analysis.in_doubt(base.positions, treated_only=True))):
        against += f" (with {listed(doubted) if len(doubted) <= 2 else 'its odd values'} taken as ordinary)"
    if combine == "sum" and abs(len(base.positions) / len(row.period.positions) - 1) > _UNLIKE_LENGTHS:
        against += f" (which had {timeline.frequency.count(len(base.positions))}, not {len(row.period.positions)})"
    caveat = _gap_caveat(analysis) if combine == "sum" else ""
    return Headline(row.period.label, row.figure, combine, change, against, caveat=caveat)


def _gap_caveat(analysis: Analysis) -> str:
    """Days without a row are often days without a sale, and a total would then be far too high."""
    values, frequency = analysis.series.values, analysis.series.timeline.frequency
    share = float(np.isnan(values).mean())
    if share < _MANY_GAPS or frequency.unit == "business-day":
        return ""
    return (
        f"But {share:.0%} of the {frequency.noun}s have no value, and all totals count them as ordinary ones. If "
        "nothing happened in them, set Missing values to zero."
    )


def _of_step(analysis: Analysis, step: int) -> Headline:
    """Against the same season, where there is one. A single value is no base for a percentage even in a real shock."""
    series, period, rhythm = analysis.series, analysis.fit.history.period, rhythm_of(analysis.fit.history)
    if rhythm and period == rhythm.day > 1:
        period = rhythm.week
    position = len(series) + step
    earlier = position - period * ceil((step + 1) / period)
    if earlier < 0 or np.isnan(series.values[earlier]):
        earlier = len(series) - 1
    figure, change = figures(analysis, [range(position, position + 1)], "last")[0], None
    if analysis.fit.bell_shaped and figure.value > 0:
        ahead, before = like_with_like(analysis, range(step, step + 1), position - earlier, LEFT_OUT)
        change = per_cent(float(ahead.sum()), float(before.sum()))
    return Headline(series.timeline.label(position), figure, None, change, series.timeline.label(earlier))


def _of_stretch(analysis: Analysis, count: int, year: int, *, flow: bool) -> Headline:
    """There is a change only if more than half of the periods can be compared."""
    timeline, n = analysis.series.timeline, len(analysis.series)
    frequency, lag = timeline.frequency, year if year <= n else count
    when, base = f"the next {frequency.count(count)}", f"the last {frequency.count(count)}"
    if count < lag:
        base = f"the same {frequency.noun}s a year before"
    elif count == year and frequency.unit == "month" and timeline.dates([n])[0].item().month == 1:
        years = Timeline(ANNUAL, timeline.dates([n])[0].item(), financial=timeline.financial)
        when, base = years.labels([0, -1])
    earlier = range(n - lag, n - lag + count)
    if doubted := timeline.labels(compress(earlier, analysis.in_doubt(earlier))):
        base += f" (leaving out {listed(doubted)})" if len(doubted) <= 2 else " (sound values only)"
    ahead, before = like_with_like(analysis, range(count), lag, DOUBTFUL)
    comparable = count <= n and 2 * len(ahead) > count and analysis.fit.bell_shaped
    change = per_cent(float(ahead.sum()), float(before.sum())) if comparable else None
    figure = figures(analysis, [range(n, n + count)], "mean")[0]
    return Headline(when, figure, "mean", change, base, frequency.noun if flow else "")
