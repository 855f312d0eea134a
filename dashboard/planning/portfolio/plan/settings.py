"""A plan's adjustments and locks, as they are written: Ontario@2025/26:+3%:New contract."""

import re
from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field

from dashboard.data.timeline import Timeline
from dashboard.planning.adjustments import Adjustment, parse_adjustment
from dashboard.planning.settings.periods import PeriodSettings
from dashboard.planning.settings.validation import parsed_by

MOST_CHANGES, _MOST_LOCKS, _LONGEST = 500, 5000, 2000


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


@dataclass(frozen=True)
class Launch:
    """`size` is for a period, once the item has been on sale for `ramp` of them; or is in per cent of the like item."""

    name: str
    like: str
    date: str
    size: float
    in_per_cent: bool
    ramp: int


def launches_in(text: str) -> list[Launch]:
    """Each that NAME=LIKE@DATE:SIZE:RAMP could mean, since a name may have an = of its own."""
    found = re.fullmatch(r"(?s)(.+)@([^@]+?):\s*(\d{1,15}(?:\.\d+)?)\s*(%?)(?::\s*([1-9]\d{0,2}))?", text.strip())
    names = found[1] if found else ""
    splits = [(names[:at].strip(), names[at + 1 :].strip()) for at, letter in enumerate(names) if letter == "="]
    if not found or not (splits := [split for split in splits if all(split)]) or not float(found[3]):
        raise ValueError("write NAME=LIKE@DATE:SIZE:RAMP with a size above zero, such as Oat milk=Milk@2025-03:400:6")
    return [Launch(*split, found[2].strip(), float(found[3]), bool(found[4]), int(found[5] or 1)) for split in splits]


def launch_text(launch: Launch, like: str) -> str:
    return f"{launch.name}={like}@{launch.date}:{launch.size:f}{'%' if launch.in_per_cent else ''}:{launch.ramp}"


def stretch_text(timeline: Timeline, columns: range) -> str:
    """By dates, which keep their meaning if the year is made to start in another month."""
    return "..".join(timeline.iso([columns[0], columns[-1]]))


def change_text(name: str, timeline: Timeline, columns: range, adjustment: Adjustment) -> str:
    size = f"={adjustment.size:.12g}" if adjustment.how == "value" else f"{adjustment.size:+.12g}"
    unit = "%" if adjustment.how == "percent" else ""
    return f"{name}@{stretch_text(timeline, columns)}:{size}{unit}:{adjustment.reason}"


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
    launch: tuple[Annotated[str, Field(max_length=_LONGEST), parsed_by(launches_in)], ...] = Field(
        (),
        max_length=MOST_CHANGES,
        description="add an item with no history to the plan, as NAME=LIKE@DATE:SIZE:RAMP; SIZE may be like 50%",
    )

    @property
    def asks_for_a_plan(self) -> bool:
        """Series that cannot make a plan are refused only then."""
        return bool(self.per or self.change or self.lock or self.launch)
