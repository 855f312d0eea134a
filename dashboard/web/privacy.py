"""What someone else's link shows: the series that the forecast uses, and nothing more of the upload."""

import json
import re
from collections.abc import Callable, Sequence
from dataclasses import replace

import flask

from dashboard.data.samples import SAMPLES
from dashboard.data.series import Dataset, Series
from dashboard.errors import NotFoundError
from dashboard.planning.series_used import series_used
from dashboard.storage import saved
from dashboard.storage.extracts import extract, may_see_all
from dashboard.web import context, long_addresses
from dashboard.web.workbench.address import Address

routes = flask.Blueprint("privacy", __name__)
_WHO = "Anyone who can use this server can view it, and cannot change yours."


def sees_all(owner: str, dataset_id: str) -> bool:
    """`owner` is that of what was made from the data set, who had its link."""
    return owner == context.visitor() or may_see_all(context.database(), dataset_id, context.visitor())


def data_for(owner: str, dataset_id: str, used: Callable[[Dataset], Sequence[Series]]) -> str:
    """The id to put in this visitor's links."""
    if sees_all(owner, dataset_id):
        return dataset_id
    try:
        dataset = context.dataset(dataset_id)
    except NotFoundError:  # a run outlives its data, and the id then leads nowhere
        return dataset_id
    return extract(context.database(), dataset_id, dataset.name, used(dataset))


def notes_for(owner: str, dataset_id: str, notes: Sequence[str]) -> list[str]:
    """The notes on a file name its other sheets and columns, and quote its cells."""
    try:
        private = () if sees_all(owner, dataset_id) else context.dataset(dataset_id).notes
    except NotFoundError:
        private = ()
    return [note for note in notes if note not in private]


def version_for(item: saved.Saved, version: saved.Version) -> saved.Version:
    if version.run_id:  # a run's own page sees to that
        return version if sees_all(item.owner, version.dataset_id) else replace(version, dataset_id="")
    data = data_for(item.owner, version.dataset_id, lambda whole: series_used(whole, version.query))
    # The run that the series was opened from would show all the others.
    query = re.sub(r"(^|&)portfolio=[^&]*", "", version.query)
    return version if data == version.dataset_id else replace(version, dataset_id=data, query=query)


def document_for(item: saved.Saved, version: saved.Version) -> str | None:
    text = saved.document_of(context.database(), item.id, version.number)
    if text is None or sees_all(item.owner, version.dataset_id):
        return text
    document = json.loads(text)
    document["record"]["notes"] = notes_for(item.owner, version.dataset_id, document["record"].get("notes", []))
    return json.dumps(document)


def versions_for(item: saved.Saved) -> list[tuple[saved.Version, str | None]]:
    """To copy or to pack."""
    return [(version_for(item, version), document_for(item, version)) for version in item.versions]


@routes.get("/share")
def share() -> dict[str, str]:
    """The workbench's address as it is to be passed on, and what its reader will see."""
    query = long_addresses.of_request()
    address = Address.parse(query)
    if address.data in SAMPLES:
        return {"query": query, "words": _WHO}
    dataset = context.dataset(address.data)
    used = series_used(dataset, query)
    data = extract(context.database(), address.data, dataset.name, used)
    shown = f"“{used[0].name}”" + f" and {len(used) - 1:,} more that it uses" * (len(used) > 1)
    rest = " or its other series" * (len(used) < len(dataset.series))
    return {
        "query": replace(address, data=data).changed(series=used[0].name, portfolio=None).href,
        "words": f"It shows {shown}, but not your file{rest}. {_WHO}",
    }
