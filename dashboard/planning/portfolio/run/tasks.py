"""The pieces of a portfolio's work, which can be done in any order, anywhere."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

from dashboard.data.series import Dataset, Series
from dashboard.errors import InputError
from dashboard.planning.dataset.lookup import find_driver, find_series
from dashboard.planning.driver_futures.paths import futures_of, named
from dashboard.planning.periods.calendar import offset_on
from dashboard.planning.portfolio.run.common_model import Candidate
from dashboard.planning.portfolio.spec import PortfolioSpec
from dashboard.planning.portfolio.totals.base_forecasts import Schedule
from dashboard.planning.portfolio.totals.hierarchy import Hierarchy
from dashboard.planning.related.knowledge import NOTHING_KNOWN, Knowledge
from dashboard.planning.related.pairs import linked, pair_text, pairs_in
from dashboard.planning.selection import select
from dashboard.planning.settings.driver_notation import parse_sign
from dashboard.planning.spec import AnalysisSpec


class Whole(NamedTuple):
    """`listed` are the series of the run. Its results name no others."""

    dataset: Dataset
    spec: AnalysisSpec
    listed: Collection[str]


@dataclass(frozen=True, eq=False)
class Task:
    """Forecast a series or a sum, or try the common `candidates` on a series. `data` has it first, then its drivers.

    With a `schedule` it is also the `node` at that place in the hierarchy. Until it is `packed`, it has the `whole`
    data set to learn from, with the specification by which that is read. An update has it follow newer data through
    `stages`, as far as `reach` periods ahead.
    """

    kind: Literal["series", "sum", "common", "steps"]
    data: Dataset
    spec: AnalysisSpec
    method: str
    kept: bool = False
    node: int | None = None
    schedule: Schedule | None = None
    candidates: tuple[Candidate, ...] = ()
    backtests: int = 0
    first_origin: str | None = None
    whole: Whole | None = None
    stages: tuple[tuple[Dataset, AnalysisSpec], ...] = ()
    reach: int = 0

    @property
    def series(self) -> Series:
        return self.data.series[0]

    @property
    def effort(self) -> int:
        """Roughly, in automatic fits."""
        if self.kind == "steps":
            return 1
        return len({origin for origin, _ in self.schedule.windows}) if self.schedule else max(3 * self.backtests, 1)

    def packed(self) -> "Task":
        """With what the other series teach in place of those series. It is done as each task is sent."""
        if self.whole is None:
            return self
        context = NOTHING_KNOWN
        with suppress(InputError):  # the task then fails with the same reason
            context = self._context(self.whole)
        series = (replace(self.series, context=context), *self.data.series[1:])
        return replace(self, data=replace(self.data, series=series), whole=None)

    def _context(self, whole: Whole) -> dict[str, Any]:
        alone = Dataset("", (replace(self.series, context=NOTHING_KNOWN), *self.data.series[1:]))
        selection = select(alone, self.spec.without_drivers().changed(borrow="none"))
        series, length = replace(selection.series, context=self.series.context), len(selection.series)
        stops = {length, length - selection.holdout}
        if self.schedule and self.kind != "steps":
            start = offset_on(self.schedule.calendar, series.timeline)
            stops |= {min(origin - start, length) for origin, _ in self.schedule.windows if origin > start}
        knowledge = Knowledge(whole.dataset, series, whole.spec)
        histories = map(selection.own_before, sorted(stops) if knowledge.borrows else ())
        return knowledge.packed(histories, nameless=any(one not in whole.listed for one in knowledge.like))


def forecast_tasks(
    dataset: Dataset,
    series: Sequence[Series],
    spec: PortfolioSpec,
    hierarchy: Hierarchy | None,
    schedule: Schedule | None,
) -> list[Task]:
    nodes = hierarchy.nodes if hierarchy else ()
    places, kept = {node.source: place for place, node in enumerate(nodes)}, spec.kept
    tasks, listed = [], {one.name for one in series}

    def task_of(one: Series, model: AnalysisSpec) -> Task:
        return replace(_task(dataset, one, model), whole=Whole(dataset, model, listed))

    for one in series:
        model = spec.analysis(one.name, spec.method, kept.get(one.name))
        main = task_of(one, _without_leftovers(model, dataset) if one.name in kept else model)
        node = places.get(one.name)
        its_schedule = None if node is None else schedule
        tasks.append(replace(main, method=spec.method, kept=one.name in kept, node=node, schedule=its_schedule))
        tasks += [task_of(one, spec.analysis(one.name, method)) for method in spec.methods[1:]]
    for place, sum_node in enumerate(nodes):
        if hierarchy and sum_node.source is None:
            model = spec.analysis(sum_node.name, spec.method).changed(like=(), replaces=(), discontinued=False)
            shaped = model.changed(start=None, end=None, roll_up=None, gaps="keep")
            task, whole = _task(dataset, hierarchy.series_of(sum_node), shaped), Whole(dataset, model, listed)
            tasks.append(replace(task, kind="sum", node=place, schedule=schedule, whole=whole))
    return tasks


def common_tasks(
    dataset: Dataset, series: Sequence[Series], spec: PortfolioSpec, models: tuple[Candidate, ...]
) -> list[Task]:
    plain = (_task(dataset, one, spec.analysis(one.name, spec.method).without_drivers()) for one in series)
    return [
        replace(task, kind="common", candidates=models, backtests=spec.backtests, first_origin=spec.first_origin)
        for task in plain
    ]


def _without_leftovers(spec: AnalysisSpec, dataset: Dataset) -> AnalysisSpec:
    """A model kept from the workbench may still speak of a driver that it has lost, which its task will not carry."""
    try:
        names = [find_driver(dataset, text)[0].name for text in spec.driver]
        signs = tuple(text for text in spec.sign if named(parse_sign(text)[0], names, dataset) in names)
        return spec.changed(sign=signs, **futures_of(spec, names, names, dataset))
    except InputError:  # the task then fails with the same reason
        return spec


def _task(dataset: Dataset, series: Series, spec: AnalysisSpec) -> Task:
    """It carries only the series that it needs, so that a worker's memory does not grow with the portfolio."""
    needed = {series.name: series}
    for name in spec.driver:
        with suppress(InputError):  # the task then fails with the same reason
            driver = find_driver(dataset, name)[0]
            needed.setdefault(driver.name, driver)
    pairs = linked(pairs_in(dataset, spec.replaces), series.name)
    needed |= {name: find_series(dataset, name) for pair in pairs for name in pair if name not in needed}
    if spec.like or spec.replaces:
        spec = spec.changed(like=(), replaces=tuple(pair_text(*pair) for pair in pairs))
    return Task("series", Dataset(dataset.name, tuple(needed.values())), spec, spec.method)
