"""How soon the page answers in Chromium, beside a Dash app that only redraws one chart.

Usage: python -m benchmarks.page
"""

import sys
import tempfile
from statistics import median
from typing import Any

import dash
from playwright.sync_api import sync_playwright

from tests.browser.harness import User, launch, running, serve_command

_TABS = ("data", "identify", "model", "forecast")
# From a change of the field until `done` holds and the next frame has been painted.
_TIMED = """async ([field, value]) => {
    const frame = () => new Promise((go) => requestAnimationFrame(() => setTimeout(go)));
    const input = document.querySelector(field), started = performance.now();
    input.focus();
    Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value").set.call(input, value);
    input.dispatchEvent(new Event("input", { bubbles: true }));
    const onScreen = (chart) => chart.getBoundingClientRect().top < innerHeight;
    while (!(DONE)) await new Promise((go) => setTimeout(go, 2));
    await frame();
    return performance.now() - started;
}"""
_OURS = """document.querySelector(".chip.model").textContent.startsWith("ARIMA(" + value)
    && ![...document.querySelectorAll(".chart:not([aria-busy=false])")].some(onScreen)"""
_PEERS = 'document.querySelector(".gtitle")?.textContent === value'
_FIRST_CHART = """() => document.querySelector(".scatterlayer .trace") && performance.now()"""
# Lagwise's first paint holds the forecast as a still picture; the peer's holds the word "Loading".
_FIRST_PAINT = """() => performance.getEntriesByName("first-contentful-paint")[0].startTime"""


def _peer() -> Any:
    app = dash.Dash(__name__)
    app.layout = [dash.dcc.Input("0", id="p"), dash.dcc.Graph(id="chart")]
    app.callback(dash.Output("chart", "figure"), dash.Input("p", "value"))(
        lambda value: {"data": [{"y": list(range(144))}], "layout": {"title": {"text": value}}}
    )
    return app.server


def _peer_command(port: int) -> list[str]:
    quiet = ["--no-control-socket", "--log-level", "warning"]
    return [sys.executable, "-m", "gunicorn", "benchmarks.page:_peer()", "--bind", f"127.0.0.1:{port}", *quiet]


def _redraws(user: User, field: str, done: str) -> str:
    """Each order is new to the server, so that no answer comes from its cache."""
    times = []
    for order in (1, 2, 3, 4, 5, 6, 7):
        times.append(user.page.evaluate(_TIMED.replace("DONE", done), [field, str(order)]))
        user.page.wait_for_timeout(700)
    return _spread(times)


def _first_visits(browser: Any, site: str, who: str) -> None:
    """In a browser that has nothing cached, and then on its return."""
    visits = []
    for _ in range(6):
        page, times = User(browser, site).page, {}
        for visit in ("first visit", "return"):
            page.goto(site, wait_until="commit")
            times[f"live chart, {visit}"] = page.wait_for_function(_FIRST_CHART).json_value()
            times[f"first paint, {visit}"] = page.evaluate(_FIRST_PAINT)
            page.goto("about:blank")
        page.context.close()
        visits.append(times)
    for what in visits[0]:
        print(f"{who}: {what:26} {_spread([times[what] for times in visits[1:]])}")


def _spread(times: list[float]) -> str:
    return f"median {median(times):4.0f} ms   slowest {max(times):4.0f} ms"


def main() -> None:
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        browser = launch(playwright)
        with running(serve_command, folder) as site:
            _first_visits(browser, site, "Lagwise")
            for place, tab in enumerate(_TABS):
                user = User(browser, site).open(
                    f"?order=0,1,1&seasonal=0,1,1&transform=log&level={95 - place}&tab={tab}"
                )
                field = '#controls input[aria-label^="AR order"]'
                print(f"An order changed, {tab:8} {_redraws(user, field, _OURS)}")
                user.page.context.close()
        with running(_peer_command, folder) as site:
            _first_visits(browser, site, "Peer")
            user = User(browser, site)
            user.page.goto(site)
            user.page.wait_for_function(_FIRST_CHART)
            print(f"Peer: one chart redrawn    {_redraws(user, 'input', _PEERS)}")


if __name__ == "__main__":
    main()
