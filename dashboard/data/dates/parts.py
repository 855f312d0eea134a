"""Dates that are spread over several cells: a year here, a month or quarter there, perhaps a day and an hour."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from dashboard.data.cells.span import Span
from dashboard.data.cells.vocabulary import Ints, Kind, Mask, Vocabulary
from dashboard.data.cells.words import MONTHS, words_in
from dashboard.data.dates.column import seconds_of_day
from dashboard.data.dates.fields import read_fields
from dashboard.data.dates.stamps import Stamps, commonest, on_days, period_starts
from dashboard.data.timeline import MONTHS as MONTH_LABELS
from dashboard.errors import InputError

SPANS = {"half": Span.HALF, "quarter": Span.QUARTER, "month": Span.MONTH, "week": Span.WEEK}
_RANGES = {"half": (1, 2), "quarter": (1, 4), "month": (1, 12), "week": (0, 53), "day": (1, 366), "hour": (0, 24)}
_NO_OPENING = (
    "The months belong to financial years such as 2005/06, and their order does not show with which month those "
    "begin. Sort them in order of time, or write each with its calendar year, like 2006-01."
)


@dataclass(frozen=True)
class Parts:
    """What each cell adds to a date. `unit` is "month" for any part of a year, "day", or "hour" (in seconds)."""

    unit: str
    spans: Ints
    numbers: Ints
    worded: bool = False
    """Most are the names of months, which can mean nothing else, as M1 or IV can."""
    overrun: bool = False
    """Some count on past the end of a year, as Q5 does among fifths of a population."""

    @property
    def known(self) -> Mask:
        return self.spans != Span.NONE

    @property
    def convincing(self) -> bool:
        """Whether they are parts of dates even with no heading to say so: S1 and S2 may be shops, M1 to M4 money."""
        if self.overrun or not self.known.any():
            return False
        span = commonest(self.spans[self.known])
        return len(np.unique(self.numbers[self.spans == span])) >= (6 if span == Span.MONTH and not self.worded else 4)

    def take(self, places: Ints) -> "Parts":
        return replace(self, spans=self.spans[places], numbers=self.numbers[places])


def written_parts(vocabulary: Vocabulary, codes: Ints) -> Parts:
    """Cells such as March, M03, Q1 or 14:00."""
    places, distinct = pd.factorize(np.where(vocabulary.kinds[codes] != Kind.NUMBER, codes, 0))
    fields, texts = read_fields(vocabulary, distinct, "dmy"), vocabulary.texts[distinct]
    if "IX" in texts:
        fields["span"][texts == "X"], fields["m"][texts == "X"] = Span.MONTH, 10
    fields["span"][fields["y"] >= 0] = Span.NONE
    parts = fields["span"] != Span.NONE
    timed, numbers = parts & (fields["hour"] >= 0), np.maximum(fields["m"], fields["p"])
    if timed.sum() > (parts & (numbers >= 0)).sum():
        return Parts("hour", np.where(timed, Span.DAY, Span.NONE), seconds_of_day(fields)).take(places)
    _, valid = period_starts(np.full(len(distinct), 2000), fields["span"], numbers)
    worded = 2 * sum(not MONTHS.keys().isdisjoint(words_in(text)) for text in texts[valid]) > valid.sum()
    overrun = bool((parts & ~valid & (fields["span"] > Span.MONTH)).any())
    return Parts("month", np.where(valid & ~timed, fields["span"], Span.NONE), numbers, worded, overrun).take(places)


def numbered_parts(vocabulary: Vocabulary, codes: Ints, unit: str) -> Parts:
    """Cells that are bare numbers of months, quarters, weeks, days or hours."""
    low, high = _RANGES[unit]
    values = np.nan_to_num(vocabulary.numbers[codes], nan=-1).clip(-1, 9999)
    numbers = values.astype(np.int64)
    valid = (values == numbers) & (numbers >= low) & (numbers <= high)
    spans = np.where(valid, SPANS.get(unit, Span.DAY), Span.NONE)
    if unit == "hour":
        # Hours counted from 1 to 24 are named by their end.
        if numbers[valid].max(initial=0) == 24 and numbers[valid].min() == 1:
            numbers -= 1
        numbers *= 3600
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
        month, bears = MONTH_LABELS[opening - 1], "ends" if stamps.named_by_end else "begins"
        notes += (f"Each year was taken to run from {month}, and to be named after the year it {bears} in.",)
        stamps = replace(stamps, financial=False)
    elif stamps.financial and parts.worded and {3, 12} <= set(parts.numbers[monthly].tolist()):
        stamps = replace(stamps, doubt=InputError(_NO_OPENING))
    moments, valid = period_starts(years, parts.spans, parts.numbers)
    return replace(stamps, spans=parts.spans, moments=moments, notes=notes).only(both & valid)


def _opening_month(years: Ints, months: Ints) -> int:
    """The month with which each labelled year begins: 4 if its rows run from April through December to March."""
    # Quarters written as Apr-Jun are numbered by their last month.
    length = 3 if set(months.tolist()) == {3, 6, 9, 12} else 1
    steps = np.diff(months) % 12
    if (steps == 12 - length).sum() > (steps == length).sum():
        years, months = years[::-1], months[::-1]
        steps = np.diff(months) % 12
    wraps = (np.diff(years) == 0) & (np.diff(months) == length - 12)
    if not wraps.any() or (steps <= length).mean() < 0.8:
        return 1
    openings = months[1:][(np.diff(years) != 0) & (steps == length)]
    return (commonest(openings) if len(openings) else int(months[0])) - length + 1
