"""The pieces of a portfolio's work, which can be done in any order, anywhere."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

from dashboard.data.series import Dataset, Series
from dashboard.errors import InputError
from dashboard.planning.driver_futures.paths import futures_of, named
from dashboard.planning.lookup import find_driver
from dashboard.planning.portfolio.run.common_model import Candidate
from dashboard.planning.portfolio.spec import PortfolioSpec
from dashboard.planning.portfolio.totals.base_forecasts import Schedule
from dashboard.planning.portfolio.totals.hierarchy import Hierarchy
from dashboard.planning.settings.driver_notation import parse_sign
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
    first_origin: str | None = None

    @property
    def series(self) -> Series:
        return self.data.series[0]

    @property
    def effort(self) -> int:
        """Roughly, in automatic fits."""
        return len({origin for origin, _ in self.schedule.windows}) if self.schedule else max(3 * self.backtests, 1)


def forecast_tasks(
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
        model = spec.analysis(one.name, spec.method, kept.get(one.name))
        main = _task(dataset, one, _without_leftovers(model, dataset) if one.name in kept else model)
        node = places.get(one.name)
        its_schedule = None if node is None else schedule
        tasks.append(replace(main, method=spec.method, kept=one.name in kept, node=node, schedule=its_schedule))
        tasks += [_task(dataset, one, spec.analysis(one.name, method)) for method in spec.methods[1:]]
    for place, sum_node in enumerate(nodes):
        if hierarchy and sum_node.source is None:
            shaped = spec.analysis(sum_node.name, spec.method).changed(start=None, end=None, roll_up=None, gaps="keep")
            task = _task(dataset, hierarchy.series_of(sum_node), shaped)
            tasks.append(replace(task, kind="sum", node=place, schedule=schedule))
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
    return Task("series", Dataset(dataset.name, tuple(needed.values())), spec, spec.method)
