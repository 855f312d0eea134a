"""What is kept from a second user never changes the figures that they see."""

import json
import time

import pytest

from dashboard.settings import Settings
from dashboard.storage import jobs
from dashboard.web import context
from dashboard.web.application import create_app
from dashboard.web.saved import monitoring, saving, updating
from dashboard.web.saved.issuing import address_of
from dashboard.web.sharing import runs
from dashboard.web.sharing.items import visible_item
from dashboard.web.shell.commands import carry_out
from tests.web.sharing.test_markers import COLUMN, everything_seen, markers_in, workbook
from tests.web.sharing.test_privacy import ANN, BOB, being, client_of


@pytest.fixture
def site(tmp_path):
    return create_app(Settings(data_dir=tmp_path, open_access=True)).server


@pytest.fixture
def upload(site):
    return client_of(site, ANN).post("/api/v1/datasets", data=workbook()).json["id"]


def finished(client, **asked):
    run = client.post("/api/v1/batches", json=asked)
    while client.get(run.location).json["state"] != "finished":
        time.sleep(0.1)
    return run.json["id"], client.get(f"{run.location}/result").json


def test_a_version_that_is_withheld_still_counts_in_the_status(site, upload):
    asked = {"data": upload, "series": "Sales", "order": "0,1,0", "driver": COLUMN, "name": "Plan"}
    item = client_of(site, ANN).post("/api/v1/saved", json=asked).json["id"]
    with being(site, ANN):
        actual = {"item": item, "version": "1", "first": "2024-01-01", "values": "500", "treatment": "keep"}
        carry_out(updating.COMMANDS, {"command": "add-actuals", **actual})
        address = address_of(visible_item(item), visible_item(item).latest).changed(driver=())
        carry_out(saving.COMMANDS, {"command": "save-analysis", "search": address.href, "name": "Plan"})
    for who, numbers in ((ANN, (1, 2, 3)), (BOB, (3,))):
        with being(site, who):
            assert visible_item(item).numbers == numbers
            assert monitoring.status_cell(visible_item(item))["text"] == "At risk"  # 500 is far above 50 to 60
    assert markers_in(everything_seen(site, BOB, [item])) == set()


def test_a_run_made_again_leaves_out_the_driver_of_a_kept_model(site, upload):
    asked = {"data": upload, "method": "naive", "where": "Series=Sales", "keep": "Sales?order=0,1,0&driver=Visits"}
    run, own = finished(client_of(site, ANN), **asked)
    with being(site, BOB):
        shown = runs.for_others(jobs.load_job(context.database(), run))
    settings = json.loads(shown.spec.model_dump_json(exclude_defaults=True))
    _, again = finished(client_of(site, BOB), data=shown.dataset_id, **settings)
    assert [one["forecast"] for one in again["results"]] == [own["results"][0]["forecast"]]


@pytest.mark.parametrize("leftover", [f"future={COLUMN}%3D2%25", f"known={COLUMN}", f"sign={COLUMN}%3Dpositive"])
def test_a_kept_model_forgets_a_driver_that_it_has_lost(site, upload, leftover):
    kept = f"Sales?order=0,1,0&driver=Visits&{leftover}"
    run, result = finished(client_of(site, ANN), data=upload, method="naive", where=f"Series!={COLUMN}", keep=kept)
    assert ["error" in one for one in result["results"]] == [False, False]
    assert COLUMN not in client_of(site, BOB).get(f"/api/v1/batches/{run}/result").text
