"""Heavy requests: one at a time, in their order, each computed once, and none for a caller who has gone."""

import socket
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import flask
import pytest

from dashboard.web.serving import turns


class Site:
    """Its heavy work waits to be let go, and records what it was asked."""

    def __init__(self):
        self.computed, self.go, self.threads = [], threading.Event(), ThreadPoolExecutor(16)
        self.server = flask.Flask(__name__)
        turns.install(self.server)
        answer = turns.remembered(self._work, 16, lambda name: name != "light")

        @self.server.get("/<name>")
        def view(name):
            if name == "save":
                turns.see_through()
            return answer(name)

    def _work(self, name):
        self.computed.append(name)
        assert name == "light" or self.go.wait(60)
        if name == "faulty":
            raise RuntimeError
        return name

    def ask(self, name, **environ):
        """Once the request stands in the line."""
        before = len(turns._line)
        asked = self.threads.submit(self.server.test_client().get, f"/{name}", environ_overrides=environ)
        while len(turns._line) == before and not asked.done():
            time.sleep(0.005)
        return asked

    def finish(self, *asked):
        self.go.set()
        return [one.result(60).status_code for one in asked]


@pytest.fixture
def site():
    site = Site()
    yield site
    site.go.set()
    site.threads.shutdown()
    assert not turns._line


def test_heavy_requests_go_in_their_order_and_a_light_one_passes_them(site):
    heavy = [site.ask(name) for name in "abcd"]
    assert site.ask("light").result(60).status_code == 200
    assert sorted(site.computed) == ["a", "light"]
    assert site.finish(*heavy) == [200] * 4
    assert site.computed[2:] == ["b", "c", "d"]


def test_identical_requests_are_computed_once(site):
    assert site.finish(*[site.ask("a") for _ in range(6)]) == [200] * 6
    assert site.computed == ["a"]


def test_a_request_that_fails_gives_its_turn_back(site):
    assert site.finish(site.ask("faulty"), site.ask("a")) == [500, 200]


@pytest.mark.parametrize(("name", "status"), [("abandoned", 400), ("save", 200)])
def test_a_caller_who_hangs_up_leaves_the_line_unless_something_is_to_be_stored(site, name, status):
    (ours, theirs), (kept, patient) = socket.socketpair(), socket.socketpair()
    with ours, kept, patient:
        asked = [site.ask("a"), site.ask(name, **{"gunicorn.socket": ours}), site.ask("b", **{"gunicorn.socket": kept})]
        theirs.close()
        assert site.finish(*asked) == [200, status, 200]
    assert (name in site.computed) == (status == 200)
