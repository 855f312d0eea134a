"""The period that each row of a table is about."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from dashboard.data.cells.span import Span
from dashboard.data.cells.vocabulary import Ints, Mask
from dashboard.data.reading import DateOrder
from dashboard.days import Dates, weekdays, years_of
from dashboard.errors import InputError

MONTHS_IN = {Span.MONTH: 1, Span.QUARTER: 3, Span.HALF: 6, Span.YEAR: 12}
FIRST_YEAR, LAST_YEAR = 1000, 2999


@dataclass(frozen=True)
class Stamps:
    """For each row: how long its period is (NONE if it has no date), when it begins, and its seconds ahead of UTC.

    A `doubt` is raised only if these dates are the ones that the table is read by.
    """

    spans: Ints
    moments: Dates
    offsets: Ints
    financial: bool = False
    """The years are split, as in 2005/06, and `moments` hold the first of the two."""
    named_by_end: bool = False
    """The years are financial and bear one number, as in FY2006."""
    order: DateOrder | None = None
    notes: tuple[str, ...] = ()
    doubt: InputError | None = None

    @property
    def dated(self) -> Mask:
        return self.spans != Span.NONE

    @property
    def years(self) -> Ints:
        return years_of(self.moments)

    @property
    def periods(self) -> int:
        return len(pd.unique(self.moments[self.dated].view(np.int64)))

    def take(self, rows: Ints) -> "Stamps":
        """The stamps of these rows; -1 gives an undated one."""
        spans = np.where(rows >= 0, self.spans[rows], Span.NONE)
        return replace(self, spans=spans, moments=self.moments[rows], offsets=self.offsets[rows])

    def only(self, kept: Mask) -> "Stamps":
        return replace(self, spans=np.where(kept, self.spans, Span.NONE))

    def noted(self, note: str) -> "Stamps":
        return replace(self, notes=(*self.notes, note))


def period_starts(years: Ints, spans: Ints, numbers: Ints) -> tuple[Dates, Mask]:
    """When the numbered month, quarter, half or week of each year begins, and whether there is such a period."""
    months = np.select([spans == span for span in MONTHS_IN], list(MONTHS_IN.values()), 1)
    numbers = np.where(spans == Span.YEAR, 1, numbers)
    starts = ((years - 1970) * 12 + (numbers - 1) * months).astype("datetime64[M]").astype("datetime64[D]")
    valid = (numbers >= 1) & (numbers * months <= 12)
    if (weekly := spans == Span.WEEK).any():
        # Week 1 is the one that holds 4 January.
        fourth = (years - 1970).astype("datetime64[Y]").astype("datetime64[D]") + 3
        opening = _first_day_of_week(np.unique(years[weekly & (numbers == 53) & (years >= FIRST_YEAR)]))
        starts = np.where(weekly, fourth - (weekdays(fourth) - opening) % 7 + 7 * (numbers - 1), starts)
        valid = np.where(weekly, (numbers >= 0) & (numbers <= 53), valid)
    return starts.astype("datetime64[s]"), valid & (years >= FIRST_YEAR) & (years <= LAST_YEAR) & (spans != Span.NONE)


def _first_day_of_week(long_years: Ints) -> int:
    """Monday, as in ISO 8601; or Sunday, if only then do these years have a week 53."""

    def have_it(opening: int) -> bool:
        this, following = (
            (long_years + ahead - 1970).astype("datetime64[Y]").astype("datetime64[D]") + 3 for ahead in (0, 1)
        )
        firsts = [fourth - (weekdays(fourth) - opening) % 7 for fourth in (this, following)]
        return bool((firsts[1] - firsts[0] == np.timedelta64(53 * 7, "D")).all())

    return 6 if have_it(6) and not have_it(0) else 0


def on_days(month_starts: Dates, days: Ints) -> tuple[Dates, Mask]:
    """That day of each month, and whether the month has it."""
    moments = month_starts + (days - 1) * 86400
    return moments, moments.astype("datetime64[M]") == month_starts.astype("datetime64[M]")


def commonest(values: Ints) -> int:
    distinct, counts = np.unique(values, return_counts=True)
    return int(distinct[counts.argmax()])
