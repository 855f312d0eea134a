"""Which columns of a table are values, which are keys that tell series apart, and which are neither."""

import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from dashboard.data.cells.grid import filled_down
from dashboard.data.cells.span import Span
from dashboard.data.cells.vocabulary import Floats, Ints, Kind
from dashboard.data.cells.words import (
    CODES,
    COUNTERS,
    FLAGS,
    ITEMS,
    STAGES,
    UNITS,
    ends_with,
    mentions,
    time_unit,
    words_in,
)
from dashboard.data.dates.fields import could_be_date
from dashboard.data.limits import MAX_SERIES
from dashboard.data.tables.blocks import Block
from dashboard.data.tables.choices import Choices
from dashboard.data.tables.labels import combined, count_combinations

_LARGEST = {"year": 2200, "half": 2, "quarter": 4, "month": 12, "week": 53, "day": 366}
_SHORTEST_USEFUL = 6
"""A column that would cut the series into pieces with fewer periods than this describes rows, not series."""


@dataclass
class Roles:
    """`keys` maps a column to the code of its label in each dated row."""

    values: list[int]
    keys: dict[int, Ints] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def numeric_columns(block: Block) -> Ints:
    """The columns that hold more numbers than words beside the dates, or the same few words among many numbers."""
    kinds = block.grid.kinds[block.axis.rows]
    numbers = (kinds == Kind.NUMBER).sum(axis=0)
    numeric = (numbers > 0) & (numbers >= (kinds > Kind.NUMBER).sum(axis=0))
    for column in np.flatnonzero(~numeric & (numbers >= _SHORTEST_USEFUL)):
        distinct = block.grid.vocabulary.kinds[np.unique(block.grid.codes[block.axis.rows, column])]
        numeric[column] = (distinct == Kind.NUMBER).sum() > 3 * (distinct > Kind.NUMBER).sum()
    numeric[[*block.axis.columns]] = False
    if block.grid.turned:
        numeric[: min(block.axis.columns, default=0)] = False
    return np.flatnonzero(numeric)


def assign_roles(block: Block, numeric: Ints, headings: list[str], choices: Choices) -> Roles:
    grid = block.grid

    def chosen(columns: tuple[int, ...] | None) -> list[int] | None:
        return None if columns is None or grid.turned else np.flatnonzero(np.isin(grid.columns, columns)).tolist()

    values, keys = chosen(choices.values), chosen(choices.keys)
    table = _Table(block, headings)
    measures = [column for column in numeric.tolist() if column not in (keys or ())]
    if values is not None:
        measures = values
    elif not grid.turned:
        measures = [column for column in measures if not table.is_bookkeeping(column, measures)] or measures[-1:]
    roles = Roles(measures)
    if keys is not None:
        roles.keys = {column: table.labels(column, measures) for column in keys}
    elif block.axis.columns and measures and table.periods_repeat():
        roles.keys = table.find_keys(measures, may_take_values=values is None and not grid.turned)
    if keys is None and block.axis.columns and measures and not grid.turned:
        roles.keys = dict(sorted((roles.keys | table.successors(roles.keys, measures)).items()))
    if values is None and not grid.turned:
        roles.values = table.without_codes([column for column in measures if column not in roles.keys], roles.keys)
    roles.notes = [note for column, note in table.respelled.items() if column in roles.keys]
    return roles


def labels_in(block: Block, headings: list[str], columns: list[int]) -> tuple[dict[int, Ints], list[str]]:
    """The codes of these columns as keys, and notes on any labels that were taken for others."""
    table = _Table(block, headings)
    return {column: table.labels(column, []) for column in columns}, list(table.respelled.values())


class _Table:
    def __init__(self, block: Block, headings: list[str]) -> None:
        self.grid, self.axis, self.headings = block.grid, block.axis, headings
        self.rows = block.axis.rows
        stamps = block.axis.stamps.take(self.rows)
        self.periods = pd.factorize((stamps.moments.astype(np.int64) - stamps.offsets) * 8 + stamps.spans)[0]
        self.respelled: dict[int, str] = {}
        self.years, self.moments = stamps.years, stamps.moments
        self.months = stamps.moments.astype("datetime64[M]").astype(np.int64) % 12 + 1
        self.by_day = bool((stamps.spans == Span.DAY).any())
        self.kinds = self.grid.kinds[self.rows]
        self.empty = np.count_nonzero(self.kinds, axis=0) == 0

    def periods_repeat(self) -> bool:
        return bool(self.periods.max() + 1 < len(self.rows))

    def count(self, *columns: Ints) -> int:
        return count_combinations(columns, len(self.rows))

    def is_bookkeeping(self, column: int, numeric: list[int]) -> bool:
        """Row numbers, footnote numbers, parts of the date given again, and figures jotted beside the table."""
        heading, numbers = self.headings[column], self.grid.numbers(self.rows, column)
        known = numbers[~np.isnan(numbers)]
        if len(known) <= 0.3 * len(numbers) and column > numeric[0]:
            apart = self.empty[numeric[0] : column].any() and self.empty[column - 2 : column].any()
            unheaded = not heading and bool(self.headings[numeric[0]])
            if unheaded or (apart and (self.kinds[:, column - 1] == Kind.TEXT).any()):
                return True
        unit = time_unit(heading)
        if self._repeats_the_date(numbers, None if re.search(r"\d", heading) else unit):
            return True
        if self._describes(column, known):
            return True
        if (known % 1).any() or len(known) < len(numbers):
            return False
        counts = len(known) > 2 and known.min() in (0, 1) and bool((np.abs(np.diff(known)) == 1).all())
        counts = counts and len(np.unique(known)) == len(known)
        leads = column < min(self.axis.columns, default=numeric[-1])
        nameless = len(words_in(heading)) == 0 or heading.lower().startswith("unnamed")
        if leads and nameless and any(self.headings) and len(np.unique(known)) == len(known):
            return True
        return counts and (leads or bool(unit) or (len(words_in(heading)) == 1 and ends_with(heading, COUNTERS)))

    def _describes(self, column: int, known: Floats) -> bool:
        """A station's number or latitude before the dates, the number of a footnote, or the year of a source."""
        heading = self.headings[column]
        if len(known) > _SHORTEST_USEFUL and column < min(self.axis.columns, default=0) and np.ptp(known) == 0:
            return True
        if not len(known) or not _whole(known):
            return False
        if ends_with(heading, FLAGS):
            return bool(known.min() >= 0 and known.max() < 100 and len(np.unique(known)) <= len(known) / 4)
        return ends_with(heading, UNITS["year"]) and bool(known.min() >= 1900 and known.max() <= self.years.max() + 5)

    def _repeats_the_date(self, numbers: Floats, unit: str | None) -> bool:
        """A column headed as a part of the date and within its range, or one that begins with the year: 202403."""
        known = numbers[~np.isnan(numbers)]
        if unit in _LARGEST:
            return _whole(known) and known.min() >= 0 and known.max() <= _LARGEST[unit]
        if unit == "date" and could_be_date(numbers).all():
            return bool(np.diff(numbers[np.argsort(self.moments)]).min(initial=0) >= 0 and np.ptp(numbers) > 0)
        if len(known) > 24 and np.ptp(known) > 0 and (numbers == self.months).all():
            return True
        if len(known) < 12 or known.min() < 1000:
            return False
        leading = numbers // 10 ** (np.floor(np.log10(numbers)) - 3)
        return bool((leading == self.years).all() and np.ptp(self.years) > 0)

    def labels(self, column: int, measures: list[int]) -> Ints:
        """A key's code in each dated row. Before the values, a label may stand only on the first row of its group."""
        codes = self._in_one_spelling(column)
        own = codes[self.rows]
        if measures and column < measures[0] and (own == 0).mean() >= 0.4:
            filled = filled_down(codes)[self.rows]
            if self.count(self.periods, filled) > self.count(self.periods, own):
                return filled
        return own

    def _in_one_spelling(self, column: int) -> Ints:
        """TEA and Tea. are slips for Tea, if they are much rarer than it."""
        codes = self.grid.codes[:, column]
        places, distinct = pd.factorize(codes)
        if len(distinct) > MAX_SERIES:
            return codes
        counts, usual = np.bincount(places), dict[str, int]()
        meant = distinct.copy()
        for place in np.argsort(-counts, kind="stable").tolist():
            text = self.grid.vocabulary.texts[distinct[place]]
            common = usual.setdefault(text.casefold().rstrip(".") or text, place)
            if 4 * counts[place] <= counts[common] and place in places[self.rows]:
                meant[place] = distinct[common]
                self.respelled[column] = f"“{text}” was taken to be “{self.grid.vocabulary.texts[meant[place]]}”."
        return meant[places]

    def find_keys(self, measures: list[int], *, may_take_values: bool) -> dict[int, Ints]:
        """The columns that, with the date, identify a row; and those that describe the series so found."""
        worded = np.flatnonzero((self.kinds > Kind.NUMBER).any(axis=0) | (self.empty & self.grid.codes.any(axis=0)))
        others = [column for column in worded.tolist() if column not in measures and column not in self.axis.columns]
        keys = {column: self.labels(column, measures) for column in others[:60]}
        keys = {column: codes for column, codes in keys.items() if self.count(codes) > 1}
        # What the date alone determines, such as the weekday, tells no two series apart.
        periods = self.count(self.periods)
        keys = {column: codes for column, codes in keys.items() if self.count(self.periods, codes) > periods}
        while keys and self._is_fragmented(list(keys.values())):
            del keys[max(keys, key=lambda column: self.count(keys[column]))]
        if may_take_values:
            keys |= self._numeric_keys(list(keys.values()), measures)
        return self._without_flags(dict(sorted(keys.items())), measures)

    def successors(self, keys: dict[int, Ints], measures: list[int]) -> dict[int, Ints]:
        """A column of items that follow one another in time. No date needs it, but without it they would be spliced."""
        series, texts = combined(list(keys.values()), len(self.rows)), self.grid.vocabulary.texts
        count, order = int(series.max()) + 1, np.lexsort((self.moments, series))
        for column in np.flatnonzero((self.kinds == Kind.TEXT).all(axis=0))[:20].tolist():
            heading, codes = self.headings[column], self.grid.codes[self.rows, column]
            leads = column < min(self.axis.columns) and column < measures[0]
            if column in keys or mentions(heading, FLAGS | STAGES) or not (leads or mentions(heading, ITEMS | CODES)):
                continue
            pieces = combined([series, codes], len(self.rows))
            sizes = np.bincount(pieces)
            unbroken = np.count_nonzero(np.diff(pieces[order])) == len(sizes) - 1
            if unbroken and len(sizes) > 1.5 * count and np.median(sizes) >= _SHORTEST_USEFUL:
                labels = texts[np.unique(codes)].tolist()
                if not any(mentions(label, STAGES) or time_unit(label) for label in labels):
                    return {column: codes}
        return {}

    def _is_fragmented(self, keys: list[Ints]) -> bool:
        # A survey may give each country only a few years, but a few days for each customer are a list of orders.
        shortest = min(_SHORTEST_USEFUL if self.by_day else 1.5, self.count(self.periods) / 4)
        return self.count(self.periods, *keys) / self.count(*keys) < shortest

    def _numeric_keys(self, keys: list[Ints], measures: list[int]) -> dict[int, Ints]:
        """Shop 1, shop 2: whole numbers that are headed as codes, or that complete a table of every key by date."""
        found: dict[int, Ints] = {}
        coded: dict[int, Ints] = {}
        identified = self.count(self.periods, *keys)
        for column in sorted(measures, key=lambda column: not ends_with(self.headings[column], CODES))[:-1][:8]:
            if identified >= 0.98 * len(self.rows):
                break
            codes = self.labels(column, measures[-1:])
            trial = [*keys, *found.values(), codes]
            if not _whole(self.grid.vocabulary.numbers[codes]) or self._is_fragmented(trial):
                continue
            if (count := self.count(self.periods, *trial)) > identified:
                found[column], identified = codes, count
                if ends_with(self.headings[column], CODES):
                    coded[column] = codes
        dense = identified >= 0.6 * self.count(self.periods) * self.count(*keys, *found.values())
        return found if identified >= 0.98 * len(self.rows) and dense else coded

    def _without_flags(self, keys: dict[int, Ints], measures: list[int]) -> dict[int, Ints]:
        """Drop what changes along a series without being needed to identify a row, such as "provisional"."""
        identified = self.count(self.periods, *keys.values())

        def is_flag(column: int) -> bool:
            return mentions(self.headings[column], FLAGS) or bool((keys[column] == 0).any()) or column > measures[-1]

        for column in sorted(keys, key=lambda column: (not is_flag(column), -column)):
            rest = [codes for other, codes in keys.items() if other != column]
            if self.count(self.periods, *rest) == identified:
                without, within = self.count(*rest), self.count(*keys.values())
                if within > without and (is_flag(column) or within > 1.5 * without):
                    del keys[column]
        return keys

    def without_codes(self, measures: list[int], keys: dict[int, Ints]) -> list[int]:
        """In a table that describes its series, numbers that never change within one are descriptions too."""
        series = combined(list(keys.values()), len(self.rows))
        count = int(series.max()) + 1
        codes = self.grid.codes[self.rows]
        fixed_words = ((self.kinds == Kind.TEXT).all(axis=0) & (codes == codes[0]).all(axis=0)).sum()
        described = (bool(keys) or fixed_words >= 2) and len(self.rows) >= 2 * count

        def is_code(column: int) -> bool:
            heading = self.headings[column]
            if ends_with(heading, CODES) and _whole(self.grid.numbers(self.rows, column)):
                return described or len(words_in(heading)) > 1 or self.count(codes[:, column]) == len(self.rows)
            return described and self.count(series, codes[:, column]) == count

        return [column for column in measures if not is_code(column)] or measures[-1:]


def _whole(numbers: Floats) -> bool:
    return not (np.nan_to_num(numbers) % 1).any()
