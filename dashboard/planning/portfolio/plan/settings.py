"""A plan's adjustments and locks, as they are written: Ontario@2025/26:+3%:New contract."""

from typing import Annotated, Literal

from pydantic import Field

from dashboard.planning.adjustments import Adjustment, parse_adjustment
from dashboard.planning.settings.periods import PeriodSettings
from dashboard.planning.settings.validation import parsed_by

MOST_CHANGES, _MOST_LOCKS, _LONGEST = 500, 5000, 1000


def readings_of(text: str) -> list[tuple[str, Adjustment]]:
    """Each row's name and adjustment that the text could mean, since a name or a reason may have an @ of its own."""
    found = []
    for at in (place for place, letter in enumerate(text) if letter == "@" and place):
        try:
            found.append((text[:at].strip(), parse_adjustment(text[at + 1 :])))
        except ValueError:
            continue
    if not found:
        raise ValueError("write a row's name, @, the period, the change and a reason, such as Total@2025:+3%:Budget")
    return found


class PlanSettings(PeriodSettings):
    way: Literal["direct", "bottom-up", "mint"] | None = Field(
        None, description="the totals that the plan starts from; without it, the better of bottom-up and MinT"
    )
    change: tuple[Annotated[str, Field(max_length=_LONGEST), parsed_by(readings_of)], ...] = Field(
        (), max_length=MOST_CHANGES, description="adjust a row of the plan, as NAME@PERIOD:CHANGE:REASON; repeat it"
    )
    lock: tuple[str, ...] = Field(
        (), max_length=_MOST_LOCKS, description="a row of the plan that takes no share of a change above it; repeat it"
    )
