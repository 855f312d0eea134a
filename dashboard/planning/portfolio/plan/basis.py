"""What a plan starts from: every part's actuals and reconciled forecasts, read from a finished run."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from dashboard.data.series import match_name
from dashboard.data.timeline import Timeline
from dashboard.modelling.arrays import Flags, Floats
from dashboard.planning.portfolio.plan.settings import Launch


@dataclass(frozen=True)
class Line:
    """`parts` are rows of the basis' values: its own, or those of all that it adds up.

    `band` has, for each period ahead, how far the band reaches below the forecast, how far above, and the psi weight.
    A new item's `launch` guides it for a while after it has `sold` in its first periods.
    """

    name: str
    depth: int
    parts: range
    is_sum: bool
    cost: float
    ended: bool
    launch: Launch | None = None
    band: Floats | None = field(default=None, compare=False)
    sold: int = 0

    @property
    def is_unborn(self) -> bool:
        """A new item that is in the plan alone, and not in the data."""
        return self.launch is not None and not self.sold


@dataclass(frozen=True, eq=False)
class Basis:
    """`values` has a row for each part. Its first `known` columns are actuals, and `timeline` dates the columns.

    `published` is the file's own total of those actuals. Those that were missing are `estimated`.
    `outliers` are how far out of line the actuals were that the forecasts set aside. The horizon ends at `reach`.
    """

    lines: tuple[Line, ...]
    values: Floats
    known: int
    timeline: Timeline
    way: str
    published: Floats
    estimated: Flags
    outliers: Floats
    reach: int

    @cached_property
    def by_name(self) -> dict[str, Line]:
        return {line.name: line for line in self.lines}

    def line(self, name: str) -> Line:
        return self.by_name.get(name) or self.by_name[match_name(name, list(self.by_name))]

    @cached_property
    def costed(self) -> bool:
        return any(line.cost != 1 for line in self.lines)

    @cached_property
    def parts(self) -> list[Line]:
        return [line for line in self.lines if not line.is_sum]


def basis_of(tree: Mapping[str, Any], way: str | None) -> Basis:
    """`tree` is the record of a hierarchy. Forecasts made directly do not add up, so MinT stands in for them."""
    way = next(one for one in (way, tree["winner"], "mint") if one in ("bottom-up", "mint"))
    lines, parts = [], list[Mapping[str, Any]]()
    for node, band in zip(tree["nodes"], _bands(tree["nodes"], way), strict=True):
        rows = range(len(parts), len(parts) + max(node["parts"], 1))
        lines.append(
            Line(node["name"], node["depth"], rows, bool(node["parts"]), node["cost"], node["ended"], band=band)
        )
        if not node["parts"]:
            parts.append(node)
    actual = np.array([[*node.get("earlier", ()), *node["recent"]] for node in parts], float)
    ahead = np.array([[*node[way]["value"], *node[way].get("beyond", ())] for node in parts], float)
    known, ended = actual.shape[1], np.array([node["ended"] for node in parts])
    # A part adds nothing before it starts or after it ends. Any other gap is bridged, up to its forecast.
    gone = ended[:, None] & np.logical_and.accumulate(np.nan_to_num(actual[:, ::-1]) == 0, axis=1)[:, ::-1]
    whole = np.hstack([np.where(gone, np.nan, actual), np.where(ended[:, None], np.nan, ahead)])
    gapped = np.count_nonzero(np.diff(np.isnan(whole), prepend=True, append=True), axis=1) > 2
    timeline = Timeline.from_json(tree["timeline"]).shifted(len(tree["actual"]) - known)
    whole[gapped] = _bridged(whole[gapped], timeline.frequency.period) if gapped.any() else 0
    filled = whole[:, :known]
    estimated = np.isnan(actual) & ~np.isnan(filled)
    published = np.array(tree["actual"][-known:], float)
    outliers = np.zeros(actual.shape)
    for row, node in enumerate(parts):
        for at, size in (one for one in node.get("outliers", ()) if one[0] >= -known):
            outliers[row, at] = size
    values, reach = np.nan_to_num(np.hstack([filled, ahead])), known + len(parts[0][way]["value"])
    return Basis(tuple(lines), values, known, timeline, way, published, estimated, outliers, reach)


def _bridged(rows: Floats, cycle: int) -> Floats:
    """A gap follows the cycle before it, where that is known and above zero. Otherwise it is a straight line."""
    table = pd.DataFrame(rows.T)
    straight, before = table.interpolate(limit_area="inside"), table.where(table > 0).shift(cycle)
    seasonal = before * (table / before).interpolate(limit_area="inside") if cycle > 1 else straight
    return np.asarray(table.fillna(seasonal).fillna(straight)).T


def _bands(nodes: Sequence[Mapping[str, Any]], way: str) -> Floats:
    """Where a stored run has less, the band goes on widening as a random walk's does."""

    def table(key: str, further: str) -> Floats:
        return np.nan_to_num(np.array([[*node[way][key], *node[way].get(further, ())] for node in nodes], float))

    values, widths = table("value", "beyond"), []
    steps = np.arange(values.shape[1])
    for side in ("lower", "upper"):
        limits = table(side, f"beyond_{side}")
        nearest = np.minimum(steps, limits.shape[1] - 1)
        widths.append(np.abs(limits - values[:, : limits.shape[1]])[:, nearest] * np.sqrt((steps + 1) / (nearest + 1)))
    memories = (node.get("memory") or [1.0] for node in nodes)
    return np.stack([*widths, [[*one, *one[-1:] * (len(steps) - len(one))][: len(steps)] for one in memories]], axis=1)


def added_up(parts: Floats, lines: Sequence[Line]) -> Floats:
    """From a row for each part to one for each of these lines."""
    sums = parts[[line.parts.start for line in lines]]
    for at, line in enumerate(lines):
        if line.is_sum:
            sums[at] = parts[line.parts.start : line.parts.stop].sum(axis=0)
    return sums


def children_of(depths: Sequence[int]) -> list[list[int]]:
    """For each row of a tree that is written out from the top, the rows directly below it."""
    children, above = [list[int]() for _ in depths], list[int]()
    for at, depth in enumerate(depths):
        above[depth:] = [at]
        if depth:
            children[above[-2]].append(at)
    return children
