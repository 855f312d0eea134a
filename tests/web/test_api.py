import csv
import io
import json
import time

import pytest

from dashboard.exports.subjects.analysis.shapes import Forecast
from dashboard.exports.subjects.portfolio.shapes import BatchResult
from dashboard.web.api import models
from tests.support import REFERENCE

AIRLINE = REFERENCE / "airline.csv"


@pytest.fixture
def client(server):
    return server.test_client()


@pytest.fixture
def data(client):
    return client.post("/api/v1/datasets?name=airline.csv", data=AIRLINE.read_bytes()).json["id"]


def test_an_upload_answers_as_read_does(client, lagwise):
    answer = client.post("/api/v1/datasets", data={"file": (io.BytesIO(AIRLINE.read_bytes()), "airline.csv")})
    assert answer.status_code == 201
    assert answer.json == client.get(answer.location).json == {"id": answer.json["id"], **lagwise("read", AIRLINE)}
    models.DataSet.model_validate(answer.json)


def test_the_query_corrects_the_reading(client):
    table = "when;a;b\n2001;1,5;1\n2002;2,5;2\n2003;3,5;3\n"
    answer = client.post("/api/v1/datasets?decimal=comma&value_column=a", data=table)
    assert [series["values"] for series in answer.json["series"]] == [[1.5, 2.5, 3.5]]


def test_a_forecast_is_the_command_lines(client, data, lagwise):
    answer = client.post("/api/v1/forecast", json={"data": data, "order": [1, 1, 0], "transform": "log", "level": 80})
    assert answer.json == lagwise("forecast", AIRLINE, "--order", "1,1,0", "--transform", "log", "--level", 80)
    Forecast.model_validate(answer.json)


def test_a_target_can_be_asked_for(client):
    body = {"data": "nile", "method": "naive", "value": 740, "date": "1972"}  # the last actual
    assert client.post("/api/v1/forecast", json=body).json["target"]["chance_above"] == pytest.approx(0.5)


def test_a_saved_forecast_keeps_its_versions(client, data):
    first, second = (client.post("/api/v1/saved", json={"data": data, "name": "Plan", "horizon": h}) for h in (3, 5))
    assert (first.status_code, second.json["id"], second.json["version"]) == (201, first.json["id"], 2)
    assert len(client.get(first.location).json["forecast"]) == 5
    issued = client.get(f"{first.location}?version=1").json["forecast"]
    rows = csv.DictReader(io.StringIO(client.get(f"{first.location}?version=1&format=csv").text))
    assert [float(row["value"]) for row in rows if row["part"] == "forecast"] == [row["value"] for row in issued]
    assert second.json in client.get("/api/v1/saved").json["saved"]
    assert client.get(f"{first.location}?version=3").status_code == 404


def test_a_batch_is_started_polled_and_fetched(client, lagwise):
    started = client.post("/api/v1/batches", json={"data": "us-macro", "method": "drift"})
    assert started.status_code == 202
    deadline = time.monotonic() + 120
    while client.get(started.location).json["state"] in ("queued", "running") and time.monotonic() < deadline:
        time.sleep(0.1)
    models.Batch.model_validate(client.get(started.location).json)
    result = client.get(f"{started.location}/result").json
    assert result == lagwise("batch", "sample:us-macro", "--method", "drift", "--jobs", 1)
    BatchResult.model_validate(result)


@pytest.mark.parametrize(
    ("method", "path", "sent", "status", "cause"),
    [
        ("POST", "forecast", {"json": {"data": "airline", "order": [1]}}, 422, "three whole numbers"),
        ("POST", "forecast", {"json": {"data": "airline", "colour": 1}}, 422, "colour"),
        ("POST", "forecast", {"json": {"data": "airline", "holdout": 500}}, 422, "holdout"),
        ("POST", "forecast?format=pdf", {"json": {"data": "airline"}}, 422, "format"),
        ("POST", "forecast", {"json": {}}, 422, "data is missing"),
        ("POST", "forecast", {"json": {"data": "absent"}}, 404, "not on this server"),
        ("POST", "forecast", {"json": [1]}, 400, "JSON object"),
        ("POST", "forecast", {"data": "{", "content_type": "application/json"}, 400, "not valid JSON"),
        ("POST", "forecast", {"data": "data=airline"}, 415, "JSON"),
        ("POST", "datasets", {"data": b"%PDF-1.7 and so on"}, 422, "PDF"),
        ("POST", "saved", {"json": {"data": "nile", "name": " "}}, 422, "name"),
        ("GET", "forecast", {}, 405, "POST"),
        ("GET", "batches/absent", {}, 404, "not on this server"),
        ("GET", "saved/absent", {}, 404, "Nothing is saved"),
        ("GET", "nothing", {"headers": {"Accept": "text/html"}}, 404, "openapi.json"),
    ],
)
def test_every_error_has_one_shape(client, method, path, sent, status, cause):
    answer = client.open(f"/api/v1/{path}", method=method, **sent)
    assert (answer.status_code, list(answer.json), answer.json["error"]["status"]) == (status, ["error"], status)
    assert cause in answer.json["error"]["message"]


def test_the_description_has_every_route_and_every_reference(client, server):
    described = client.get("/api/v1/openapi.json").json
    routes = {rule.rule for rule in server.url_map.iter_rules() if rule.rule.startswith("/api/v1")}
    paths = {"/api/v1" + path.replace("{", "<").replace("}", ">") for path in described["paths"]}
    assert paths == routes - {"/api/v1/openapi.json"}
    schemas = described["components"]["schemas"]
    assert {part.split('"')[0] for part in json.dumps(described).split("#/components/schemas/")[1:]} <= set(schemas)
    assert {"data", "order", "holdout", "adjust"} <= set(schemas["ForecastRequest"]["properties"])


def test_the_description_promises_only_what_every_saved_version_has(client):
    schemas = client.get("/api/v1/openapi.json").json["components"]["schemas"]
    assert schemas["Forecast"]["required"] == ["series", "model", "diagnostics", "holdout", "forecast", "notes"]
    assert schemas["Finding"]["required"] == ["kind", "from", "to", "text", "treated", "key"]
    assert schemas["Diagnostic"]["properties"]["statistic"]["anyOf"] == [{"type": "number"}, {"type": "null"}]
