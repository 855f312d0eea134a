"""What became of each candidate, and the figure that decided it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

Stage = Literal["unusable", "feedback", "correlation", "stepwise", "model", "correction", "selected"]

OUTCOMES: dict[Stage, str] = {
    "unusable": "Not tested",
    "feedback": "Feedback",
    "correlation": "Not correlated",
    "stepwise": "Adds nothing",
    "model": "Failed in the model",
    "correction": "Could be chance",
    "selected": "Selected",
}
"""In the order of the search."""

_NAMED_IN_NOTES = 8
_PASSED: dict[Stage, str] = {
    "unusable": "Can be tested",
    "feedback": "No feedback",
    "correlation": "Correlated",
    "stepwise": "Kept by stepwise regression",
    "model": "Hold up with ARIMA errors",
    "correction": "Unlikely to be chance",
}


@dataclass(frozen=True)
class Fate:
    """`stage` is where it left the search. Without a `lag`, the series left at all its lags at once.

    `measure` names the deciding `figure`: "p", "vif" or "coefficient".
    """

    name: str
    lag: int | None
    stage: Stage
    reason: str
    measure: str | None = None
    figure: float | None = None
    correlation: float | None = None


@dataclass(frozen=True)
class Level:
    """How many candidates, each a series at one lag, were `left` after a stage."""

    title: str
    left: int


def levels(fates: Sequence[Fate], lags: int, *, corrected: bool) -> list[Level]:
    lost = dict.fromkeys(OUTCOMES, 0)
    for fate in fates:
        lost[fate.stage] += lags if fate.lag is None else 1
    result = [Level("Candidates", sum(lost.values()))]
    for stage, title in _PASSED.items():
        if corrected or stage != "correction":
            result.append(Level(title, result[-1].left - lost[stage]))
    return result


def best_of_each(fates: Sequence[Fate]) -> list[Fate]:
    """Of fates in their order: every selected one, and for each other series the lag that got furthest."""
    first = {fate.name: fate for fate in reversed(fates)}
    return [fate for fate in fates if fate.stage == "selected" or fate is first[fate.name]]


def untested_notes(fates: Sequence[Fate]) -> list[str]:
    untested = [fate for fate in fates if fate.stage == "unusable"]
    notes = [f"“{fate.name}” was not tested. {fate.reason}" for fate in untested[:_NAMED_IN_NOTES]]
    if more := len(untested) - len(notes):
        notes.append(f"{more:,} more series could not be tested. The list of candidates says why.")
    return notes


def furthest_first(fates: Sequence[Fate]) -> tuple[Fate, ...]:
    stages = list(OUTCOMES)
    return tuple(sorted(fates, key=lambda fate: (-stages.index(fate.stage), -abs(fate.correlation or 0))))
