"""The versions of a saved forecast or plan that this visitor may see, set beside one another."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise

from dashboard.errors import InputError
from dashboard.exports.record import Record
from dashboard.exports.subjects.changes.record import change_keys
from dashboard.jobs.updating import plan_of
from dashboard.jobs.work import perform
from dashboard.planning.portfolio.plan.table import Plan
from dashboard.planning.portfolio.run.preparation import plan
from dashboard.planning.portfolio.spec import ReviewSettings
from dashboard.planning.spec import AnalysisSpec
from dashboard.planning.versions import snapshot
from dashboard.planning.versions.causes import Comparison, comparable
from dashboard.planning.versions.hindsight import Hindsight
from dashboard.planning.versions.plan_steps import PlanSteps
from dashboard.planning.versions.snapshot import Snapshot
from dashboard.planning.versions.steps import Steps, series_steps
from dashboard.queries import from_query
from dashboard.storage import jobs, saved, updates
from dashboard.storage.database import Database
from dashboard.storage.datasets import load_dataset
from dashboard.storage.saved import Saved, Version
from dashboard.web import context
from dashboard.web.saved.ledgers import issue_of

_MOST_STEPPED_AT_ONCE = 60
finished_update = lru_cache(maxsize=32)(updates.load)  # it never changes, and its steps may be large


@lru_cache(maxsize=32)
def _plan(database: Database, run_id: str, settings: ReviewSettings) -> Plan | None:
    with suppress(InputError):
        return plan_of(database, run_id, settings)
    return None


def snapshot_of(item: Saved, version: Version, per: str | None = None) -> Snapshot | None:
    """None for a run without totals, and for a version that cannot be read."""
    if version.run_id:
        settings = from_query(ReviewSettings, version.query)
        made = _plan(context.database(), version.run_id, settings.model_copy(update={"per": per} if per else {}))
        return snapshot.of_plan(made) if made else None
    issue = issue_of(context.database(), item.id, version.number)
    return snapshot.of_series(replace(issue.series, name=version.subject or ""), issue.record) if issue else None


def _as_of(item: Saved, version: Version) -> tuple[Version, ...]:
    """Those that were in force when it was saved, itself last."""
    return replace(item, versions=tuple(one for one in item.versions if one.number <= version.number)).in_force


def _between(item: Saved, old: Version, new: Version) -> list[Version]:
    in_force = _as_of(item, new)
    if old not in in_force:
        return [old, new]
    return [*in_force[in_force.index(old) : -1], new]


def _renames(versions: Sequence[Version]) -> list[dict[str, str]]:
    """For each version, the names that its rows have in the last."""
    found = [dict[str, str]()]
    for earlier, later in reversed(list(pairwise(versions))):
        outcome = _outcome(earlier, later) or {}
        found.append(found[-1] | {old: found[-1].get(new, new) for old, new in outcome.get("renamed", {}).items()})
    return found[::-1]


def _outcome(earlier: Version, later: Version) -> Record | None:
    update = finished_update(context.database(), later.run_id) if later.run_id else None
    return update.outcome if update and update.earlier == earlier.run_id else None


def comparison(item: Saved, old: Version, new: Version, per: str | None = None) -> Comparison | None:
    then, now = snapshot_of(item, old), snapshot_of(item, new, per)
    if then is None or now is None or not comparable(then, now):
        return None
    if not new.run_id:
        reach = then.basis.reach - then.basis.known
        return Comparison(then, now, _series_steps(context.database(), old, new, reach))
    versions = _between(item, old, new)
    names = _renames(versions)
    steps = [
        one.renamed(own) for pair, own in zip(pairwise(versions), names[1:], strict=True) for one in _plan_steps(*pair)
    ]
    return Comparison(then.renamed(names[0]), now, steps)


def is_rough(item: Saved, old: Version, new: Version) -> bool:
    """Whether some step is unknown, so that what the news did to the forecasts counts as the model's."""
    pairs = pairwise(_between(item, old, new)) if new.run_id else ()
    return any(earlier.dataset_id != later.dataset_id and not _plan_steps(earlier, later) for earlier, later in pairs)


def _plan_steps(earlier: Version, later: Version) -> list[Steps]:
    if earlier.run_id == later.run_id:
        return []
    if stored := (_outcome(earlier, later) or {}).get("steps"):
        return [Steps.from_json(stored)]
    if stored := (_outcome(later, earlier) or {}).get("steps"):  # an update that is undone
        return [replace(steps := Steps.from_json(stored), moves=-steps.moves)]
    return _worked_out(context.database(), earlier, later)


@lru_cache(maxsize=32)
def _worked_out(database: Database, earlier: Version, later: Version) -> list[Steps]:
    """For a new run that was saved under the same name, if it is small enough to wait for."""
    old, new = (jobs.load_job(database, one.run_id or "") for one in (earlier, later))
    issued = _plan(database, old.id, from_query(ReviewSettings, earlier.query))
    if old.dataset_id == new.dataset_id or issued is None or len(issued.basis.lines) > _MOST_STEPPED_AT_ONCE:
        return []
    with suppress(InputError):
        then, now = (plan(load_dataset(database, job.dataset_id), job.spec) for job in (old, new))
        if (work := PlanSteps(then, now, issued.basis, {})).possible:
            return [work.steps([perform(task).get("working") for task in work.tasks])]
    return []


@lru_cache(maxsize=64)
def _series_steps(database: Database, old: Version, new: Version, reach: int) -> list[Steps]:
    then, now = (from_query(AnalysisSpec, one.query) for one in (old, new))
    if (old.dataset_id, then.end, then.future) == (new.dataset_id, now.end, now.future):
        return []
    with suppress(InputError):
        stages = [(load_dataset(database, one.dataset_id), spec) for one, spec in ((old, then), (new, now))]
        return [series_steps(stages[0], stages[1], new.subject or "", reach)]
    return []


def hindsight(item: Saved, version: Version) -> Hindsight | None:
    """As it stood at this version. A plan's versions that are closed to a reader count too, as for its owner."""
    versions = _as_of(saved.load(context.database(), item.id) if version.run_id else item, version)
    found = [(snapshot_of(item, one), names) for one, names in zip(versions, _renames(versions), strict=True)]
    return Hindsight([one.renamed(names) for one, names in found if one]) if found[-1][0] else None


def last_review(item: Saved, version: Version) -> Version | None:
    """The last version that was made on other data, or else the one before."""
    earlier = _as_of(item, version)[:-1]
    return next(
        (one for one in reversed(earlier) if one.dataset_id != version.dataset_id), earlier[-1] if earlier else None
    )


def changes_in(item: Saved, version: Version, *, since_last_review: bool = False) -> Record:
    """Since the version before, unless asked. Nothing for the first."""
    before = next((one for one in reversed(item.versions) if one.number < version.number), None)
    old = (last_review(item, version) if since_last_review else None) or before
    return change_keys(comparison(item, old, version), f"version {old.number}") if old else {}
