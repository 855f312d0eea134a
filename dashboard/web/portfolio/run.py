"""A run as the page sees it, and the links that lead out of it."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import dash

from dashboard.exports.subjects.portfolio.record import Record
from dashboard.exports.table import Table
from dashboard.modelling.methods.catalogue import METHODS
from dashboard.modelling.words import listed
from dashboard.planning.dataset.keys import NONE
from dashboard.planning.portfolio.review.exceptions import Review, review
from dashboard.planning.portfolio.review.scores import Score
from dashboard.planning.portfolio.spec import PortfolioSpec
from dashboard.queries import href_of
from dashboard.storage import jobs
from dashboard.storage.database import Database
from dashboard.storage.jobs import Job
from dashboard.web import context
from dashboard.web.portfolio.address import RunView
from dashboard.web.portfolio.widgets import long_grid
from dashboard.web.sharing.runs import visible_run
from dashboard.web.widgets.forms import Field, select
from dashboard.web.widgets.parts import link_cell


@lru_cache(maxsize=4)
def _scores(database: Database, job_id: str, done: int) -> list[Score]:
    return [Score(**one) for _, one in jobs.load_parts(database, job_id, "score", range(1, done + 1))]


_conclusions = lru_cache(maxsize=2)(jobs.load_conclusions)


@dataclass(frozen=True, eq=False)
class Run:
    job: Job
    view: RunView

    @classmethod
    def at(cls, view: RunView) -> "Run":
        return cls(visible_run(view.run), view)

    @cached_property
    def spec(self) -> PortfolioSpec:
        return self.job.spec.reviewed(self.view.settings)

    @property
    def mine(self) -> bool:
        return self.job.owner == context.visitor()

    @property
    def finished(self) -> bool:
        return self.job.status.state == "finished"

    @property
    def scores(self) -> list[Score]:
        return _scores(context.database(), self.job.id, self.job.status.done)

    @cached_property
    def main_scores(self) -> list[Score]:
        return [one for one in self.scores if one.method == self.spec.method]

    @property
    def conclusions(self) -> Record:
        return (_conclusions(context.database(), self.job.id) if self.finished else None) or {}

    @cached_property
    def review(self) -> Review:
        return review(self.main_scores, self.spec, self.job.outline["costs"], set(self.job.outline["totals"]))

    @cached_property
    def _kept(self) -> dict[str, str]:
        return self.spec.kept

    def in_workbench(self, name: str, method: str | None = None) -> str:
        """The address at which the workbench gives this series the same forecast."""
        method = method or self.spec.method
        spec = self.job.spec.analysis(name, method, self._kept.get(name) if method == self.spec.method else None)
        pairs = [("data", self.job.dataset_id), *spec.to_pairs(), ("portfolio", self.job.id)]
        return dash.get_relative_path("/") + href_of(pairs)

    def again(self, **changes: Any) -> str:
        """The address that sets up another like it. Its owner's kept models are then taken as they now stand."""
        spec = self.spec.changed(**changes, **({"keep": ()} if self.mine else {}))
        return href_of([("data", self.job.dataset_id), *spec.to_pairs()])

    def linked(self, title: str, table: Table) -> Any:
        """A table whose first column names series."""
        rows = [[link_cell(name, self.in_workbench(name)), *rest] for name, *rest in table.rows]
        return long_grid(title, table.head, rows, table.text_columns)

    def group_field(self, explain: str) -> Field | None:
        keys = self.job.outline["keys"]
        usual = self.job.spec.group or next(iter(keys), NONE)
        options = {key: key for key in (*keys, usual)} | {NONE: "No groups"}
        return select("group", "Group by", options, usual=usual, help=explain) if keys else None


def in_brief(job: Job) -> str:
    """20 series · ARIMA against ETS · totals"""
    first, *others = (METHODS[method].title for method in job.spec.methods)
    conditions = (one.partition("=") for one in job.spec.where)
    chosen = ", ".join(f"not {value}" if key.endswith("!") else value for key, _, value in conditions)
    parts = [chosen] if 0 < len(chosen) <= 50 else []
    parts += [f"{job.outline['series']:,} series", f"{first} against {listed(others)}" if others else first]
    if job.spec.total:
        parts.append("totals")
    if job.spec.common:
        parts.append("one model for all")
    return " · ".join(parts)
