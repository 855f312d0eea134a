"""The part of an analysis' specification that sets a target."""

from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, Field

from dashboard.modelling.event_notation import format_stretch, parse_stretch
from dashboard.planning.settings.periods import Per
from dashboard.planning.settings.validation import parsed_by

Sense = Literal["at-most", "at-least", "within"]
LARGEST = 1e100


def parse_waypoint(text: str) -> tuple[str, float]:
    date, _, size = (part.strip() for part in text.rpartition("="))
    try:
        value = float(size.replace("−", "-"))
    except ValueError:
        date = ""
    if not date or not abs(value) <= LARGEST:
        raise ValueError("write a date, an equals sign and a number, such as 2025-03=13")
    return date, value


def _computable(value: float) -> float:
    if abs(value) > LARGEST:
        raise ValueError("it is too large to compute with")
    return value


Amount = Annotated[float, AfterValidator(_computable)]
Date = Annotated[str, Field(max_length=80)]


class TargetSettings(BaseModel):
    value: Amount | None = Field(None, description="the target's value")
    date: Date | None = Field(None, description="the period by which the target is to be met")
    of: Per | None = Field(
        None, description="make the target one for the total of this longer period that has the date"
    )
    path: Literal["line", "forecast"] = Field(
        "line", description="a straight path to the target, or one with the forecast's shape, such as its season"
    )
    sense: Sense | None = Field(
        None, description="what meets the target; without it, at-most for a value below the last actual, else at-least"
    )
    tolerance: Amount | None = Field(
        None, gt=0, description="how near, in the series' units, counts as within the target; without it, 5%"
    )
    via: Annotated[Date, parsed_by(parse_waypoint)] | None = Field(
        None, description="a waypoint as DATE=VALUE, which bends the path into a parabola"
    )
    span: Annotated[Date, AfterValidator(lambda text: format_stretch(*parse_stretch(text)))] | None = Field(
        None, description="the periods to add up, as FROM..TO or a year; without it, from now to the target's date"
    )
    budget: Amount | None = Field(None, description="a total for the span; without it, the total along the path")
    corridor: float = Field(0.9, ge=0.5, le=0.999, description="the quantile of the corridor that judges new actuals")
    residuals: Literal["absolute", "signed"] = Field("absolute", description="whose quantiles make the corridor")
    tail: Literal["empirical", "pareto"] = Field(
        "empirical", description="read high quantiles from the residuals, or from a generalised Pareto fit to them"
    )
    threshold: float = Field(0.75, ge=0.5, le=0.99, description="the quantile above which the Pareto tail is fitted")
