"""Dates that are spread over several cells: a year here, a month or quarter there, perhaps a day and an hour."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from dashboard.data.cells.patterns import Span
from dashboard.data.cells.vocabulary import Ints, Kind, Mask, Vocabulary
from dashboard.data.dates.column import seconds_of_day
from dashboard.data.dates.fields import read_fields
from dashboard.data.dates.stamps import Stamps, commonest, on_days, period_starts
from dashboard.data.timeline import MONTHS

SPANS = {"half": Span.HALF, "quarter": Span.QUARTER, "month": Span.MONTH, "week": Span.WEEK}
_RANGES = {"half": (1, 2), "quarter": (1, 4), "month": (1, 12), "week": (0, 53), "day": (1, 366), "hour": (0, 24)}


@dataclass(frozen=True)
class Parts:
    """What each cell adds to a date. `unit` is "month" for any part of a year, "day", or "hour" (in seconds)."""

    unit: str
    spans: Ints
    numbers: Ints

    @property
    def known(self) -> Mask:
        return self.spans != Span.NONE

    def take(self, places: Ints) -> "Parts":
        return replace(self, spans=self.spans[places], numbers=self.numbers[places])


def written_parts(vocabulary: Vocabulary, codes: Ints) -> Parts:
    """Cells such as March, M03, Q1 or 14:00."""
    places, distinct = pd.factorize(np.where(vocabulary.kinds[codes] == Kind.PART, codes, 0))
    fields = read_fields(vocabulary, distinct, "dmy")
    timed, numbers = fields["hour"] >= 0, np.maximum(fields["m"], fields["p"])
    if timed.sum() > (numbers >= 0).sum():
        return Parts("hour", np.where(timed, Span.DAY, Span.NONE), seconds_of_day(fields)).take(places)
    _, valid = period_starts(np.full(len(distinct), 2000), fields["span"], numbers)
    return Parts("month", np.where(valid & ~timed, fields["span"], Span.NONE), numbers).take(places)


def numbered_parts(vocabulary: Vocabulary, codes: Ints, unit: str) -> Parts:
    """Cells that are bare numbers of months, quarters, weeks, days or hours."""
    low, high = _RANGES[unit]
    values = np.nan_to_num(vocabulary.numbers[codes], nan=-1).clip(-1, 9999)
    numbers = values.astype(np.int64)
    valid = (values == numbers) & (numbers >= low) & (numbers <= high)
    spans = np.where(valid, SPANS.get(unit, Span.DAY), Span.NONE)
    if unit == "hour":
        # Hours counted from 1 to 24 are named by their end.
        numbers = (numbers - int(numbers[valid].max(initial=0) == 24 and numbers[valid].min() == 1)) * 3600
    return Parts("month" if unit in SPANS else unit, spans, numbers)


def refined(stamps: Stamps, parts: Parts) -> Stamps:
    """Each stamp narrowed by its part. One with no part, or with a part that does not exist, loses its date."""
    both = stamps.dated & parts.known
    if parts.unit == "hour":
        return replace(stamps, moments=stamps.moments + parts.numbers).only(both)
    if parts.unit == "day":
        moments, exists = on_days(stamps.moments, parts.numbers)
        of_year = (stamps.spans == Span.YEAR) & (moments.astype("datetime64[Y]") == stamps.moments)
        return replace(stamps, spans=np.full(len(both), Span.DAY), moments=moments).only(both & (exists | of_year))
    years, notes = stamps.years, stamps.notes
    monthly = both & (parts.spans == Span.MONTH)
    if (opening := _opening_month(years[monthly], parts.numbers[monthly])) > 1:
        years = years + (monthly & (parts.numbers < opening)) - stamps.named_by_end
        bears = "ends" if stamps.named_by_end else "begins"
        notes += (
            f"Each year was taken to run from {MONTHS[opening - 1]}, and to be named after the year it {bears} in.",
        )
        stamps = replace(stamps, financial=False)
    moments, valid = period_starts(years, parts.spans, parts.numbers)
    return replace(stamps, spans=parts.spans, moments=moments, notes=notes).only(both & valid)


def _opening_month(years: Ints, months: Ints) -> int:
    """The month with which each labelled year begins: 4 if its rows run from April through December to March."""
    steps = np.diff(months) % 12
    if (steps == 11).sum() > (steps == 1).sum():
        years, months = years[::-1], months[::-1]
        steps = np.diff(months) % 12
    wraps = (np.diff(years) == 0) & (np.diff(months) == -11)
    if not wraps.any() or (steps <= 1).mean() < 0.8:
        return 1
    openings = months[1:][(np.diff(years) != 0) & (steps == 1)]
    return commonest(openings) if len(openings) else int(months[0])
