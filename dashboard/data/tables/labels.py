"""Naming things by the fewest labels that tell them apart."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dashboard.data.cells.vocabulary import Ints
from dashboard.data.cells.words import CODES, ends_with, looks_like_code

JOINER = " · "


@dataclass(frozen=True)
class Level:
    """One label for each of the things to be named: a row of headings, or a column of keys."""

    name: str
    labels: list[str]
    source: int = -1
    """The row or column of the grid that it came from."""

    @property
    def codes(self) -> Ints:
        return pd.factorize(np.array(self.labels, dtype=object))[0]

    @property
    def varies(self) -> bool:
        return len(set(self.labels)) > 1

    @property
    def legibility(self) -> float:
        """From 0 for numbers, through codes, to 1 for words."""
        sample = [label for label in dict.fromkeys(self.labels[:2000]) if label][:50]
        worth = [0.4 if looks_like_code(label) else 1 for label in sample if any(map(str.isalpha, label))]
        return sum(worth) / max(len(sample), 1) * (0.9 if ends_with(self.name, CODES) else 1)

    @property
    def counts_rows(self) -> bool:
        return any(all(label == str(n) for n, label in enumerate(self.labels, start)) for start in (0, 1))

    def take(self, places: Ints) -> "Level":
        return Level(self.name, [self.labels[place] for place in places], self.source)


def combined(columns: Sequence[Ints], length: int) -> Ints:
    """A number for each distinct combination, counted in order of appearance."""
    result = np.zeros(length, dtype=np.int64)
    for column in columns:
        result = pd.factorize(result * (int(column.max(initial=0)) + 1) + column)[0]
    return result


def count_combinations(columns: Sequence[Ints], length: int) -> int:
    return int(combined(columns, length).max(initial=-1)) + 1


def needed(levels: Sequence[Level], always: Level | None = None) -> list[Level]:
    """The levels left when each that adds no distinction is dropped, codes before words and later before earlier."""
    codes = {place: level.codes for place, level in enumerate(levels) if level.varies or level is always}
    length = len(levels[0].labels) if levels else 0
    target = count_combinations(list(codes.values()), length)
    for place in sorted(codes, key=lambda place: (round(levels[place].legibility, 1), -place)):
        rest = [column for other, column in codes.items() if other != place]
        # Words are worth keeping unless one other label implies them, as a country does its continent.
        implied = (count_combinations([codes[place], other], length) == other.max() + 1 for other in rest)
        if always is None and levels[place].legibility > 0.8 and not any(implied):
            continue
        if levels[place] is not always and count_combinations(rest, length) == target:
            del codes[place]
    return [levels[place] for place in codes]


def names_from(levels: Sequence[Level], length: int) -> list[str]:
    return [joined(*(level.labels[place] for level in levels)) for place in range(length)]


def keys_from(levels: Sequence[Level], length: int) -> list[dict[str, str]]:
    named = list(zip(numbered([level.name for level in levels]), levels, strict=True))
    return [{name: level.labels[place] for name, level in named} for place in range(length)]


def joined(*parts: str) -> str:
    return JOINER.join(dict.fromkeys(filter(None, parts)))


def numbered(names: Sequence[str]) -> list[str]:
    """The names made distinct: Sales, Sales (2)."""
    taken, seen, result = set(names), Counter[str](), []
    for name in names:
        seen[name] += 1
        unique = name
        while seen[name] > 1 and (unique := f"{name} ({seen[name]})") in taken:
            seen[name] += 1
        taken.add(unique)
        result.append(unique)
    return result
