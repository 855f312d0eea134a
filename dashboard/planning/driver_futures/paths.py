"""The drivers of a specification on the target's calendar, each with its base future and those of the scenarios."""

import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from dashboard.data.resample import align
from dashboard.data.series import Dataset, Series, match_name
from dashboard.errors import InputError
from dashboard.modelling.history import Driver
from dashboard.modelling.words import counted, listed, number
from dashboard.planning.dataset.lookup import find_driver, find_series
from dashboard.planning.driver_futures.source_words import source_words
from dashboard.planning.driver_futures.values import Course, Observed, Source, base_course, span, typed_values, varied
from dashboard.planning.settings.driver_notation import Plan, parse_plan, parse_scenario, parse_sign
from dashboard.planning.settings.drivers import DriverSettings

_COEFFICIENT_NAME = re.compile(r"mean|drift|(s?ar|s?ma|sin|cos)\d+")
_FEWEST_SHARED = 8
_LEAP = 3  # times the driver's largest change so far
_ROLLED_UP = {"mean": "mean", "sum": "sum", "last": "last value"}


@dataclass(frozen=True, eq=False)
class DriverPath:
    """One series as a driver. Its lags share one future, which starts `lead` periods before the target does.

    `terms` names the coefficient of each lag. `sign` is the one that the user expects, or 0. A `known`
    one is known in advance, so tests may use its actual values.
    """

    observed: Observed
    terms: dict[int, str]
    base: Course
    scenarios: dict[str, Course]
    sign: int = 0
    known: bool = False

    @property
    def name(self) -> str:
        return self.observed.name

    @property
    def lead(self) -> int:
        return max(self.terms)

    def course(self, scenario: str | None = None) -> Course:
        return self.scenarios.get(scenario or "", self.base)

    def lagged(self, course: Course) -> list[Driver]:
        length = self.observed.needed - self.lead + min(self.terms)
        cuts = {lag: slice(self.lead - lag, self.lead - lag + length) for lag in self.terms}
        return [
            Driver(self.terms[lag], course.values[cut], course.spread[cut], course.memory, lag)
            for lag, cut in cuts.items()
        ]

    def words(self, scenario: str | None = None) -> str:
        """Where its future comes from."""
        return source_words(self.observed, self.course(scenario), min(self.terms), brief=bool(scenario))


def model_drivers(paths: Iterable[DriverPath], scenario: str | None = None) -> tuple[Driver, ...]:
    return tuple(driver for path in paths for driver in path.lagged(path.course(scenario)))


def paths_for(
    target: Series, dataset: Dataset, spec: DriverSettings, horizon: int
) -> tuple[tuple[DriverPath, ...], list[str]]:
    """The paths, and notes on where their values come from."""
    lags: dict[Series, list[int]] = {}
    for source, lag in dict.fromkeys(find_driver(dataset, text) for text in spec.driver):
        lags.setdefault(source, []).append(lag)
    names = [source.name for source in lags]
    given = [("", parse_plan(text)) for text in spec.future] + [parse_scenario(text) for text in spec.scenario]
    plans = {(title, named(plan.driver, names, dataset)): plan for title, plan in given}
    signs = {named(name, names, dataset): sign for name, sign in map(parse_sign, spec.sign)}
    known = {named(name, names, dataset) for name in spec.known}
    paths, notes = [], []
    for source, its_lags in lags.items():
        observed = _observe(source, its_lags, target, spec, horizon)
        own = {title: plan for (title, name), plan in plans.items() if name == source.name}
        base = base_course(observed, own.get(""))
        scenarios = {title: varied(observed, base, plan) for title, plan in own.items() if title}
        path = DriverPath(
            observed, _terms(source.name, its_lags), base, scenarios, signs.get(source.name, 0), source.name in known
        )
        paths.append(path)
        notes += [path.words(), *_repairs(path, source, spec), *_unused_values(observed, own), *_leaps(path)]
    if idle := list(dict.fromkeys(f"“{name}”" for _, name in plans if name not in names)):
        notes.append(f"The future given for {listed(idle)} is not used, since the model has no such driver.")
    return tuple(paths), notes


def named(wanted: str, drivers: list[str], dataset: Dataset) -> str:
    """A part of a name need only tell the model's drivers apart, unless it is another series' whole name."""
    if drivers and all(series.name != wanted for series in dataset.series):
        try:
            return match_name(wanted, drivers)
        except InputError:
            pass
    return find_series(dataset, wanted).name


def futures_of(spec: DriverSettings, drivers: list[str], staying: Collection[str], dataset: Dataset) -> dict[str, Any]:
    """The settings that give the `drivers` a future, less those of any series that is not `staying`."""

    def stays(name: str) -> bool:
        return named(name, drivers, dataset) in staying

    return {
        "known": tuple(filter(stays, spec.known)),
        "future": tuple(text for text in spec.future if stays(parse_plan(text).driver)),
        "scenario": tuple(text for text in spec.scenario if stays(parse_scenario(text)[1].driver)),
    }


def tolerated_delay(target: Series) -> int:
    """How many periods before the target a driver may end, as one that is published later does."""
    return max(min(target.timeline.frequency.period // 2, len(target) // 10), 2)


def _observe(source: Series, lags: list[int], target: Series, spec: DriverSettings, horizon: int) -> Observed:
    if source.name == target.name:
        raise InputError(f"“{target.name}” cannot drive itself. Use an AR term for its own past.")
    if source.problem:
        raise InputError(source.problem)
    n, lead = len(target), max(lags)
    timeline, present, needed = target.timeline.shifted(-lead), lead + n, lead + n + horizon - min(lags)
    values = align(source, timeline, max(needed, present), spec.driver_roll_up)
    shared = min(int(np.count_nonzero(~np.isnan(values[lead - lag :][:n]))) for lag in lags)
    if shared < min(_FEWEST_SHARED, n):
        raise InputError(
            f"The driver “{source.name}” has values for only {shared} of the series' {n:,} periods, which is too few. "
            "Choose another driver or a shorter lag."
        )
    # Forecasts may stand in for the last few values. More, and the model would be estimated on invented ones.
    stop = span(values[:present])[1]
    if present - stop - min(lags) > tolerated_delay(target) and stop == span(values)[1]:
        last = timeline.label(stop - 1)
        raise InputError(
            f"The driver “{source.name}” ends in {last}, {timeline.frequency.count(present - stop)} before "
            f"“{target.name}” does. End the date range at {last}, or add the driver's later values."
        )
    return Observed(source.name, values, timeline, present, needed)


def _terms(name: str, lags: list[int]) -> dict[int, str]:
    if len(lags) > 1:
        return {lag: f"{name}:{lag}" for lag in lags}
    return {lags[0]: f"{name} (driver)" if _COEFFICIENT_NAME.fullmatch(name) else name}


def _repairs(path: DriverPath, source: Series, spec: DriverSettings) -> Iterator[str]:
    observed, driver = path.observed, f"The driver “{path.name}”"
    frequency, own = observed.timeline.frequency, source.timeline.frequency
    if own.days < frequency.days:
        yield f"{driver} is {own.name}, so each {frequency.noun} takes its {_ROLLED_UP[spec.driver_roll_up]}."
    first, stop = span(observed.values[: observed.present])
    if first > path.lead:
        yield f"{driver} starts in {observed.timeline.label(first)}, so earlier periods are not used."
    if gaps := int(np.count_nonzero(path.base.sources[: observed.present] == Source.INTERPOLATED)):
        yield f"{driver} has gaps ({gaps:,} missing), which were interpolated."
    if stop + min(path.terms) < observed.present and path.base.sources[stop] != Source.INTERPOLATED:
        yield f"{driver} ends in {observed.timeline.label(stop - 1)}, so estimates stand in for its latest values."


def _leaps(path: DriverPath) -> Iterator[str]:
    """A typed value far beyond any move that the driver has made is usually in another unit: 0.05 for 5%."""
    present = path.observed.present
    largest = np.nanmax(np.abs(np.diff(path.base.values[:present])), initial=0.0)
    for title, course in {"": path.base, **path.scenarios}.items():
        moves = np.abs(np.diff(course.values, prepend=np.nan))
        leaps = np.flatnonzero((course.sources == Source.TYPED) & (moves > _LEAP * largest))
        if len(leaps) and largest:
            before, value = course.values[leaps[0] - 1 : leaps[0] + 1]
            yield (
                f"{f'In “{title}”, ' if title else ''}“{path.name}” leaps from {number(before)} to {number(value)} in "
                f"{path.observed.timeline.label(int(leaps[0]))}, far more than it has ever moved. Check the unit."
            )


def _unused_values(observed: Observed, plans: dict[str, Plan]) -> Iterator[str]:
    for title, plan in plans.items():
        if unused := sum(value is not None for value in plan.values) - len(typed_values(observed, plan)):
            yield (
                f"The forecast does not use {counted(unused, 'value')} typed for “{observed.name}”"
                f"{f' in “{title}”' if title else ''}, dated before its start or beyond what its horizon needs."
            )
