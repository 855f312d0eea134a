"""Check an installed Lagwise at the given address: its styles, every sample, and the files that it writes."""

import sys

from playwright.sync_api import sync_playwright

from dashboard.data.samples import SAMPLES
from tests.browser.harness import User, launch, wait_until_healthy


def check(site):
    wait_until_healthy(f"{site}/healthz")
    with sync_playwright() as playwright:
        user = User(launch(playwright), site)
        for sample in SAMPLES:
            assert user.open(f"?data={sample}").table("Forecast"), sample
        assert user.page.evaluate("getComputedStyle(document.querySelector('.masthead')).position") == "sticky"
        assert b"@page" in user.export("Report")[1]
        user.save("Installed")
        assert user.faults == []
    print("The installed package serves the app.")


if __name__ == "__main__":
    check(sys.argv[1])
