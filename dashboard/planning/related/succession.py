"""A successor's history, joined to those of the series that it replaces."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dashboard.data.reading import quoted
from dashboard.data.series import Dataset, Series
from dashboard.errors import InputError
from dashboard.planning.dataset.evidence import summed
from dashboard.planning.dataset.lookup import find_series
from dashboard.planning.dataset.panel import side_by_side
from dashboard.planning.phrases import from_to
from dashboard.planning.related.pairs import Pair


def joined(dataset: Dataset, series: Series, pairs: Sequence[Pair], chain: tuple[str, ...] = ()) -> Series:
    """Where both have values they are added. A series with several successors is shared out by their first values."""
    if series.name in chain:
        raise InputError(f"These series replace one another in a circle: {quoted(chain)}. Remove one of the pairs.")
    if not (olds := [old for new, old in pairs if new == series.name]):
        return series
    parts = [series]
    for name in olds:
        old = joined(dataset, find_series(dataset, name), pairs, (*chain, series.name))
        heirs = [find_series(dataset, new) for new, other in pairs if other == name]
        require_one_calendar([old, *heirs])
        parts.append(replace(old, values=old.values * _share(series.name, heirs)))
    panel = side_by_side(parts)
    start = panel.offset_of(series.timeline)
    whole = replace(series, values=summed(panel.values)[: start + len(series)], timeline=panel.timeline)
    both = np.flatnonzero(np.count_nonzero(np.nan_to_num(panel.values[:, : len(whole)]), axis=0) > 1).tolist()
    overlap = f" In {from_to(panel.timeline, both)} their figures are added together." if both else ""
    shared = any(old in olds and new != series.name for new, old in pairs)
    note = (
        f"The history includes {'its share of ' if shared else ''}that of {quoted(olds)}, which it replaces.{overlap}"
    )
    problem = next((one.problem for one in parts if one.problem), None)
    return replace(whole, notes=(*series.notes, note), problem=problem)


def require_one_calendar(series: Sequence[Series]) -> None:
    first, *others = series
    if other := next((one for one in others if one.timeline.calendar != first.timeline.calendar), None):
        raise InputError(
            f"“{first.name}” ({first.timeline.frequency.name}) and “{other.name}” ({other.timeline.frequency.name}) do "
            "not have the same periods, so neither can stand for the other."
        )


def _share(name: str, heirs: Sequence[Series]) -> float:
    """By the first few values, which no holdout reaches."""
    sizes = {one.name: float(np.abs(one.values[np.nan_to_num(one.values) != 0][:3]).sum()) for one in heirs}
    return sizes[name] / sum(sizes.values()) if sum(sizes.values()) else 1 / len(heirs)
