"""Events and stretches as the specification writes them: LS:2020-03:Lockdown, RP:2008-09..2009-03, 2020-03..2020-06."""

import re
from typing import NamedTuple

EVENT_TYPES = {"AO": "Spike", "LS": "Level shift", "TC": "Temporary change", "RP": "Ramp"}
OUTLIER_TYPES = ("AO", "LS", "TC")

# The only colons in a date are those of its time of day.
_DATE = r"[^:.]*?\d[T ]\d\d?:\d\d(?::\d\d)?|[^:.]+"
_STRETCH = rf"(?P<first>{_DATE})(?:\.\.(?P<last>{_DATE}))?"
_EVENT = re.compile(rf"(?P<type>\w\w):{_STRETCH}(?::(?P<name>.*))?")


class Event(NamedTuple):
    """Dates are as typed, and period numbers for an undated series. Only a ramp has a `last`."""

    type: str
    first: str
    last: str | None = None
    name: str = ""

    @property
    def text(self) -> str:
        return ":".join(filter(None, (self.type, format_stretch(self.first, self.last), self.name)))


def parse_event(text: str) -> Event:
    """The inverse of `Event.text`. Raises ValueError with the remedy."""
    match = _EVENT.fullmatch(text.strip())
    if not match or match["type"].upper() not in EVENT_TYPES or not match["first"].strip():
        raise ValueError("write AO, LS, TC or RP, the date and any name, such as LS:2020-03:Lockdown")
    event = Event(match["type"].upper(), *_ends(match), (match["name"] or "").strip())
    if (event.type == "RP") != bool(event.last):
        raise ValueError("a ramp has two dates, such as RP:2008-09..2009-03, and any other event has one")
    return event


def parse_stretch(text: str) -> tuple[str, str | None]:
    """The first and last dates. A single date, which may be a whole year, has no last."""
    match = re.fullmatch(_STRETCH, text.strip())
    if not match:
        raise ValueError("write the first and last dates, such as 2020-03..2020-06")
    return _ends(match)


def format_stretch(first: str, last: str | None = None) -> str:
    return f"{first}..{last}" if last else first


def _ends(match: re.Match[str]) -> tuple[str, str | None]:
    return match["first"].strip(), (match["last"] or "").strip() or None
