"""Events placed on a history, and their regressors, which are those of X-13ARIMA-SEATS."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from dashboard.errors import InputError
from dashboard.modelling.arrays import Floats
from dashboard.modelling.event_notation import EVENT_TYPES, Event, parse_event
from dashboard.modelling.history import History

_MONTHLY_DECAY = 0.7
_FADED = 1e-12


class PlacedEvent(NamedTuple):
    """`first` and `last` are positions in the history, and may lie outside it."""

    text: str
    type: str
    first: int
    last: int
    when: str
    given_name: str

    @property
    def key(self) -> tuple[str, int, int]:
        """The same for every way of writing one event."""
        return self.type, self.first, self.last

    @property
    def term(self) -> str:
        """The name of its coefficient."""
        return f"{self.given_name} ({self.type} {self.when})" if self.given_name else f"{self.type} {self.when}"

    @property
    def title(self) -> str:
        return self.given_name or EVENT_TYPES[self.type]


def place(history: History, text: str) -> PlacedEvent:
    event = parse_event(text)
    first = history.locate(event.first)
    last = history.locate(event.last, end=True) if event.last else first
    if event.last and last <= first:
        raise InputError(f"The ramp “{text}” must end in a later period than it starts. For one step, use LS.")
    return PlacedEvent(text, event.type, first, last, history.stretch_label(first, last), event.name)


def placed(history: History, texts: Iterable[str]) -> list[PlacedEvent]:
    """In order of date. Of two entries for one event the later counts, so that naming it again renames it."""
    events = {event.key: event for event in (place(history, text) for text in texts)}
    return sorted(events.values(), key=lambda event: (event.first, event.type))


def event_at(history: History, kind: str, position: int) -> str:
    return Event(kind, history.iso(position)).text


def decay(history: History) -> float:
    """The share of a temporary change that lasts into the next period. Undated periods count as months."""
    return float(_MONTHLY_DECAY ** (12 / (history.per_year() or 12)))


def event_column(event: PlacedEvent, history: History, length: int) -> Floats:
    """Shifts and ramps end at zero, so taking them out brings the past to the present level."""
    since = np.arange(-event.first, length - event.first, dtype=np.float64)
    if event.type == "AO":
        return np.where(since == 0, 1.0, 0.0)
    if event.type == "LS":
        return np.where(since < 0, -1.0, 0.0)
    if event.type == "RP":
        return np.maximum(since, 0).clip(max=event.last - event.first) - (event.last - event.first)
    if history.offset + event.first < 0:  # its size cannot be told from a faint tail
        return np.zeros(length)
    left = decay(history) ** np.maximum(since, 0)
    return np.where((since >= 0) & (left > _FADED), left, 0.0)


def why_unmeasured(event: PlacedEvent, history: History) -> str | None:
    """The note for an event that its date keeps out of a model, or None if the date is not at fault."""
    known = np.flatnonzero(~np.isnan(history.values))
    first_moved = event.first + 1 if event.type == "RP" else event.first
    if first_moved > known[-1]:
        reason = "no value has been seen since it began, so its size is unknown and the forecast does not allow for it"
    elif event.last < known[0] or (event.last == known[0] and event.type in ("LS", "RP")):
        reason = "the data begin too late to measure it"
    elif event.type == "AO" and event.first not in known:
        reason = "that period has no value"
    else:
        return None
    return f"“{event.term}” was left out of the model: {reason}."
