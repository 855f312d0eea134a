"""Store one of everything in today's format, as a fixture that every later release must open."""

import json
import tempfile
import time
from pathlib import Path

from dashboard.settings import Settings
from dashboard.storage.database import FILE_NAME, MIGRATIONS, Database
from dashboard.storage.datasets import load_dataset
from dashboard.storage.kept_models import Kept, keep_model
from dashboard.storage.upkeep import back_up
from dashboard.web.application import create_app
from dashboard.web.saved.saving import COMMANDS
from dashboard.web.shell.commands import carry_out

OWNER = "0123456789abcdef0123"
TABLE = "Region;Year;Grants\n" + "".join(
    f"{region};{2001 + i};{'..' if (region, i) == ('Süd', 4) else f'{size * (20 + i) + i * i % 7},5'}\n"
    for region, size in (("Nord", 3), ("Süd", 5))
    for i in range(20)
)


def make(folder, scratch):
    server = create_app(Settings(data_dir=scratch)).server
    client, database = server.test_client(), Database(scratch / FILE_NAME)
    client.set_cookie("lagwise_visitor", OWNER)
    data = client.post("/api/v1/datasets?name=grants.csv&decimal=comma", data=TABLE).json
    plan = {"data": data["id"], "name": "Plan", "series": "Süd", "order": "0,1,0", "value": 220, "date": "2023"}
    client.post("/api/v1/saved", json=plan | {"note": "First", "end": "2018"})
    item = client.post(
        "/api/v1/saved", json=plan | {"driver": ["Nord:1"], "adjust": ["2022:+5%:Reform"], "per": "year"}
    ).json["id"]
    keep_model(database, OWNER, load_dataset(database, data["id"]).series[0], Kept("method=drift", "Drift"))
    run = client.post("/api/v1/batches", json={"data": data["id"], "method": "naive", "total": True})
    while client.get(run.location).json["state"] != "finished":
        time.sleep(0.2)
    with server.test_request_context(headers={"Cookie": f"lagwise_visitor={OWNER}"}):
        changes = f"run={run.json['id']}&tab=plan&lock=Nord&change=Total@2022:%2B3%25:{'Reform ' * 140}"
        short = client.post("/settings", data=changes, content_type="application/octet-stream").json["query"]
        carry_out(COMMANDS, {"command": "save-run", "name": "All regions", "search": f"?{short}"})
    newer = client.post("/api/v1/datasets?name=more.csv", data="Region;Year;Grants\nNord;2021;130,5\nSüd;2021;201,5\n")
    regions = next(one["id"] for one in client.get("/api/v1/saved").json["saved"] if one["kind"] == "portfolio")
    update = client.post(f"/api/v1/saved/{regions}/updates", json={"data": newer.json["id"]})
    while client.get(update.location).json["state"] != "finished":
        time.sleep(0.2)
    with server.test_request_context(headers={"Cookie": f"lagwise_visitor={OWNER}"}):
        carry_out(COMMANDS, {"command": "restore", "item": regions, "version": 2, "to": 1, "search": ""})
    paths = [f"saved/{regions}?version=2", f"datasets/{data['id']}", f"saved/{item}?version=1", "saved"]
    paths += [f"saved/{one['id']}" for one in client.get("/api/v1/saved").json["saved"]]
    answers = {path: client.get(f"/api/v1/{path}").json for path in paths}
    assert not any("error" in answer for answer in answers.values())
    folder.mkdir(parents=True)
    (folder / "answers.json").write_text(json.dumps(answers))
    (folder / "plan.lagwise").write_bytes(client.get(f"/download/saved.lagwise?item={item}").data)
    back_up(scratch, folder / FILE_NAME)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        make(Path(__file__).parent / "formats" / str(len(MIGRATIONS)), Path(scratch))
