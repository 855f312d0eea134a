"""A planner's overrides, kept apart from the statistical forecast: 2025-03..2025-05:+5%:Spring campaign."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Literal, NamedTuple

import numpy as np

from dashboard.data.timeline import Timeline
from dashboard.errors import InputError
from dashboard.modelling.arrays import Floats, Ints
from dashboard.modelling.event_notation import parse_stretch
from dashboard.planning.phrases import from_to
from dashboard.planning.settings.validation import parsed_by

MAX_ADJUSTMENTS = 60
_LARGEST = 1e100
_NOTATION = re.compile(r"(?P<when>.+?):(?P<size>(?:=-?|[+-])[\d.]+(?:e[+-]?\d+)?)(?P<percent>%?):(?P<reason>.*\S.*)")


class Adjustment(NamedTuple):
    first: str
    last: str
    how: Literal["value", "amount", "percent"]
    size: float
    reason: str

    @property
    def words(self) -> str:
        size = f"{self.size:,.12g}" if self.how == "value" else f"{self.size:+,.12g}"
        return {"value": "Set to {}", "amount": "{}", "percent": "{}%"}[self.how].format(size.replace("-", "−"))

    def span(self, timeline: Timeline) -> range:
        first, last = timeline.locate(self.first), timeline.locate(self.last, end=True)
        if last < first:
            raise InputError(f"The adjustment “{self.reason}” starts at {self.first}, after its end. Swap the dates.")
        return range(first, last + 1)

    def when(self, timeline: Timeline) -> str:
        return from_to(timeline, self.span(timeline))

    def applied_to(self, value: float) -> float:
        return {"value": self.size, "amount": value + self.size, "percent": value * (1 + self.size / 100)}[self.how]


@dataclass(frozen=True, eq=False)
class Adjusted:
    """Every period of the forecast, with an empty reason where it was left alone."""

    value: Floats
    reasons: tuple[str, ...]

    @property
    def changed(self) -> Ints:
        return np.flatnonzero([bool(reason) for reason in self.reasons])


def parse_adjustment(text: str) -> Adjustment:
    match = _NOTATION.fullmatch(text.strip())
    size = match["size"].removeprefix("=") if match else ""
    sets = match is not None and match["size"].startswith("=")
    if not match or (sets and match["percent"]) or not re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", size):
        raise ValueError("write the date, the change (=500, +20 or -5%) and a reason, such as 2025-03:+5%:Campaign")
    if abs(float(size)) > _LARGEST:
        raise ValueError("the change is too large to compute with")
    first, last = parse_stretch(match["when"])
    how = "value" if sets else "percent" if match["percent"] else "amount"
    return Adjustment(first, last or first, how, float(size), match["reason"].strip())  # type: ignore[arg-type]


AdjustmentText = Annotated[str, parsed_by(parse_adjustment)]


def adjust(
    texts: Sequence[str], timeline: Timeline, positions: range, values: Floats, notes: list[str]
) -> Adjusted | None:
    """Apply them in order, so that a later one builds on an earlier. None if no period is touched."""
    adjusted, reasons = values.tolist(), [list[str]() for _ in positions]
    for change in map(parse_adjustment, texts):
        span = change.span(timeline)
        steps = [step for step, position in enumerate(positions) if position in span]
        if len(steps) < len(span):
            where = "partly outside" if steps else "outside"
            notes.append(f"The adjustment “{change.reason}” ({change.when(timeline)}) lies {where} the forecast.")
        for step in steps:
            adjusted[step] = change.applied_to(adjusted[step])
            reasons[step].append(change.reason)
    if not np.isfinite(adjusted).all():
        raise InputError("The adjustments together are too large to compute with. Remove one.")
    return Adjusted(np.array(adjusted), tuple("; ".join(each) for each in reasons)) if any(reasons) else None


def each_period_notes(texts: Sequence[str], timeline: Timeline) -> list[str]:
    """Beside years' totals, "2025:=17000" could be taken for one."""
    return [
        f"The adjustment “{change.reason}” ({change.words}) applies to each of its "
        f"{timeline.frequency.count(len(change.span(timeline)))}, not to their total. A percentage changes both alike."
        for change in map(parse_adjustment, texts)
        if change.how != "percent" and len(change.span(timeline)) > 1
    ]
