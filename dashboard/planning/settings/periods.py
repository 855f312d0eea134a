"""The part of a specification that says in which periods to answer."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, Field

from dashboard.modelling.words import MONTH_NAMES

Per = Literal["week", "month", "quarter", "year"]
Combine = Literal["sum", "mean", "last"]
COMBINED = {"sum": "total", "mean": "average", "last": "closing value"}


def _month(given: Any) -> int:
    text = str(given).strip().casefold()
    for number, name in enumerate(MONTH_NAMES, 1):
        if text.lstrip("0") == str(number) or (len(text) >= 3 and name.casefold().startswith(text)):
            return number
    raise ValueError("give a month's name, or its number from 1 to 12")


class PeriodSettings(BaseModel):
    per: Per | None = Field(None, description="also give the forecast by these longer periods")
    year_starts: Annotated[int, BeforeValidator(_month)] = Field(
        1, description="the first month of the financial year, such as 4 or April"
    )
    combine: Combine | None = Field(
        None, description="a longer period's figure; without it the sum, unless the series looks like a rate or a stock"
    )
