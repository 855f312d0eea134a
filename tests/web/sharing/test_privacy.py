"""What one user's link lets another see."""

import io
import json
import re
import time
from contextlib import contextmanager

import openpyxl
import pytest
from plotly.io.json import to_json_plotly

from dashboard.errors import NotFoundError
from dashboard.planning.portfolio.spec import PortfolioSpec
from dashboard.planning.spec import AnalysisSpec
from dashboard.queries import pairs_in
from dashboard.storage import catalogue, datasets
from dashboard.storage.upkeep import expire
from dashboard.web import context
from dashboard.web.importing import flow
from dashboard.web.portfolio import page as portfolio
from dashboard.web.portfolio.address import RunView
from dashboard.web.saved import item, managing
from dashboard.web.sharing import allowed
from dashboard.web.sharing.items import visible_item
from dashboard.web.shell.commands import carry_out
from dashboard.web.workbench.address import View

ANN, BOB = "a" * 20, "b" * 20
SECRETS = re.compile("Payroll|Bonus")


def workbook():
    book = openpyxl.Workbook()
    book.active.append(["Year", "Sales", "Visits", "Bonus"])
    hidden = book.create_sheet("Payroll")
    hidden.sheet_state = "hidden"
    for at in range(20):
        book.active.append([2000 + at, 50 + at * 7 % 11, 20 + at * 5 % 13, 900 + at])
        hidden.append([2000 + at, 777 + at])
    book.save(content := io.BytesIO())
    return content.getvalue()


def client_of(server, who):
    client = server.test_client()
    client.set_cookie("lagwise_visitor", who)
    return client


@contextmanager
def being(server, who):
    with server.test_request_context(headers={"Cookie": f"lagwise_visitor={who}"}):
        yield


@pytest.fixture
def upload(server):
    return client_of(server, ANN).post("/api/v1/datasets?name=book.xlsx", data=workbook()).json["id"]


@pytest.fixture
def saved_id(server, upload):
    asked = {"data": upload, "name": "Plan", "series": "Sales", "driver": "Visits", "order": "0,1,0"}
    return client_of(server, ANN).post("/api/v1/saved", json=asked).json["id"]


def linked_data(drawn):
    return set(re.findall(r"data=([0-9a-f]{20})", to_json_plotly(drawn)))


def names_in(client, data):
    answer = client.get(f"/api/v1/datasets/{data}")
    assert not SECRETS.search(answer.text)
    return [one["name"] for one in answer.json["series"]]


def test_only_the_owner_reads_the_file_again(server, upload):
    with being(server, ANN):
        panel, subject = flow._reopened(1, f"?data={upload}")
        assert "Correct how it is read" in to_json_plotly(panel)
    with being(server, BOB):
        copy = catalogue.duplicate(context.database(), upload, BOB, "Copy")
        for data in (upload, copy):
            panel, theirs = flow._reopened(1, f"?data={data}")
            assert (theirs["file"], "Correct how it is read" in to_json_plotly(panel)) == (None, False)
        refused, _ = flow._read(flow._origin(subject, {"sheet": "Payroll"}))
        assert "someone else" in to_json_plotly(refused)
        assert "777" not in to_json_plotly(refused)


def test_a_saved_forecast_gives_the_series_that_it_uses_on_every_route(server, upload, saved_id):
    bob, query = client_of(server, BOB), f"?item={saved_id}"
    with being(server, ANN):
        assert linked_data(item.render({"item": saved_id}, query)) == {upload}
    with being(server, BOB):
        (data,) = linked_data(item.render({"item": saved_id}, query))
        done = carry_out(
            managing.COMMANDS, {"command": "duplicate", "kind": "saved", "id": saved_id, "name": "Mine", "back": query}
        )
        assert linked_data(item.render({"item": done["go"].partition("=")[2]}, done["go"])) == {data}
    assert names_in(bob, data) == ["Sales", "Visits"]
    for path in (
        f"/api/v1/saved/{saved_id}",
        *(f"/download/saved.{kind}{query}" for kind in ("json", "html", "csv", "lagwise")),
    ):
        text = bob.get(path).text
        assert "Sales" in text
        assert not SECRETS.search(text), path
        assert upload not in text
    assert "Payroll" in client_of(server, ANN).get(f"/api/v1/saved/{saved_id}").text


def test_share_makes_a_link_to_the_one_series_which_ends_with_the_upload(server, upload):
    link = client_of(server, ANN).get(f"/share?data={upload}&series=Vis&portfolio=123").json
    assert "“Visits”, but not your file or its other series" in link["words"]
    assert "portfolio" not in link["query"]
    (data,) = linked_data(link["query"])
    assert names_in(client_of(server, BOB), data) == ["Visits"]
    with being(server, ANN):
        catalogue.delete(context.database(), upload, ANN)
        with pytest.raises(NotFoundError):
            datasets.load_dataset(context.database(), data)


def test_a_run_gives_the_series_that_were_run(server, upload):
    ann, bob = client_of(server, ANN), client_of(server, BOB)
    run = ann.post("/api/v1/batches", json={"data": upload, "method": "naive", "where": "Series!=Bonus"})
    while ann.get(run.location).json["state"] != "finished":
        time.sleep(0.1)
    with being(server, BOB):
        drawn = portfolio.answer(f"?run={run.json['id']}")
    (data,) = linked_data([drawn, bob.get(f"/portfolio/rows?run={run.json['id']}").json])
    assert [one["name"] for one in bob.get(f"/api/v1/datasets/{data}").json["series"]] == ["Sales", "Visits"]
    assert "Payroll" not in to_json_plotly(drawn) + json.dumps(bob.get(f"{run.location}/result").json)


def test_a_link_that_is_shared_again_outlives_the_next_sweep(server, upload):
    ann, share = client_of(server, ANN), f"/share?data={upload}&series=Visits"
    (data,) = linked_data(ann.get(share).json["query"])
    with being(server, ANN):
        with context.database().writing() as connection:
            connection.execute("UPDATE datasets SET used = '2000-01-01' WHERE id = ?", (data,))
        assert linked_data(ann.get(share).json["query"]) == {data}
        expire(context.database(), 30)
    assert names_in(client_of(server, BOB), data) == ["Visits"]


def test_a_readers_own_link_also_ends_with_the_upload(server, upload):
    query = client_of(server, ANN).get(f"/share?data={upload}&series=Sales&driver=Visits").json["query"]
    (data,) = linked_data(client_of(server, BOB).get(f"/share{query.replace('&driver=Visits', '')}").json["query"])
    with being(server, ANN):
        catalogue.delete(context.database(), upload, ANN)
    assert client_of(server, BOB).get(f"/api/v1/datasets/{data}").status_code == 404


def test_share_keeps_the_settings_that_name_only_what_it_shows(server, upload):
    kept = "driver=Visits&future=Vis%3D2%25&scenario=Boom:Visits%3Dbase%2B1&sign=Visits%3Dpositive&tab=drivers"
    dropped = "future=Bonus%3D2%25&sign=Bon%3Dnegative&known=Bonus&candidate=Bonus&inspect=Bonus&saved=1&utm=Bonus"
    link = client_of(server, ANN).get(f"/share?data={upload}&series=Sales&{kept}&{dropped}").json["query"]
    assert sorted(pairs_in(link)[1:]) == sorted(pairs_in(f"series=Sales&{kept}"))


def test_every_key_of_an_address_has_been_judged():
    """A new one is withheld until it is listed, which would make a shared link show another forecast."""
    keys = {key for model in (AnalysisSpec, PortfolioSpec, View, RunView) for key in model.model_fields}
    rebuilt, withheld = {"series", "driver", "cost", "keep"}, {"candidate", "where", "saved", "portfolio", "edited"}
    assert keys == {
        *allowed.PLAIN_KEYS,
        *allowed.SERIES_KEYS,
        *allowed.PAIR_KEYS,
        *allowed.MODEL_KEYS,
        *rebuilt,
        *withheld,
    }


def test_an_earlier_version_is_open_unless_it_uses_other_series_and_was_never_shared(server, upload):
    ann, bob = client_of(server, ANN), client_of(server, BOB)
    asked = {"data": upload, "name": "History", "series": "Sales", "order": "0,1,0"}
    for more in ({"note": "One"}, {"note": "Two", "driver": "Visits"}, {"note": "Three"}):
        saved_id = ann.post("/api/v1/saved", json=asked | more).json["id"]

    def seen():
        with being(server, BOB):
            return {one.number: one.note for one in visible_item(saved_id).versions}

    assert seen() == {1: "", 3: "Three"}
    assert "Ask its owner" in bob.get(f"/api/v1/saved/{saved_id}?version=2").json["error"]["message"]
    assert bob.post(f"/share/saved?item={saved_id}&version=1").status_code == 200
    assert seen() == {1: "", 3: "Three"}
    assert "version 2" in ann.post(f"/share/saved?item={saved_id}&version=2").json["words"]
    assert seen() == {1: "", 2: "Two", 3: "Three"}
    assert (
        bob.get(f"/api/v1/saved/{saved_id}?version=2").json["forecast"]
        == ann.get(f"/api/v1/saved/{saved_id}?version=2").json["forecast"]
    )
