"""Whether a saved analysis is on track, by one stated rule."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from dashboard.planning.goal import exactly
from dashboard.planning.monitoring.issued import IssuedTarget, Ledger, Placed, Point
from dashboard.planning.periods.quantity import actual_over
from dashboard.planning.settings.periods import COMBINED
from dashboard.planning.target.path import SHAPED, bends_beyond
from dashboard.planning.target.sentences import chance_words, event_words

EVEN_CHANCE = 0.5
TARGET_RULE = (
    "Two things are checked: that the latest actual is not outside the corridor on the wrong side, and that the "
    "chance of meeting the target is at least 50%. On track passes both, At risk fails one, and Off track fails both. "
    "The corridor stays as it was when the target was set."
)
BAND_RULE = (
    "With no target, the forecast itself is checked. It is On track while the latest actual is inside the band that "
    "was issued for it, At risk when that is outside, and Off track when the last two are."
)


class Status(StrEnum):
    WAITING = "No actuals yet"
    ON_TRACK = "On track"
    AT_RISK = "At risk"
    OFF_TRACK = "Off track"
    MET = "Met"
    MISSED = "Missed"
    UNKNOWN = "Not known"


_BY_FAILURES = (Status.ON_TRACK, Status.AT_RISK, Status.OFF_TRACK)
SIDES = {1: "above", 0: "inside", -1: "below"}


@dataclass(frozen=True, eq=False)
class Promise:
    """The target in force, as `origin` issued it. `chances` are by the last actual that each had seen."""

    origin: Placed
    target: IssuedTarget
    chances: dict[int, float]

    @property
    def positions(self) -> range:
        return range(self.origin.first, self.origin.first + len(self.target.path))

    @property
    def chance(self) -> float:
        return self.chances[max(self.chances)]

    @property
    def bends(self) -> bool:
        """Whether the forecast issued with it would itself swing out of such a corridor."""
        issue = self.origin.issue
        rows = [
            (ahead.value, plan.lower, plan.upper)
            for ahead, plan in zip(issue.record.forecast, self.target.path, strict=False)
        ]
        return self.target.shape != SHAPED and bends_beyond(float(issue.series.values[-1]), *np.array(rows).T)

    def at(self, position: int) -> Point:
        return self.target.path[position - self.origin.first]

    def behind(self, position: int, actual: float) -> bool:
        """Beating the path is no failure."""
        wrong_sides = {"at-most": {1}, "at-least": {-1}, "within": {1, -1}}[self.target.sense]
        return self.at(position).side(actual) in wrong_sides


@dataclass(frozen=True)
class Verdict:
    status: Status
    reason: str


def promise_in(ledger: Ledger) -> Promise | None:
    """An update draws a new path from where the series then stands. Judged by that, no one would ever fall behind."""
    promise = None
    for placed in ledger.issues:
        target = placed.issue.record.target
        if target is None:
            # A target goes from a version when its date has passed. If it went earlier, it was withdrawn.
            if promise and placed.first < promise.positions.stop:
                promise = None
        elif promise and target.is_same(promise.target) and placed.first > promise.origin.first:
            promise.chances[placed.first - 1] = target.chance
        else:
            promise = Promise(placed, target, {placed.first - 1: target.chance})
    return promise


def verdict(ledger: Ledger) -> Verdict:
    promise = promise_in(ledger)
    return _against_target(ledger, promise) if promise else _against_band(ledger)


def _actual_words(ledger: Ledger, position: int) -> str:
    return f"The actual for {ledger.actuals.timeline.label(position)}, {exactly(ledger.actuals.values[position])},"


def _against_target(ledger: Ledger, promise: Promise) -> Verdict:
    due, arrived, values = promise.positions[-1], ledger.arrived(promise.positions), ledger.actuals.values
    aim, whole, when = promise.target.aim, promise.target.whole, ledger.actuals.timeline.label(due)
    if due in arrived:
        outcome, subject = float(values[due]), _actual_words(ledger, due)
        if whole:
            outcome = actual_over(ledger.actuals, range(due + 1 - whole.count, due + 1), whole.combine)
            subject = f"The {COMBINED[whole.combine]} for {whole.label}, {exactly(float(f'{outcome:.8g}'))},"
        status, verb = (Status.MET, "meets") if aim.met_by(outcome) else (Status.MISSED, "misses")
        return Verdict(status, f"{subject} {verb} the target of {aim.words}.")
    if due < len(values):
        return Verdict(Status.UNKNOWN, f"The target's date has passed, but {when} has no actual. Add it below.")
    unlikely = promise.chance < EVEN_CHANCE
    # Rounding must not seem to contradict the rule.
    words = "just under 50%" if unlikely and promise.chance >= 0.495 else chance_words(promise.chance)
    event = event_words(aim, whole.label, whole.combine) if whole else event_words(aim, when, None)
    chance = f"The chance {event} is {words}."
    if not arrived:
        return Verdict(_BY_FAILURES[unlikely], f"{chance} No actual has come in since the target was set.")
    last = arrived[-1]
    side, behind = promise.at(last).side(values[last]), promise.behind(last, values[last])
    ahead = ", which is ahead of the plan" if side and not behind else ""
    where = f"{_actual_words(ledger, last)} is {SIDES[side]} the corridor{ahead}."
    return Verdict(_BY_FAILURES[unlikely + behind], f"{where} {chance}")


def _against_band(ledger: Ledger) -> Verdict:
    sides = {
        position: forecast.at(position).side(ledger.actuals.values[position])
        for position in ledger.new_actuals
        if (forecast := ledger.freshest(position))
    }
    if not sides:
        return Verdict(Status.WAITING, "No actual has come in for a period that was forecast.")
    *earlier, last = sides
    reason = f"{_actual_words(ledger, last)} is {SIDES[sides[last]]} the band issued for it."
    if sides[last] and earlier and sides[earlier[-1]]:
        return Verdict(Status.OFF_TRACK, f"{reason} The one before it was outside its band too.")
    return Verdict(Status.AT_RISK if sides[last] else Status.ON_TRACK, reason)
