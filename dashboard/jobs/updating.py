"""Update a saved plan: run it on newer data, with the steps from its last run, and make that its next version."""

import sqlite3
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from dashboard.data.series import Dataset
from dashboard.errors import InputError, NotAllowedError, NotFoundError
from dashboard.exports.record import Record
from dashboard.exports.subjects.portfolio.record import outline
from dashboard.modelling.words import counted
from dashboard.planning.portfolio.plan.basis import basis_of
from dashboard.planning.portfolio.plan.carrying import carried_on
from dashboard.planning.portfolio.plan.table import Plan, draw_up
from dashboard.planning.portfolio.run.preparation import Portfolio, plan
from dashboard.planning.portfolio.run.tasks import Task
from dashboard.planning.portfolio.spec import ReviewSettings
from dashboard.planning.versions.intake import Intake, up_to
from dashboard.planning.versions.plan_steps import PlanSteps
from dashboard.planning.versions.settings_carried import carried_spec, rows_renamed
from dashboard.queries import from_query, query_of, to_pairs
from dashboard.storage import jobs, saved, updates
from dashboard.storage.bases import basis_for
from dashboard.storage.database import Database
from dashboard.storage.datasets import load_dataset

_OWN = ("change", "lock", "launch")


def plan_of(database: Database, run_id: str, settings: ReviewSettings) -> Plan | None:
    """None for a run without totals."""
    spec = jobs.load_job(database, run_id).spec.reviewed(settings)
    return draw_up(basis, spec) if (basis := basis_for(database, run_id, spec.way)) else None


def version_query(run_id: str, settings: ReviewSettings) -> str:
    return query_of([("run", run_id), *to_pairs(settings)])


def data_of(database: Database, item: saved.Saved) -> Dataset:
    """As far as its run went: actuals past the end of the date range are still news to it."""
    try:
        dataset = load_dataset(database, item.latest.dataset_id)
    except NotFoundError:
        raise InputError(f"The data of “{item.name}” were deleted before it was saved. Start a new run.") from None
    spec = jobs.load_job(database, item.latest.run_id or "").spec
    return up_to(dataset, spec.end, spec.driver) if spec.end else dataset


def own_plan(database: Database, saved_id: str, owner: str) -> saved.Saved:
    item = saved.load(database, saved_id)
    if item.owner != owner:
        raise NotAllowedError(f"“{item.name}” belongs to someone else. Duplicate it to have a copy of your own.")
    if not item.is_portfolio:
        raise InputError(f"“{item.name}” is the forecast of one series, not a plan.")
    return item


def proposed(database: Database, item: saved.Saved, intake: Intake) -> tuple[Portfolio, updates.Update]:
    """The run that would follow the latest version. One that would not suit the newer data is refused."""
    earlier = jobs.load_job(database, item.latest.run_id or "")
    spec, lapsed = carried_spec(earlier.spec, data_of(database, item), intake.dataset, intake.renamed)
    facts = {"news": intake.news, "renamed": intake.renamed, "lapsed": lapsed}
    return plan(intake.dataset, spec), updates.Update(item.id, item.latest.number, earlier.id, item.latest.query, facts)


@dataclass(frozen=True, eq=False)
class Updating:
    """The work of an update beyond its own run. There are `steps` only from a plan with totals."""

    update: updates.Update
    portfolio: Portfolio
    issued: Plan | None
    steps: PlanSteps | None

    @classmethod
    def of(cls, database: Database, update: updates.Update, portfolio: Portfolio) -> "Updating":
        job, settings = jobs.load_job(database, update.earlier), from_query(ReviewSettings, update.query)
        issued, steps = plan_of(database, job.id, settings), None
        if issued:
            old = plan(load_dataset(database, job.dataset_id), job.spec)
            steps = PlanSteps(old, portfolio, issued.basis, update.facts["renamed"])
        return cls(update, portfolio, issued, steps if steps and steps.possible else None)

    @property
    def way(self) -> str | None:
        return self.portfolio.spec.reviewed(from_query(ReviewSettings, self.update.query)).way

    @property
    def tasks(self) -> Sequence[Task]:
        return [*self.portfolio.tasks, *(self.steps.tasks if self.steps else ())]

    def closing(
        self, job_id: str, dataset_id: str, owner: str, conclusions: Record, workings: Mapping[int, Any]
    ) -> jobs.Also:
        """What to write as the run finishes. It is refused if a newer version has been saved meanwhile."""
        settings = from_query(ReviewSettings, self.update.query)
        outcome = {"renamed": self.update.facts["renamed"], "notes": [], "lapsed": self.update.facts["lapsed"]}
        summary = summary_without_a_plan(outline(self.portfolio))
        if self.issued and "hierarchy" in conclusions:
            bare = self.portfolio.spec.reviewed(settings).changed(**dict.fromkeys(_OWN, ()))
            basis = basis_of(conclusions["hierarchy"], bare.way)
            renamed = rows_renamed(self.issued.basis, basis, self.update.facts["renamed"])
            carried = carried_on(self.issued, basis, bare, renamed)
            settings = settings.model_copy(update={name: getattr(carried.spec, name) for name in _OWN})
            outcome = {"renamed": renamed, "notes": carried.notes, "lapsed": [*outcome["lapsed"], *carried.lapsed]}
            summary = draw_up(basis, carried.spec).summary
        if self.steps:
            own = range(len(self.portfolio.tasks), len(self.tasks))
            outcome["steps"] = self.steps.steps([workings.get(position) for position in own]).to_json()
        note = f"Updated with {self.update.facts['news']}."
        query = version_query(job_id, settings)
        version = saved.Version(dataset_id=dataset_id, query=query, summary=summary, note=note, run_id=job_id)

        def write(connection: sqlite3.Connection) -> None:
            saved.add_within(connection, self.update.saved_id, owner, version, None, after=self.update.after)
            updates.conclude(connection, job_id, outcome)

        return write


def summary_without_a_plan(about: Record) -> str:
    return f"Portfolio of {counted(about['series'], 'forecast')} from {about['name']}."
