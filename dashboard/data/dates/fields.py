"""The numbers in a column of dates: year, month, day and so on, with -1 where a date has no such field."""

from collections import defaultdict

import numpy as np
import pandas as pd

from dashboard.data.cells.patterns import pattern
from dashboard.data.cells.span import Span
from dashboard.data.cells.vocabulary import Floats, Ints, Kind, Mask, Vocabulary
from dashboard.data.reading import DateOrder

Fields = defaultdict[str, Ints]
_SERIAL_ZERO = np.datetime64("1899-12-30", "s")
_DAY = 86400


def read_fields(vocabulary: Vocabulary, codes: Ints, order: DateOrder) -> Fields:
    """The fields of distinct cells, under the names that `patterns` gives them, with "span" and "financial"."""
    fields: Fields = defaultdict(lambda: np.full(len(codes), -1, dtype=np.int64))
    fields["span"][:] = Span.NONE
    kinds = vocabulary.kinds[codes]
    written = np.flatnonzero((kinds == Kind.DATE) | (kinds == Kind.PART))
    for shape, places in vocabulary.by_shape(codes[written]):
        found, cells = pattern(shape), written[places]
        if found is None or order not in found.readings:
            continue
        # Texts of one shape have their digits in the same places, so a whole group is read by arithmetic.
        characters = vocabulary.texts[codes[cells]].astype(f"U{len(shape)}").view(np.uint32).reshape(len(cells), -1)
        for name, source in found.readings[order].items():
            if isinstance(source, slice):
                digits = characters[:, source].astype(np.int64) - ord("0")
                fields[name][cells] = digits @ 10 ** np.arange(digits.shape[1])[::-1]
            else:
                fields[name][cells] = source
        fields["span"][cells], fields["financial"][cells] = found.span, found.financial
    _in_their_company(fields)
    _add_numbers(fields, vocabulary, codes, order)
    return fields


def _in_their_company(fields: Fields) -> None:
    """Settle what a label cannot say alone, by the other labels of its column."""
    spans = fields["span"]
    fields["y"] += fields["era"].clip(0)
    spans[fields["out_of"] == 2] = Span.HALF
    roman = fields["roman"] > 0
    if (roman & (spans == Span.MONTH)).any():
        quarters = roman & (spans == Span.QUARTER)
        spans[quarters], fields["m"][quarters] = Span.MONTH, fields["p"][quarters]
    # KW is a week in German and a quarter in Dutch, and S is a half-year or a French week.
    weeks, halves = spans == Span.WEEK, spans == Span.HALF
    if weeks.sum() > 4 and fields["p"][weeks].max() == 4:
        spans[weeks] = Span.QUARTER
    if halves.sum() > 12 and (fields["y"][halves] >= 0).all() and fields["p"][halves].max() > 12:
        spans[halves] = Span.WEEK
    _set_totals_apart(fields)
    monthly = spans == Span.MONTH
    # 01-Jan, 02-Feb, 03-Mar: the number is there to sort the months, and is no year.
    if monthly.sum() > 2 and (fields["y"] == fields["m"])[monthly].all():
        fields["y"][monthly] = -1


def _set_totals_apart(fields: Fields) -> None:
    """Among shorter periods, Jan-Mar is a quarter and Jan-Dec a year, and Jan-Jun must not pass for June."""
    spans, lengths = fields["span"], fields["months"].clip(1)
    monthly = spans == Span.MONTH
    if not (lengths[monthly] > 1).any():
        return
    counts = np.bincount(lengths[monthly])
    usual = int((3 * counts > counts.max()).argmax())  # the shortest that is at all common
    others = monthly & (lengths > 1) & (lengths != usual)
    quarters = others & (lengths == 3) & (fields["m"] % 3 == 0)
    years = others & (lengths == 12) & (fields["m"] == 12) & (fields["y"] >= 0)
    fields["p"][quarters], fields["m"][others] = fields["m"][quarters] // 3, -1
    spans[others] = np.select([quarters, years], [Span.QUARTER, Span.YEAR], Span.NONE)[others]


def could_be_date(numbers: Floats) -> Mask:
    """Whether each number is the size of a year, a spreadsheet's day number, or a date without separators."""
    compact = ((numbers >= 150_001) | _month_then_year(numbers)) & (numbers == np.floor(numbers))
    return ((numbers >= 1000) & (numbers < 80_000)) | compact | _month_point_year(numbers)


def _month_then_year(numbers: Floats) -> Mask:
    return (numbers > 10_000) & (numbers < 130_000) & (np.abs(numbers % 10_000 - 2000) <= 100)


def _month_point_year(numbers: Floats) -> Mask:
    return (numbers > 1) & (numbers < 13) & (np.abs(numbers % 1 - 0.2) <= 0.01)


def _add_numbers(fields: Fields, vocabulary: Vocabulary, codes: Ints, order: DateOrder) -> None:
    numbers = np.nan_to_num(vocabulary.numbers[codes]).clip(0, 1e15)
    whole = numbers.astype(np.int64)

    def put(cells: Mask, span: Span, **values: Ints) -> None:
        cells = cells & (fields["span"] == Span.NONE)
        for name, value in values.items():
            fields[name][cells] = value[cells]
        fields["span"][cells] = span

    def put_moments(cells: Mask, moments: Ints) -> None:
        if cells.any():
            index = pd.DatetimeIndex(np.where(cells, moments, 0).astype("datetime64[s]"))
            parts = {"y": index.year, "m": index.month, "d": index.day, "hour": index.hour, "minute": index.minute}
            put(cells, Span.DAY, **{name: part.to_numpy() for name, part in parts.items()})

    def leads_with_year(digits: int) -> Mask:
        year = whole // 10 ** (digits - 4)
        return (numbers == whole) & (year >= 1500) & (year <= 2200)

    # Day numbers from 1902 to 1908 look like years, but they come with larger ones.
    serials = (numbers >= 3000) & (numbers < 80_000)
    years = (numbers >= 1000) & (numbers < 2300) & (serials.sum() <= ((numbers >= 1000) & (numbers < 2300)).sum())
    given = numbers > 0

    def throughout(cells: Mask, least: int) -> bool:
        return bool(cells.sum() >= max(least, 0.95 * given.sum()) and (numbers == whole)[cells].all())

    if throughout(short := (whole > 100) & (whole < 10_000) & (whole % 100 >= 1) & (whole % 100 <= 12), 13):
        put(short, Span.MONTH, y=whole // 100, m=whole % 100)
    if throughout(backwards := _month_then_year(numbers), 4) and len(set(whole[backwards] // 10_000)) > 4:
        put(backwards, Span.MONTH, y=whole % 10_000, m=whole // 10_000)
    if throughout(counted := leads_with_year(7) & (whole % 1000 >= 1) & (whole % 1000 <= 366), 4):
        if (whole % 1000)[counted].max() <= 16:
            put(counted, Span.MONTH, y=whole // 1000, m=whole % 1000)
        else:
            new_years = (np.where(counted, whole // 1000, 1970) - 1970).astype("datetime64[Y]").astype("datetime64[s]")
            put_moments(counted, new_years.astype(np.int64) + (whole % 1000 - 1) * _DAY)
    if (numbers != whole)[years].any():
        span, part = _fractions_of_years(numbers - whole, years)
        put(years, span, y=whole, **{"x" if span == Span.MONTH else "p": part})
    put(years, Span.YEAR, y=whole)
    if years.sum() > 4 * serials.sum():
        # The raised number of a footnote comes out of a workbook as a fifth digit.
        put(leads_with_year(5) & ~np.isin(whole // 10, whole[years]), Span.YEAR, y=whole // 10)
    if serials.sum() >= 4 and set(whole[serials] % 10) == {1, 2, 3, 4} and leads_with_year(5)[serials].all():
        put(serials, Span.QUARTER, y=whole // 10, p=whole % 10)
    if serials.any():
        minutes = np.rint(numbers.clip(0, 80_000) * 1440).astype(np.int64)
        put_moments((numbers > 60) & (numbers < 80_000), _SERIAL_ZERO.astype(np.int64) + minutes * 60)
    dotted = _month_point_year(numbers)
    if len(set(whole[dotted])) >= 4:
        put(dotted, Span.MONTH, y=np.rint(numbers % 1 * 10_000).astype(np.int64), m=whole)
    put(leads_with_year(6), Span.MONTH, y=whole // 100, x=whole % 100)
    for digits in (8, 10, 12, 14):
        padded = whole * 10 ** (14 - digits) * leads_with_year(digits)
        parts = {name: padded // 10**power % 100 for name, power in (("m", 8), ("d", 6), ("hour", 4), ("minute", 2))}
        cells = leads_with_year(digits) & (parts["m"] <= 12)
        if digits == 8 or (
            cells.any() and (parts["d"] <= 31)[cells].all() and cells.sum() >= 0.9 * (whole > 1e8).sum()
        ):
            put(cells, Span.DAY, y=padded // 10**10, **parts)
    if order != "ymd":
        day, month = (whole // 10**6, whole // 10**4 % 100)[:: 1 if order == "dmy" else -1]
        cells = (numbers == whole) & (whole > 10**6) & (whole < 32 * 10**6) & (abs(whole % 10**4 - 2000) <= 100)
        put(cells, Span.DAY, y=whole % 10**4, m=month, d=day)
    put_moments((whole > 3e8) & (whole < 4e9), whole)
    put_moments((whole > 3e11) & (whole < 4e12), whole // 1000)


def _fractions_of_years(fractions: Floats, cells: Mask) -> tuple[Span, Ints]:
    """2024.1 to 2024.4 are quarters, 2024.01 to 2024.12 are months, and 2024.25 is a quarter of the way through."""
    hundredths = np.rint(fractions * 100).astype(np.int64)
    # The tolerance is for years that were once held in single precision.
    exact = bool(np.allclose(fractions[cells] * 100, hundredths[cells], rtol=0, atol=0.02))
    if exact and set(hundredths[cells]) <= {10, 20, 30, 40}:
        return Span.QUARTER, hundredths // 10
    if exact and set(hundredths[cells]) <= set(range(1, 13)):
        return Span.MONTH, hundredths
    if exact and len(set(hundredths[cells])) > 12 and 0 < hundredths[cells].min() <= hundredths[cells].max() <= 53:
        return Span.WEEK, hundredths
    return Span.MONTH, np.floor(fractions * 12 + 0.1).astype(np.int64) + 1
