"""A real server and a real browser, for the browser tests and the page's benchmark."""

import json
import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).parents[2]
DESK = {"width": 1366, "height": 768}
_SETTLED = """() => document.querySelector("#controls")?.dataset.answers === location.search
    && !document.querySelector("[data-dash-is-loading=true], #view .progress, .chart:not([aria-busy=false])")"""


def find_chromium():
    names = (os.environ.get("LAGWISE_CHROMIUM"), "chromium", "chromium-browser", "google-chrome")
    return next(filter(None, (shutil.which(name) for name in names if name)), None)


def launch(playwright):
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
    return playwright.chromium.launch(executable_path=find_chromium(), args=quiet)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def image_command(_):
    """What the Dockerfile starts. Without the image's LAGWISE_HOST it listens on loopback."""
    line = next(line for line in (ROOT / "Dockerfile").read_text().splitlines() if line.startswith("CMD "))
    program, *arguments = json.loads(line.removeprefix("CMD "))
    return [sys.executable, "-m", program, *arguments]


def serve_command(port):
    return [str(Path(sys.executable).with_name("lagwise")), "serve", "--port", str(port)]


@contextmanager
def running(command, data_dir, port=None, **environment):
    """Start a server, wait until it is healthy, and give its address."""
    port = port or free_port()
    environment = {**os.environ, "LAGWISE_DATA_DIR": str(data_dir), "OMP_NUM_THREADS": "1", **environment}
    environment["LAGWISE_PORT"] = str(port)
    process = subprocess.Popen(command(port), cwd=ROOT, env=environment)
    try:
        wait_until_healthy(f"http://127.0.0.1:{port}/healthz", process)
        yield f"http://127.0.0.1:{port}"
    finally:
        process.terminate()
        try:
            process.wait(10)
        except subprocess.TimeoutExpired:
            process.kill()


def wait_until_healthy(url, process=None):
    direct, deadline = urllib.request.build_opener(urllib.request.ProxyHandler({})), time.monotonic() + 240
    while (process is None or process.poll() is None) and time.monotonic() < deadline:
        try:
            with direct.open(url, timeout=5):
                return
        except OSError:
            time.sleep(0.1)
    raise RuntimeError("The server did not start.")


class User:
    """One person at the workbench, in a browser profile of their own. `faults` collects what must never happen."""

    def __init__(self, browser, site, **options):
        self.site, self.faults = site, []
        self.page = browser.new_context(**{"viewport": DESK, **options}).new_page()
        self.page.on("console", lambda message: message.type == "error" and self.faults.append(message.text))
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on("request", self._check_request)

    def _check_request(self, request):
        if not request.url.startswith((self.site, "data:", "blob:")):
            self.faults.append(f"outside request: {request.url}")

    def open(self, query=""):
        self.page.goto(f"{self.site}/{query}")
        return self.settle()

    def settle(self):
        self.page.wait_for_function(_SETTLED)
        return self

    @contextmanager
    def navigating(self):
        """Wait for the action inside to change the address, and for the page to answer it."""
        before = self.page.evaluate("location.search")
        yield
        self.page.wait_for_function("before => location.search !== before", arg=before)
        self.settle()

    def control(self, label):
        return self.page.locator(f'#controls input[aria-label="{label}"]')

    def type(self, label, text):
        with self.navigating():
            self.control(label).fill(str(text))
            self.control(label).press("Enter")

    def choose(self, label, option):
        with self.navigating():
            self.control(label).click()
            self.page.get_by_role("option", name=option, exact=True).click()

    def follow(self, name, within="main"):
        with self.navigating():
            self.page.locator(within).get_by_role("link", name=name, exact=True).first.click()

    def tab(self, name):
        self.follow(name, within=".tabs")

    def give(self, name, content, within="#controls"):
        data = content.encode() if isinstance(content, str) else content
        file = {"name": name, "mimeType": "application/octet-stream", "buffer": data}
        self.page.locator(f"{within} input[type=file]").set_input_files(file)

    def upload(self, name, content, within="#controls"):
        with self.navigating():
            self.give(name, content, within)

    def menu(self, label):
        self.page.locator(".actions summary", has_text=label).click()
        return self.page.locator(".actions details[open] .panel")

    def save(self, name, note=""):
        form = self.menu("Save")
        form.get_by_label("Name").fill(name)
        form.get_by_label("Note").fill(note)
        form.get_by_role("button", name="Save").click()
        self.page.locator("#toast", has_text=f"Saved “{name}”").wait_for()

    def export(self, label):
        """The name and the content of what the Export menu's entry downloads."""
        entry = self.menu("Export").locator("a, button", has_text=label).first
        with self.page.expect_download() as download:
            entry.click()
        return download.value.suggested_filename, Path(download.value.path()).read_bytes()

    def table(self, label):
        """The rows of a table by their first cell."""
        rows = self.page.locator(f'table[aria-label="{label}"] tbody tr')
        cells = rows.evaluate_all("rows => rows.map(row => [...row.cells].map(cell => cell.textContent))")
        return {first: rest for first, *rest in cells}

    def click_chart(self, name, x, y):
        """Click where a value is drawn."""
        plot = self.page.locator(f'[data-chart="{name}"] .js-plotly-plot')
        plot.scroll_into_view_if_needed()
        place = """(plot, [x, y]) => {
            const {xaxis, yaxis} = plot._fullLayout;
            return {x: xaxis._offset + xaxis.d2p(x), y: yaxis._offset + yaxis.d2p(y)};
        }"""
        with self.navigating():
            position = plot.evaluate(place, [x, y])
            plot.hover(position=position)
            plot.locator(".hoverlayer > *").first.wait_for()
            plot.click(position=position)

    @property
    def model(self):
        return self.page.locator(".chip.model").inner_text()
