"""A plan's update with its causes, beside its first run; and the pages of a very large plan.

python -m benchmarks.updates [--series 500] [--method combination] [--way mint]
"""

import argparse
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from flask.testing import FlaskClient
from plotly.io.json import to_json_plotly
from werkzeug.test import TestResponse

from benchmarks.related import shop
from dashboard.queries import keys_in
from dashboard.settings import Settings
from dashboard.storage import bases, jobs, saved
from dashboard.storage.database import Database, new_id
from dashboard.storage.datasets import store_dataset
from dashboard.web import context
from dashboard.web.application import create_app
from dashboard.web.saved import page

OWNER, _LARGE = "a" * 20, 10_000


def timed(action: Callable[[], str]) -> tuple[str, float]:
    started = time.perf_counter()
    return action(), time.perf_counter() - started


def finished(client: FlaskClient, started: TestResponse) -> str:
    while (status := client.get(started.location).json)["state"] in ("queued", "running"):
        time.sleep(0.2)
    assert status["state"] == "finished", status
    return status["id"]


def enlarged(database: Database, item: saved.Saved, times: int) -> str:
    """The same two versions with every row repeated, which would take long to forecast."""
    versions = []
    for version in item.versions:
        job, conclusions = jobs.load_job(database, version.run_id), jobs.load_conclusions(database, version.run_id)
        total, *rest = conclusions["hierarchy"]["nodes"]
        copies = [node | {"name": f"{node['name']} {copy}"} for copy in range(times) for node in rest]
        conclusions["hierarchy"]["nodes"] = [total | {"parts": total["parts"] * times}, *copies]
        jobs.add_finished(database, run := new_id(), job.dataset_id, job.spec, job.outline, {}, conclusions, None, None)
        bases.basis_for(database, run, keys_in(version.query).get("way"))  # as the runner does
        versions.append((replace(version, run_id=run), None))
    bases._remembered.cache_clear()
    return saved.create(database, "Large", OWNER, versions)


def main(count: int, method: str, way: str, folder: Path) -> None:
    server, whole = create_app(Settings(data_dir=folder)).server, shop(count, 58)
    client, cookie = server.test_client(), {"Cookie": f"lagwise_visitor={OWNER}"}
    client.set_cookie("lagwise_visitor", OWNER)
    with server.test_request_context(headers=cookie):
        first = replace(whole, series=tuple(one.window(0, 57) for one in whole.series))
        old, new = (store_dataset(context.database(), one, OWNER) for one in (first, whole))

    asked = {"data": old, "method": method, "total": True}
    run, alone = timed(lambda: finished(client, client.post("/api/v1/batches", json=asked)))
    item = client.post("/api/v1/saved", json={"name": "Plan", "run": run, "way": way}).json["id"]
    _, update = timed(lambda: finished(client, client.post(f"/api/v1/saved/{item}/updates", json={"data": new})))
    print(
        f"{count:,} series, {method}, {way}: first run {alone:.1f} s, update {update:.1f} s, {update / alone:.2f} times"
    )
    with server.test_request_context(headers=cookie):
        large = enlarged(context.database(), saved.load(context.database(), item), _LARGE // count)
    for title, keys in (("opening", ""), ("another row", "&row=Group+3+0"), ("unfolding", "&flip=Group+3+0")):
        with server.test_request_context(headers=cookie):
            text, seconds = timed(lambda keys=keys: to_json_plotly(page._view(f"?item={large}{keys}")))
        print(f"  a saved plan of {_LARGE:,} series, {title}: {seconds:.2f} s, {len(text) / 1000:.0f} kB")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--series", type=int, default=500)
    parser.add_argument("--method", default="combination")
    parser.add_argument("--way", default="mint")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        main(arguments.series, arguments.method, arguments.way, Path(scratch))
