"""What the user may tell the reader about a file, and what the reader reports back."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from dashboard.errors import InputError


class ReadOptions(BaseModel):
    """Corrections to what the reader works out by itself. Each field is also a command-line option."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    sheet: str | None = Field(None, description="the workbook sheet to read (default: every sheet with data)")
    header_row: int | None = Field(None, ge=0, description="the row of headings, counted from 1; 0 for none")
    date_order: Literal["dmy", "mdy", "ymd"] | None = Field(None, description="the order of day, month and year")
    decimal: Literal["point", "comma"] | None = Field(None, description="the decimal mark")
    duplicates: Literal["sum", "mean", "first", "last"] | None = Field(
        None, description="what to do with different values for one date"
    )


class Reading(BaseModel):
    """How a file was understood, for the user to check."""

    model_config = ConfigDict(frozen=True)

    layout: str


class AmbiguityError(InputError):
    """The file can be read in several ways. `choices` maps each value of the ReadOptions field to its meaning."""

    def __init__(self, message: str, option: str, choices: dict[str, str]) -> None:
        super().__init__(message)
        self.option = option
        self.choices = choices
