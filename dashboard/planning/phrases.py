"""Turns of phrase that sentences on several topics share."""

from collections.abc import Callable, Sequence
from typing import Any

from dashboard.data.timeline import Timeline
from dashboard.modelling.words import listed

NAMED = 3


def from_to(timeline: Timeline, positions: Sequence[int]) -> str:
    """Mar 2024 to May 2024, or a single period."""
    return " to ".join(timeline.labels(sorted({positions[0], positions[-1]})))


def first_few(items: Sequence[Any], name: Callable[[Any], str] = str) -> str:
    """A, B, C and 4 more. There can be thousands, so only those shown are named."""
    names = [name(item) for item in items[:NAMED]]
    return listed([*names, f"{len(items) - NAMED:,} more"] if len(items) > NAMED else names)


def plus(value: float) -> str:
    """The sign to write before a change. A negative number has its own."""
    return "+" if value > 0 else ""
