"""Items with no history at all, added to a plan from a like item, a launch date, a size and a ramp."""

from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from dashboard.errors import InputError
from dashboard.modelling.arrays import Floats
from dashboard.planning.portfolio.plan.basis import Basis, Line
from dashboard.planning.portfolio.plan.settings import Launch, launches_in

# On logs. Forecasts of new products miss by about 40% (Kahn, 2002), which a lognormal error of this size does.
_SPREAD = 0.55
_AT_SIZE = 2  # periods after its ramp, from which its own forecast takes over


def with_launches(basis: Basis, texts: tuple[str, ...]) -> tuple[Basis, list[str]]:
    """And a note on each that has since got figures of its own."""
    notes = []
    for text in texts:
        readings = launches_in(text)
        launch = next((one for one in readings if one.like in basis.by_name), readings[0])
        if (same := basis.by_name.get(launch.name)) and same.launch:
            raise InputError(f"“{launch.name}” is added twice. Remove one of them, or give it another name.")
        if same is None:
            like = basis.line(launch.like)
            basis = _inserted(basis, like, replace(launch, like=like.name), _from_its_launch(basis, like, launch))
        elif guided := _guided(basis, same, launch):
            basis = guided
            notes.append(f"“{launch.name}” still follows its launch, at a size that allows for its first figures.")
        else:
            notes.append(f"“{launch.name}” has figures of its own, so it is forecast from those and not as a new item.")
    return basis, notes


def launch_band(line: Line, values: Floats, level: float) -> tuple[Floats, Floats]:
    """Its size is the unknown, so one error holds for all its periods together."""
    factor = float(np.exp(ndtri(0.5 + level / 200) * _SPREAD / np.sqrt(1 + line.sold)))
    return values / factor, values * factor


def _from_its_launch(basis: Basis, like: Line, launch: Launch) -> Floats:
    timeline, length = basis.timeline, basis.values.shape[1]
    if not basis.known <= (first := timeline.locate(launch.date)) < length:
        reach = " to ".join(timeline.labels([basis.known, length - 1]))
        raise InputError(f"The launch of “{launch.name}” must lie in the periods that are forecast, {reach}.")
    return _path(basis, like, launch, first)


def _guided(basis: Basis, line: Line, launch: Launch) -> Basis | None:
    """While it ramps up, its own figures say little of its size. The planner's size counts as one more of them."""
    row, like = line.parts.start, basis.by_name.get(launch.like)
    actual = basis.values[row, : basis.known]
    first = int(np.argmax(actual > 0))
    sold = basis.known - first
    if like is None or like.ended or line.is_sum or line.ended or actual.sum() <= 0 or sold >= launch.ramp + _AT_SIZE:
        return None
    path, values = _path(basis, like, launch, first), basis.values.copy()
    if (expected := path[: basis.known].sum()) > 0:
        path *= (actual.sum() / expected) ** (sold / (sold + 1))
    values[row, basis.known :] = path[basis.known :]
    new = replace(line, launch=replace(launch, date=basis.timeline.iso([first])[0]), sold=sold)
    return replace(basis, lines=tuple(new if one is line else one for one in basis.lines), values=values)


def _path(basis: Basis, like: Line, launch: Launch, first: int) -> Floats:
    """The like item's forecast, brought to the size asked for over its first year, and ramped up from `first`."""
    timeline, length = basis.timeline, basis.values.shape[1]
    shape = basis.values[like.parts.start : like.parts.stop].sum(axis=0)
    year = max(round(365.25 / timeline.frequency.days), 1) if timeline.dated else length
    usual = float(shape[basis.known : basis.known + year].mean())
    if usual <= 0:
        raise InputError(f"“{like.name}” has no forecast above zero for “{launch.name}” to follow. Choose another.")
    scale = launch.size / 100 if launch.in_per_cent else launch.size * _cost(basis, like) / usual
    ramp = np.clip((np.arange(length) - first + 1) / launch.ramp, 0, 1)
    return scale * ramp * np.maximum(shape, 0)


def _cost(basis: Basis, like: Line) -> float:
    return float(np.mean([line.cost for line in basis.parts[like.parts.start : like.parts.stop]]))


def _inserted(basis: Basis, like: Line, launch: Launch, path: Floats) -> Basis:
    """Beside the like item, or as the last part of a like sum."""
    row, depth = like.parts.stop, like.depth + like.is_sum
    new = Line(launch.name, depth, range(row, row + 1), False, _cost(basis, like), False, launch)

    def moved(line: Line) -> Line:
        holds = line.is_sum and line.depth < depth and like.parts.start in line.parts
        start = line.parts.start + (line.parts.start >= row)
        return replace(line, parts=range(start, start + len(line.parts) + holds))

    place = sum(line.parts.start < row for line in basis.lines)
    lines = [*map(moved, basis.lines[:place]), new, *map(moved, basis.lines[place:])]
    values, estimated = np.insert(basis.values, row, path, axis=0), np.insert(basis.estimated, row, False, axis=0)
    outliers = np.insert(basis.outliers, row, 0, axis=0)
    return replace(basis, lines=tuple(lines), values=values, estimated=estimated, outliers=outliers)
