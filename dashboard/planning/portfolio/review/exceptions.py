"""Which series need a person: the large ones that forecast badly, and other exceptions."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from dashboard.modelling.quality.diagnostics.verdicts import Verdict
from dashboard.modelling.words import counted, listed, percent
from dashboard.planning.portfolio.review.scores import Score
from dashboard.planning.portfolio.series_choice import find_key, grouping_keys
from dashboard.planning.portfolio.spec import NONE, ReviewSettings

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
class Review:
    """Each list has the most pressing first."""

    group: str | None
    key: list[KeySeries]
    poor: list[Score]
    far: list[Score]
    failed: list[Score]
    summary: str

    @property
    def count(self) -> int:
        return len(self.key) + len(self.poor) + len(self.far) + len(self.failed)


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
    return Review(key, found, poor, far, failed, _summary(scores, settings, found, poor, far, failed))


def _summary(
    scores: Sequence[Score],
    settings: ReviewSettings,
    key: Sequence[KeySeries],
    poor: Sequence[Score],
    far: Sequence[Score],
    failed: Sequence[Score],
) -> str:
    if key:
        verb, whole = "is" if len(key) == 1 else "are", "the whole" if key[0].group == EVERYTHING else "its group"
        opening = (
            f"{len(key):,} of {len(scores):,} series {verb} both large and hard to forecast. Start with "
            f"“{key[0].name}”, which missed by {percent(key[0].error)} and is {percent(key[0].share)} of {whole}."
        )
    elif all(one.error is None for one in scores):
        opening = "Key series are found by their holdout errors, and these series have none."
    else:
        opening = f"No large series missed its holdout by more than {settings.key_error:g}%."
    others = [
        poor and counted(len(poor), "Poor verdict"),
        far and f"{counted(len(far), 'forecast')} far from last year",
        failed and f"{len(failed):,} series that failed",
    ]
    advice = "Also look" if key else "Look"
    return f"{opening} {advice} at {listed(list(filter(None, others)))}." if any(others) else opening
