"""The commands that add to what is saved: Save, and opening a file from another installation."""

from dataclasses import replace

from dashboard.errors import InputError
from dashboard.exports.formats import lagwise_file
from dashboard.jobs.updating import plan_of, summary_without_a_plan
from dashboard.planning.portfolio.spec import ReviewSettings
from dashboard.queries import from_query, href_of, keys_in, pairs_in, query_of
from dashboard.storage import saved
from dashboard.storage.datasets import load_file
from dashboard.web import context
from dashboard.web.saved.issuing import issue, save
from dashboard.web.serving.turns import is_large
from dashboard.web.sharing.items import make_for_others, visible_item
from dashboard.web.sharing.runs import visible_run
from dashboard.web.shell.commands import Arguments, Command, Done, version_in
from dashboard.web.workbench.address import Address


def _saved_words(name: str, number: int) -> str:
    return f"Saved “{saved.checked_name(name)}”" + (f" as version {number}." if number > 1 else ".")


def _save_analysis(given: Arguments) -> Done:
    address = Address.parse(given["search"])
    saved_id, number = save(given["name"], *issue(address, given["note"]))
    others = [pair for pair in pairs_in(given["search"]) if pair[0] != "saved"]
    return Done(_saved_words(given["name"], number), href_of([*others, ("saved", saved_id)]))


def _save_run(given: Arguments) -> Done:
    if "run" not in (keys := keys_in(given["search"])):
        raise InputError("There is no run to save yet. Start one first.")
    number = save_run(given["name"], keys["run"], from_query(ReviewSettings, given["search"]), given["note"])[1]
    return Done(_saved_words(given["name"], number))


def save_run(name: str, run_id: str, settings: ReviewSettings, note: str) -> tuple[str, int]:
    job = visible_run(run_id)
    if job.status.state != "finished":
        raise InputError("Only a finished run can be saved. Wait for this one, or resume it.")
    try:
        plan = plan_of(context.database(), job.id, settings)
    except InputError:
        if settings.asks_for_a_plan:
            raise
        plan = None
    summary = plan.summary if plan else summary_without_a_plan(job.outline)
    query = query_of([("run", job.id), *settings.model_dump(exclude_unset=True).items()])
    version = saved.Version(dataset_id=job.dataset_id, query=query, summary=summary, note=note.strip(), run_id=job.id)
    return save(name, version, None)


def _restore(given: Arguments) -> Done:
    database, item = context.database(), visible_item(given["item"])
    old = item.version(version_in(given, "to"))
    copy = replace(old, note=f"Back to version {old.number}.", created="", restores=old.restores or old.number)
    document = saved.document_of(database, item.id, old.number)
    number = saved.add_version(database, item.id, context.visitor(), copy, document, after=version_in(given))
    make_for_others(item.id)
    return Done(
        f"Version {number} is version {old.number} again.",
        f"?item={item.id}" if keys_in(given["search"]).keys() - {"item"} else None,
    )


def _open_file(given: Arguments) -> Done:
    database, visitor = context.database(), context.visitor()
    content, _ = load_file(database, given["file"], visitor)
    # This is plain JSON, so a small file cannot swell, and need not wait for another process to load the formats.
    contents = (
        context.parsed(lagwise_file.contents_of, content) if is_large(content) else lagwise_file.contents_of(content)
    )
    saved_id = lagwise_file.unpack(database, contents, visitor)
    make_for_others(saved_id)
    return Done("The analysis is now saved here.", f"?item={saved_id}")


COMMANDS: dict[str, Command] = {
    "save-analysis": _save_analysis,
    "save-run": _save_run,
    "open-analysis": _open_file,
    "restore": _restore,
}
