import os

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.harness import DESK, User, find_chromium, image_command, launch, running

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


@pytest.fixture(scope="package")
def idle_users():
    """Tabs are used again, without their cookies: one that has compiled the scripts loads in a third of the time."""
    return []


@pytest.fixture
def new_user(browser, site, idle_users):
    """Every test fails on a console error or a request that leaves the server."""
    users = []

    def arrive(viewport=DESK, color_scheme="light", permissions=()):
        user = idle_users.pop() if idle_users else User(browser, site)
        user.site = site
        user.page.set_viewport_size(viewport)
        user.page.emulate_media(color_scheme=color_scheme)
        user.page.context.grant_permissions(permissions)
        users.append(user)
        return user

    yield arrive
    faults = [fault for user in users for fault in user.faults]
    for user in users:
        user.page.unroute_all(behavior="ignoreErrors")
        user.page.goto("about:blank")
        user.page.context.clear_cookies()
        user.faults.clear()
        idle_users.append(user)
    assert faults == []


@pytest.fixture
def user(new_user):
    return new_user()
