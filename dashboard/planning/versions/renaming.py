"""Which of the series that a newer file adds are ones that it lacks, by another name."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from dashboard.data.series import Series
from dashboard.planning.dataset.panel import side_by_side
from dashboard.planning.periods.calendar import offset_on

_FEWEST_SHARED, _SHARE_THE_SAME, _MOST_COMPARED = 3, 0.8, 36
_ALIKE_IN_SIZE = 1.5


def renamings(missing: Sequence[Series], added: Sequence[Series]) -> dict[str, str]:
    """By their values where the two overlap, or by names that differ only in case, spaces and punctuation."""
    spelt = {_letters(one.name): one.name for one in added}
    found = {one.name: spelt[_letters(one.name)] for one in missing if _letters(one.name) in spelt}
    missing = [one for one in missing if one.name not in found]
    added = [one for one in added if one.name not in found.values() and missing and on_one_calendar(one, missing[0])]
    missing = [one for one in missing if added and on_one_calendar(one, added[0])]
    if missing:
        values = side_by_side([*missing, *added]).values
        for one, own in zip(missing, values, strict=False):
            columns = np.flatnonzero(np.nan_to_num(own))[-_MOST_COMPARED:]
            theirs = values[len(missing) :, columns]
            same, both = np.isclose(theirs, own[columns], rtol=1e-9).sum(axis=1), (~np.isnan(theirs)).sum(axis=1)
            if len(matches := np.flatnonzero((same >= _FEWEST_SHARED) & (same >= _SHARE_THE_SAME * both))) == 1:
                found[one.name] = added[matches[0]].name
    return _one_to_one(list(found.items()))


def continuations(missing: Sequence[Series], added: Sequence[Series]) -> dict[str, str]:
    """With no values in common: one that starts as the other stops, at its size, with words added or taken away."""
    words = [(one, _words(one.name)) for one in added]
    alike = (
        (old, new) for old in missing for own in [_words(old.name)] for new, its in words if own < its or its < own
    )
    return _one_to_one([(old.name, new.name) for old, new in alike if _carries_on(old, new)])


def _carries_on(old: Series, new: Series) -> bool:
    if not on_one_calendar(old, new) or offset_on(old.timeline, new.timeline) != len(old):
        return False
    usual = old.values[[-1, -min(old.timeline.frequency.period, len(old))]]  # its last, and that of the same season
    return bool(((usual <= _ALIKE_IN_SIZE * new.values[0]) & (new.values[0] <= _ALIKE_IN_SIZE * usual)).any())


def _one_to_one(pairs: Sequence[tuple[str, str]]) -> dict[str, str]:
    uses = Counter(name for pair in pairs for name in pair)
    return {old: new for old, new in pairs if uses[old] == uses[new] == 1}


def _words(name: str) -> set[str]:
    return set(re.findall(r"[^\W_]+", name.casefold()))


def _letters(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.casefold())


def on_one_calendar(one: Series, other: Series) -> bool:
    return one.timeline.calendar == other.timeline.calendar
