"""Examine a history once, for every method alike. A new kind of finding is one module, and one line here."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from dashboard.modelling.exclusion import without_excluded
from dashboard.modelling.findings.borrowed import borrowed, season_for
from dashboard.modelling.findings.choice import decided, is_settled, settings_of, treats_any
from dashboard.modelling.findings.disturbances import disturbances
from dashboard.modelling.findings.kinds.bounds import by_hand, suggested
from dashboard.modelling.findings.kinds.closed import closed
from dashboard.modelling.findings.kinds.compound import compound
from dashboard.modelling.findings.kinds.young import is_off_season, out_of_step
from dashboard.modelling.findings.kinds.zeros import ending, launch, pause, stopped
from dashboard.modelling.fit import FEWEST_VALUES, Fit
from dashboard.modelling.history import History, cached_by_value
from dashboard.modelling.methods.blend.recommended import is_plain
from dashboard.modelling.methods.related.season_member import is_young
from dashboard.modelling.regressors.calendar import asked_for
from dashboard.modelling.regressors.events import placed
from dashboard.modelling.regressors.settings import EFFECT_SETTINGS
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.treatment import Finding, Treatment
from dashboard.modelling.words import plainly

_COULD_BE_SEASONAL = frozenset({"suspect-last", "stray", "shock", "level-change"})
# Each sees the history as the earlier ones would leave it, so the list is the same whichever are treated.
_EXAMINERS: tuple[Callable[[History, ModelSpec], list[Finding]], ...] = (
    lambda history, _: launch(history),
    lambda history, _: ending(history),
    closed,
    disturbances,
    lambda history, _: compound(history),
)


def examine(history: History, spec: ModelSpec) -> list[Finding]:
    """Every finding, marked as treated or not. What the user has excluded, marked or explained is none."""
    history, settings = without_excluded(history, spec), settings_of(spec)
    early = _while_young(history, spec)
    rest = Treatment(tuple(early)).prepare(history)
    if len(rest.known) < FEWEST_VALUES:  # only a series that borrows its season is forecast from so few
        return [*(decided(one, history, spec) for one in (*early, *stopped(history))), *by_hand(history, settings)]
    effects = ModelSpec().changed(**{name: getattr(spec, name) for name in EFFECT_SETTINGS})
    found = [*early, *_not_seasonal(_found(rest, effects), rest, spec, effects)]
    if spec.transform not in (None, "auto"):
        found = [finding for finding in found if not finding.transform]
    ended = next((decided(one, history, spec) for one in found if one.kind == "ended"), None)
    if ended and not ended.treated and is_settled(ended, history, spec):
        found.append(pause(ended))
    if history.stop and (history.stop.said or not ended):
        ended = decided(stopped(history)[0], history, spec)
        needless = ("ended", "suspect-last") if ended.treated else ("ended",)
        found = [*(one for one in found if one.kind not in needless), ended]
    if not (ended and ended.treated) or history.stop:
        found += suggested(_without_strays(history, found), settings)
    return [*(decided(finding, history, spec) for finding in found), *by_hand(history, settings)]


def treatment_for(history: History, spec: ModelSpec) -> Treatment:
    """A method that is to treat nothing is spared the examination."""
    told = history.stop is not None and history.stop.said
    findings = examine(history, spec) if treats_any(spec) or told else by_hand(history, settings_of(spec))
    treated = [finding for finding in findings if finding.treated]
    if Treatment(tuple(treated)).prepare(without_excluded(history, spec)).known.min() <= 0:  # zeros that were kept
        treated = [finding for finding in treated if not finding.transform]
    cleaned = Treatment(tuple(treated)).prepare(without_excluded(history, spec))
    return Treatment((*treated, *borrowed(cleaned, spec)))


def _while_young(history: History, spec: ModelSpec) -> list[Finding]:
    """What only its borrowed season can show, with any zeros that come before it."""
    if (season := season_for(history, spec)) is None:
        return []
    zeros = launch(history)
    live = Treatment(tuple(zeros)).prepare(history)
    if not (is_young(live) and (found := out_of_step(live, season))):
        return []
    needed = 1 if spec.method == "combination" and is_plain(history, spec) else FEWEST_VALUES
    return [*zeros, *found] if len(Treatment(tuple(found)).prepare(live).known) >= needed else []


def _not_seasonal(found: Sequence[Finding], history: History, spec: ModelSpec, effects: ModelSpec) -> list[Finding]:
    """A young series is judged with what it borrows taken out, so its first Christmas is no stray value."""
    if season := season_for(history, spec):
        found = [one for one in found if not is_off_season(one, history, season)]
    if not (seasonal := borrowed(_launched(history, found), spec, every_young_season=True)):
        return list(found)
    others = [one for one in _found(Treatment(tuple(seasonal)).prepare(history), effects) if one.at is not None]

    def meets(one: Finding, among: Sequence[Finding]) -> bool:
        return any(one.first <= other.last and other.first <= one.last for other in among if other.at is not None)

    def as_recorded(one: Finding) -> Finding:
        at = one.last - history.offset
        seen = f"{history.label(at)} is {plainly(history.values[at])}, which is far out of line for its season."
        return replace(one, seen=seen)

    kept = [one for one in found if not one.transform and (one.kind not in _COULD_BE_SEASONAL or meets(one, others))]
    single = (one for one in others if one.kind in ("stray", "suspect-last") and one.first == one.last)
    return [*kept, *(as_recorded(one) for one in single if not meets(one, kept))]


def _launched(history: History, found: Sequence[Finding]) -> History:
    return Treatment(tuple(one for one in found if one.kind in ("launch", "ended"))).prepare(history)


def _without_strays(history: History, found: list[Finding]) -> History:
    """One slip of the keyboard does not show that a share can pass 100, or that a total can fall."""
    slips = [finding for finding in found if finding.kind in ("stray", "suspect-last")]
    cleaned = Treatment(tuple(slips)).prepare(history)
    # One negative value of the usual size is a slip of the sign. A small one shows that the series can be negative.
    lowest = history.known.min()
    return history if lowest < 0 and -lowest < np.median(cleaned.known) / 2 else cleaned


@cached_by_value  # a changed order, and each method of a comparison, ask about the same history
def _found(history: History, effects: ModelSpec) -> tuple[Finding, ...]:
    found: list[Finding] = []
    for examiner in _EXAMINERS:
        new = tuple(examiner(history, effects))
        history, found = Treatment(new).prepare(history), [*found, *new]
    return tuple(found)


def findings_behind(fit: Fit, history: History, spec: ModelSpec) -> list[Finding]:
    """As they stand for this fit: its scale may have been settled earlier, and it may allow for one in its own way."""
    found = examine(fit.as_used(history), spec)
    scale = [one for one in fit.treatment.findings if one.transform]
    scale = scale or [replace(one, treated=False) for one in found if one.transform]
    return [_beside(fit, finding) for finding in (*(one for one in found if not one.transform), *scale)]


def _beside(fit: Fit, finding: Finding) -> Finding:
    events = [fit.history.offset + event.first for event in placed(fit.history, fit.spec.event)]
    own = (
        finding.transform == fit.transform.name
        or finding.kind.replace("-", "_") in asked_for(fit.spec)
        or (finding.at is not None and any(finding.first <= at <= finding.last for at in events))
    )
    return (
        replace(finding, instead="The model allows for that in its own way.")
        if own and not finding.treated
        else finding
    )
