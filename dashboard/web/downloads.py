"""Files for the page and the API: of an address, a saved version or a portfolio run."""

import io
import json
from dataclasses import replace

import flask

from dashboard.errors import NotFoundError
from dashboard.exports.document import Document, Heading
from dashboard.exports.formats import excel, lagwise_file
from dashboard.exports.formats.catalogue import FORMATS, file_name
from dashboard.exports.formats.csv import to_csv
from dashboard.exports.record import Record
from dashboard.exports.subjects.changes.sections import with_changes
from dashboard.exports.subjects.portfolio.files import portfolio_page, portfolio_rows, portfolio_workbook
from dashboard.jobs import portfolios
from dashboard.planning.portfolio.spec import ReviewSettings
from dashboard.queries import from_query, keys_in, query_of
from dashboard.storage import saved
from dashboard.web import context, long_addresses
from dashboard.web.saved import history, issuing
from dashboard.web.sharing.items import visible_versions
from dashboard.web.sharing.runs import visible_run
from dashboard.web.workbench.address import Address

routes = flask.Blueprint("downloads", __name__, url_prefix="/download")


def _attachment(content: bytes, media_type: str, title: str, ending: str) -> flask.Response:
    response = flask.send_file(io.BytesIO(content), media_type, True, file_name(title, ending))
    response.headers["Cache-Control"] = "no-store"
    return response


def _unknown(ending: str, known: list[str]) -> NotFoundError:
    return NotFoundError(f"There is no “{ending[:20]}” format here. Choose from {', '.join(known)}.")


def document_file(document: Document, heading: Heading, ending: str) -> flask.Response:
    if ending not in FORMATS:
        raise _unknown(ending, list(FORMATS))
    kind = FORMATS[ending]
    return _attachment(kind.make(document, heading), kind.media_type, heading.name or document.title, ending)


def run_file(
    run_id: str, ending: str, review: ReviewSettings | None = None, changes: Record | None = None, name: str = ""
) -> flask.Response:
    job = visible_run(run_id)
    record, title = portfolios.result(context.database(), job, review) | (changes or {}), name or job.outline["name"]
    makers = {
        "html": ("text/html", lambda: portfolio_page(record, title).encode()),
        "xlsx": (excel.MEDIA_TYPE, lambda: portfolio_workbook(record)),
        "csv": ("text/csv", lambda: to_csv(portfolio_rows(record)).encode("utf-8-sig")),
        "json": ("application/json", lambda: json.dumps(record).encode()),
    }
    if ending not in makers:
        raise _unknown(ending, list(makers))
    return _attachment(makers[ending][1](), makers[ending][0], title, ending)


def saved_file(item: saved.Saved, version: saved.Version, ending: str) -> flask.Response:
    if ending == lagwise_file.ENDING:
        parcel = lagwise_file.pack(item.name, visible_versions(item), context.dataset)
        return _attachment(parcel, "application/json", item.name, ending)
    # A script is told what changed since the version before; a meeting, since the last on other data.
    changes = history.changes_in(item, version, since_last_review=ending != "json") if ending != "csv" else {}
    if version.run_id:
        return run_file(version.run_id, ending, from_query(ReviewSettings, version.query), changes, item.name)
    document = with_changes(issuing.stored_document(item, version), changes)
    return document_file(document, issuing.heading_of(item, version), ending)


@routes.get("/forecast.<ending>")
def forecast(ending: str) -> flask.Response:
    address = Address.parse(long_addresses.of_request())
    if ending != lagwise_file.ENDING:
        return document_file(issuing.document_at(address), Heading(), ending)
    version, document = issuing.issue(address, "")
    name = (version.subject or "")[: saved.LONGEST_NAME]
    return _attachment(
        lagwise_file.pack(name, [(version, document)], context.dataset), "application/json", name, ending
    )


@routes.get("/saved.<ending>")
def saved_version(ending: str) -> flask.Response:
    query = long_addresses.of_request()
    item, version = issuing.chosen_version(query)
    if version.run_id and (per := keys_in(query).get("per")):  # the periods that the page shows
        version = replace(version, query=f"{version.query}&{query_of({'per': per})}")
    return saved_file(item, version, ending)


@routes.get("/portfolio.<ending>")
def portfolio(ending: str) -> flask.Response:
    query = long_addresses.of_request()
    return run_file(keys_in(query).get("run", ""), ending, from_query(ReviewSettings, query))
