"""What a borrowed season shows of a series too young to judge alone: a ramp, a one-off, or only an off-season."""

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.modelling.findings.kinds.stray import Stray
from dashboard.modelling.findings.kinds.zeros import Launch
from dashboard.modelling.forecast import Forecast
from dashboard.modelling.history import History
from dashboard.modelling.lesson import Season
from dashboard.modelling.methods.related.following import likeliest_reading, off_season
from dashboard.modelling.treatment import Finding, Side
from dashboard.modelling.words import about, plainly

_STILL_RISING = 0.3  # the standard deviation of its level, as a share, with one value after the ramp


class Ramp(Launch):
    on = Side("The ramp was left out.", "Without the ramp", "Leave the ramp out")
    off = Side("The model learns from the ramp.", "With the ramp", "It is no ramp")

    def added_deviation(self, history: History, forecast: Forecast) -> Floats:
        return np.abs(forecast.median) * _STILL_RISING / len(history.known)


def out_of_step(history: History, season: Season) -> list[Finding]:
    """The last value is left to its own test."""
    start, strays, _ = likeliest_reading(history, season)
    found = list[Finding]()
    if len(history) > 1 and history.values[0] < strays.get(0, -np.inf):  # a low first value may be a ramp of one
        start = 1
    if start:
        seen = f"It starts low, as a new item does, and ramps up until {history.label(start)}."
        last = history.offset + start - 1
        found.append(Ramp(first=history.offset, last=last, at=last, seen=seen))
    seen_at = {
        place: f"is out of line for its season ({plainly(history.values[place])} against about {about(expected)})"
        for place, expected in strays.items()
        if start <= place < len(history) - 1
    }
    returns = np.flatnonzero(history.values < 0).tolist()
    seen_at |= {place: f"is negative ({plainly(history.values[place])})" for place in returns if place >= start}
    for place, seen in sorted(seen_at.items()):
        at = history.offset + place
        found.append(Stray(first=at, last=at, at=at, seen=f"{history.label(place)} {seen}."))
    return found


def is_off_season(finding: Finding, history: History, season: Season) -> bool:
    """Zeros at a time of year when the others sell very little are no end."""
    if finding.kind not in ("ended", "suspect-last"):
        return False
    own = slice(finding.first - history.offset, finding.last + 1 - history.offset)
    return bool(off_season(history, season)[own].all() and not np.nansum(history.values[own]))
