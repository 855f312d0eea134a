"""Limits that the series itself suggests: never negative, a share, a running total. And those that the user sets."""

import re
from dataclasses import dataclass, replace
from math import inf
from typing import TypedDict

import numpy as np

from dashboard.modelling.findings.settings import FindingSettings
from dashboard.modelling.forecast import Forecast
from dashboard.modelling.history import History, interpolated
from dashboard.modelling.limits import NO_LIMITS, Limits
from dashboard.modelling.treatment import Finding, Side
from dashboard.modelling.words import about, plainly

_SHARE = re.compile(
    r"%|\b(?:per ?cent(?:age)?|pct|share|proportion|fraction|occupancy|utili[sz]ation|penetration|coverage|uptake"
    r"|attendance|availability|literacy|uptime|on.time|service level|accuracy|compliance|satisfaction|adoption"
    r"|retention|(?:fill|pass|success|completion|participation|employment|response|vaccination) rate"
    r"|prozent|pourcentage|porcentaje|taux)\b|anteil|quote\b"
)
# These are in per cent, or have the word, and can still pass 100.
_OPEN_ENDED = re.compile(
    r"change|growth|inflation|index|price|per share|\bof (?:gdp|gni|target|budget|plan)|gross|yoy|return"
)
_TOTAL = re.compile(r"\b(?:cumul\w*|running total|to date|kumul\w*|acumul\w*)")
_PACE_FACTOR = 2.0
_FEWEST_FOR_A_CURVE, _FEWEST_FOR_A_TOTAL, _FEWEST_WITH_PAUSES = 8, 10, 24


@dataclass(frozen=True, eq=False, kw_only=True)
class Bound(Finding):
    """One that the user set. It holds under every method."""

    kind, title = "limit", "Your limit"
    on = off = Side("", "", "")

    within: Limits

    @property
    def limits(self) -> Limits:
        return self.within


class _Suggested(Bound):
    slight = True

    def bears_on(self, forecast: Forecast, level: float) -> bool:
        free = replace(forecast, limits=NO_LIMITS)
        reach = np.array([*free.band(level), free.median])
        stopped = self.treated and (free.median == self.within.lowest).any() and free.spread.any()
        return bool(
            stopped or not np.allclose(self.within.keep(reach), reach, rtol=1e-6, atol=1e-9 * np.abs(reach).max())
        )


class NeverNegative(_Suggested):
    kind, title = "never-negative", "Never negative"
    on = Side("The forecast and its band stop at zero.", "Stopped at zero", "Stop at zero")
    off = Side("The forecast or its band goes below zero.", "Let go below zero", "It can be negative")


@dataclass(frozen=True, eq=False, kw_only=True)
class Share(_Suggested):
    kind, title = "share", "A share"
    on = Side("The forecast and its band level off below that.", "As a share", "Keep it below that")
    off = Side("The forecast does not allow for that.", "Without that ceiling", "It is not a share")

    plateau: float

    def steer(self, history: History, forecast: Forecast) -> Forecast:
        """Methods that follow the average pace would carry the line past where its own curve is levelling off."""
        if self.plateau >= self.within.highest:
            return forecast
        top = max(self.plateau, float(history.known[-1]))
        bent = Limits(highest=top, bend=float(history.known[-1])).keep(forecast.median)
        return replace(forecast, centre=forecast.transform.forward(bent), expected=None)

    def bears_on(self, forecast: Forecast, level: float) -> bool:
        return self.plateau < self.within.highest or super().bears_on(forecast, level)


@dataclass(frozen=True, eq=False, kw_only=True)
class RunningTotal(Bound):
    """Methods that follow the average pace learn it from `since` on, where it was like today's."""

    kind, title = "running-total", "Running total"
    on = Side("Neither the forecast nor its band can fall.", "As a running total", "It cannot fall")
    off = Side("The forecast or its band lets it fall.", "If it can fall", "It can fall")

    since: int

    def prepare(self, history: History) -> History:
        return history.window(max(self.since - history.offset, 0), len(history))


def by_hand(history: History, settings: FindingSettings) -> list[Finding]:
    low, high = settings.at_least, settings.at_most
    if low is None and high is None:
        return []
    sides = [f"at {side} {plainly(value)}" for side, value in (("least", low), ("most", high)) if value is not None]
    seen = f"The forecast and its band are kept to {' and '.join(sides)}, as you set."
    within = Limits(-inf if low is None else low, inf if high is None else high)
    if outside := np.count_nonzero(within.keep(history.known) != history.known):
        seen += f" The history itself is outside that in {outside:,} of {len(history.known):,} periods."
    return [Bound(**whole_span(history), seen=seen, within=within, treated=True)]


def suggested(history: History, settings: FindingSettings) -> list[Finding]:
    """None on a side where the user has set a limit."""
    known, span, found = history.known, whole_span(history), list[Finding]()
    if known.min() < 0:
        return []
    if settings.at_least is None:
        found.append(NeverNegative(**span, seen="The series has never been negative.", within=Limits(lowest=0.0)))
    if settings.at_most is None and (ceiling := _ceiling(history)):
        seen = f"The series looks like a share, which cannot pass {ceiling:g}."
        plateau = _plateau(history, ceiling)
        if plateau < ceiling:
            seen += f" It seems to be levelling off near {about(plateau)}."
        found.append(Share(**span, seen=seen, within=Limits(highest=ceiling, bend=float(known.max())), plateau=plateau))
    elif _is_running_total(history):
        seen = "The series has never fallen, and looks like a running total."
        within, start = Limits(lowest=float(known[-1]), rising=True), _like_today(history)
        if start:
            seen += f" Its pace has changed, so the past before {history.label(start)} is a poor guide."
        found.append(RunningTotal(**span, seen=seen, within=within, since=history.offset + start))
    return found


class Span(TypedDict):
    first: int
    last: int


def whole_span(history: History) -> Span:
    return {"first": history.offset, "last": history.end - 1}


def _ceiling(history: History) -> float | None:
    """By its name; or by values that press against 100 or 1, or have climbed towards it and slowed."""
    known, name = history.known, history.name.lower().replace("_", " ")
    if known.max() > 100 or _OPEN_ENDED.search(name) or not np.ptp(known):
        return None
    named = _SHARE.search(name)
    # A small rate in per cent may never have reached 1.
    ceiling = (
        1.0 if known.max() <= 1 and not (named and named[0] in ("%", "percent", "pct") and known.max() < 0.5) else 100.0
    )
    if named:
        return ceiling
    shares = known / ceiling
    pressed = (
        np.count_nonzero(shares == 1) >= (1 if np.median(shares) > 0.97 else 3)
        and np.median(shares) > 0.8
        and len(np.unique(known)) > 3
    )
    if len(known) < _FEWEST_FOR_A_CURVE or shares[-1] < 0.85:
        return ceiling if pressed else None
    reach = max(len(known) // 6, 2)
    gains = shares[reach:] - shares[:-reach]
    steady = np.abs(np.diff(shares)).sum() < 2 * (shares[-1] - shares[0])
    slowed = steady and shares[-1] - shares[0] > 0.3 and gains[-1] < 0.6 * gains.max()
    return ceiling if pressed or slowed else None


def _plateau(history: History, ceiling: float) -> float:
    """The asymptote of a logistic curve, whose growth rate is linear in its level. Failing that, the ceiling."""
    values = interpolated(history.values)
    reach = max(len(values) // 8, 1)
    middle = values[:-reach] > 0.3 * values.max()
    if middle.sum() < 6 or values[-1] - values[0] < 0.3 * ceiling:
        return ceiling
    later, growth = values[reach:][middle], (values[reach:] / np.maximum(values[:-reach], 1e-300) - 1)[middle]
    if not np.ptp(later) or not np.ptp(growth) or np.corrcoef(later, growth)[0, 1] > -0.95:
        return ceiling
    slope, intercept = np.polyfit(later, growth, 1)
    return float(np.clip(-intercept / slope, values[-3:].mean(), ceiling))


def _like_today(history: History) -> int:
    """The earliest position from which the average pace is within a factor of the latest."""
    values, n = interpolated(history.values), len(history)
    least = 2 * history.period + 1 if n > 3 * history.period > 3 else _FEWEST_FOR_A_TOTAL
    if n <= least:
        return 0
    paces = (values[-1] - values[: n - least + 1]) / np.arange(n - 1, least - 2, -1)
    return int(np.argmax((paces <= _PACE_FACTOR * paces[-1]) & (_PACE_FACTOR * paces >= paces[-1])))


def _is_running_total(history: History) -> bool:
    """Prices and output often rise for years, and then fall. A total also starts from nothing, or pauses."""
    known = history.known
    steps = np.diff(known)
    if not steps.any() or steps.min() < 0:
        return False
    if _TOTAL.search(history.name.lower().replace("_", " ")):
        return True
    from_nothing = len(known) >= _FEWEST_FOR_A_TOTAL and max(known[0], steps.mean()) <= 3 * steps[:5].mean()
    return bool(from_nothing or (len(known) >= _FEWEST_WITH_PAUSES and 3 <= np.sum(steps == 0) <= len(steps) / 2))
