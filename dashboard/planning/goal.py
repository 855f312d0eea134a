"""A target placed on a series' calendar, with every default settled."""

from dataclasses import dataclass, replace

import numpy as np

from dashboard.data.series import Dataset, Series
from dashboard.errors import InputError
from dashboard.modelling.arrays import Flags, Floats
from dashboard.modelling.event_notation import parse_stretch
from dashboard.modelling.words import number
from dashboard.planning.periods.calendar import Period, Periods
from dashboard.planning.periods.quantity import usual_combine, weights, without_gaps
from dashboard.planning.selection import selected_series
from dashboard.planning.settings.periods import COMBINED, Combine
from dashboard.planning.settings.target import Sense, TargetSettings, parse_waypoint
from dashboard.planning.spec import MAX_HORIZON, AnalysisSpec

_USUAL_TOLERANCE = 0.05
_ROUNDING = 1e-9


def exactly(value: float) -> str:
    """A number that the user typed, with the digits that they gave it."""
    return f"{value:z,.12g}".replace("-", "−") if abs(value) < 1e12 else number(value)


@dataclass(frozen=True)
class Aim:
    """What counts as meeting a target. Only the sense "within" has a tolerance."""

    value: float
    sense: Sense
    tolerance: float | None = None

    @property
    def limits(self) -> tuple[float, float]:
        reach = self.tolerance or 0.0
        return (
            -np.inf if self.sense == "at-most" else self.value - reach,
            np.inf if self.sense == "at-least" else self.value + reach,
        )

    @property
    def words(self) -> str:
        near = f"within {exactly(self.tolerance or 0)} of"
        return f"{near if self.sense == 'within' else self.sense.replace('-', ' ')} {exactly(self.value)}"

    def met_by(self, values: Floats | float) -> Flags:
        (low, high), slack = self.limits, _ROUNDING * abs(self.value)
        return np.asarray((values >= low - slack) & (values <= high + slack))


@dataclass(frozen=True, eq=False)
class Whole:
    """A longer period whose total or average is the target: `base` from its actuals, and `weights` by step ahead."""

    period: Period
    combine: Combine
    base: float
    weights: Floats

    @property
    def words(self) -> str:
        return f"the {COMBINED[self.combine]} for {self.period.label}"

    def given(self, ahead: Floats) -> Floats:
        """Its figure under each of these futures."""
        return self.base + ahead[..., : len(self.weights)] @ self.weights


@dataclass(frozen=True, eq=False)
class Goal:
    """Steps count from the last actual: the target is `steps` ahead, and `via` is a step and a value."""

    series: Series
    aim: Aim
    steps: int
    via: tuple[int, float] | None
    span: range
    whole: Whole | None = None

    @property
    def start(self) -> float:
        return float(self.series.values[-1])

    @property
    def step(self) -> float:
        """The change needed in an average period."""
        return (self.aim.value - self.start) / self.steps

    @property
    def positions(self) -> range:
        return range(len(self.series), len(self.series) + self.steps)

    @property
    def when(self) -> str:
        return self.whole.period.label if self.whole else self.series.timeline.label(self.positions[-1])

    def outcome(self, ahead: Floats) -> float:
        """What is held against the aim, if the coming periods have these values."""
        return float(self.whole.given(ahead) if self.whole else ahead[self.steps - 1])

    @property
    def horizon(self) -> int:
        """How far the forecast must reach."""
        return max(self.steps, self.span.stop - len(self.series))

    @property
    def size(self) -> float:
        return reference_size(self.aim.value, self.series)


def reference_size(value: float, series: Series) -> float:
    """What a percentage of the target is taken of. For a target of zero, it is the way there is to go."""
    return abs(value) or abs(float(series.values[-1])) or float(np.nanmean(np.abs(series.values))) or 1.0


def asks_for_target(settings: TargetSettings) -> bool:
    return any(getattr(settings, name) is not None for name in ("value", "date", "via", "span", "budget"))


def goal_for(dataset: Dataset, spec: AnalysisSpec) -> Goal:
    series = selected_series(dataset, spec)
    if spec.gaps == "zero":
        series = replace(series, values=np.nan_to_num(series.values))
    if spec.value is None or not spec.date:
        raise InputError(f"A target needs a value and a date. Give the {'value' if spec.date else 'date'} too.")
    period = Periods(series.timeline, spec.of, spec.year_starts).locate(spec.date) if spec.of else None
    end = period.positions.stop - 1 if period else series.timeline.locate(spec.date, end=True)
    steps = _steps_to(series, end, "The target's date")
    span = _span(series, spec.span) if spec.span else range(len(series), len(series) + steps)
    via = _waypoint(series, spec.via, steps) if spec.via else None
    if not period or (combine := usual_combine(series, spec)) == "last":
        return Goal(series, _aim(series, spec.value, spec, series.values[-1]), steps, via, span)
    if via:
        raise InputError(f"A target for a whole {spec.of} has no waypoint. Remove it.")
    actual = without_gaps(series, combine)
    count = len(period.positions)
    lately = actual[-count:].mean() * weights(count, combine).sum()
    aim = _aim(series, spec.value, spec, lately)
    return Goal(series, aim, steps, None, span, _whole(actual, period, combine))


def _whole(actual: Floats, period: Period, combine: Combine) -> Whole:
    positions, n = period.positions, len(actual)
    if positions.start < 0:
        raise InputError(f"The series begins after the start of {period.label}. Set the target for a later period.")
    known = actual[positions.start :]
    before, after = np.split(weights(len(positions), combine), [len(known)])
    return Whole(period, combine, float(before @ known), np.r_[np.zeros(max(positions.start - n, 0)), after])


def _aim(series: Series, value: float, settings: TargetSettings, latest: float) -> Aim:
    towards: Sense = "at-most" if value < latest else "at-least"
    sense = settings.sense or ("within" if settings.tolerance else towards)
    if sense != "within":
        return Aim(value, sense)
    return Aim(value, sense, settings.tolerance or float(f"{_USUAL_TOLERANCE * reference_size(value, series):.6g}"))


def _steps_to(series: Series, position: int, what: str) -> int:
    timeline, steps = series.timeline, position - len(series) + 1
    last = timeline.label(len(series) - 1)
    if steps < 1:
        raise InputError(
            f"{what} is not after the last actual, {last}. Choose {timeline.label(len(series))} or later, or end "
            "the date range earlier."
        )
    if steps > MAX_HORIZON:
        raise InputError(
            f"{what} is {timeline.frequency.count(steps)} after the last actual, {last}, and a forecast reaches "
            f"{MAX_HORIZON:,} at most. Choose an earlier one."
        )
    return steps


def _waypoint(series: Series, text: str, steps: int) -> tuple[int, float]:
    (date, value), timeline, last = parse_waypoint(text), series.timeline, len(series) - 1
    step = timeline.locate(date, end=True) - last
    if not 0 < step < steps:
        raise InputError(
            f"The waypoint's date, {date}, must lie after the last actual, {timeline.label(last)}, and before the "
            f"target's date, {timeline.label(last + steps)}. Move it or remove it."
        )
    return step, value


def _span(series: Series, text: str) -> range:
    (first, last), timeline = parse_stretch(text), series.timeline
    span = range(timeline.locate(first), timeline.locate(last or first, end=True) + 1)
    if not span:
        raise InputError(f"The span of the total starts at {first}, after its end at {last}. Swap them.")
    _steps_to(series, span[-1], "The end of the total's span")
    gaps = np.flatnonzero(np.isnan(series.values[max(span.start, 0) :]))
    if span.start < 0 or len(gaps):
        missing = first if span.start < 0 else timeline.label(span.start + int(gaps[-1]))
        raise InputError(f"The total cannot be added up, since {missing} has no value. Start its span later.")
    return span
