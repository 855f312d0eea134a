"""The Python side of the two components in assets/drivers.js."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from dashboard.modelling.words import decimals_for
from dashboard.planning.analysis import Analysis
from dashboard.planning.driver_futures.paths import DriverPath
from dashboard.planning.driver_futures.values import Course, Source, typed_values
from dashboard.planning.drivers.judging.effects import paths_in
from dashboard.planning.settings.driver_notation import LONGEST_TITLE
from dashboard.web.widgets.components import widget

_AMOUNTS = {"growth": "Growth, % a year", "shift": "Base plus an amount", "scale": "Base plus a percentage"}


def candidate_picker(names: Sequence[str], ticked: Sequence[bool], signs: Mapping[str, str], most: int) -> Any:
    return widget("Candidates", names=names, ticked=ticked, signs=list(signs.items()), most=most)


def future_editor(analysis: Analysis, title: str | None, kept: Sequence[str], taken: Sequence[str]) -> Any:
    """`title` is None for the base and empty for a new scenario. `kept` are the other scenarios' entries."""
    paths, timeline = paths_in(analysis), analysis.series.timeline
    positions = analysis.forecast.positions[: max(len(path.observed.future) for path in paths)]
    return widget(
        "Futures",
        title=title,
        kept=kept,
        taken=taken,
        longest_title=LONGEST_TITLE,
        periods=timeline.labels(positions),
        start=timeline.iso(analysis.forecast.positions[:1])[0],
        columns=[_column(path, title) for path in paths],
    )


def _column(path: DriverPath, title: str | None) -> dict[str, Any]:
    future, course = path.observed.future, path.course(title)
    plan = course.plan if title is None or title in path.scenarios else None
    typed = typed_values(path.observed, plan)
    places = decimals_for(float(np.abs(course.values[future]).max(initial=0.0)), 5)
    return {
        "name": path.name,
        "modes": list(_modes(path, title, plan.kind if plan else "").items()),
        "mode": plan.kind if plan else "",
        "amount": f"{plan.amount:.15g}" if plan and plan.kind in _AMOUNTS else "",
        "typed": [f"{typed[at]:.15g}" if at in typed else "" for at in future],
        "shown": [_short(course, at, places) for at in future],
    }


def _short(course: Course, at: int, places: int) -> str:
    value = course.values[at]
    return f"{value:.15g}" if course.sources[at] == Source.TYPED or places > 8 else f"{value:z.{places}f}"


def _modes(path: DriverPath, title: str | None, now: str) -> dict[str, str]:
    """The empty one is what happens when nothing is said."""
    in_file = np.isfinite(path.observed.values[path.observed.future])
    if title is not None:
        modes = {"": "Same as the base", "shift": _AMOUNTS["shift"], "scale": _AMOUNTS["scale"]}
    elif not in_file.any():
        modes = {"": "Automatic forecast"}
    else:
        modes = {"": "From the file" if in_file.all() else "From the file, then automatic"}
    if title is not None or in_file.any() or now == "auto":
        modes["auto"] = "Automatic forecast"
    growth = _AMOUNTS["growth"] if path.observed.timeline.dated else "Growth, % a period"
    modes |= {"growth": growth, "typed": "Typed or pasted values"}
    return modes if now in modes else modes | {now: _AMOUNTS[now]}
