import os

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.harness import User, find_chromium, image_command, launch, running

expect.set_options(timeout=30_000)


@pytest.fixture(scope="package")
def browser():
    if find_chromium() is None:
        advice = "No Chromium: install it (apt-get install chromium), or set LAGWISE_CHROMIUM to its path."
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(advice)
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture(scope="package")
def site(browser, tmp_path_factory):
    """Two gunicorn workers, started by the Dockerfile's own command."""
    with running(image_command, tmp_path_factory.mktemp("site")) as address:
        yield address


@pytest.fixture
def new_user(browser, site):
    """Every test fails on a console error or a request that leaves the server."""
    users = []

    def arrive(**options):
        users.append(User(browser, site, **options))
        return users[-1]

    yield arrive
    for user in users:
        user.page.context.close()
    assert [fault for user in users for fault in user.faults] == []


@pytest.fixture
def user(new_user):
    return new_user()
