"""How a driver's future, a scenario and an expected sign are written in an address or on the command line."""

import re
from dataclasses import dataclass
from math import isfinite
from typing import Literal

LONGEST_TITLE = 60
_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"
_FORMS = "auto, a yearly growth rate such as 2%, a change such as base+1 or base-10%, or values such as 5,5.2,5.5"


@dataclass(frozen=True)
class Plan:
    """What is said of one driver's future.

    `amount` is a growth rate in per cent a year, a `shift` in the driver's units or a `scale` in per cent.
    `values` has None for a blank, and runs from the date `start`, or else from the period after the series' last.
    """

    driver: str
    kind: Literal["auto", "growth", "shift", "scale", "typed"]
    amount: float = 0.0
    values: tuple[float | None, ...] = ()
    start: str | None = None


def parse_plan(text: str) -> Plan:
    """NAME=auto, NAME=2%, NAME=base+1, NAME=base-10% or NAME=5,5.2,,6@2025-01-01."""
    name, _, rule = (part.strip() for part in text.rpartition("="))
    if not name or not rule:
        raise ValueError(f"write the driver's name, then = and one of {_FORMS}")
    compact = rule.lower().replace(" ", "").replace("−", "-")
    if compact == "auto":
        return Plan(name, "auto")
    if growth := re.fullmatch(rf"([-+]?{_NUMBER})%", compact):
        if not -100 < float(growth[1]) <= 1000:
            raise ValueError("a growth rate must be above -100% and at most 1000% a year")
        return Plan(name, "growth", float(growth[1]))
    # A plus sign typed straight into an address arrives as a space.
    if change := re.fullmatch(rf"base([-+]?{_NUMBER})(%?)", compact):
        return Plan(name, "scale" if change[2] else "shift", _number(change[1]))
    cells, _, start = rule.partition("@")
    values = tuple(_number(cell) if cell.strip() else None for cell in cells.split(","))
    if all(value is None for value in values):
        raise ValueError(f"give one of {_FORMS}")
    return Plan(name, "typed", values=values, start=start.strip() or None)


def _number(text: str) -> float:
    try:
        value = float(text.replace("−", "-"))
    except ValueError:
        raise ValueError(f"“{text.strip()[:20]}” is not a number; give one of {_FORMS}") from None
    if not isfinite(value) or abs(value) > 1e100:
        raise ValueError(f"“{text.strip()[:20]}” is beyond what can be computed with")
    return value


def parse_scenario(text: str) -> tuple[str, Plan]:
    """TITLE:NAME=…. The title ends at the first colon, since a series' name may hold one."""
    title, colon, plan = (part.strip() for part in text.partition(":"))
    if not colon or not title or "=" not in plan:
        raise ValueError("write a title, a colon and a driver's future, such as Recession:unemployment=base+2")
    if len(title) > LONGEST_TITLE or title.casefold() == "base":
        raise ValueError(f"give the scenario a title other than Base, of at most {LONGEST_TITLE} characters")
    return title, parse_plan(plan)


def parse_sign(text: str) -> tuple[str, int]:
    """NAME=+ or NAME=-, as the name and 1 or -1."""
    name, _, sign = (part.strip() for part in text.rpartition("="))
    signs = {"+": 1, "positive": 1, "-": -1, "−": -1, "negative": -1}
    if not name or sign.lower() not in signs:
        raise ValueError("write the series' name, then =positive or =negative")
    return name, signs[sign.lower()]
