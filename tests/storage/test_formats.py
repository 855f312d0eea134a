"""What each released format stored still opens, whole. `answers.json` is what its own release answered."""

import json
import shutil
from pathlib import Path

import pytest

from dashboard.exports.formats import lagwise_file
from dashboard.settings import Settings
from dashboard.storage import saved
from dashboard.storage.database import FILE_NAME, MIGRATIONS, Database
from dashboard.storage.datasets import load_dataset, load_file, origin_of
from dashboard.storage.kept_models import kept_models
from dashboard.web.application import create_app
from dashboard.web.saved import issuing, item
from dashboard.web.workbench.page import answer
from tests.storage.make_format import OWNER, TABLE

FORMATS = sorted((Path(__file__).parent / "formats").iterdir())


def still_holds(now, then):
    """A later release may add keys."""
    if isinstance(then, dict):
        return all(key in now and still_holds(now[key], value) for key, value in then.items())
    if isinstance(then, list):
        return len(now) == len(then) and all(map(still_holds, now, then))
    return now == then


def test_todays_format_has_a_fixture():
    assert str(len(MIGRATIONS)) in [folder.name for folder in FORMATS]


@pytest.mark.parametrize("folder", FORMATS, ids=lambda folder: folder.name)
def test_it_opens_whole(folder, tmp_path):
    shutil.copy(folder / FILE_NAME, tmp_path)
    server, database = create_app(Settings(data_dir=tmp_path, keep_days=1)).server, Database(tmp_path / FILE_NAME)
    client = server.test_client()
    client.set_cookie("lagwise_visitor", OWNER)
    for path, then in json.loads((folder / "answers.json").read_text()).items():
        assert still_holds(client.get(f"/api/v1/{path}").json, then), path

    lagwise_file.unpack(database, lagwise_file.contents_of((folder / "plan.lagwise").read_bytes()), OWNER)
    items = {one.name: one for one in saved.list_saved(database, OWNER)}
    counts = {"Plan": 2, "Plan (2)": 2, "All regions": 1 if int(folder.name) < 7 else 3}
    assert {name: len(one.versions) for name, one in items.items()} == counts
    for one in items.values():
        for version in one.versions:
            query = f"?item={one.id}&version={version.number}"
            assert {client.get(f"/download/saved.{kind}{query}").status_code for kind in ("html", "xlsx", "csv")} == {
                200
            }
            with server.test_request_context():
                assert item.render({"item": one.id}, query)
                assert one.is_portfolio or answer(issuing.address_of(one, version).href, None, False)[1] is None

    data = items["Plan"].latest.dataset_id
    assert load_file(database, origin_of(database, data, OWNER).file_id, OWNER) == (TABLE.encode(), "grants.csv")
    assert kept_models(database, OWNER, load_dataset(database, data).series)["Nord"].model == "method=drift"


@pytest.mark.parametrize("folder", FORMATS, ids=lambda folder: folder.name)
def test_its_links_work_for_others_and_tell_them_nothing_of_the_file(folder, tmp_path):
    shutil.copy(folder / FILE_NAME, tmp_path)
    reader = create_app(Settings(data_dir=tmp_path)).server.test_client()
    for path, then in json.loads((folder / "answers.json").read_text()).items():
        answer = reader.get(f"/api/v1/{path}")
        assert still_holds(answer.json, {key: value for key, value in then.items() if key != "notes"}), path
        report = reader.get(f"/api/v1/{path}", query_string={"format": "html"} if "?" not in path else None)
        assert "grants" not in report.text + str(report.headers)
