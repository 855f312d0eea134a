"""One driver's values through to the end of the forecast, and where each of them comes from."""

from dataclasses import dataclass, replace
from enum import IntEnum
from functools import lru_cache

import numpy as np

from dashboard.data.timeline import Timeline
from dashboard.errors import InputError
from dashboard.modelling import fitting
from dashboard.modelling.arrays import Floats, Ints
from dashboard.modelling.decisions import Log
from dashboard.modelling.fit import Fit
from dashboard.modelling.history import History, filled_in, interpolated
from dashboard.modelling.methods.arima.selection.differencing import seasonal_differences
from dashboard.modelling.spec import ModelSpec
from dashboard.planning.settings.driver_notation import Plan

_LONGEST_HISTORY = 600


class Source(IntEnum):
    KNOWN = 0
    FILE = 1
    TYPED = 2
    GROWTH = 3
    AUTOMATIC = 4
    INTERPOLATED = 5
    CHANGED = 6


@dataclass(frozen=True, eq=False)
class Observed:
    """A driver as the file has it, in the target's periods and not yet lagged. Positions are those of `timeline`.

    `present` is the period after the target's last, and the forecast needs values up to `needed`.
    """

    name: str
    values: Floats
    timeline: Timeline
    present: int
    needed: int

    @property
    def future(self) -> range:
        """Empty where the lag is as long as the horizon."""
        return range(self.present, self.needed)

    @property
    def period(self) -> int:
        return self.timeline.frequency.period


@dataclass(frozen=True, eq=False)
class Course:
    """`spread` is the standard deviation of values that are forecasts, made by `model` with this `memory`."""

    values: Floats
    spread: Floats
    sources: Ints
    plan: Plan | None = None
    model: str | None = None
    memory: Floats | None = None


def base_course(observed: Observed, plan: Plan | None = None) -> Course:
    """What the plan does not say comes from the file, and what the file lacks is forecast."""
    if plan and plan.kind in ("shift", "scale"):
        return varied(observed, base_course(observed), plan)
    values, needed = observed.values.copy(), observed.needed
    sources = np.where(np.arange(len(values)) < observed.present, Source.KNOWN, Source.FILE)
    if plan and plan.kind != "typed":
        values[observed.present :] = np.nan
    real = values.copy()
    for position, value in typed_values(observed, plan).items():
        values[position], sources[position] = value, Source.TYPED
    first, stop = span(values)
    if (gaps := np.isnan(values[first:stop])).any():
        sources[first:stop][gaps] = Source.INTERPOLATED
        values = bridged(values, _cycle(real, observed.period))
    spread, model, memory = np.zeros(len(values)), None, None
    if stop < needed and plan and plan.kind == "growth":
        values[stop:needed] = _grown(observed, values[first:stop], plan.amount, needed - stop)
        sources[stop:needed] = Source.GROWTH
    elif stop < needed:
        fit = _continuing(real, values[first:stop], observed.period)
        values[stop:needed], spread[stop:needed], memory = outlook(observed.name, fit, needed - stop)
        sources[stop:needed], model = Source.AUTOMATIC, fit.label
    return Course(values, spread, sources, plan, model, memory)


def varied(observed: Observed, base: Course, plan: Plan) -> Course:
    """A scenario's course. A blank keeps the base's value, and a change from the base keeps its uncertainty."""
    if plan.kind in ("auto", "growth"):
        return base_course(observed, plan)
    values, spread, sources = base.values.copy(), base.spread.copy(), base.sources.copy()
    if plan.kind == "typed":
        for position, value in typed_values(observed, plan).items():
            values[position], spread[position], sources[position] = value, 0.0, Source.TYPED
    else:
        ahead = slice(observed.present, observed.needed)
        factor, shift = (1 + plan.amount / 100, 0.0) if plan.kind == "scale" else (1.0, plan.amount)
        values[ahead], spread[ahead] = values[ahead] * factor + shift, spread[ahead] * abs(factor)
        sources[ahead] = Source.CHANGED
    return replace(base, values=values, spread=spread, sources=sources, plan=plan)


def typed_values(observed: Observed, plan: Plan | None) -> dict[int, float]:
    """By position, and only those that the forecast uses: the past cannot be typed over."""
    if plan is None:
        return {}
    start = observed.timeline.locate(plan.start) if plan.start else observed.present
    return {at: value for at, value in enumerate(plan.values, start) if value is not None and at in observed.future}


def span(values: Floats) -> tuple[int, int]:
    """The first known position, and the one after the last."""
    known = np.flatnonzero(~np.isnan(values))
    return (int(known[0]), int(known[-1]) + 1) if len(known) else (0, 0)


def bridged(values: Floats, period: int) -> Floats:
    """With the gaps between known values interpolated, and those at either end left."""
    first, stop = span(values)
    filled = values.copy()
    filled[first:stop] = interpolated(values[first:stop], period)
    return filled


def recent(values: Floats, period: int) -> History:
    """What a driver's own model learns from."""
    first, stop = span(values)
    return History(filled_in(values[max(first, stop - max(_LONGEST_HISTORY, 3 * period)) : stop], period), period)


def automatic_fit(history: History) -> Fit:
    return _automatic_fit(history.values.tobytes(), history.period)


# Changing the target's model or a scenario leaves the drivers' own models as they were.
@lru_cache(maxsize=64)
def _automatic_fit(values: bytes, period: int) -> Fit:
    return fitting.fit(History(np.frombuffer(values).copy(), period), ModelSpec())


def _continuing(real: Floats, so_far: Floats, period: int) -> Fit:
    """A model learnt from real values alone, which carries on from any typed ones."""
    try:
        return automatic_fit(recent(real, period)).apply(recent(so_far, period))
    except InputError:  # a typed value that the model's transform cannot take
        return automatic_fit(recent(so_far, period))


def outlook(name: str, fit: Fit, steps: int) -> tuple[Floats, Floats, Floats]:
    """A driver's forecast, its standard deviation and its psi weights."""
    with np.errstate(over="ignore", invalid="ignore"):
        forecast = fit.forecast(steps)
        return _finite(name, forecast.median), _finite(name, forecast.deviation), forecast.memory


def _cycle(values: Floats, period: int) -> int:
    """The period of a driver with a strong season, and otherwise 1."""
    return period if period > 1 and seasonal_differences(recent(values, period).values, period, Log()) else 1


def _grown(observed: Observed, past: Floats, rate: float, steps: int) -> Floats:
    """Compound growth from the last value, or for a seasonal driver from the same period a year before."""
    per_year = History(past, calendar=observed.timeline).per_year() or 1
    cycle, ahead = _cycle(past, observed.period), np.arange(steps)
    with np.errstate(over="ignore", invalid="ignore"):
        growth = (1 + rate / 100) ** ((ahead // cycle + 1) * cycle / per_year)
        return _finite(observed.name, past[-cycle:][ahead % cycle] * growth)


def _finite(name: str, values: Floats) -> Floats:
    if not (np.abs(values) < 1e100).all():
        raise InputError(f"The driver “{name}” grows beyond any number. Give it another future, or a shorter horizon.")
    return values
