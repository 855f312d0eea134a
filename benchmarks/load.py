"""A team's load on gunicorn, and what happens when a worker dies or the disk fills. About two minutes, on Linux.

Usage: python -m benchmarks.load
"""

import http.client
import json
import random
import resource
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from typing import Any

import numpy as np
import psutil

from tests.browser.harness import running, serve_command

USERS, PAUSE, SECONDS, FITS = 20, 2, 40, 2000
_TABS = ("data", "identify", "model", "forecast")
_OUTPUTS = (("view", "children"), ("problem", "children"), ("control-state", "data"), ("has-view", "data"))
_LOST = (OSError, http.client.HTTPException)


class Server:
    def __init__(self, site: str) -> None:
        self.address = site.removeprefix("http://")

    def call(self, path: str, body: Any = None) -> tuple[int, Any]:
        connection = http.client.HTTPConnection(self.address, timeout=30)
        try:
            headers = {"Content-Type": "application/json"}
            connection.request("GET" if body is None else "POST", path, body and json.dumps(body), headers)
            answer = connection.getresponse()
            return answer.status, json.loads(answer.read())
        finally:
            connection.close()

    def change_model(self, rng: random.Random) -> bool:
        """The request that the page sends. The level varies too, so that hardly any answer is cached."""
        order = f"order={rng.randint(0, 3)},1,{rng.randint(0, 3)}&seasonal={rng.randint(0, 1)},1,{rng.randint(0, 1)}"
        search = f"?{order}&transform=log&level={rng.uniform(80, 99):.2f}&tab={rng.choice(_TABS)}"
        body = {
            "output": ".." + "...".join(".".join(output) for output in _OUTPUTS) + "..",
            "outputs": [{"id": name, "property": part} for name, part in _OUTPUTS],
            "inputs": [{"id": "address", "property": "search", "value": search}, {"id": "again", "property": "data"}],
            "state": [
                {"id": "listed-data", "property": "data", "value": "airline"},
                {"id": "has-view", "property": "data"},
            ],
            "changedPropIds": ["address.search"],
        }
        status, answer = self.call("/_dash-update-component", body)
        return status == 200 and answer["response"]["problem"]["children"] is None

    def save(self, name: str, note: str) -> tuple[int, Any]:
        return self.call("/api/v1/saved", {"data": "airline", "order": "0,1,1", "name": name, "note": note})

    @property
    def workers(self) -> list[psutil.Process]:
        return [worker for master in psutil.Process().children() for worker in master.children()]


def team(server: Server) -> None:
    def user(number: int, act: Any, seconds: float) -> list[tuple[float, bool]]:
        rng, results = random.Random(number), []
        # Timed from when each change was due, so that a slow answer cannot thin the load unseen.
        for due in time.monotonic() + rng.uniform(0, PAUSE) + np.arange(0, seconds, PAUSE):
            time.sleep(max(due - time.monotonic(), 0))
            worked = act(rng)
            results.append((time.monotonic() - due, worked))
        return results

    tasks = (
        ("changing a model", server.change_model, SECONDS),
        ("peer: /healthz", lambda _: server.call("/healthz")[0] == 200, 6),
    )
    for title, act, seconds in tasks:
        with ThreadPoolExecutor(USERS) as pool:
            results = np.concatenate(list(pool.map(user, range(USERS), [act] * USERS, [seconds] * USERS)))
        middle, high = 1000 * np.percentile(results[:, 0], [50, 95])
        errors = int((results[:, 1] == 0).sum())
        print(f"{USERS} users, {title}: {errors} errors in {len(results)}, median {middle:.0f} ms, 95th {high:.0f} ms")


def memory(server: Server) -> None:
    sizes = []
    with ThreadPoolExecutor(2) as pool:
        for part in np.array_split(range(FITS), 4):
            assert all(pool.map(lambda seed: server.change_model(random.Random(int(seed) + USERS)), part))
            sizes.append(sum(worker.memory_info().rss for worker in server.workers) >> 20)
    print(f"Workers' memory after each quarter of {FITS:,} fits: {', '.join(map(str, sizes))} MB")


def killed(server: Server) -> None:
    stop, confirmed, cut = threading.Event(), [], {"views": 0, "saves": 0}

    def keep_busy(kind: str, name: str) -> None:
        for number in count():
            if stop.is_set():
                return
            try:
                if kind == "views":
                    server.change_model(random.Random(number))
                elif (answer := server.save(name, f"{name} {number}"))[0] == 201:
                    confirmed.append(answer[1])
            except _LOST:
                cut[kind] += 1

    with ThreadPoolExecutor(6) as pool:
        busy = [pool.submit(keep_busy, kind, "Plan") for kind in ("views", "saves") * 3]
        for turn in range(10):
            time.sleep(1)
            server.workers[turn % 2 - 1].kill()
        stop.set()
    for task in busy:
        task.result()
    found = [server.call(f"/api/v1/saved/{one['id']}?version={one['version']}") for one in confirmed]
    whole = sum(status == 200 and len(record["forecast"]) == 12 for status, record in found)
    distinct = len({one["version"] for one in confirmed})
    print(
        f"10 workers killed, cutting off {cut['views']} views and {cut['saves']} saves: of {len(confirmed)} confirmed "
        f"saves, {distinct} have a version of their own and {whole} open whole"
    )


def full_disk(server: Server) -> None:
    """A limit on the size of the workers' files stands in for the disk's."""
    _, before = server.save("Before", "")
    for worker in server.workers:
        worker.rlimit(resource.RLIMIT_FSIZE, (1, resource.RLIM_INFINITY))
    status, answer = server.save("During", "")
    readable = server.call(f"/api/v1/saved/{before['id']}")[0] == 200 and server.change_model(random.Random(0))
    for worker in server.workers:
        worker.rlimit(resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
    print(f"Full disk: {status} {answer.get('error', {}).get('message')}")
    print(f"  reading meanwhile works: {readable}; saving afterwards works: {server.save('After', '')[0] == 201}")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, running(serve_command, folder) as site:
        for trial in (team, memory, full_disk, killed):
            trial(Server(site))


if __name__ == "__main__":
    main()
