"""Which series need a person: those with concerns, the largest first; and other exceptions."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

from dashboard.modelling.quality.diagnostics.verdicts import Verdict
from dashboard.modelling.words import percent
from dashboard.planning.dataset.keys import NONE, find_key, grouping_keys
from dashboard.planning.portfolio.review.scores import Score
from dashboard.planning.portfolio.spec import ReviewSettings

EVERYTHING = "All series"


@dataclass(frozen=True)
class KeySeries:
    """`share` is of its group's weight, in per cent, and `times` is that against the group's average share."""

    name: str
    group: str
    error: float
    share: float
    times: float


@dataclass(frozen=True)
class Concerning:
    """`share` is of the whole portfolio's weight, in per cent."""

    name: str
    share: float
    text: str


@dataclass(frozen=True)
class Review:
    """Each list has the most pressing first."""

    group: str | None
    concerning: list[Concerning]
    key: list[KeySeries]
    poor: list[Score]
    far: list[Score]
    failed: list[Score]
    summary: str

    @property
    def count(self) -> int:
        return len(self.concerning) + len(self.failed)


def group_key(labels: Sequence[Mapping[str, str]], wanted: str | None) -> str | None:
    """By default the coarsest key that groups the series."""
    if wanted is None:
        return next(iter(grouping_keys(labels)), None)
    return None if wanted == NONE else find_key(wanted, list(dict.fromkeys(key for one in labels for key in one)))


def grouped(scores: Sequence[Score], key: str | None) -> dict[str, list[Score]]:
    groups = defaultdict(list)
    for one in scores:
        groups[(one.keys.get(key) or "(blank)") if key else EVERYTHING].append(one)
    return groups


def review(
    scores: Sequence[Score], settings: ReviewSettings, costs: Mapping[str, float], totals: Collection[str] = ()
) -> Review:
    """`scores` are of one method. The `totals` among them have no weight, which would count their parts twice."""
    key = group_key([one.keys for one in scores], settings.group) if scores else None
    found = []
    for group, members in grouped([one for one in scores if one.name not in totals], key).items():
        weights = {one.name: abs(one.size) * costs.get(one.name, 1) for one in members if one.size is not None}
        whole = sum(weights.values())
        for one in members:
            share = weights.get(one.name, 0) / whole if whole else 0
            heavy = share * len(weights) >= settings.key_weight * (1 - 1e-12)
            if heavy and one.error is not None and one.error > settings.key_error:
                found.append(KeySeries(one.name, group, one.error, 100 * share, share * len(weights)))
    found.sort(key=lambda one: -one.error * one.times)
    poor = sorted((one for one in scores if one.verdict == Verdict.POOR), key=lambda one: -(one.error or 0))
    far = sorted((one for one in scores if abs(one.change or 0) > settings.far), key=lambda one: -abs(one.change or 0))
    failed = [one for one in scores if one.failed]
    concerning = _concerning(scores, costs, totals)
    return Review(key, concerning, found, poor, far, failed, _summary(scores, concerning, failed))


def _stake(one: Score) -> float:
    """The larger of its latest and its coming level, so that a launch and an end both count."""
    return max(abs(fmean(values or [one.size or 0])) for values in (one.trend[-12:], one.outlook))


def _concerning(scores: Sequence[Score], costs: Mapping[str, float], totals: Collection[str]) -> list[Concerning]:
    """Weighed against the whole portfolio."""
    weights = {one.name: _stake(one) * costs.get(one.name, 1) for one in scores}
    whole = sum(weight for name, weight in weights.items() if name not in totals)
    found = [
        Concerning(one.name, 100 * weights[one.name] / whole if whole else 0, " ".join(text for _, text in one.worries))
        for one in scores
        if one.worries
    ]
    return sorted(found, key=lambda one: -one.share)


def _summary(scores: Sequence[Score], concerning: Sequence[Concerning], failed: Sequence[Score]) -> str:
    opening = "No forecast gives cause for concern."
    if concerning:
        first, verb = concerning[0], "has" if len(concerning) == 1 else "have"
        opening = (
            f"{len(concerning):,} of {len(scores):,} series {verb} a concern. Start with “{first.name}”, which is "
            f"{percent(first.share)} of the whole."
        )
    return f"{opening} {len(failed):,} could not be forecast." if failed else opening
