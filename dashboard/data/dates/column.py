"""Reading a column of dates. One format holds for all of it, and regular spacing settles which."""

from dataclasses import replace

import numpy as np
import pandas as pd

from dashboard.data.cells.grid import Grid, last_where
from dashboard.data.cells.patterns import ORDERS, pattern
from dashboard.data.cells.span import Span
from dashboard.data.cells.vocabulary import Ints, Kind, Mask
from dashboard.data.dates.fields import Fields, read_fields
from dashboard.data.dates.mending import mended
from dashboard.data.dates.spacing import calendar, regularity
from dashboard.data.dates.stamps import Stamps, commonest, on_days, period_starts
from dashboard.data.reading import AmbiguityError, DateOrder
from dashboard.errors import InputError

_LAST_SHORT_YEAR = 2045
"""The latest year that two digits can stand for. Fixed, so results repeat."""
_ORDER_WORDS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


def read_dates(grid: Grid, column: int, codes: Ints, order: DateOrder | None) -> Stamps:
    """The stamps of a column whose cells are `codes`."""
    return mended(grid, codes, _in_best_order(grid, column, codes, order))


def read_short_years(grid: Grid, codes: Ints) -> Stamps | None:
    """A column headed as years that holds 87, 88, 89. None if they might count the years of a plan: 1, 2, 3."""
    places, distinct = pd.factorize(codes)
    numbers = grid.vocabulary.numbers[distinct]
    known = ~np.isnan(numbers)
    years = numbers[known]
    if len(years) < 2 or not np.isin(years, range(100)).all():
        return None
    if years.min() < 13 and not (years.max() == 99 and len(years) < 90):
        return None
    fields = read_fields(grid.vocabulary, np.zeros_like(distinct), "dmy")
    fields["y"][known], fields["span"][known] = years, Span.YEAR
    return _stamps(fields, places)


def _in_best_order(grid: Grid, column: int, codes: Ints, order: DateOrder | None) -> Stamps:
    places, distinct = pd.factorize(codes)
    if not _depends_on_order(grid, distinct):
        return _stamps(read_fields(grid.vocabulary, distinct, "dmy"), places)
    readings = {each: _stamps(read_fields(grid.vocabulary, distinct, each), places) for each in ORDERS}
    if order and readings[order].dated.any():
        return replace(readings[order], order=order)
    most = max(stamps.dated.sum() for stamps in readings.values())
    possible = {each: stamps for each, stamps in readings.items() if stamps.dated.sum() == most}
    scores = {each: regularity(stamps) for each, stamps in possible.items()}
    best = max(scores.values())
    # Uneven dates prove nothing by being a little less uneven.
    close = [each for each, score in scores.items() if score > 0.8 * best or best < 0.6]
    sample = grid.vocabulary.texts[codes[readings[close[0]].dated.argmax()]]
    if len(close) > 1 and "ymd" in close and ("-" not in sample or any(char.isalpha() for char in sample)):
        close.remove("ymd")
    chosen = replace(possible[close[0]], order=close[0])
    rivals = [each for each in close[1:] if not _same_periods(chosen, possible[each])]
    if rivals:
        return replace(chosen, doubt=_question(grid, column, {each: possible[each] for each in close[:1] + rivals}))
    if any(not _same_periods(chosen, stamps) for stamps in possible.values()):
        why = "the usual order" if sorted(scores.values())[-2] > 0.8 * best else "which spaces them evenly"
        return chosen.noted(f"Dates such as “{sample}” were read {_ORDER_WORDS[close[0]]}, {why}.")
    return chosen


def _depends_on_order(grid: Grid, codes: Ints) -> bool:
    for shape, places in grid.vocabulary.by_shape(codes):
        kind = grid.vocabulary.kinds[codes[places[0]]]
        if (
            kind == Kind.DATE
            and (found := pattern(shape))
            and any(found.readings.get(order) != found.readings["dmy"] for order in ORDERS)
        ):
            return True
        if shape in ("9" * 7, "9" * 8) and (grid.vocabulary.numbers[codes[places]] // 100 % 100 > 12).any():
            return True
    return False


def _same_periods(one: Stamps, other: Stamps) -> bool:
    """1 April and 4 January of each year are the same annual series."""
    if not np.array_equal(one.spans, other.spans):
        return False
    first, second = one.moments[one.dated], other.moments[other.dated]
    if np.array_equal(first, second):
        return True
    timeline, rival = calendar(first, Span.DAY), calendar(second, Span.DAY)
    return timeline == rival and np.array_equal(timeline.positions(first), timeline.positions(second))


def _question(grid: Grid, column: int, readings: dict[DateOrder, Stamps]) -> AmbiguityError:
    one, other, *_ = readings.values()
    row = int(((one.moments != other.moments) & (one.dated | other.dated)).argmax())
    choices: dict[str, str] = {
        order: f"{_ORDER_WORDS[order].capitalize()}: "
        + (f"{stamps.moments[row].item():%d %B %Y}".lstrip("0") if stamps.dated[row] else "not a date")
        for order, stamps in readings.items()
    }
    meanings = " or ".join(f"{_ORDER_WORDS[order]} (--date-order {order})" for order in readings)
    return AmbiguityError(
        f"The date “{grid.text(row, column)}” in {grid.place(row, column)} is ambiguous, and the other dates do not "
        f"settle it. Choose the date order: {meanings}.",
        "date_order",
        choices,
    )


def _stamps(fields: Fields, places: Ints) -> Stamps:
    """From the fields of the distinct cells, in order of appearance, to a stamp for each row."""
    short = (fields["y"] >= 0) & (fields["y"] < 100)
    notes = _settle_pairs(fields, short)
    doubt = _yearless(fields, short)
    split = _settle_year_ranges(fields, notes)
    if short.any():
        fields["y"][short] = _with_century(fields["y"][short], fields["y"][fields["y"] >= 100])
        ends = dict.fromkeys(str(year) for year in (fields["y"][short].min(), fields["y"][short].max()))
        notes.append(f"Two-digit years were read as {' to '.join(ends)}.")
    spans, days = fields["span"][places], fields["d"][places]
    years, numbers = fields["y"][places], np.maximum(fields["m"], fields["p"])[places]
    # A month or quarter with no year of its own belongs to the year above it.
    orphans = (years < 0) & (numbers >= 0)
    if orphans.any():
        years = np.where(orphans, _inherited(np.where(spans == Span.DAY, -1, years), numbers, orphans), years)
    moments, valid = period_starts(years, np.where(spans == Span.DAY, Span.MONTH, spans), numbers)
    daily, in_week = spans == Span.DAY, (spans == Span.WEEK) & (days > 0)
    dates, exists = on_days(moments, days)
    moments = np.where(daily | in_week, dates + seconds_of_day(fields)[places], moments)
    spans = np.where(valid & (exists | ~daily), np.where(in_week, Span.DAY, spans), Span.NONE)
    ahead = fields["ahead"].clip(0) * 3600 + fields["ahead_minutes"].clip(0) * 60
    financial = bool(split[places][spans != Span.NONE].any())
    return Stamps(
        spans,
        np.where(spans != Span.NONE, moments, np.datetime64(0, "s")),
        np.where(fields["behind"] == 1, -ahead, ahead)[places],
        financial=financial,
        named_by_end=not financial and bool((fields["financial"] == 1).any()),
        notes=tuple(notes),
        doubt=doubt,
    )


def seconds_of_day(fields: Fields) -> Ints:
    hours = np.where(fields["afternoon"] >= 0, fields["hour"] % 12 + 12 * fields["afternoon"], fields["hour"])
    return hours.clip(0) * 3600 + fields["minute"].clip(0) * 60 + fields["second"].clip(0)


def _settle_pairs(fields: Fields, short: Mask) -> list[str]:
    """Decide whether the 06 of 2005-06 is a month, a quarter, a week or the next year."""
    footnoted = fields["after_space"] > 0
    if (fields["span"] == Span.YEAR).sum() > 3 * footnoted.sum():
        fields["span"][footnoted], fields["x"][footnoted] = Span.YEAR, -1
    paired = fields["x"] >= 0
    if not paired.any():
        return []
    years, numbers = fields["y"][paired], fields["x"][paired]
    seen, several_years = set(numbers.tolist()), len(set(years.tolist())) > 1
    if (numbers == (years + 1) % 100).mean() > 0.8:
        name, span = "e", Span.YEAR
    elif several_years and seen in ({1, 2}, {1, 2, 3, 4}):
        name, span = "p", Span.HALF if len(seen) == 2 else Span.QUARTER
    elif max(seen) <= 53 and len(seen - set(range(14))) > 3 and not short.any():
        name, span = "p", Span.WEEK
    else:
        name, span = "m", Span.MONTH
    fields[name][paired], fields["span"][paired] = numbers, span
    words = {Span.HALF: "half-year", Span.QUARTER: "quarter", Span.WEEK: "ISO week"}
    return [f"The number beside each year was read as its {words[span]}."] if name == "p" else []


def _settle_year_ranges(fields: Fields, notes: list[str]) -> Mask:
    """Which cells are financial years. A range of years is a period if most cells are like it, and else a summary."""
    spans = fields["span"]
    ranged = (fields["e"] >= 0) & (spans != Span.NONE)
    if not ranged.any():
        return ranged
    lengths, plain = (fields["e"] - fields["y"]) % 100, ~ranged & (spans == Span.YEAR)
    usual = commonest(lengths[ranged])
    if 1 < usual <= 10 and (ranged & (lengths == usual)).sum() > max(plain.sum(), 2):
        spans[ranged & (lengths != usual)] = Span.NONE
        notes.append("Periods of several years were dated by their first.")
        return np.zeros_like(ranged)
    # Beside the years 2021 and 2022, 2021-22 is the change between them.
    changes = (spans == Span.YEAR) & np.isin(fields["y"], fields["y"][plain]) & (plain.sum() > 2 * ranged.sum())
    spans[ranged & ((lengths != 1) | changes)] = Span.NONE
    return ranged


def _yearless(fields: Fields, short: Mask) -> InputError | None:
    """5-Mar, 6-Mar, 7-Mar are days without a year, and not three Marches."""
    cells = short & (fields["span"] == Span.MONTH)
    numbers, months = fields["y"][cells], fields["m"][cells]
    if len(numbers) < 3 or numbers.max() > 31 or numbers.min() < 1:
        return None
    as_days, as_months = np.abs(np.diff(months * 31 + numbers)), np.abs(np.diff(numbers * 12 + months))
    one_month = len(set(months.tolist())) == 1
    if (one_month and len(numbers) < 28) or np.median(as_days) >= np.median(as_months):
        return None
    return InputError("The dates have a day and a month but no year. Write them with their year, like 2024-03-05.")


def _with_century(short: Ints, full: Ints) -> Ints:
    """Two-digit years made into one unbroken run, which ends near the full years if there are any."""
    seen = np.unique(short)
    if len(seen) == 100:
        last = int(short[-1] if (np.diff(short) > 0).sum() >= (np.diff(short) < 0).sum() else short[0])
    else:
        last = int(seen[np.diff(seen, append=seen[0] + 100).argmax()])
    latest = int(full.max()) + 50 if len(full) else _LAST_SHORT_YEAR
    return latest - (latest - last) % 100 - (last - short) % 100


def _inherited(years: Ints, numbers: Ints, orphans: Mask) -> Ints:
    above = last_where(years >= 0)
    # Apr 2020, May, ... Dec, Jan: the year turns when the count starts again.
    previous = np.r_[-1, last_where(numbers >= 0)[:-1]]
    follows, before = orphans & (previous >= above) & (previous >= 0), numbers[previous]
    if (numbers - before == -1)[follows].sum() > (numbers - before == 1)[follows].sum():
        turns = -np.cumsum(follows & (before == 1) & (numbers > 2))
    else:
        turns = np.cumsum(follows & (numbers == 1) & (before > 2))
    return np.where(orphans & (above >= 0), years[above] + turns - turns[above], years)
