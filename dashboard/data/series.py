"""A series on a regular calendar, and a data set of them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dashboard.data.reading import Reading
from dashboard.data.timeline import Timeline
from dashboard.errors import InputError


@dataclass(frozen=True, eq=False)
class Series:
    """One value for each period, NaN in a gap. The first and last values are never gaps.

    `keys` are the columns that identified it in a long table. `notes` are repairs to this series alone.
    A series with a `problem` is listed but cannot be forecast until the user settles it.
    One that travels without the rest of its data set has what it learnt from them as its `context`, in JSON's types.
    """

    name: str
    values: NDArray[np.float64]
    timeline: Timeline
    keys: dict[str, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    problem: str | None = None
    context: dict[str, Any] | None = None

    def __len__(self) -> int:
        return len(self.values)

    def window(self, start: int, stop: int) -> "Series":
        """Positions `start` up to `stop`, less any gaps at either end."""
        start = max(start, 0)
        known = start + np.flatnonzero(~np.isnan(self.values[start : max(stop, 0)]))
        first, last = (int(known[0]), int(known[-1])) if len(known) else (0, -1)
        return replace(self, values=self.values[first : last + 1], timeline=self.timeline.shifted(first))


@dataclass(frozen=True, eq=False)
class Dataset:
    """Series with distinct names, the notes on the file as a whole, and how the file was understood."""

    name: str
    series: tuple[Series, ...]
    notes: tuple[str, ...] = ()
    reading: Reading | None = None
    credit: str = ""


def match_name(wanted: str | None, names: Sequence[str]) -> str:
    """The one name that is `wanted`, or that contains it; with nothing wanted, the first."""
    if wanted is None:
        return names[0]
    if wanted in names:
        return wanted
    folded = wanted.strip().casefold()
    matches = [name for name in names if name.casefold() == folded]
    matches = matches or [name for name in names if folded in name.casefold()]
    if len(matches) == 1:
        return matches[0]
    if matches:
        raise InputError(f"“{wanted}” matches {len(matches):,} series: {_some(matches)}. Give more of the name.")
    nearest = get_close_matches(wanted, names[:2000], n=5) or names
    raise InputError(f"There is no series called “{wanted}”. Choose one of the data set's, such as {_some(nearest)}.")


def _some(names: Sequence[str]) -> str:
    return ", ".join(f"“{name}”" for name in names[:5]) + (", …" if len(names) > 5 else "")
