"""A portfolio as tasks that can be done in any order, anywhere. The same inputs always give the same list."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from dashboard.data.frequency import FREQUENCIES, Frequency
from dashboard.data.reading import quoted
from dashboard.data.series import Dataset, Series
from dashboard.errors import InputError
from dashboard.planning.drivers.settings import DriverSettings
from dashboard.planning.lookup import find_driver
from dashboard.planning.portfolio.base_forecasts import Schedule, make_schedule
from dashboard.planning.portfolio.choice import chosen_series, grouping_keys, unit_costs
from dashboard.planning.portfolio.common import Candidate, candidates
from dashboard.planning.portfolio.hierarchy import Hierarchy, build_hierarchy
from dashboard.planning.portfolio.panel import Panel, make_panel
from dashboard.planning.portfolio.recognition import recognise
from dashboard.planning.portfolio.review import group_key
from dashboard.planning.portfolio.spec import PortfolioSpec
from dashboard.planning.selection import select
from dashboard.planning.spec import AnalysisSpec


@dataclass(frozen=True, eq=False)
class Task:
    """Forecast a series or a sum, or try the common `candidates` on a series. `data` has it first, then its drivers.

    With a `schedule` it is also the `node` at that place in the hierarchy.
    """

    kind: Literal["series", "sum", "common"]
    data: Dataset
    spec: AnalysisSpec
    method: str
    kept: bool = False
    node: int | None = None
    schedule: Schedule | None = None
    candidates: tuple[Candidate, ...] = ()
    backtests: int = 0

    @property
    def series(self) -> Series:
        return self.data.series[0]

    @property
    def effort(self) -> int:
        """Roughly, in automatic fits."""
        return len(self.schedule.windows) if self.schedule else max(3 * self.backtests, 1)


@dataclass(frozen=True, eq=False)
class Portfolio:
    """`totals` name the series that are sums of others, whether or not a total was asked for."""

    spec: PortfolioSpec
    series: tuple[Series, ...]
    costs: dict[str, float]
    totals: tuple[str, ...]
    hierarchy: Hierarchy | None
    schedule: Schedule | None
    candidates: tuple[Candidate, ...]
    tasks: tuple[Task, ...]
    notes: tuple[str, ...]

    @property
    def keys(self) -> list[str]:
        """Those that group the series."""
        return grouping_keys([one.keys for one in self.series])


def plan(dataset: Dataset, spec: PortfolioSpec) -> Portfolio:
    notes: list[str] = []
    series = _without_drivers(chosen_series(dataset, spec), dataset, spec, notes)
    _require_any_usable(series, spec)
    group_key([one.keys for one in series], spec.group)  # refused now, rather than after the work
    costs = unit_costs(dataset, spec)
    totals, hierarchy = _structure(series, spec, costs, notes)
    if costs and (free := [one.name for one in series if one.name not in costs and one.name not in totals]):
        notes.append(f"There is no unit cost for {quoted(free)}, so it is taken as 1.")
    if absent := sorted(set(spec.kept) - {one.name for one in series}):
        notes.append(f"A model is kept for {quoted(absent)}, which is not among these series.")
    schedule = make_schedule(hierarchy, spec) if hierarchy else None
    tasks = _forecasts(dataset, series, spec, hierarchy, schedule)
    models: tuple[Candidate, ...] = ()
    if spec.common:
        models = tuple(candidates(spec.period or commonest_frequency(series, spec).period))
        tasks += [
            replace(
                _task(dataset, one, spec.analysis(one.name, spec.method).changed(driver=())),
                kind="common",
                candidates=models,
                backtests=spec.backtests,
            )
            for one in series
        ]
    return Portfolio(
        spec, tuple(series), costs, totals, hierarchy, schedule, models, tuple(tasks), (*notes, *dataset.notes)
    )


def commonest_frequency(series: Sequence[Series], spec: AnalysisSpec) -> Frequency:
    if spec.roll_up:
        return FREQUENCIES[spec.roll_up]
    return Counter(one.timeline.frequency for one in series).most_common(1)[0][0]


def _require_any_usable(series: Sequence[Series], spec: PortfolioSpec) -> None:
    """Dates or a holdout that suit no series are one mistake, and not a failure of each."""
    refusals = []
    for one in series:
        try:
            select(Dataset("", (one,)), spec.analysis(one.name, spec.method).changed(**DriverSettings().model_dump()))
            return
        except InputError as error:
            refusals.append(error)
    raise refusals[0]


def _without_drivers(series: list[Series], dataset: Dataset, spec: PortfolioSpec, notes: list[str]) -> list[Series]:
    drivers = {find_driver(dataset, name)[0].name for name in spec.driver}
    driven = [one for one in series if one.name not in drivers]
    if not driven:
        raise InputError("Every chosen series is a driver, so there is nothing left to forecast. Choose more series.")
    if len(driven) < len(series):
        notes.append(f"Drivers are neither listed nor added up: {quoted(sorted(drivers))}.")
    return driven


def _structure(
    series: Sequence[Series], spec: PortfolioSpec, costs: dict[str, float], notes: list[str]
) -> tuple[tuple[str, ...], Hierarchy | None]:
    try:
        panel, apart = make_panel(series, spec)
    except InputError:
        if spec.total:
            raise
        return (), None
    roles = recognise(panel, spec.existing_total)
    totals = tuple(panel.series[row].name for row in sorted(roles.totals))
    if not spec.total:
        notes += _early_ends(panel)
        return totals, None
    hierarchy = build_hierarchy(panel, roles, spec.by, costs, settled=bool(spec.existing_total))
    if apart:
        left_out = f"The total leaves out what has no {panel.timeline.frequency.name} values here: {quoted(apart)}."
        hierarchy = replace(hierarchy, notes=(left_out, *hierarchy.notes))
    return totals, hierarchy


def _early_ends(panel: Panel) -> list[str]:
    ends = np.isnan(panel.values)[:, ::-1].argmin(axis=1)
    early = [one.name for one, behind in zip(panel.series, ends, strict=True) if behind > np.median(ends)]
    stop = (
        "stops before the others, so its forecast is"
        if len(early) == 1
        else "stop before the others, so their forecasts are"
    )
    note = f"{quoted(early)} {stop} of earlier periods."
    return [note] if early else []


def _forecasts(
    dataset: Dataset,
    series: Sequence[Series],
    spec: PortfolioSpec,
    hierarchy: Hierarchy | None,
    schedule: Schedule | None,
) -> list[Task]:
    nodes = hierarchy.nodes if hierarchy else ()
    places, kept = {node.source: place for place, node in enumerate(nodes)}, spec.kept
    tasks = []
    for one in series:
        main = _task(dataset, one, spec.analysis(one.name, spec.method, kept.get(one.name)))
        node = places.get(one.name)
        tasks.append(
            replace(
                main, method=spec.method, kept=one.name in kept, node=node, schedule=None if node is None else schedule
            )
        )
        tasks += [_task(dataset, one, spec.analysis(one.name, method)) for method in spec.methods[1:]]
    for place, sum_node in enumerate(nodes):
        if hierarchy and sum_node.source is None:
            shaped = spec.analysis(sum_node.name, spec.method).changed(start=None, end=None, roll_up=None, gaps="keep")
            task = _task(dataset, hierarchy.series_of(sum_node), shaped)
            tasks.append(replace(task, kind="sum", node=place, schedule=schedule))
    return tasks


def _task(dataset: Dataset, series: Series, spec: AnalysisSpec) -> Task:
    """It carries only the series that it needs, so that a worker's memory does not grow with the portfolio."""
    needed = {series.name: series}
    for name in spec.driver:
        with suppress(InputError):  # the task then fails with the same reason
            driver = find_driver(dataset, name)[0]
            needed.setdefault(driver.name, driver)
    return Task("series", Dataset(dataset.name, tuple(needed.values())), spec, spec.method)
