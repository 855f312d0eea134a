"""One node's own forecasts, of the future and from each test date, as they are before anything is added up."""

from dataclasses import dataclass, replace
from math import ceil
from typing import NotRequired, TypedDict

import numpy as np

from dashboard.data.timeline import Timeline
from dashboard.errors import InputError
from dashboard.modelling import fitting
from dashboard.modelling.fit import FEWEST_VALUES, Fit
from dashboard.modelling.quality.backtest import make_plan
from dashboard.planning.analysis import Analysis
from dashboard.planning.figures.by_period import outlier_effects
from dashboard.planning.periods.calendar import offset_on, to_a_period_end
from dashboard.planning.portfolio.spec import PortfolioSpec
from dashboard.planning.portfolio.totals.hierarchy import Hierarchy
from dashboard.planning.projection import project
from dashboard.planning.selection import default_holdout
from dashboard.planning.spec import AnalysisSpec

ERRORS_KEPT = 240
Window = tuple[int, int]
"""The position of the first period forecast, and the number of periods."""


class Base(TypedDict):
    """`value` is the point that was asked for. `errors` are the one-step errors that lead up to the window.

    `memory` has the psi weights. The future's has the `outliers` that were set aside: each one's place, and its size.
    """

    mean: list[float]
    value: list[float]
    lower: list[float]
    upper: list[float]
    errors: list[float | None]
    memory: NotRequired[list[float]]
    outliers: NotRequired[list[tuple[int, float]]]


@dataclass(frozen=True)
class Schedule:
    """The windows that every node forecasts, on the hierarchy's calendar.

    `longer` runs on from the future's, so that a plan can finish its last year in whatever month that starts.
    """

    calendar: Timeline
    future: Window
    holdout: Window | None
    backtests: tuple[Window, ...]
    longer: Window

    @property
    def windows(self) -> list[Window]:
        return list(dict.fromkeys(filter(None, (self.future, self.holdout, *self.backtests, self.longer))))


def make_schedule(hierarchy: Hierarchy, spec: PortfolioSpec) -> Schedule:
    calendar, total = hierarchy.panel.timeline, hierarchy.series_of(hierarchy.sums[0])
    length, start = len(hierarchy.sums[0].values), offset_on(calendar, total.timeline)
    period, horizon = spec.period or calendar.frequency.period, spec.horizon or calendar.frequency.horizon
    known = int(np.count_nonzero(~np.isnan(total.values)))
    kept = default_holdout(known, period, calendar.frequency.horizon) if spec.holdout is None else spec.holdout
    holdout = (length - kept, kept) if 0 < kept <= length - start - FEWEST_VALUES else None
    first = total.timeline.locate(spec.first_origin) if spec.first_origin else None
    try:  # they end where the holdout begins, so that it is a second opinion
        plan = make_plan(total.values[: -kept if holdout else None], period, horizon, count=spec.backtests, first=first)
        backtests = tuple((start + origin, plan.horizon) for origin in plan.origins)
    except InputError:
        if spec.first_origin:
            raise
        backtests = ()
    future = to_a_period_end(calendar, length, horizon, spec)
    year = ceil(366 / calendar.frequency.days) if calendar.frequency.unit == "day" else 12 // calendar.frequency.step
    more = max(year - 1, 0) if calendar.dated and calendar.frequency.days >= 7 else 0
    return Schedule(calendar, (length, future), holdout, backtests, (length, future + more))


def base_forecasts(analysis: Analysis, schedule: Schedule) -> list[Base | None]:
    """One for each window, or None where the model cannot be fitted. Each test chooses its model afresh."""
    selection = analysis.selection
    start, length = offset_on(schedule.calendar, selection.series.timeline), len(selection.series)
    fits = {length: analysis.fit} | ({length - selection.holdout: analysis.holdout.fit} if analysis.holdout else {})
    bases: list[Base | None] = []
    for origin, horizon in schedule.windows:
        stop = min(origin - start, length)
        try:
            if stop > 0 and stop not in fits:
                fits[stop] = fitting.fit(selection.before(stop), analysis.spec)
            bases.append(base_of(fits[stop], origin - start - stop, horizon, analysis.spec) if stop > 0 else None)
        except InputError:
            bases.append(None)
    if bases[0]:
        effects = outlier_effects(analysis, "sum")
        bases[0]["outliers"] = [(start + at, float(effects[at])) for at in np.flatnonzero(effects).tolist()]
    return bases


def base_of(fit: Fit, behind: int, horizon: int, spec: AnalysisSpec) -> Base | None:
    """A series that is some periods behind the others is forecast through those periods first."""
    banded = replace(fit, spec=fit.spec.changed(bands=spec.bands or "calibrated"))
    projection = project(banded, behind + horizon, spec)
    with np.errstate(over="ignore"):
        mean = projection.distribution.mean
    if not (np.abs(mean) < 1e150).all():
        return None
    errors = fit.history.values - fit.fitted
    if fit.exact:  # it leaves only rounding errors, whose correlations would differ from one unit to another
        errors = np.where(np.isfinite(errors), 0.0, np.nan)
    errors = np.r_[errors, np.full(behind, np.nan)][-ERRORS_KEPT:]
    return Base(
        mean=mean[behind:].tolist(),
        value=projection.value[behind:].tolist(),
        lower=projection.lower[behind:].tolist(),
        upper=projection.upper[behind:].tolist(),
        errors=[error if np.isfinite(error) else None for error in errors.tolist()],
        memory=np.nan_to_num(projection.distribution.memory[:horizon]).clip(-1e6, 1e6).round(4).tolist(),
    )
