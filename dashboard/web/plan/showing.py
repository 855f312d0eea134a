"""A plan as one page shows it. In a run its adjustments are in the address; once saved, each makes a version."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from dashboard.errors import InputError, validated
from dashboard.jobs.updating import own_plan, version_query
from dashboard.planning.portfolio.plan.basis import Basis, Line
from dashboard.planning.portfolio.plan.table import Plan, draw_up
from dashboard.planning.portfolio.spec import ReviewSettings
from dashboard.queries import from_query, href_of, keys_in, pairs_in, query_of
from dashboard.storage import saved
from dashboard.storage.bases import basis_for
from dashboard.web import context
from dashboard.web.portfolio.address import RunView
from dashboard.web.portfolio.run import Run
from dashboard.web.sharing.items import make_for_others
from dashboard.web.shell.commands import Arguments, Done, version_in

LOOKS = ("row", "flip", "find", "per", "edited")
"""The keys of a saved plan's address that change how it is shown."""


@dataclass(frozen=True, eq=False)
class Showing:
    run: Run
    search: str = ""
    item: saved.Saved | None = None
    version: saved.Version | None = None

    @classmethod
    def of_version(cls, item: saved.Saved, version: saved.Version, search: str) -> "Showing":
        stored = [pair for pair in pairs_in(version.query) if pair[0] in ReviewSettings.model_fields]
        looks = [pair for pair in pairs_in(search) if pair[0] in LOOKS]
        return cls(
            Run.at(from_query(RunView, query_of([("run", version.run_id), *stored, *looks]))), search, item, version
        )

    @classmethod
    def for_command(cls, given: Arguments) -> "Showing":
        if not given["item"]:
            return cls(Run.at(from_query(RunView, given["search"])))
        item = own_plan(context.database(), given["item"], context.visitor())
        saved.require_latest(item, version_in(given))
        return cls.of_version(item, item.latest, given["search"])

    @property
    def basis(self) -> Basis:
        if (basis := basis_for(context.database(), self.run.job.id, self.run.spec.way)) is None:
            raise InputError("Only a finished run with totals has a plan.")
        return basis

    @cached_property
    def plan(self) -> Plan:
        return draw_up(self.basis, self.run.spec)

    @cached_property
    def row(self) -> Line:
        return self.plan.basis.by_name.get(self.run.view.row or "", self.plan.basis.lines[0])

    @property
    def editable(self) -> bool:
        return self.item is None or (self.item.owner == context.visitor() and self.version == self.item.latest)

    @property
    def sent(self) -> dict[str, Any]:
        """What a command needs to find this plan again."""
        return {"item": self.item.id, "version": str(self.item.latest.number)} if self.item else {}

    def href(self, **changes: Any) -> str:
        if self.item is None:
            return self.run.view.href(**changes)
        return href_of([*(pair for pair in pairs_in(self.search) if pair[0] not in changes), *changes.items()])

    def changed(self, note: str, **settings: tuple[str, ...]) -> Done:
        """Settings that conflict are refused, so that the plan on the page always stands."""
        draw_up(self.basis, self.run.spec.reviewed(validated(ReviewSettings, settings)))
        if self.item is None or self.version is None:
            return Done("", self.href(**settings, edited=None))
        own = from_query(ReviewSettings, self.version.query).model_copy(update=settings)
        version = replace(
            self.version,
            query=version_query(self.run.job.id, own),
            summary=draw_up(self.basis, self.run.job.spec.reviewed(own)).summary,
            note=note[: saved.LONGEST_NOTE],
            created="",
            restores=None,
        )
        number = saved.add_version(
            context.database(), self.item.id, self.item.owner, version, None, after=self.version.number
        )
        make_for_others(self.item.id)
        stays = not {"edited", "version"} & keys_in(self.search).keys()
        return Done(f"Saved as version {number}.", None if stays else self.href(edited=None, version=None))
