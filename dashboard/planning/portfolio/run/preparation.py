"""A portfolio before any forecast: its series, their hierarchy and its tasks. The same inputs give the same tasks."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from dashboard.data.frequency import FREQUENCIES, Frequency
from dashboard.data.reading import quoted
from dashboard.data.series import Dataset, Series, match_name
from dashboard.errors import InputError
from dashboard.planning.dataset.keys import grouping_keys
from dashboard.planning.dataset.lookup import find_driver
from dashboard.planning.dataset.panel import Panel, make_panel
from dashboard.planning.dataset.recognition import recognise
from dashboard.planning.dataset.shaping import SHAPING
from dashboard.planning.portfolio.plan.settings import launches_in, readings_of
from dashboard.planning.portfolio.review.exceptions import group_key
from dashboard.planning.portfolio.run.common_model import Candidate, candidates
from dashboard.planning.portfolio.run.endings import (
    Ending,
    ending_notes,
    endings_of,
    likely_successions,
    require_relations,
)
from dashboard.planning.portfolio.run.tasks import Task, common_tasks, forecast_tasks
from dashboard.planning.portfolio.series_choice import chosen_series, unit_costs
from dashboard.planning.portfolio.spec import PortfolioSpec
from dashboard.planning.portfolio.totals.base_forecasts import Schedule, make_schedule
from dashboard.planning.portfolio.totals.hierarchy import Hierarchy, build_hierarchy
from dashboard.planning.related.pairs import Pair
from dashboard.planning.selection import select
from dashboard.planning.spec import AnalysisSpec

# The page plans again at each change of a setting, and few settings change these.
_panel, _roles = lru_cache(maxsize=2)(make_panel), lru_cache(maxsize=2)(recognise)


@dataclass(frozen=True, eq=False)
class Portfolio:
    """`totals` name the series that are sums of others, whether or not a total was asked for."""

    dataset: Dataset
    spec: PortfolioSpec
    series: tuple[Series, ...]
    costs: dict[str, float]
    totals: tuple[str, ...]
    hierarchy: Hierarchy | None
    schedule: Schedule | None
    candidates: tuple[Candidate, ...]
    notes: tuple[str, ...]
    endings: list[Ending]
    successions: list[Pair]

    @cached_property
    def tasks(self) -> tuple[Task, ...]:
        forecasts = forecast_tasks(self.dataset, self.series, self.spec, self.hierarchy, self.schedule)
        return (
            *forecasts,
            *common_tasks(self.dataset, self.series if self.candidates else (), self.spec, self.candidates),
        )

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
    require_relations(dataset, spec)
    endings, successions = endings_of(dataset, series, spec), likely_successions(dataset, series, spec)
    totals, hierarchy = _structure(series, spec, costs, endings, notes)
    notes += ending_notes(endings, successions)
    if costs and (free := [one.name for one in series if one.name not in costs and one.name not in totals]):
        notes.append(f"There is no unit cost for {quoted(free)}, so it is taken as 1.")
    if absent := sorted(set(spec.kept) - {one.name for one in series}):
        notes.append(f"A model is kept for {quoted(absent)}, which is not among these series.")
    if spec.adjust and spec.total:
        notes.append("The totals are of the statistical forecasts. The plan has the adjustments added up.")
    if (spec.change or spec.lock or spec.launch) and not hierarchy:
        raise InputError("Only a run with totals has a plan to adjust or lock. Ask for totals too.")
    names = dict.fromkeys(node.name for node in hierarchy.nodes) if hierarchy else {}
    names |= dict.fromkeys(one.name for text in spec.launch for one in launches_in(text))
    for asked in (*([name] for name in spec.lock), *([name for name, _ in readings_of(one)] for one in spec.change)):
        if not any(name in names for name in asked):
            match_name(asked[0], list(names))  # refused before the work
    schedule = make_schedule(hierarchy, spec) if hierarchy else None
    models = tuple(candidates(spec.period or commonest_frequency(series, spec).period)) if spec.common else ()
    said = (*notes, *dataset.notes)
    return Portfolio(
        dataset, spec, tuple(series), costs, totals, hierarchy, schedule, models, said, endings, successions
    )


def commonest_frequency(series: Sequence[Series], spec: PortfolioSpec) -> Frequency:
    if spec.roll_up:
        return FREQUENCIES[spec.roll_up]
    return Counter(one.timeline.frequency for one in series).most_common(1)[0][0]


def _require_any_usable(series: Sequence[Series], spec: PortfolioSpec) -> None:
    """Dates or a holdout that suit no series are one mistake, and not a failure of each."""
    refusals = []
    for one in series:
        try:
            select(
                Dataset("", (one,)),
                spec.analysis(one.name, spec.method).without_drivers().changed(like=(), replaces=()),
            )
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
    series: Sequence[Series], spec: PortfolioSpec, costs: dict[str, float], endings: Sequence[Ending], notes: list[str]
) -> tuple[tuple[str, ...], Hierarchy | None]:
    try:
        panel, apart = _panel(tuple(series), AnalysisSpec().changed(**{name: getattr(spec, name) for name in SHAPING}))
    except InputError:
        if spec.total:
            raise
        return (), None
    roles = _roles(panel, spec.existing_total)
    totals = tuple(panel.series[row].name for row in sorted(roles.totals))
    if not spec.total:
        notes += _early_ends(panel)
        return totals, None
    said = {one.name: (one.ended, one.successor) for one in endings}
    hierarchy = build_hierarchy(panel, roles, spec.by, costs, said, settled=bool(spec.existing_total))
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
