"""A run as this visitor may see it."""

from contextlib import suppress
from dataclasses import replace

from dashboard.data.samples import SAMPLES
from dashboard.data.series import Dataset, Series
from dashboard.errors import InputError, NotFoundError
from dashboard.jobs import portfolios
from dashboard.planning.dataset.lookup import find_driver, find_series
from dashboard.planning.portfolio.run.preparation import plan
from dashboard.planning.portfolio.series_choice import chosen_series
from dashboard.planning.portfolio.spec import PortfolioSpec, kept_model
from dashboard.planning.related.knowledge import NOTHING_KNOWN
from dashboard.planning.related.pairs import pairs_in
from dashboard.planning.selection import select
from dashboard.planning.series_used import context_of
from dashboard.storage import jobs, shown
from dashboard.storage.datasets import load_dataset, owns
from dashboard.storage.extracts import extract
from dashboard.storage.jobs import Job
from dashboard.web import context
from dashboard.web.sharing import allowed

_GONE = "deleted"


def start_run(dataset_id: str, spec: PortfolioSpec) -> str:
    run_id = portfolios.start(context.database(), dataset_id, spec, context.visitor())
    for_others(jobs.load_job(context.database(), run_id))
    return run_id


def visible_run(run_id: str) -> Job:
    job, visitor = portfolios.follow(context.database(), run_id), context.visitor()
    return job if job.owner == visitor or owns(context.database(), job.dataset_id, visitor) else for_others(job)


def for_others(job: Job) -> Job:
    """It is made when the run starts, or for a run of an earlier release when it is first needed."""
    if job.dataset_id in SAMPLES:
        return job
    if stored := shown.load_run(context.database(), job):
        return stored
    made = _made(job)
    shown.store_run(context.database(), made)
    return made


def series_run(job: Job) -> list[str]:
    """The names of those that are forecast or drive a forecast."""
    try:
        dataset = load_dataset(context.database(), job.dataset_id)
    except NotFoundError:
        return [score.name for score in portfolios.scores(context.database(), job).values()]
    chosen = chosen_series(dataset, job.spec)
    return [one.name for one in (*chosen, *_also_needed(dataset, job.spec, chosen))]


def _made(job: Job) -> Job:
    database = context.database()
    try:
        dataset = Dataset("", load_dataset(database, job.dataset_id).series)
    except NotFoundError:  # a run outlives its data, and then has no series to offer nor notes that are surely its own
        outline = allowed.run_outline(job.outline, set(series_run(job)), ())
        return replace(job, dataset_id=_GONE, spec=allowed.run_spec(job.spec, Dataset("", ()), (), ()), outline=outline)
    chosen = chosen_series(dataset, job.spec)
    needed = _also_needed(dataset, job.spec, chosen)
    used, unchosen = [*chosen, *needed], [one.name for one in needed]
    spec, notes = allowed.run_spec(job.spec, dataset, used, unchosen), tuple[str, ...]()
    with suppress(InputError):  # an earlier release may have planned what this one would refuse
        notes = plan(dataset, job.spec.changed(keep=spec.keep)).notes
    outline = allowed.run_outline(job.outline, {one.name for one in used}, notes)
    return replace(
        job, dataset_id=extract(database, job.dataset_id, _taught(dataset, job.spec, used)), spec=spec, outline=outline
    )


def _taught(dataset: Dataset, spec: PortfolioSpec, used: list[Series]) -> list[Series]:
    """Where some series are left behind, the others take what they learnt from them."""
    if len(used) == len(dataset.series) or any(one.context is not None for one in used):
        return used
    taught = []
    for one in used:
        context = NOTHING_KNOWN
        with suppress(InputError):
            selection = select(dataset, spec.analysis(one.name, spec.method).without_drivers())
            context = (
                context_of(selection) if selection.knowledge.borrows else selection.knowledge.packed([], nameless=True)
            )
        taught.append(replace(one, context=context))
    return taught


def _also_needed(dataset: Dataset, spec: PortfolioSpec, chosen: list[Series]) -> list[Series]:
    """Drivers, predecessors and successors that are not forecast themselves."""
    names, drivers = {one.name for one in chosen}, []
    models = (spec, *(kept_model(model) for name, model in spec.kept.items() if name in names))
    for text in dict.fromkeys(text for model in models for text in model.driver):
        with suppress(InputError):  # a kept model may name a series of another data set
            drivers.append(find_driver(dataset, text)[0])
    line = [pair for pair in pairs_in(dataset, spec.replaces) if names.intersection(pair)]
    drivers += [find_series(dataset, name) for pair in line for name in pair]
    return [one for one in dict.fromkeys(drivers) if one.name not in names]
