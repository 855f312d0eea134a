"""Marker words are planted wherever an owner keeps something private, and a second user tries every route."""

import io
import json
import re
import time
import zipfile
from functools import partial

import openpyxl
import pytest
from plotly.io.json import to_json_plotly

from dashboard.queries import keys_in
from dashboard.settings import Settings
from dashboard.storage import catalogue
from dashboard.web import context
from dashboard.web.application import create_app
from dashboard.web.importing import flow
from dashboard.web.portfolio import page as portfolio
from dashboard.web.saved import managing, saving
from dashboard.web.saved import page as saved_page
from dashboard.web.shell import present
from dashboard.web.shell.commands import carry_out
from dashboard.web.workbench import page as workbench
from tests.web.sharing.test_privacy import ANN, BOB, being, client_of

SHEET, COLUMN, CELL, FILE, NOTE = "Aardvark", "Bandicoot", "Capybara", "Dugong", "Echidna"
ID = re.compile(r"(?<![0-9a-f.])[0-9a-f]{20}(?![0-9a-f])")
FORMATS = ("json", "csv", "html", "xlsx", "lagwise")


def workbook():
    book = openpyxl.Workbook()
    book.active.append(["Year", "Sales", "Visits", COLUMN])
    hidden = book.create_sheet(SHEET)
    hidden.sheet_state = "hidden"
    for at in range(24):
        book.active.append([2000 + at, 50 + at * 7 % 11, 20 + at * 5 % 13, CELL if at == 9 else 900 + at * at % 17])
        hidden.append([2000 + at, 777 + at])
    book.save(content := io.BytesIO())
    return content.getvalue()


def text_of(answer):
    """With the headers, which name a download, and the parts of a workbook."""
    if answer.data.startswith(b"PK"):
        archive = zipfile.ZipFile(io.BytesIO(answer.data))
        return str(answer.headers) + "".join(archive.read(name).decode() for name in archive.namelist())
    return str(answer.headers) + answer.text


def drawn(server, who, draw, *arguments):
    with being(server, who):
        return to_json_plotly(draw(*arguments))


def routes(key, settings=""):
    """Every address that an id could be put into."""
    yield from (f"/api/v1/{path}" for path in (f"datasets/{key}", f"batches/{key}", f"saved/{key}", "saved"))
    yield from (f"/portfolio/{path}?run={key}" for path in ("rows", "progress"))
    yield from (f"/share?data={key}&{settings}", f"/share/portfolio?run={key}", f"/settings/{key}")
    for kind in FORMATS:
        yield f"/download/forecast.{kind}?data={key}&{settings}"
        yield from (f"/download/portfolio.{kind}?run={key}", f"/api/v1/batches/{key}/result?format={kind}")
        for version in ("", 1, 2):
            yield f"/download/saved.{kind}?item={key}&version={version}"
            yield f"/api/v1/saved/{key}?version={version}&format={kind}"


def pages(key, settings):
    for tab in ("forecast", "data", "drivers"):
        yield partial(workbench.answer, f"?data={key}&{settings}&tab={tab}", None, None)
    yield partial(workbench.answer, f"?data=nile&order=0,1,0&saved={key}&portfolio={key}", None, None)
    yield from (partial(portfolio.answer, f"?run={key}&tab={tab}") for tab in ("series", "review", "totals", "plan"))
    yield partial(portfolio.answer, f"?data={key}")
    yield partial(flow._reopened, 1, f"?data={key}")
    for query in (
        "",
        f"?item={key}",
        f"?item={key}&version=1",
        f"?do=duplicate&saved={key}",
        f"?do=rename&dataset={key}",
    ):
        yield partial(saved_page._view, query)
    yield partial(present._view, f"?item={key}")
    for kind in ("saved", "dataset"):
        yield partial(carry_out, managing.COMMANDS, {"command": "duplicate", "kind": kind, "id": key, "name": "Mine"})


def everything_seen(server, who, links):
    """All that is answered for the ids in these links, for the ids in those answers, and so on for three rounds."""
    client, texts, tried = client_of(server, who), list(links), {ANN, BOB}
    for _ in range(3):
        for key in sorted(set(ID.findall(" ".join(texts))) - tried):
            tried.add(key)
            texts += [text_of(client.get(path)) for path in routes(key, "order=0,1,0")]
            for page in pages(key, "order=0,1,0"):
                try:
                    texts.append(drawn(server, who, page))
                except ValueError as refusal:
                    texts.append(str(refusal))
    return " ".join(texts)


def markers_in(text):
    return {word for word in (SHEET, COLUMN, CELL, FILE, NOTE) if word.lower() in text.lower()}


@pytest.fixture
def site(tmp_path):
    return create_app(Settings(data_dir=tmp_path, open_access=True)).server


@pytest.fixture
def planted(site):
    """The upload's id, and the links that Share gives for a forecast, a saved item, a run and a saved run."""
    ann = client_of(site, ANN)
    upload = ann.post(f"/api/v1/datasets?name={FILE}.xlsx", data=workbook()).json["id"]

    def command(verb, search, **more):
        with being(site, ANN):
            return carry_out(saving.COMMANDS, {"command": verb, "search": search, **more})

    own = f"?data={upload}&series=Sales&order=0,1,0"
    command("save-analysis", f"{own}&driver={COLUMN}", name="Plan", note=f"{NOTE} is leaving")
    own += f"&driver=Visits&tab=drivers&inspect={COLUMN}&candidate={COLUMN}&future={COLUMN}%3D2%25"
    own = command("save-analysis", own, name="Plan", note="Agreed")["go"]
    asked = {"data": upload, "method": "naive", "total": True, "where": f"Series!={COLUMN}"}
    run = ann.post("/api/v1/batches", json=asked | {"cost": f"{COLUMN}=3", "keep": f"{COLUMN}?method=drift"})
    while ann.get(run.location).json["state"] != "finished":
        time.sleep(0.1)
    for note in (NOTE, "Agreed"):
        command("save-run", f"?run={run.json['id']}&tab=plan", name="All", note=note)
    links = [ann.get(f"/share{own}").json, ann.get(f"/share/portfolio?run={run.json['id']}").json]
    links += [ann.post(f"/share/saved?item={one['id']}").json for one in ann.get("/api/v1/saved").json["saved"]]
    assert "saved" in keys_in(own).keys() - keys_in(links[0]["query"]).keys()
    return upload, [json.dumps(link) for link in links]


def forget_what_others_see(site):
    """As in a database of a release that did not store it."""
    with being(site, ANN), context.database().writing() as connection:
        connection.execute("DELETE FROM shown_runs")
        connection.execute("DELETE FROM shown_versions")


def delete(site, upload):
    with being(site, ANN):
        catalogue.delete(context.database(), upload, ANN)


def test_the_owner_finds_every_marker(site, planted):
    assert markers_in(everything_seen(site, ANN, planted[1])) == {SHEET, COLUMN, CELL, FILE, NOTE}


@pytest.mark.parametrize("released", [False, True], ids=["new", "from a release"])
def test_a_second_user_finds_none_before_or_after_the_upload_is_deleted(site, planted, released):
    upload, links = planted
    for deleted in (False, True):
        if released:
            forget_what_others_see(site)
        if deleted:
            delete(site, upload)
        seen = everything_seen(site, BOB, links)
        assert markers_in(seen) == set()
        assert upload not in seen
        assert {"Visits", "Agreed", "Shared portfolio"} <= set(re.findall("Visits|Agreed|Shared portfolio", seen))


@pytest.mark.parametrize("released", [False, True], ids=["new", "from a release"])
def test_a_run_that_outlives_its_upload_tells_nothing_of_it(site, released):
    ann = client_of(site, ANN)
    upload = ann.post(f"/api/v1/datasets?name={FILE}.xlsx", data=workbook()).json["id"]
    run = ann.post("/api/v1/batches", json={"data": upload, "method": "naive", "where": f"Series!={COLUMN}"})
    while ann.get(run.location).json["state"] != "finished":
        time.sleep(0.1)
    if released:
        forget_what_others_see(site)
    delete(site, upload)
    assert markers_in(ann.get(f"{run.location}/result").text) >= {SHEET, CELL}
    assert markers_in(everything_seen(site, BOB, [run.location])) == set()
    assert len(client_of(site, BOB).get(f"{run.location}/result").json["results"]) == 2


def test_the_owners_own_address_opens_the_series_and_nothing_about_the_file(site):
    upload = client_of(site, ANN).post(f"/api/v1/datasets?name={FILE}.xlsx", data=workbook()).json["id"]
    bob = client_of(site, BOB)
    saved = bob.post("/api/v1/saved", json={"data": upload, "name": "Mine", "order": "0,1,0"}).text
    run = bob.post("/api/v1/batches", json={"data": upload, "method": "naive"}).text
    assert markers_in(everything_seen(site, BOB, [upload, saved, run])) == {COLUMN}


@pytest.mark.parametrize("settings", ["", "&per=year", "&value=70&date=2025-06"], ids=["plain", "by year", "a target"])
def test_a_title_that_came_from_the_files_name_stays_with_its_owner(site, settings):
    rows = "".join(f"{2022 + at // 12}-{at % 12 + 1:02},{50 + at * 7 % 11}\n" for at in range(36))
    ann = client_of(site, ANN)
    upload = ann.post(f"/api/v1/datasets?name={FILE}%20%26%20co.csv", data=f"date,value\n{rows}").json["id"]
    own = f"?data={upload}&order=0,1,0{settings}"
    with being(site, ANN):
        carry_out(saving.COMMANDS, {"command": "save-analysis", "search": own, "name": "Plan"})
    item = ann.get("/api/v1/saved").json["saved"][0]["id"]
    assert markers_in(drawn(site, ANN, saved_page._view, f"?item={item}")) == {FILE}
    assert markers_in(everything_seen(site, BOB, [ann.get(f"/share{own}").text, item])) == set()
    assert keys_in(ann.get(f"/share{own}&title=Tea").json["query"])["title"] == "Tea"
