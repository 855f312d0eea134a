"""What changed between two files, with the same options for both: what `--since` runs."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import lru_cache

from dashboard.data.series import Dataset
from dashboard.errors import InputError
from dashboard.exports.record import Record
from dashboard.exports.subjects.analysis.record import forecast_record
from dashboard.exports.subjects.changes.record import change_keys
from dashboard.jobs.direct import assemble
from dashboard.planning.analysis import Analysis
from dashboard.planning.dataset.lookup import by_name
from dashboard.planning.monitoring.issued import IssuedRecord
from dashboard.planning.pipeline import analyse
from dashboard.planning.portfolio.plan.basis import basis_of
from dashboard.planning.portfolio.plan.table import Plan, draw_up
from dashboard.planning.portfolio.run.preparation import Portfolio, plan
from dashboard.planning.portfolio.run.tasks import Task
from dashboard.planning.portfolio.spec import PortfolioSpec
from dashboard.planning.versions import snapshot
from dashboard.planning.versions.causes import Comparison, comparable
from dashboard.planning.versions.plan_steps import PlanSteps
from dashboard.planning.versions.renaming import renamings
from dashboard.planning.versions.settings_carried import carried_spec, rows_renamed
from dashboard.planning.versions.steps import series_steps
from dashboard.storage.jobs import Piece

Runner = Callable[[Sequence[Task]], Iterable[tuple[int, Piece]]]
_EARLIER = "the earlier file"


def forecast_since(old: Dataset, analysis: Analysis) -> Record:
    new, name = analysis.selection.dataset, analysis.series.name
    names = {after: before for before, after in _renamed(old, new).items()}
    if len(old.series) == len(new.series) == 1:
        names = {name: old.series[0].name}
    try:
        earlier = analyse(old, analysis.spec.changed(series=names.get(name, name)))
    except InputError as error:
        raise InputError(f"The earlier file (--since) cannot be forecast in the same way. {error}") from error
    then, now = (snapshot.of_series(one.series, IssuedRecord(**forecast_record(one))) for one in (earlier, analysis))
    _require_comparable(then, now)
    steps = series_steps((old, earlier.spec), (new, analysis.spec), name, len(earlier.forecast.value))
    return change_keys(Comparison(then.renamed({earlier.series.name: name}), now, [steps]), _EARLIER)


def batch_since(old: Dataset, new: Portfolio, record: Record, run: Runner) -> Record:
    """Without totals there is no plan, and each series is compared by itself."""
    renamed = _renamed(old, new.dataset)
    if "hierarchy" not in record:
        changes = []
        for one in new.series:
            with suppress(InputError):  # a series that is new, or that fails
                own = new.spec.analysis(one.name, new.spec.method, new.spec.kept.get(one.name))
                if one.name in by_name(old) or one.name in renamed.values():
                    changes += forecast_since(old, analyse(new.dataset, own))["changes"]
        return {"changes": changes}
    spec = carried_spec(new.spec, new.dataset, old, {after: before for before, after in renamed.items()})[0]
    spec = spec.changed(end=new.spec.end, future=new.spec.future, versus=(), common=False)
    try:
        earlier = plan(old, spec)
    except InputError as error:
        raise InputError(f"The earlier file (--since) cannot be forecast in the same way. {error}") from error
    now = draw_up(basis_of(record["hierarchy"], spec.way), new.spec)
    then = _as_far_as_it_goes(assemble(earlier, run(earlier.tasks))["hierarchy"], spec, new.spec)
    _require_comparable(snapshot.of_plan(then), snapshot.of_plan(now))
    work = PlanSteps(earlier, new, then.basis, renamed)
    pieces = dict(run(work.tasks))
    steps = work.steps([pieces[position].get("working") for position in range(len(work.tasks))])
    before = snapshot.of_plan(then).renamed(rows_renamed(then.basis, now.basis, renamed))
    return change_keys(Comparison(before, snapshot.of_plan(now), [steps]), _EARLIER)


def _as_far_as_it_goes(tree: Record, bare: PortfolioSpec, asked: PortfolioSpec) -> Plan:
    """With the same adjustments, unless they name rows or periods that the earlier plan lacks."""
    basis = basis_of(tree, bare.way)
    with suppress(InputError):
        return draw_up(basis, bare.changed(change=asked.change, lock=asked.lock, launch=asked.launch))
    return draw_up(basis, bare)


def _require_comparable(old: snapshot.Snapshot, new: snapshot.Snapshot) -> None:
    if not comparable(old, new):
        then, now = (one.basis.timeline.frequency.name for one in (old, new))
        raise InputError(
            f"The earlier file ({then}) and this one ({now}) have different periods, and cannot be compared."
        )


@lru_cache(maxsize=1)
def _renamed(old: Dataset, new: Dataset) -> dict[str, str]:
    return renamings(
        [one for one in old.series if one.name not in by_name(new)],
        [one for one in new.series if one.name not in by_name(old)],
    )
