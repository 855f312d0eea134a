"""What the user may tell the reader about a file, and what the reader reports back."""

import re
from collections.abc import Sequence
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from dashboard.errors import InputError

DateOrder = Literal["dmy", "mdy", "ymd"]
DecimalMark = Literal["point", "comma"]
Duplicates = Literal["sum", "mean", "first", "last"]
Aggregate = Literal["sum", "mean", "count"]
RollUp = Literal["hourly", "daily", "weekly", "monthly", "quarterly", "half-yearly", "annual"]
Role = Literal["date", "key", "value", "ignored"]
NO_COLUMN = "none"
"""As the only date column or key column: the table has none, whatever the reader would have found."""


class ReadOptions(BaseModel):
    """Corrections to what the reader works out by itself. Each field is also a command-line option."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    sheet: str | None = Field(default=None, description="the workbook sheet to read (default: every sheet with data)")
    encoding: str | None = Field(default=None, description="the encoding of a text file, such as cp1250 or shift_jis")
    layout: Literal["down", "across"] | None = Field(
        default=None, description="whether the periods run down the rows or across the columns"
    )
    header_row: int | None = Field(default=None, ge=0, description="the row of headings, counted from 1; 0 for none")
    date_column: tuple[str, ...] = Field(
        default=(), description="a column of dates, or of years, months or times, by heading or letter; or 'none'"
    )
    value_column: tuple[str, ...] = Field(default=(), description="a column of values, by heading or letter")
    key_column: tuple[str, ...] = Field(
        default=(), description="a column that tells series apart, by heading or letter; or 'none'"
    )
    date_order: DateOrder | None = Field(default=None, description="the order of day, month and year")
    decimal: DecimalMark | None = Field(default=None, description="the decimal mark")
    duplicates: Duplicates | None = Field(default=None, description="what to do with different values for one date")
    year: int | None = Field(
        default=None, ge=1000, le=2900, description="the year of the first month, quarter or week, if the file has none"
    )
    aggregate: Aggregate | Literal["none"] | None = Field(
        default=None, description="what to make of a list of records; 'none' reads it as a table of series"
    )
    filter: tuple[str, ...] = Field(
        default=(), description="only the records with COLUMN=VALUE; or with != all but those; repeat it for more"
    )
    roll_up: RollUp | None = Field(default=None, description="the period to gather records by, or to turn series into")
    roll_up_by: Literal["sum", "mean", "last"] = Field(default="sum", description="how to roll series up")


class Column(BaseModel):
    """A column of the file and the use made of it. `ref` names it in the column fields of ReadOptions."""

    model_config = ConfigDict(frozen=True)

    ref: str
    letter: str
    heading: str
    role: Role


class Preview(BaseModel):
    """The top left corner of a sheet, as text. `rows[i]` is the row that the file numbers `row_numbers[i]`."""

    model_config = ConfigDict(frozen=True)

    sheet: str | None = None
    letters: tuple[str, ...] = ()
    row_numbers: tuple[int, ...] = ()
    rows: tuple[tuple[str, ...], ...] = ()


class Records(BaseModel):
    """What was made of a list of records, and what else could be. Columns go by their `ref`.

    `amounts` can be added up, and all of `measures` averaged. `splits` has the labels of each column that makes groups,
    unless they are too many to list.
    """

    model_config = ConfigDict(frozen=True)

    aggregate: Aggregate
    amounts: tuple[str, ...]
    measures: tuple[str, ...]
    splits: dict[str, tuple[str, ...]]


class Reading(BaseModel):
    """How a file was understood, for the user to check. Of several tables, it describes the first."""

    model_config = ConfigDict(frozen=True)

    layout: str
    direction: Literal["down", "across"] | None = None
    container: str = ""
    encoding: str | None = None
    delimiter: str | None = None
    sheets: tuple[str, ...] = ()
    sheets_read: tuple[str, ...] = ()
    header_row: int | None = None
    columns: tuple[Column, ...] = ()
    date_order: DateOrder | None = None
    decimal: DecimalMark | None = None
    preview: Preview = Preview()
    records: Records | None = None
    needs_year: bool = False
    encodings: dict[str, str] = {}
    """Where the bytes cannot decide: each likely encoding, with some words as they would read in it."""
    hidden_data: tuple[str, ...] = ()


class AmbiguityError(InputError):
    """The file can be read in several ways. `choices` maps each value of the ReadOptions field to its meaning."""

    def __init__(self, message: str, option: str, choices: dict[str, str]) -> None:
        super().__init__(message)
        self.option = option
        self.choices = choices

    def __reduce__(self) -> tuple[type, tuple[str, str, dict[str, str]]]:
        """It travels back from the process that reads the file."""
        return type(self), (str(self), self.option, self.choices)


def without_flags(message: str) -> str:
    """For a page, whose reader has a form where the command line has an option such as “(--sheet)”."""
    flags = "|".join(name.replace("_", "-") for name in ReadOptions.model_fields)
    return re.sub(rf" \(--(?:{flags})(?: [a-z0-9, ]+)?\)", "", message)


def quoted(texts: Sequence[str], most: int = 4) -> str:
    """A few texts for a message: “a”, “b” and 3 more."""
    shown = [f"“{text if len(text) <= 60 else text[:59] + '…'}”" for text in texts[:most]]
    if len(texts) > most:
        shown.append(f"{len(texts) - most:,} more")
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))
