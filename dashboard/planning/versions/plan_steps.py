"""The steps from one run of a plan to the next: a task for each row, reconciled with the earlier run's weights."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from dashboard.data.series import Dataset, Series
from dashboard.modelling.arrays import Floats
from dashboard.planning.periods.calendar import offset_on
from dashboard.planning.portfolio.plan.basis import Basis
from dashboard.planning.portfolio.run.preparation import Portfolio
from dashboard.planning.portfolio.run.tasks import Task
from dashboard.planning.portfolio.totals import reconciliation
from dashboard.planning.portfolio.totals.base_forecasts import ERRORS_KEPT, base_of
from dashboard.planning.portfolio.totals.hierarchy import Hierarchy, Node
from dashboard.planning.related.knowledge import NOTHING_KNOWN
from dashboard.planning.versions.steps import NEWS, Stage, Steps, earlier_fit, moves_of, stages_between


@dataclass(frozen=True, eq=False)
class PlanSteps:
    """`issued` is what the `old` run's plan started from, and `renamed` has the new names of its series."""

    old: Portfolio
    new: Portfolio
    issued: Basis
    renamed: Mapping[str, str]

    @property
    def possible(self) -> bool:
        """Both have totals on one calendar, and today's release makes the same parts of the old run's data."""
        old, new = self.old.hierarchy, self.new.hierarchy
        parts = {one.name for one in self.issued.parts if not one.is_unborn}
        alike = old and new and old.panel.timeline.calendar == new.panel.timeline.calendar
        return bool(alike and {node.name for node in self._tree.parts} == parts)

    @property
    def _tree(self) -> Hierarchy:
        assert self.old.hierarchy is not None
        return self.old.hierarchy

    @property
    def _length(self) -> int:
        return self.issued.values.shape[1] - self.issued.known

    @cached_property
    def tasks(self) -> list[Task]:
        """Under bottom-up the sums have no say, and need none."""
        nodes, sums, tasks = self._tree.nodes, len(self._tree.sums), []
        for task in self.old.tasks:
            if task.node is None or nodes[task.node].ended or (task.node < sums and self.issued.way != "mint"):
                continue
            spec = task.spec.changed(point="mean")
            if task.kind == "sum":
                stages = self._of_a_sum(task, nodes[task.node])
            else:
                later = self.new.spec.analysis(task.series.name, self.new.spec.method)
                stages = stages_between((task.data, spec), (self.new.dataset, later), self.renamed)
            tasks.append(replace(task, kind="steps", stages=tuple(stages), reach=self._length))
        return tasks

    def steps(self, workings: Sequence[Any]) -> Steps:
        """`workings` go with the tasks. Reconciling is linear, so it is done to the moves themselves."""
        tree = self._tree
        moves = np.zeros((len(NEWS), self._length, len(tree.nodes)))
        errors, deviations = np.full((ERRORS_KEPT, len(tree.nodes)), np.nan), np.zeros(len(tree.nodes))
        for task, working in zip(self.tasks, workings, strict=True):
            if working and task.node is not None:
                cost = tree.nodes[task.node].cost
                moves[:, :, task.node] = cost * np.array(working["moves"])
                deviations[task.node] = cost * working["spread"]
                errors[ERRORS_KEPT - len(working["errors"]) :, task.node] = cost * np.array(working["errors"], float)
        if self.issued.way == "mint":
            summary = reconciliation.summarise_errors(errors, deviations)
            silent = tree.in_flux(tree.panel.values.shape[1], summary.rmse)
            reconciler = reconciliation.mint(tree.summing(), summary, silent)
            moves = np.array([reconciler(one) for one in moves])
        names = [self.renamed.get(node.name, node.name) for node in tree.parts]
        window = self.issued.timeline.shifted(self.issued.known)
        return Steps(names, window, moves[:, :, len(tree.sums) :].transpose(0, 2, 1))

    def _of_a_sum(self, task: Task, node: Node) -> list[Stage]:
        """Its parts are the earlier ones, so that a series which is added or dropped is no news to it."""
        revised, later = (one[list(node.parts)].sum(axis=0) for one in self._news)
        history, drivers = node.values + revised, task.data.series[1:]

        def stage(values: Floats) -> Stage:
            series = Series(node.name, values, self._tree.panel.timeline, context=NOTHING_KNOWN).window(0, len(values))
            return Dataset("", (series, *drivers)), task.spec.changed(point="mean", holdout=0)

        stages = [stage(history), stage(np.r_[history, later])]
        if drivers:
            fresh = stages_between(stages[-1], (self.new.dataset, self.new.spec.analysis("", task.method)), {})[-1]
            stages.append(
                (replace(fresh[0], series=(stages[-1][0].series[0], *fresh[0].series[1:])), fresh[1].changed(end=None))
            )
        return stages

    @cached_property
    def _news(self) -> tuple[Floats, Floats]:
        """For each earlier part: its revisions, and its values since. Where it has none, its forecast stands in."""
        tree, newer = self._tree, self.new.hierarchy
        assert newer is not None
        end, start = tree.panel.values.shape[1], offset_on(tree.panel.timeline, newer.panel.timeline)
        stop = start + newer.panel.values.shape[1]
        rows, first = {one.name: row for row, one in enumerate(newer.panel.series)}, max(start, 0)
        values = np.full((len(tree.parts), max(stop, end)), np.nan)
        expected = np.zeros((len(tree.parts), max(stop - end, 0)))
        ahead = self.issued.known + np.minimum(np.arange(expected.shape[1]), self._length - 1)
        for row, node in enumerate(tree.parts):
            expected[row] = self.issued.values[self.issued.by_name[node.name].parts.start, ahead]
            if (found := rows.get(self.renamed.get(node.name, node.name))) is not None and stop > first:
                values[row, first:stop] = node.cost * newer.panel.values[found, first - start :]
        revised = np.nan_to_num(values[:, :end] - [node.values for node in tree.parts])
        return revised, np.where(np.isnan(values[:, end:]), expected, values[:, end:])


def step_working(task: Task) -> dict[str, Any]:
    """With what reconciling needs of the earlier fit."""
    assert task.schedule is not None
    selection, fit = earlier_fit(task.data, task.spec)
    window = task.schedule.calendar.shifted(task.schedule.future[0])
    behind = offset_on(selection.series.timeline, window) - len(selection.series)
    base = base_of(fit, behind, 1, task.spec.changed(bands="model", level=68.27))
    return {
        "moves": moves_of(selection, fit, task.stages, window, task.reach).tolist(),
        "errors": base["errors"] if base else [],
        "spread": (base["upper"][0] - base["lower"][0]) / 2 if base else 0.0,
    }
