"""What a plan starts from: every part's actuals and reconciled forecasts, read from a finished run."""

from collections.abc import Mapping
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
    """

    name: str
    depth: int
    parts: range
    is_sum: bool
    cost: float
    ended: bool
    launch: Launch | None = None
    band: list[list[float]] | None = field(default=None, compare=False)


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

    @property
    def costed(self) -> bool:
        return any(line.cost != 1 for line in self.lines)

    @cached_property
    def parts(self) -> list[Line]:
        return [line for line in self.lines if not line.is_sum]


def basis_of(tree: Mapping[str, Any], way: str | None) -> Basis:
    """`tree` is the record of a hierarchy. Forecasts made directly do not add up, so MinT stands in for them."""
    way = next(one for one in (way, tree["winner"], "mint") if one in ("bottom-up", "mint"))
    lines, parts = [], list[Mapping[str, Any]]()
    for node in tree["nodes"]:
        rows = range(len(parts), len(parts) + max(node["parts"], 1))
        band = _band(node[way], node.get("memory", []))
        lines.append(
            Line(node["name"], node["depth"], rows, bool(node["parts"]), node["cost"], node["ended"], band=band)
        )
        if not node["parts"]:
            parts.append(node)
    actual = np.array([[*node.get("earlier", ()), *node["recent"]] for node in parts], float)
    ahead = np.array([[*node[way]["value"], *node[way].get("beyond", ())] for node in parts], float)
    known, ended = actual.shape[1], np.array([node["ended"] for node in parts])
    # A part adds nothing before it starts or after it ends. Any other gap is bridged, up to its forecast.
    whole = np.hstack([actual, np.where(ended[:, None], np.nan, ahead)])
    filled = pd.DataFrame(whole.T).interpolate(limit_area="inside").to_numpy().T[:, :known]
    timeline = Timeline.from_json(tree["timeline"]).shifted(len(tree["actual"]) - known)
    estimated = np.isnan(actual) & ~np.isnan(filled)
    published = np.array(tree["actual"][-known:], float)
    outliers = np.zeros(actual.shape)
    for row, node in enumerate(parts):
        for at, size in (one for one in node.get("outliers", ()) if one[0] >= -known):
            outliers[row, at] = size
    values, reach = np.nan_to_num(np.hstack([filled, ahead])), known + len(parts[0][way]["value"])
    return Basis(tuple(lines), values, known, timeline, way, published, estimated, outliers, reach)


def _band(forecast: Mapping[str, Any], memory: list[float]) -> list[list[float]]:
    """Where a stored run has less, the band goes on widening as a random walk's does."""
    values = [*forecast["value"], *forecast.get("beyond", ())]
    widths = []
    for side in ("lower", "upper"):
        limits = [*forecast[side], *forecast.get(f"beyond_{side}", ())]
        own = [abs((limit or 0) - (value or 0)) for value, limit in zip(values, limits, strict=False)]
        widths.append(own + [own[-1] * ((step + 1) / len(own)) ** 0.5 for step in range(len(own), len(values))])
    return [*widths, [*memory, *(memory[-1:] or [1.0]) * len(values)][: len(values)]]
