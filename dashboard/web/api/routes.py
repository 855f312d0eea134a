"""The API's routes. Each is listed once, for Flask and for the OpenAPI description alike."""

import json
import re
from collections.abc import Callable
from dataclasses import asdict, replace
from typing import Any, TypeVar

import flask
from pydantic import BaseModel
from werkzeug.exceptions import BadRequest, Conflict, MethodNotAllowed, NotFound, UnsupportedMediaType

from dashboard.data.reader import read
from dashboard.data.reading import ReadOptions
from dashboard.data.series import Dataset
from dashboard.errors import InputError, Model, validated
from dashboard.exports.document import Heading
from dashboard.exports.formats.catalogue import FORMATS
from dashboard.exports.subjects.analysis.record import whole_record
from dashboard.exports.subjects.analysis.shapes import Forecast
from dashboard.exports.subjects.changes.record import lead_record
from dashboard.exports.subjects.dataset.record import dataset_json
from dashboard.exports.subjects.portfolio.shapes import BatchResult
from dashboard.jobs import portfolios
from dashboard.jobs.updating import data_of, own_plan
from dashboard.planning.portfolio.spec import PortfolioSpec, ReviewSettings
from dashboard.planning.spec import AnalysisSpec
from dashboard.planning.versions.intake import take_in
from dashboard.planning.versions.value_added import tallies
from dashboard.queries import query_of
from dashboard.storage import datasets, saved
from dashboard.web import context, downloads
from dashboard.web.api import models
from dashboard.web.api.description import Operation, describe
from dashboard.web.saved import history, issuing, newer, saving
from dashboard.web.serving import turns
from dashboard.web.serving.routes import upload_name
from dashboard.web.sharing.items import visible_item
from dashboard.web.sharing.runs import start_run
from dashboard.web.workbench.address import Address, View

api = flask.Blueprint("api", __name__, url_prefix="/api")
Json = dict[str, Any]
Route = TypeVar("Route", bound=Callable[..., Any])

_OPERATIONS: list[Operation] = []
_FORMAT = {"format": {"enum": list(FORMATS), "default": "json"}}
_LARGEST_BODY = 4 << 20


def _route(method: str, path: str, *answers: type[BaseModel], **more: Any) -> Callable[[Route], Route]:
    def register(view: Route) -> Route:
        _OPERATIONS.append(Operation(method, path, view, answers, **more))
        return api.route(f"/v1{path}", methods=[method])(view)

    return register


def _body(model: type[Model]) -> Model:
    return validated(model, _given())


def _given() -> Json:
    if not flask.request.is_json:
        raise UnsupportedMediaType("Send the request as JSON, with Content-Type: application/json.")
    if len(content := flask.request.get_data()) > _LARGEST_BODY:
        raise BadRequest("The request is too long. Upload the data first, and send its id as “data”.")
    try:
        values = json.loads(content)
        json.dumps(values, ensure_ascii=False).encode()  # half a surrogate pair could be neither stored nor answered
    except (ValueError, RecursionError):
        raise BadRequest("The request is not valid JSON.") from None
    if not isinstance(values, dict):
        raise BadRequest('The request must be a JSON object, such as {"data": "airline"}.')
    return values


def _part(request: BaseModel, model: type[Model]) -> Model:
    return model.model_construct(
        **{name: getattr(request, name) for name in request.model_fields_set & set(model.model_fields)}
    )


def _format() -> str:
    if (ending := flask.request.args.get("format", "json")) not in FORMATS:
        raise InputError(f"“{ending[:20]}” will not do for format. Choose from {', '.join(FORMATS)}.")
    return ending


def _created(answer: Any, path: str, status: int = 201) -> tuple[Any, int, dict[str, str]]:
    return answer, status, {"Location": f"{flask.request.script_root}/api/v1/{path}"}


def _data_set(dataset_id: str, dataset: Dataset) -> flask.Response:
    return flask.Response(dataset_json(dataset, id=dataset_id), mimetype="application/json")


_READING = {"name": {"type": "string"}, **ReadOptions.model_json_schema()["properties"]}


@_route("POST", "/datasets", models.DataSet, status=201, takes=(bytes,), query=_READING)
def upload_data() -> Any:
    """Upload a table. The query may correct how it is read."""
    request, database = flask.request, context.database()
    if request.mimetype != "multipart/form-data":
        content, name = request.get_data(), None
    elif "file" in request.files:
        content, name = request.files["file"].read(), request.files["file"].filename
    else:
        raise BadRequest("Send the table in a field called “file”, or as the whole body.")
    given = {
        key: texts if _READING.get(key, {}).get("type") == "array" else texts[-1] for key, texts in request.args.lists()
    }
    name = upload_name(str(given.pop("name", name or "")))
    options = validated(ReadOptions, given)
    dataset = context.parsed(read, content, name, options)
    origin = datasets.Origin(datasets.store_file(database, name, content, context.visitor()), options)
    dataset_id = datasets.store_dataset(database, dataset, context.visitor(), origin)
    return _created(_data_set(dataset_id, dataset), f"datasets/{dataset_id}")


@_route("GET", "/datasets/<dataset_id>", models.DataSet)
def get_data(dataset_id: str) -> flask.Response:
    """A data set as it was read."""
    return _data_set(dataset_id, context.dataset(dataset_id))


@_route("POST", "/forecast", Forecast, takes=(models.ForecastRequest,), query=_FORMAT)
def forecast() -> Any:
    """Forecast one series."""
    request, ending = _body(models.ForecastRequest), _format()
    dataset, spec = context.dataset(request.data), _part(request, AnalysisSpec)
    if ending == "json":
        return whole_record(dataset, context.analysis(dataset, spec))
    return downloads.document_file(issuing.document_at(Address(request.data, spec, View())), Heading(), ending)


@_route("POST", "/batches", models.Batch, status=202, takes=(models.BatchRequest,))
def start_batch() -> Any:
    """Start forecasting every series of a data set."""
    request = _body(models.BatchRequest)
    batch_id = start_run(request.data, _part(request, PortfolioSpec))
    return _created(poll_batch(batch_id), f"batches/{batch_id}", 202)


@_route("GET", "/batches/<batch_id>", models.Batch)
def poll_batch(batch_id: str) -> Json:
    """How far a batch has got."""
    status = portfolios.status(context.database(), batch_id)
    return models.Batch.record(status, id=batch_id, failure=status.error)


@_route("POST", "/batches/<batch_id>/cancel", models.Batch)
def cancel_batch(batch_id: str) -> Json:
    """Stop a batch. What it has forecast stays."""
    portfolios.cancel(context.database(), batch_id, context.visitor())
    return poll_batch(batch_id)


@_route("GET", "/batches/<batch_id>/result", BatchResult, query=_FORMAT)
def batch_result(batch_id: str) -> flask.Response:
    """The results of a batch that has ended."""
    if portfolios.status(context.database(), batch_id).active:
        raise Conflict("The batch is still under way. Ask again when its state is “finished”.")
    return downloads.run_file(batch_id, _format())


def _listed(item: saved.Saved) -> Json:
    latest, kind = item.latest, "portfolio" if item.is_portfolio else "analysis"
    return models.SavedItem.record(item, kind=kind, version=latest.number, saved=latest.created, note=latest.note)


@_route("POST", "/saved", models.SavedItem, status=201, takes=(models.SaveRequest, models.SavePlanRequest))
def save_forecast() -> Any:
    """Forecast one series and save it, or save a batch as a plan."""
    database = context.database()
    turns.see_through()
    if "run" in _given():
        asked = _body(models.SavePlanRequest)
        saved_id, number = saving.save_run(asked.name, asked.run, _part(asked, ReviewSettings), asked.note)
    else:
        request = _body(models.SaveRequest)
        issued = issuing.issue(Address(request.data, _part(request, AnalysisSpec), View()), request.note)
        saved_id, number = issuing.save(request.name, *issued)
    item = saved.load(database, saved_id)
    return _created(_listed(replace(item, versions=item.versions[:number])), f"saved/{saved_id}")


@_route("GET", "/saved", models.SavedList)
def list_saved() -> Json:
    """What the caller has saved, and what is shared with the team."""
    items = saved.list_saved(context.database(), context.visitor(), everyone=not context.settings().for_a_team)
    return models.SavedList.record(saved=[_listed(item) for item in items])


@_route("GET", "/saved/<saved_id>", Forecast, BatchResult, query={"version": {"type": "integer"}, **_FORMAT})
def get_saved(saved_id: str) -> flask.Response:
    """A saved forecast as it was issued; without a version, the latest."""
    query = query_of({"item": saved_id, "version": flask.request.args.get("version", "")})
    return downloads.saved_file(*issuing.chosen_version(query), _format())


@_route("POST", "/saved/<saved_id>/updates", models.Batch, status=202, takes=(models.UpdateRequest,))
def update_saved(saved_id: str) -> Any:
    """Start updating a saved plan from newer data. Once the batch has finished, there is a new version."""
    request, database = _body(models.UpdateRequest), context.database()
    item = own_plan(database, saved_id, context.visitor())
    turns.see_through()
    intake = take_in(data_of(database, item), newer.from_dataset(item, request.data))
    batch_id = portfolios.start_update(database, item, intake)
    return _created(poll_batch(batch_id), f"batches/{batch_id}", 202)


@_route("GET", "/saved/<saved_id>/track-record", models.TrackRecord, query={"row": {"type": "string"}})
def track_record(saved_id: str) -> Json:
    """How the naive, statistical and final forecasts have done, by lead time: for the total, or for one row."""
    item = visible_item(saved_id)
    if (hindsight := history.hindsight(item, item.latest)) is None:
        raise InputError(f"“{item.name}” has no totals, so it has no track record. Save a run with totals.")
    basis = hindsight.latest.basis
    row = basis.line(name) if (name := flask.request.args.get("row")) else basis.lines[0]
    kinds = [asdict(one) | {"verdict": one.verdict} for one in tallies(hindsight.verdicts(row))]
    return models.TrackRecord.record(leads=list(map(lead_record, hindsight.leads(row))), adjustments=kinds)


@api.get("/v1/openapi.json")
def description() -> Json:
    return describe(_OPERATIONS, f"{flask.request.script_root}/api/v1")


@api.route("/", defaults={"rest": ""}, methods=["GET", "POST", "PUT", "PATCH", "DELETE"], strict_slashes=False)
@api.route("/<path:rest>", methods=["GET", "POST", "PUT", "PATCH", "DELETE"])
def unknown(rest: str) -> flask.Response:
    """Dash would answer any path with the page."""
    methods = [one.method for one in _OPERATIONS if re.fullmatch(re.sub(r"<\w+>", "[^/]+", f"v1{one.path}"), rest)]
    if methods:
        raise MethodNotAllowed(methods, f"This address takes {' or '.join(methods)}.")
    raise NotFound("The API has no such address. See /api/v1/openapi.json.")
