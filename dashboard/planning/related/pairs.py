"""Which series follows or replaces which, from NAME or NEW=OLD."""

from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache

from dashboard.data.series import Dataset, match_name
from dashboard.errors import InputError

Pair = tuple[str, str]
"""The names of the new series and of the old."""


def pair_text(new: str, old: str) -> str:
    return f"{new}={old}"


@lru_cache(maxsize=16)  # each series of a portfolio asks about the same pairs
def pairs_in(dataset: Dataset, texts: tuple[str, ...], series: str | None = None) -> tuple[Pair, ...]:
    """A name alone is the old one, of which `series` is the new. A name may have an = of its own."""
    names = dict.fromkeys(one.name for one in dataset.series) if texts else {}
    pairs = tuple(dict.fromkeys(_pair(text, names, series) for text in texts))
    if same := next((new for new, old in pairs if new == old), None):
        raise InputError(f"“{same}” cannot follow or replace itself. Name another series.")
    return pairs


def pairs_for(dataset: Dataset, texts: tuple[str, ...], series: str) -> tuple[Pair, ...]:
    """Where every entry is a pair, the answer is the same for each series, and is worked out once."""
    with suppress(InputError):
        return pairs_in(dataset, texts)
    return pairs_in(dataset, texts, series)


def _pair(text: str, names: dict[str, None], series: str | None) -> Pair:
    splits = [(text[:at].strip(), text[at + 1 :].strip()) for at, letter in enumerate(text) if letter == "="]
    if exact := next((split for split in splits if split[0] in names and split[1] in names), None):
        return exact
    if series is not None and (text in names or not splits):
        return series, match_name(text, list(names))
    for split in splits[1:]:
        with suppress(InputError):
            return _matched(split, list(names))
    if not splits or not all(splits[0]):
        raise InputError(f"“{text}” does not say which series follows which. Write it as NEW=OLD.")
    return _matched(splits[0], list(names))


def _matched(split: Pair, names: Sequence[str]) -> Pair:
    return match_name(split[0], names), match_name(split[1], names)


def linked(pairs: Sequence[Pair], name: str) -> list[Pair]:
    """Those that lead to this series or from it, however indirectly."""
    reached, found = {name}, list[Pair]()
    while more := [pair for pair in pairs if pair not in found and reached.intersection(pair)]:
        found += more
        reached.update(*more)
    return [pair for pair in pairs if pair in found]
