"""Share: the address to pass on from each page, and what its reader will see."""

import flask

from dashboard.data.samples import SAMPLES
from dashboard.planning.series_used import travelling
from dashboard.queries import href_of, keys_in, pairs_in
from dashboard.storage import shown
from dashboard.storage.extracts import extract
from dashboard.web import context, long_addresses
from dashboard.web.saved.issuing import chosen_version
from dashboard.web.sharing import allowed, items
from dashboard.web.workbench.address import Address

routes = flask.Blueprint("sharing", __name__, url_prefix="/share")
Link = dict[str, str]
_WHO = "Anyone who can use this server can view it, and cannot change yours."


def _link(query: str, shows: str = "") -> Link:
    return {"query": query, "words": f"It shows {shows}. {_WHO}" if shows else _WHO}


@routes.get("")
def forecast() -> Link:
    """The workbench's own address opens every series of its data set, so this one leads to an extract."""
    query = long_addresses.of_request()
    address = Address.parse(query)
    if address.data in SAMPLES:
        return _link(href_of(pair for pair in pairs_in(query) if pair[0] not in ("saved", "portfolio")))
    dataset = context.dataset(address.data)
    used, query = travelling(dataset, query)
    data = extract(context.database(), address.data, allowed.alone(used))
    link = Address.parse(f"data={data}&{allowed.forecast_query(query, dataset, used)}")
    title = address.spec.title or used[0].name  # the owner's page may be titled after the file
    drivers = f" and {len(used) - 1:,} more that it uses" if len(used) > 1 else ""
    rest = " or its other series" if len(used) < len(dataset.series) else ""
    return _link(link.href, f"“{title}”{drivers}, but not your file{rest}")


@routes.get("/portfolio")
def portfolio() -> Link:
    query = long_addresses.of_request()
    if "run" not in keys_in(query):
        return _link(href_of(pairs_in(query)), "every series of the data set, but not your file")
    link = href_of(pair for pair in pairs_in(query) if pair[0] in allowed.PLAIN_KEYS)
    return _link(link, "the series that were forecast and their drivers, but not your file")


@routes.post("/saved")
def saved_item() -> Link:
    """A link to one version opens it to others for good, which is why this is no GET."""
    query = long_addresses.of_request()
    item, version = chosen_version(query)
    numbered = "version" in keys_in(query)
    if numbered and item.owner == context.visitor():
        items.make_for_others(item.id)
        shown.pass_on(context.database(), item.id, version.number)
    which = (
        f"version {version.number} and the latest, with their notes" if numbered else "the latest version and its note"
    )
    return _link(
        href_of({"item": item.id, "version": version.number if numbered else None}),
        f"{which}, and earlier forecasts of the same series, but not your file",
    )
