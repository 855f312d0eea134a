"""How soon the Compare tab fills for the airline series in Chromium, beside one automatic ARIMA fit in R.

Usage: python -m benchmarks.compare
"""

import shutil
import subprocess
import tempfile
from statistics import median

from playwright.sync_api import sync_playwright

from tests.browser.harness import User, launch, running, serve_command

# From the click on the tab until the first rows show, and until the last row and the chart are drawn.
_TIMED = """async () => {
    const until = async (done) => { while (!done()) await new Promise((go) => setTimeout(go, 5)); };
    const started = performance.now();
    [...document.querySelectorAll(".tabs a")].find((link) => link.textContent === "Compare").click();
    await until(() => document.querySelector('table[aria-label="Leaderboard"]'));
    const first = performance.now() - started;
    await until(() => !document.querySelector("#view .progress, .chart:not([aria-busy=false])"));
    return [first, performance.now() - started];
}"""
_R = 'suppressMessages(library(forecast)); cat(system.time(auto.arima(AirPassengers, lambda = 0))[["elapsed"]])'


def main() -> None:
    times = []
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        browser = launch(playwright)
        with running(serve_command, folder) as site:
            for level in (95, 94, 93, 92, 91):  # each is new to the server, so that no answer comes from its cache
                user = User(browser, site).open(f"?level={level}")
                times.append(user.page.evaluate(_TIMED))
                rows = len(user.table("Leaderboard"))
                user.page.context.close()
    for title, column in zip(("First rows", f"All {rows} methods"), zip(*times, strict=True), strict=True):
        print(f"{title:<28}median {median(column):5.0f} ms   slowest {max(column):5.0f} ms")
    if shutil.which("Rscript"):
        seconds = subprocess.run(["Rscript", "-e", _R], capture_output=True, text=True, check=True).stdout
        print(f"{'Peer: one auto.arima in R':<35}{1000 * float(seconds):5.0f} ms")


if __name__ == "__main__":
    main()
