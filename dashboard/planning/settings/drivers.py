"""The part of an analysis' specification that concerns drivers."""

from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, Field

from dashboard.planning.settings.driver_notation import parse_plan, parse_scenario, parse_sign
from dashboard.planning.settings.validation import parsed_by

MAX_DRIVERS, MAX_DRIVER_LAG = 30, 60
MAX_SCENARIOS = 7
MAX_CANDIDATES = 200


def _few_scenarios(texts: tuple[str, ...]) -> tuple[str, ...]:
    if len({parse_scenario(text)[0] for text in texts}) > MAX_SCENARIOS:
        raise ValueError(f"at most {MAX_SCENARIOS} scenarios can be drawn together")
    return texts


class DriverSettings(BaseModel):
    driver: tuple[str, ...] = Field((), max_length=MAX_DRIVERS, description="another series as NAME or NAME:LAG")
    driver_roll_up: Literal["mean", "sum", "last"] = Field(
        "mean", description="how a driver with shorter periods is rolled up to the series' own"
    )
    future: tuple[Annotated[str, parsed_by(parse_plan)], ...] = Field(
        (),
        max_length=MAX_DRIVERS,
        description="a driver's future as NAME=auto, NAME=2% (growth a year) or NAME=5,5.2,5.5; "
        "without it, the file's values and then an automatic forecast",
    )
    scenario: Annotated[tuple[str, ...], AfterValidator(_few_scenarios)] = Field(
        (),
        max_length=MAX_SCENARIOS * MAX_DRIVERS,
        description="another future as TITLE:NAME=base+1, base-10% or any form of --future; repeat a title to "
        "change several drivers",
    )
    known: tuple[str, ...] = Field(
        (), max_length=MAX_DRIVERS, description="a driver that is known in advance, such as a price or a calendar"
    )
    leading: bool = Field(False, description="search only for drivers that move ahead of the series")
    candidate: tuple[str, ...] = Field(
        (),
        max_length=MAX_CANDIDATES,
        description="search for drivers only among series with this name or part of a name",
    )
    max_lag: int | None = Field(
        None, ge=0, le=MAX_DRIVER_LAG, description="the longest lag that the search for drivers tries"
    )
    sign: tuple[Annotated[str, parsed_by(parse_sign)], ...] = Field(
        (),
        max_length=MAX_CANDIDATES,
        description="the expected sign of a driver's effect: NAME=positive or NAME=negative",
    )
    thresholds: Literal["corrected", "plain"] = Field(
        "corrected", description="whether the search for drivers allows for the number of candidates that it tests"
    )
