"""Tables with the date split between the two edges: years down the side and months along the top."""

from dataclasses import replace
from itertools import compress

import numpy as np

from dashboard.data.cells.span import Span
from dashboard.data.cells.vocabulary import Ints
from dashboard.data.cells.words import MONTHS, time_unit, words_in
from dashboard.data.dates.parts import Parts, numbered_parts, written_parts
from dashboard.data.dates.stamps import commonest
from dashboard.data.tables.blocks import Block
from dashboard.data.tables.labels import Level

_COUNTED = {
    Span.YEAR: {4: "quarter", 12: "month", 52: "week", 53: "week"},
    Span.MONTH: {31: "day"},
    Span.DAY: {23: "hour", 24: "hour"},
}


def find_fold(block: Block, levels: list[Level], columns: Ints) -> tuple[Level | None, Parts] | None:
    """The level whose labels complete the dates, and the part that it gives each column."""
    if not block.axis.columns:
        return None
    span = Span(commonest(block.axis.stamps.spans[block.axis.rows]))
    if not levels and span == Span.YEAR and len(columns) == 12:
        return None, Parts("month", np.full(12, Span.MONTH), np.arange(1, 13))
    for level in reversed(levels):
        if level.source < 0:
            continue
        codes = block.grid.codes[level.source, columns]
        if len(set(level.labels)) < len(level.labels):
            # A merged heading is in the first of its columns only.
            first = dict(zip(level.labels[::-1], codes[::-1], strict=True))
            codes = np.array([first[label] for label in level.labels])
        parts = _written(block, level, codes, span) or _hinted(level, span)
        # Rows numbered 1 to 12 that each have a name of their own are a list, not months.
        listed = any(other is not level and len(set(other.labels)) == len(columns) for other in levels)
        if parts is None and (time_unit(level.name) not in (None, "year") or not listed):
            parts = _counted(block, codes, span)
        if parts:
            return level, parts
    return None


def _written(block: Block, level: Level, codes: Ints, span: Span) -> Parts | None:
    parts = written_parts(block.grid.vocabulary, codes)
    if not parts.known.any() or (parts.unit, span) not in (("month", Span.YEAR), ("hour", Span.DAY)):
        return None
    # Quarterly and annual totals may stand among the months.
    kept = parts.spans == commonest(parts.spans[parts.known])
    distinct = len(np.unique(parts.numbers[kept]))
    halves = distinct == 2 and all(label[0] in "Hh12" for label in np.array(level.labels)[kept]) and kept.mean() > 0.6
    named = distinct >= 2 and all(label[:3].isalpha() for label in np.array(level.labels)[kept]) and kept.mean() > 0.7
    if not (parts.convincing or halves or named) or kept.mean() < 0.3:
        return None
    return replace(parts, spans=np.where(kept, parts.spans, Span.NONE))


def _hinted(level: Level, span: Span) -> Parts | None:
    """Twelve headings in a row that are the months' initials, or that differ only by a month: sales_jan."""
    if span != Span.YEAR:
        return None
    numbers = np.zeros(len(level.labels), dtype=np.int64)
    if (start := "".join(label if len(label) == 1 else "?" for label in level.labels).find("JFMAMJJASOND")) >= 0:
        numbers[start : start + 12] = range(1, 13)
    elif len(level.labels) <= 20:
        words = [words_in(label) for label in level.labels]
        numbers[:] = [next((MONTHS[word] for word in each if word in MONTHS), 0) for each in words]
        rests = {tuple(word for word in each if word not in MONTHS) for each in compress(words, numbers)}
        if len(rests) != 1:
            return None
    if sorted(numbers[numbers > 0]) != list(range(1, 13)):
        return None
    return Parts("month", np.where(numbers > 0, Span.MONTH, Span.NONE), numbers, worded=True)


def _counted(block: Block, codes: Ints, span: Span) -> Parts | None:
    numbers = block.grid.vocabulary.numbers[codes]
    seen = np.unique(numbers[~np.isnan(numbers)])
    if len(seen) < 4 or seen[0] not in ((0, 1) if span == Span.DAY else (1,)) or (np.diff(seen) != 1).any():
        return None
    unit = _COUNTED.get(span, {}).get(seen[-1])
    return numbered_parts(block.grid.vocabulary, codes, unit) if unit else None
