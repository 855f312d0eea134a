"""Finding the columns that complete a date: the months beside the years, the hours beside the days."""

from dataclasses import replace

import numpy as np

from dashboard.data.cells.grid import Grid, heading_above, last_where
from dashboard.data.cells.span import Span
from dashboard.data.cells.vocabulary import Ints, Kind, Mask
from dashboard.data.cells.words import ROMAN, time_unit, words_in
from dashboard.data.dates.parts import SPANS, Parts, numbered_parts, refined, written_parts
from dashboard.data.dates.stamps import Stamps, commonest

_NEARBY = 12
_TOPS: dict[str, dict[float, str]] = {
    "month": {2: "half", 4: "quarter", 12: "month", 52: "week", 53: "week"},
    "day": {30: "day", 31: "day", 365: "day", 366: "day"},
    "hour": {23: "hour", 24: "hour"},
}
"""For each kind of part, what a column counts if this is its largest number."""


def narrowed_by_parts(grid: Grid, column: int, stamps: Stamps, given: Ints | None) -> tuple[list[int], Stamps]:
    """Narrow years by a column of months, quarters or weeks, then by one of days, then by one of hours."""
    columns = [column]
    nearby = {*range(max(column - _NEARBY, 0), min(column + _NEARBY, grid.width))}
    nearby |= {*np.flatnonzero((grid.kinds == Kind.PART).mean(axis=0) > 0.5)[:_NEARBY].tolist()}
    others = sorted(nearby if given is None else given.tolist(), key=lambda other: abs(other - column - 0.1))
    for unit, spans in (("month", {Span.YEAR}), ("day", {Span.YEAR, Span.MONTH}), ("hour", {Span.DAY})):
        if not stamps.dated.any() or commonest(stamps.spans[stamps.dated]) not in spans:
            continue
        # A year may stand only on its first row.
        filled = stamps.take(np.where(stamps.dated | (grid.codes[:, column] == 0), last_where(stamps.dated), -1))
        best, most = None, stamps.periods
        repeated = filled.dated.sum() >= 1.5 * most
        # December and the January after it are no more periods than their years, until the days are added.
        if repeated and unit == "month":
            most -= 1
        for other in others:
            if other in columns or (unit != "month" and given is None and not repeated):
                continue
            parts = _parts_in(grid, other, filled.dated, unit, follows=other == columns[-1] + 1)
            if parts is None or (unit == "day" and _lacks_its_month(filled, parts)):
                continue
            narrowed = refined(_one_to_each_run(stamps, parts) or filled, parts)
            if narrowed.periods > most:
                best, most = (other, narrowed), narrowed.periods
        if best:
            # A year with nothing beside it is the year as a whole.
            whole = stamps.dated & (grid.codes[:, best[0]] == 0) & (unit == "month")
            stamps = replace(
                best[1],
                spans=np.where(whole, stamps.spans, best[1].spans),
                moments=np.where(whole, stamps.moments, best[1].moments),
            )
            columns.append(best[0])
    return columns, stamps


def _lacks_its_month(stamps: Stamps, days: Parts) -> bool:
    """Days beside a year are days of the year only if they count beyond 31."""
    return commonest(stamps.spans[stamps.dated]) == Span.YEAR and days.numbers[days.known].max(initial=0) <= 31


def _one_to_each_run(years: Stamps, parts: Parts) -> Stamps | None:
    """A year may stand anywhere beside its months, as a merged cell does when it is copied. None if it does not."""
    rows = np.flatnonzero(parts.known)
    if parts.unit != "month" or years.financial or years.named_by_end or len(rows) < 2 * years.dated.sum():
        return None
    steps = np.sign(np.diff(parts.numbers[rows]))
    runs = np.cumsum(np.r_[0, steps == (-1 if steps.sum() > 0 else 1)])
    labelled = years.dated[rows]
    if not np.array_equal(runs[labelled], np.arange(runs[-1] + 1)):
        return None
    sources = np.full(len(years.spans), -1)
    sources[rows] = rows[labelled][runs]
    return years.take(sources)


def _parts_in(grid: Grid, column: int, rows: Mask, unit: str, *, follows: bool) -> Parts | None:
    codes, kinds = grid.codes[:, column], grid.kinds[rows, column]
    filled = np.count_nonzero(kinds)
    heading = heading_above(grid, column, int((rows & (codes != 0)).argmax()))
    named = time_unit(heading)
    if (kinds == Kind.PART).sum() > filled / 2 or (named == unit == "month" and (kinds == Kind.DATE).any()):
        parts = written_parts(grid.vocabulary, codes)
        # Regions and grades have Roman numerals too.
        roman = grid.text(int(parts.known.argmax()), column) in ROMAN
        credible = named or not heading or (parts.convincing and (not roman or _unit_at_end(heading)))
        return parts if parts.unit == unit and credible else None
    if (kinds == Kind.NUMBER).sum() < max(0.8 * filled, 1):
        return None
    if named is None and (hinted := _unit_at_end(heading)) in _TOPS[unit].values():
        numbers = set(grid.numbers(np.flatnonzero(rows & grid.numeric[:, column]), column).tolist())
        named = hinted if _TOPS[unit].get(max(numbers)) == hinted and len(numbers) >= max(numbers) else None
    elif named in (None, "date"):
        # Under a heading such as Jan, small numbers are values.
        follows = follows and not (grid.kinds[: rows.argmax(), column] == Kind.PART).any()
        named = _counted_unit(grid, column, rows, unit) if named or (follows and not heading) else None
    if named is None or ("month" if named in SPANS else named) != unit:
        return None
    parts = numbered_parts(grid.vocabulary, codes, named)
    return parts if parts.known[rows].sum() >= 0.8 * filled else None


def _counted_unit(grid: Grid, column: int, rows: Mask, unit: str) -> str | None:
    """What a column counts, judged by how far it counts."""
    numbers = grid.numbers(np.flatnonzero(rows & grid.numeric[:, column]), column)
    if len(numbers) < 2 or np.isin(np.abs(np.diff(numbers)), (0, 1)).mean() < 0.45:
        return None
    return _TOPS[unit].get(numbers.max())


def _unit_at_end(heading: str) -> str | None:
    """A column headed "Order month" may be a month. One headed "Visits per month" is not."""
    words = words_in(heading)
    return time_unit(words[-1]) if len(words) == 2 and words[-1] not in ("months", "weeks", "quarters") else None
