"""A team's load on gunicorn, and what happens when a worker dies or the disk fills. About five minutes, on Linux.

Usage: python -m benchmarks.load [team] [saturated] [memory] [full_disk] [killed]
"""

import http.client
import json
import random
import resource
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from typing import Any

import numpy as np
import pandas as pd
import psutil

from dashboard.settings import usable_cores
from tests.browser.harness import running, serve_command

USERS, PAUSE, SECONDS, FITS = 50, 5, 60, 2000
_TABS = ("data", "identify", "model", "forecast")
_OUTPUTS = (("view", "children"), ("problem", "children"), ("control-state", "data"), ("shown-data", "data"))
_LOST = (OSError, http.client.HTTPException)


class Server:
    def __init__(self, site: str) -> None:
        self.address = site.removeprefix("http://")

    def call(self, path: str, body: Any = None) -> tuple[int, Any]:
        connection = http.client.HTTPConnection(self.address, timeout=120)
        try:
            headers = {"Content-Type": "application/json"}
            content = json.dumps(body) if isinstance(body, dict) else body
            connection.request("GET" if body is None else "POST", path, content, headers)
            answer = connection.getresponse()
            return answer.status, json.loads(answer.read())
        finally:
            connection.close()

    def change_model(self, rng: random.Random) -> bool:
        """The level varies too, so that hardly any answer is cached."""
        order = f"order={rng.randint(0, 3)},1,{rng.randint(0, 3)}&seasonal={rng.randint(0, 1)},1,{rng.randint(0, 1)}"
        return self.view(f"?{order}&transform=log&level={rng.uniform(80, 99):.2f}&tab={rng.choice(_TABS)}")

    def view(self, search: str) -> bool:
        body = {
            "output": ".." + "...".join(".".join(output) for output in _OUTPUTS) + "..",
            "outputs": [{"id": name, "property": part} for name, part in _OUTPUTS],
            "inputs": [{"id": "address", "property": "search", "value": search}, {"id": "again", "property": "data"}],
            "state": [
                {"id": "listed-data", "property": "data", "value": "airline"},
                {"id": "shown-data", "property": "data"},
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


def _upload(server: Server, frame: pd.DataFrame) -> str:
    return server.call("/api/v1/datasets", frame.to_csv(index_label="Date").encode())[1]["id"]


def _start_portfolio(server: Server, count: int) -> str:
    months, rng = pd.period_range("2015-01", periods=120, freq="M"), np.random.default_rng(count)
    values = 500 + rng.normal(1, 8, (120, count)).cumsum(axis=0) + 30 * np.sin(np.arange(120) * np.pi / 6)[:, None]
    data = _upload(server, pd.DataFrame(values.round(1), months).add_prefix("Item "))
    return "/api/v1/batches/" + server.call("/api/v1/batches", {"data": data, "method": "combination"})[1]["id"]


def _daily_counts(seed: int) -> pd.DataFrame:
    days = pd.date_range("2021-01-01", periods=4 * 365)
    rate = 200 * (1 + 0.2 * np.sin(np.arange(len(days)) / 58)) * np.where(days.day_of_week > 4, 0.6, 1)
    return pd.DataFrame({"Calls": np.random.default_rng(seed).poisson(rate)}, days)


def _report(title: str, results: list[tuple[float, bool]]) -> None:
    middle, high = np.percentile([seconds for seconds, _ in results], [50, 95])
    errors = sum(not worked for _, worked in results)
    print(
        f"  {title}: {errors} errors in {len(results)}, median {middle:.2f} s, 95th percentile {high:.2f} s", flush=True
    )


def team(server: Server) -> None:
    """A third of the users ask for a new recommended forecast of four years of days, while a portfolio runs."""
    files = [_upload(server, _daily_counts(seed)) for seed in range(USERS // 3 + 1)]
    run, end = _start_portfolio(server, 3000), time.monotonic() + SECONDS

    def steady(seed: int, act: Callable[[random.Random], bool]) -> list[tuple[float, bool]]:
        rng, results = random.Random(seed), []
        # Timed from when each change was due, so that a slow answer cannot thin the load unseen.
        for due in np.arange(time.monotonic() + rng.uniform(0, PAUSE), end, PAUSE):
            time.sleep(max(due - time.monotonic(), 0))
            worked = act(rng)
            results.append((time.monotonic() - due, worked))
        return results

    def heavy(seed: int) -> list[tuple[float, bool]]:
        """Each waits for its answer, reads it, and cuts the data at another day, so that nothing is cached."""
        results: list[tuple[float, bool]] = []
        while time.sleep(random.Random(seed + len(results)).uniform(0, 2 * PAUSE)) or time.monotonic() < end:
            started = time.monotonic()
            worked = server.view(f"?data={files[seed]}&method=combination&end=2024-12-{len(results) % 28 + 1:02}")
            results.append((time.monotonic() - started, worked))
        return results

    with ThreadPoolExecutor(USERS + 1) as pool:
        groups = {
            "changing a monthly model": [
                pool.submit(steady, seed, server.change_model) for seed in range(USERS - len(files))
            ],
            "recommended forecast of daily data": [pool.submit(heavy, seed) for seed in range(len(files))],
            "peer: /healthz": [pool.submit(steady, 0, lambda _: server.call("/healthz")[0] == 200)],
        }
    print(
        f"{USERS} users for {SECONDS} s, acting every {PAUSE} s; the portfolio did {server.call(run)[1]['done']} series"
    )
    server.call(f"{run}/cancel", {})
    for title, users in groups.items():
        _report(title, [result for user in users for result in user.result()])


def saturated(server: Server) -> None:
    """Twenty series, alone and beside four busy processes for each core."""
    for busy in (0, 4 * usable_cores()):
        spinning = [subprocess.Popen([sys.executable, "-c", "while True: pass"]) for _ in range(busy)]
        try:
            started, run = time.monotonic(), _start_portfolio(server, 20)
            while (status := server.call(run)[1])["state"] != "finished" and time.monotonic() < started + 180:
                time.sleep(0.5)
        finally:
            for process in spinning:
                process.kill()
                process.wait()
        print(f"Beside {busy} busy processes: {status['done']} of 20 series in {time.monotonic() - started:.0f} s")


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
    trials = {trial.__name__: trial for trial in (team, saturated, memory, full_disk, killed)}
    for name in sys.argv[1:] or trials:
        with tempfile.TemporaryDirectory() as folder, running(serve_command, folder) as site:
            trials[name](Server(site))


if __name__ == "__main__":
    main()
