"""A plan's adjustments, locks and new items, carried on to its next version. What cannot be is listed, with why."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from dashboard.errors import InputError, validated
from dashboard.planning.periods.quantity import weights
from dashboard.planning.portfolio.plan.basis import Basis
from dashboard.planning.portfolio.plan.settings import PlanSettings, change_text, launch_text
from dashboard.planning.portfolio.plan.spreading import Change
from dashboard.planning.portfolio.plan.table import Plan, draw_up
from dashboard.planning.portfolio.spec import PortfolioSpec


@dataclass(frozen=True)
class Carried:
    """`notes` are on what has run its course or been cut to what is left. What has `lapsed` needs a person."""

    spec: PortfolioSpec
    notes: list[str]
    lapsed: list[str]


def carried_on(old: Plan, basis: Basis, spec: PortfolioSpec, renamed: Mapping[str, str]) -> Carried:
    """`spec` is the new run's, without any of these. `renamed` has the new names of rows."""
    notes, lapsed = list[str](), list[str]()
    launches = _launches(old.basis, basis, renamed, notes)
    spec = _as_many_as_stand(basis, spec, "launch", launches, lapsed)
    rows = draw_up(basis, spec).basis.by_name
    locked = sorted(renamed.get(line.name, line.name) for line in old.locked)
    lapsed += [f"The lock on “{name}” is gone, with its row." for name in locked if name not in rows]
    spec = spec.changed(lock=tuple(name for name in locked if name in rows))

    first, changes = old.basis.timeline.locate(basis.timeline.iso([basis.known])[0]), {}
    for change in sorted(old.changes, key=lambda one: len(one.columns)):
        name, about = renamed.get(change.line.name, change.line.name), f"The adjustment of {change.words}"
        if change.columns.stop <= first:
            notes.append(f"{about} has run its course.")
        elif name not in rows:
            lapsed.append(f"{about} no longer applies: its row has gone.")
        else:
            changes[_for_what_is_left(change, name, old, first, notes)] = about
    return Carried(_as_many_as_stand(basis, spec, "change", changes, lapsed), notes, lapsed)


def _launches(old: Basis, new: Basis, renamed: Mapping[str, str], notes: list[str]) -> dict[str, str]:
    """Each one's text, with the words for it. One whose date has passed without any figures is taken to be delayed."""
    texts, (date,), (when,) = {}, new.timeline.iso([new.known]), new.timeline.labels([new.known])
    for launch in (line.launch for line in old.lines if line.launch):
        launch = replace(launch, name=renamed.get(launch.name, launch.name))
        if launch.name not in new.by_name and new.timeline.locate(launch.date) < new.known:
            launch = replace(launch, date=date)
            notes.append(
                f"The new item “{launch.name}” has no figures yet, so its launch is moved to {when}. "
                "If it is in the file by another name, remove it."
            )
        texts[launch_text(launch, renamed.get(launch.like, launch.like))] = f"The new item “{launch.name}”"
    return texts


def _for_what_is_left(change: Change, name: str, old: Plan, first: int, notes: list[str]) -> str:
    """The periods that are left keep the share of it that they had. A figure that was set stays that of the whole."""
    columns, adjustment, basis = change.columns, change.adjustment, old.basis
    if first <= max(columns.start, basis.known):
        return change_text(name, basis.timeline, columns, adjustment)
    if adjustment.how == "value":
        notes.append(f"The figure set for {change.words} stands, so what is left of it makes up any difference.")
        return change_text(name, basis.timeline, columns, adjustment)
    row = basis.values[change.line.parts.start : change.line.parts.stop].sum(axis=0)
    shares, left = weights(len(columns), old.combine), range(first, columns.stop)
    whole, open_then = float(row[columns] @ shares), [at >= basis.known for at in columns]
    room, amount = float(abs(row[columns]) @ (shares * open_then)), adjustment.applied_to(whole) - whole
    if adjustment.how == "percent":
        size = 100 * amount / room if room else adjustment.size
    else:
        size = amount * (
            float(abs(row[left]) @ weights(len(left), old.combine)) / room if room else len(left) / sum(open_then)
        )
    cut = adjustment._replace(size=float(f"{size:.6g}"))
    when = " to ".join(dict.fromkeys(basis.timeline.labels([left[0], left[-1]])))
    notes.append(f"The adjustment of {change.words} now applies to what is left of it: {cut.words} in {when}.")
    return change_text(name, basis.timeline, left, cut)


def _as_many_as_stand(
    basis: Basis, spec: PortfolioSpec, key: str, texts: Mapping[str, str], lapsed: list[str]
) -> PortfolioSpec:
    """All at once if they do, which is usual; otherwise one by one. `texts` have the words for each."""
    if not texts or not _refusal(basis, spec.changed(**{key: tuple(texts)})):
        return spec.changed(**{key: tuple(texts)})
    for text, about in texts.items():
        tried = spec.changed(**{key: (*getattr(spec, key), text)})
        if why := _refusal(basis, tried):
            lapsed.append(f"{about} could not be carried over. {why}")
        else:
            spec = tried
    return spec


def _refusal(basis: Basis, spec: PortfolioSpec) -> str:
    try:
        validated(PlanSettings, {"change": spec.change, "launch": spec.launch})  # as written anew, they may be longer
        draw_up(basis, spec)
    except InputError as error:
        return str(error)
    return ""
