"""Reasons not to take a forecast as it stands, each with a next step. Noise is none: the typical miss says that."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from dashboard.modelling.findings.choice import is_settled
from dashboard.modelling.findings.kinds.bounds import Bound
from dashboard.modelling.findings.kinds.level_change import Shifting
from dashboard.modelling.findings.kinds.zeros import Stopped
from dashboard.modelling.quality.accuracy import accuracy
from dashboard.modelling.treatment import Finding
from dashboard.modelling.words import counted, number, plainly
from dashboard.planning.analysis import Analysis
from dashboard.planning.drivers.identity import identity_warning
from dashboard.planning.drivers.judging.effects import terms
from dashboard.planning.drivers.judging.with_and_without import no_help
from dashboard.planning.final_model import refutes

TITLES = {
    "finding": "Recent finding",
    "impossible": "Impossible value",
    "holdout": "Failed its test",
    "naive": "Worse than naive",
    "history": "Short history",
    "identity": "Accounting identity",
    "drivers": "Drivers do not help",
}
NONE = "Nothing gives cause for concern."
_FEWEST_VALUES = 8
_FEWEST_TO_COMPARE = 4
_FEWEST_AT_A_NEW_LEVEL = 4
_CLEARLY_WORSE = 2.0


@dataclass(frozen=True, eq=False)
class Concern:
    kind: str
    reason: str
    step: str
    finding: Finding | None = None

    @property
    def text(self) -> str:
        return f"{self.reason} {self.step}"


def concerns(analysis: Analysis) -> list[Concern]:
    """The most pressing first. Once a series has ended, only that matters."""
    found = [*_of_findings(analysis)]
    if analysis.fit.treatment.has("ended"):
        return [one for one in found if one.finding and one.finding.kind == "ended"]
    return [*found, *_of_the_test(analysis), *_of_the_length(analysis), *_of_drivers(analysis)]


def _of_findings(analysis: Analysis) -> Iterator[Concern]:
    """One that the user has decided on is no longer an open question."""
    history, value = analysis.selection.history, analysis.forecast.value
    recent = len(history) - max(min(2 * history.period, 60), analysis.selection.horizon)
    for finding in sorted(analysis.findings, key=lambda one: -one.last):
        if is_settled(finding, history, analysis.spec):
            continue
        if isinstance(finding, Bound):
            beyond = np.maximum(finding.within.lowest - value, value - finding.within.highest)
            if beyond.max() > 1e-9 * np.abs(history.known).max() and not finding.treated:
                worst = int(beyond.argmax())
                when = history.label(len(history) + worst)
                reason = f"{finding.seen} Yet the forecast for {when} is {plainly(value[worst])}."
                step = "Keep it within that limit, or use the recommended forecast."
                yield Concern("impossible", reason, step, finding)
        elif isinstance(finding, Stopped):
            if not finding.stop.sure:
                yield Concern("finding", finding.text, "Say whether it has ended, or its figures are late.", finding)
        elif finding.kind in ("suspect-last", "ended"):
            step = "Check it at the source, and say whether it is real."
            yield Concern("finding", finding.text, step, finding)
        elif (
            isinstance(finding, Shifting)
            and finding.before != finding.after
            and len(history) - finding.settled < _FEWEST_AT_A_NEW_LEVEL
        ):
            yield Concern("finding", finding.text, "Find out whether it will last.", finding)
        elif finding.at is not None and finding.last >= recent and not (finding.treated or finding.instead):
            yield Concern("finding", finding.text, "Treat it, or use the recommended forecast.", finding)


def _of_the_test(analysis: Analysis) -> Iterator[Concern]:
    """On the values that are not themselves in doubt."""
    holdout, yardstick = analysis.holdout, analysis.yardstick
    # A model that took a pause for an end was not put to any test.
    if holdout is None or holdout.fit.treatment.has("ended"):
        return
    sound = ~analysis.in_doubt(holdout.projection.positions)
    outcome = holdout.outcome.part(sound)
    scores = accuracy(outcome)
    if refutes(outcome, analysis.spec.level):
        outside = scores.count - scores.inside
        reason = f"When it was tested, {outside} of {scores.count} actual values fell outside the band."
        yield Concern("holdout", reason, "Look at what changed in that stretch, and plan for more than the band.")
    elif yardstick and scores.count >= _FEWEST_TO_COMPARE and yardstick.fit.label != holdout.fit.label:
        ours, theirs = scores.loss, accuracy(yardstick.outcome.part(sound)).loss
        # Where both did well, the ratio is luck.
        if ours > _CLEARLY_WORSE * theirs > 0 and ours > outcome.scale:
            repeated = "season" if yardstick.fit.spec.method == "seasonal-naive" else "value"
            times = number(ours / theirs, 1)
            reason = f"When it was tested, it missed by {times} times as much as repeating the last {repeated}."
            yield Concern("naive", reason, "See on the Compare tab whether backtests agree.")


def _of_the_length(analysis: Analysis) -> Iterator[Concern]:
    history, horizon = analysis.selection.history, analysis.selection.horizon
    frequency = analysis.series.timeline.frequency
    count = len(np.trim_zeros(history.known, "f")) or len(history.known)  # zeros before a start teach nothing
    step = "Add earlier data, or lean on what you know of the business."
    if count < _FEWEST_VALUES:
        yield Concern("history", f"It rests on only {counted(count, 'value')}.", step)
    elif analysis.borrowed and analysis.borrowed.season_weight:
        return
    elif count < 2 * history.period:
        reason = f"It rests on {frequency.count(count)}, and a season takes {2 * history.period:,} to learn."
        yield Concern("history", reason, step)
    elif count < horizon:
        reason = f"It looks {frequency.count(horizon)} ahead from only {count:,} of history."
        yield Concern("history", reason, "Shorten the horizon, or add earlier data.")


def _of_drivers(analysis: Analysis) -> Iterator[Concern]:
    used = [term for term in terms(analysis) if term.coefficient]
    if not used:
        return
    same_period = {
        term.name: term.path.base.values[term.path.lead :] for term in used if not term.lag and not term.path.known
    }
    if warning := identity_warning(analysis.series.values, same_period):
        yield Concern("identity", warning, "Search for leading drivers only.")
    elif reason := no_help(analysis):
        yield Concern("drivers", reason, "Remove them, or mark those that are known in advance.")
