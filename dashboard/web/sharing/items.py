"""A saved item as this visitor may see it."""

from dataclasses import replace

from dashboard.data.samples import SAMPLES
from dashboard.exports.subjects.analysis.command_line import SAMPLE_PREFIX
from dashboard.planning.dataset.vintages import is_vintage
from dashboard.planning.series_used import travelling
from dashboard.queries import keys_in, pairs_in, query_of
from dashboard.storage import jobs, saved, shown, updates
from dashboard.storage.datasets import load_dataset
from dashboard.storage.extracts import extract
from dashboard.storage.saved import Saved, Version
from dashboard.web import context
from dashboard.web.sharing import allowed, runs


def visible_item(saved_id: str) -> Saved:
    return as_visible(saved.load(context.database(), saved_id))


def as_visible(item: Saved) -> Saved:
    if item.owner == context.visitor():
        return item
    _make_what_is_missing(item)
    return shown.load_item(context.database(), item)


def visible_document(item: Saved, version: Version) -> str | None:
    store = saved if item.owner == context.visitor() else shown
    return store.document_of(context.database(), item.id, version.number)


def visible_versions(item: Saved) -> list[tuple[Version, str | None]]:
    """Of a visible item, to copy or to pack."""
    return [(version, visible_document(item, version)) for version in item.versions]


def tracked_numbers(item: Saved) -> tuple[int, ...]:
    """Of a visible item. A version that is withheld for its drivers still counts, or the status would differ."""
    if item.owner == context.visitor():
        return tuple(one.number for one in item.in_force)
    queries = shown.queries_stored(context.database(), item.id)
    series = {one: keys_in(query).get("series") for one, query in queries.items() if one <= item.latest.number}
    in_force = {one.number for one in saved.load(context.database(), item.id).in_force} & series.keys()
    return tuple(one for one in sorted(in_force) if one in item.numbers or series[one] == series[item.latest.number])


def make_for_others(saved_id: str) -> None:
    """When a version is saved. For those of an earlier release it is done when they are first needed."""
    _make_what_is_missing(saved.load(context.database(), saved_id))


def _make_what_is_missing(item: Saved) -> None:
    made = shown.queries_stored(context.database(), item.id)
    for version in item.versions:
        if version.number not in made:
            (_make_of_a_run if version.run_id else _make_of_a_forecast)(item, version)


def _make_of_a_forecast(item: Saved, version: Version) -> None:
    database, data = context.database(), version.dataset_id
    dataset = load_dataset(database, data)
    used, query = travelling(dataset, version.query)
    query, names = allowed.forecast_query(query, dataset, used), {one.name for one in used}
    document = allowed.document(
        saved.document_of(database, item.id, version.number) or "",
        query,
        SAMPLE_PREFIX + data if data in SAMPLES else "FILE",
        [one.name for one in dataset.series if one.name not in names],
    )
    made = replace(version, dataset_id=extract(database, data, allowed.alone(used)), query=query)
    shown.store_version(database, item.id, made, [name for name in names if not is_vintage(name)], document)


def _make_of_a_run(item: Saved, version: Version) -> None:
    job = jobs.load_job(context.database(), version.run_id or "")
    made = replace(
        version,
        dataset_id=runs.for_others(job).dataset_id,
        query=query_of(pair for pair in pairs_in(version.query) if pair[0] in allowed.PLAIN_KEYS),
        summary=version.summary.replace(f" from {job.outline['name']}.", ".", 1),
    )
    names = set(runs.series_run(job))
    for one in (one for one in reversed(item.versions) if one.run_id and one.number <= version.number):
        if update := updates.load(context.database(), one.run_id or ""):  # a series is the same by its former name
            names |= {old for old, new in update.facts["renamed"].items() if new in names}
    shown.store_version(context.database(), item.id, made, sorted(names), None)
