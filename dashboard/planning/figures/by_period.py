"""A forecast by longer periods: each one's figure, with a band from the joint distribution of its steps."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.modelling.history import filled_in
from dashboard.modelling.words import listed
from dashboard.planning.analysis import Analysis
from dashboard.planning.figures.change import per_cent
from dashboard.planning.periods.calendar import Period, Periods
from dashboard.planning.periods.quantity import usual_combine, weights, without_gaps
from dashboard.planning.projection import simulated
from dashboard.planning.settings.periods import COMBINED, Combine

_VALUES_SIMULATED = 4_000_000
_MOST_PAST = 60


class Figure(NamedTuple):
    """Of a stretch. `so_far` is that of the actuals in it, and `adjusted` is None where no adjustment touches it."""

    value: float
    lower: float
    upper: float
    so_far: float | None
    adjusted: float | None


@dataclass(frozen=True)
class Row:
    """The changes are in per cent: on the period before, and on the same one a year before."""

    period: Period
    figure: Figure
    change: float | None
    on_a_year: float | None


@dataclass(frozen=True, eq=False)
class ByPeriod:
    """`past` are complete periods of actuals, and `ahead` begins with any that is under way."""

    periods: Periods
    combine: Combine
    past: list[Row]
    ahead: list[Row]
    notes: list[str]

    @property
    def quoted(self) -> Row:
        """The first that is wholly in the future, if the forecast reaches one."""
        return next((row for row in self.ahead if row.figure.so_far is None), self.ahead[0])


def figures(analysis: Analysis, stretches: list[range], combine: Combine) -> list[Figure]:
    """The value is made of the forecasts as they are listed, so that the tables agree."""
    forecast, n = analysis.forecast, len(analysis.series)
    actual, adjusted = without_gaps(analysis.series, combine), analysis.adjusted
    tail, found, paths = (1 - analysis.spec.level / 100) / 2, [], None
    for stretch in stretches:
        known = actual[max(stretch.start, 0) : stretch.stop]
        steps = np.arange(max(stretch.start - n, 0), stretch.stop - n)
        before, after = np.split(weights(len(known) + len(steps), combine), [len(known)])
        base, counted = float(before @ known), steps[after > 0]
        value = base + float(after @ forecast.value[steps])
        if len(counted) > 1:
            if paths is None:
                paths = simulated(forecast.distribution, stretches[-1].stop - n, _VALUES_SIMULATED)
            lower, upper = base + np.quantile(paths[:, steps] @ after, [tail, 1 - tail])
        else:
            lower, upper = (base + after @ limit[steps] for limit in (forecast.lower, forecast.upper))
        so_far = float(weights(len(known), combine) @ known) if len(known) else None
        own = None
        if adjusted and np.isin(counted, adjusted.changed).any():
            own = base + float(after @ adjusted.value[steps])
        found.append(Figure(value, min(float(lower), value), max(float(upper), value), so_far, own))
    return found


@lru_cache(maxsize=8)
def by_period(analysis: Analysis) -> ByPeriod | None:
    spec, series, n = analysis.spec, analysis.series, len(analysis.series)
    if spec.per is None:
        return None
    periods, combine = Periods(series.timeline, spec.per, spec.year_starts), usual_combine(series, spec)
    now, reach = periods.holding(n).number, analysis.forecast.positions.stop
    earliest = max(periods.holding(0).number, now - _MOST_PAST)
    shown = [
        one
        for one in map(periods.at, range(earliest, periods.holding(reach - 1).number + 1))
        if one.positions and one.positions.stop <= reach and (one.positions.start >= 0 or one.number == now)
    ]
    outliers = np.r_[outlier_effects(analysis, combine), np.zeros(reach - n)]
    rows = _rows(analysis, shown, periods.in_a_year, combine, outliers)
    past, ahead = [row for row in rows if row.period.number < now], [row for row in rows if row.period.number >= now]
    notes = _notes(analysis, periods, combine, past[-periods.in_a_year :] + ahead, corrected=bool(outliers.any()))
    return ByPeriod(periods, combine, past, ahead, notes)


def _rows(analysis: Analysis, shown: list[Period], in_a_year: int, combine: Combine, outliers: Floats) -> list[Row]:
    """Actuals are compared as recorded. A forecast's changes are net of outliers, which would pass for growth."""
    recorded: dict[int, float] = {}
    corrected: dict[int, float] = {}
    rows = []
    for one, figure in zip(shown, figures(analysis, [one.positions for one in shown], combine), strict=True):
        within = outliers[max(one.positions.start, 0) : one.positions.stop]
        net = figure.value - float(weights(len(within), combine) @ within)
        value, bases = (net, corrected) if one.positions.stop > len(analysis.series) else (figure.value, recorded)
        rows.append(Row(one, figure, *(per_cent(value, bases.get(one.number - lag)) for lag in (1, in_a_year))))
        if one.positions.start >= 0:
            recorded[one.number], corrected[one.number] = figure.value, net
    return rows


def outlier_effects(analysis: Analysis, combine: Combine) -> Floats:
    """How far each doubtful value that the model set aside is from its interpolation. Zero for the others."""
    series = analysis.series
    if not (doubted := analysis.in_doubt(range(len(series)), treated_only=True)).any():
        return np.zeros(len(series))
    ordinary = filled_in(np.where(doubted, np.nan, series.values), analysis.selection.history.period)
    return np.where(doubted, without_gaps(series, combine) - ordinary, 0.0)


def _notes(analysis: Analysis, periods: Periods, combine: Combine, rows: list[Row], *, corrected: bool) -> list[str]:
    series, per, notes = analysis.series, periods.per, []
    noun, first = series.timeline.frequency.noun, rows[0].period
    if combine != "sum" and not analysis.spec.combine:
        notes.append(
            f"The series looks like a rate or a stock, so each {per} has its {COMBINED[combine]}, not its sum."
        )
    if not periods.nested:
        notes.append(f"Each {noun} counts in the {per} that holds its date, so some have one {noun} more than others.")
    if first.positions.start < 0:
        notes.append(f"The series begins in {series.timeline.label(0)}, so {first.label} counts only from then.")
    recent = range(max(first.positions.start, 0), len(series))
    gaps = recent.start + np.flatnonzero(np.isnan(series.values[recent.start :]))
    if len(gaps) and series.timeline.frequency.unit != "business-day":
        labels = dict.fromkeys(periods.holding(int(gap)).label for gap in gaps)
        notes.append(f"Missing values in {listed(list(labels)[-4:])} are estimated from their neighbours.")
    if len(doubted := np.flatnonzero(analysis.in_doubt(range(len(series))))):
        which = listed(series.timeline.labels(doubted[-3:]))
        changes = " The forecast's percentage changes take ordinary values in its place." if corrected else ""
        notes.append(f"The figures count what is out of line ({which}) as it was recorded.{changes}")
    return notes
