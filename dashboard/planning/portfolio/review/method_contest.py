"""Method against method, on the series that every method has a holdout score for."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from dashboard.modelling.methods.catalogue import METHODS
from dashboard.modelling.words import number, percent
from dashboard.planning.portfolio.review.exceptions import EVERYTHING, group_key, grouped
from dashboard.planning.portfolio.review.scores import Score
from dashboard.planning.portfolio.spec import ReviewSettings

Entry = dict[str, Score]
"""One series' scores by method."""


@dataclass(frozen=True)
class Standing:
    """`wins` is the share of series on which its holdout error is the smallest; a tie is split."""

    group: str
    method: str
    series: int
    mean_mape: float | None
    median_mape: float | None
    mean_mase: float | None
    median_mase: float | None
    wins: float


@dataclass(frozen=True)
class Agreement:
    """The shares of the method's holdout forecasts that lie inside the other's band, and of bands that overlap."""

    group: str
    method: str
    other: str
    inside: float
    overlap: float


@dataclass(frozen=True)
class Contest:
    """The whole comes before the groups. `with_extremes` is the whole before any series was left out."""

    group: str | None
    standings: list[Standing]
    agreements: list[Agreement]
    entries: list[Entry]
    extremes: list[Entry]
    with_extremes: list[Standing]
    summary: str


def contest(scores: Sequence[Score], methods: Sequence[str], settings: ReviewSettings) -> Contest:
    by_name: defaultdict[str, Entry] = defaultdict(dict)
    for one in scores:
        by_name[one.name][one.method] = one
    complete = [
        entry for entry in by_name.values() if sum(one.mae is not None for one in entry.values()) == len(methods)
    ]
    if not complete:
        return Contest(None, [], [], [], [], [], "No series has a holdout score under every method, so none compare.")
    worst_first = sorted(complete, key=lambda entry: -max(one.error or 0 for one in entry.values()))
    cut = min(settings.leave_out, len(complete) - 1)
    extremes, left_out = worst_first[:cut], {entry[methods[0]].name for entry in worst_first[:cut]}
    firsts = [entry[methods[0]] for entry in complete if entry[methods[0]].name not in left_out]
    key = group_key([one.keys for one in scores if one.method == methods[0]], settings.group)
    entries = [by_name[one.name] for one in firsts]
    groups = [(name, [by_name[one.name] for one in members]) for name, members in grouped(firsts, key).items() if key]
    groups.insert(0, (EVERYTHING, entries))
    standings = [one for name, members in groups for one in _standings(name, members, methods)]
    agreements = [_agreement(name, members, *pair) for name, members in groups for pair in permutations(methods, 2)]
    before = _standings(EVERYTHING, complete, methods) if cut else []
    summary = _summary(standings[: len(methods)], before, len(by_name) - len(complete))
    return Contest(key, standings, agreements, entries, extremes, before, summary)


def _standings(group: str, entries: Sequence[Entry], methods: Sequence[str]) -> list[Standing]:
    def table(measure: str) -> np.ndarray:
        """A series without this measure under one method is left out for all."""
        values = np.array([[getattr(entry[method], measure) for method in methods] for entry in entries], float)
        return values[~np.isnan(values).any(axis=1)]

    mape, mase = table("mape"), table("mase")
    # Where every actual value is zero there is no percentage, under any method.
    errors = np.array(
        [[entry[m].mae if entry[m].error is None else entry[m].error for m in methods] for entry in entries], float
    )
    best = errors <= errors.min(axis=1, keepdims=True) * (1 + 1e-9)
    wins = (best / best.sum(axis=1, keepdims=True)).mean(axis=0)
    return [
        Standing(group, method, len(entries), *_centres(mape[:, place]), *_centres(mase[:, place]), float(wins[place]))
        for place, method in enumerate(methods)
    ]


def _centres(values: np.ndarray) -> tuple[float | None, float | None]:
    return (float(values.mean()), float(np.median(values))) if len(values) else (None, None)


def _agreement(group: str, entries: Sequence[Entry], method: str, other: str) -> Agreement:
    (value, lower, upper), (_, low, high) = (np.hstack([one[name].band for one in entries]) for name in (method, other))
    inside, overlap = (low <= value) & (value <= high), (lower <= high) & (low <= upper)
    return Agreement(group, method, other, float(inside.mean()), float(overlap.mean()))


def _leader(standings: Sequence[Standing]) -> Standing:
    return min(standings, key=lambda one: (one.mean_mase or 0, -one.wins))


def _summary(standings: Sequence[Standing], before: Sequence[Standing], unscored: int) -> str:
    leader, winner = _leader(standings), max(standings, key=lambda one: one.wins)
    title, wins = METHODS[leader.method].title, f"wins {percent(100 * winner.wins, 0)} of the {winner.series:,} series"
    text = f"{title} has the lowest average error (mean MASE {number(leader.mean_mase, 2)})"
    text += f" and {wins}." if leader.wins == winner.wins else f", but {METHODS[winner.method].title} {wins}."
    if before and (was := _leader(before).method) != leader.method:
        text += f" With the extremes in, {METHODS[was].title} leads: a few series decide this."
    elif before:
        text += " It also leads with the extremes in."
    if (leader.mean_mape or 0) > 2 * (leader.median_mape or np.inf):
        text += " The mean MAPE is over twice the median, so see what changes without the extreme series."
    return text + (f" {unscored:,} series without a score under every method had no part in this." if unscored else "")
