"""Under a path prefix behind a real nginx, with the team's password."""

import os
import shutil
import subprocess
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

from tests.browser.harness import ROOT, User, free_port, image_command, running, wait_until_healthy
from tests.support import REFERENCE

NGINX = shutil.which("nginx", path=f"{os.environ['PATH']}:/usr/sbin")


@contextmanager
def nginx(folder, upstream):
    """With the location block of the hosting page, so that the manual is what is tested."""
    location = (ROOT / "docs" / "hosting.md").read_text().split("```nginx")[1].split("```")[0]
    port, kinds = free_port(), ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    temporary = "".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds)
    server = f"server {{ listen 127.0.0.1:{port}; {location.replace('http://127.0.0.1:8050', upstream)} }}"
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder}/pid; events {{}} http {{ access_log off; {temporary} {server} }}"
    )
    process = subprocess.Popen([NGINX, "-e", "stderr", "-c", folder / "nginx.conf"])
    try:
        wait_until_healthy(f"http://127.0.0.1:{port}/lagwise/healthz", process)
        yield f"http://127.0.0.1:{port}/lagwise"
    finally:
        process.terminate()
        process.wait()


def test_the_whole_job_works_under_a_prefix(browser, tmp_path):
    if NGINX is None:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("No nginx: apt-get install nginx-light.")
    settings = {
        "LAGWISE_PATH_PREFIX": "/lagwise",
        "LAGWISE_PASSWORD": "open sesame",
        "LAGWISE_TRUSTED_PROXIES": "127.0.0.1",
    }
    with running(image_command, tmp_path / "data", **settings) as upstream, nginx(tmp_path, upstream) as site:
        user, scripts = User(browser, site), []
        page = user.page
        page.on(
            "response", lambda answer: answer.url.split("?")[0].endswith((".js", ".css")) and scripts.append(answer)
        )
        page.goto(f"{site}/?data=nile")
        page.get_by_label("The team's password").fill("open sesame")
        page.keyboard.press("Enter")
        expect(user.settle().page.locator("h1")).to_contain_text("Nile")
        large = [answer.headers for answer in scripts if len(answer.body()) > 2000]
        assert len(large) > 10
        assert all("content-encoding" in one and "max-age" in one["cache-control"] for one in large)

        user.upload("sales.csv", (REFERENCE / "airline.csv").read_text())
        user.save("Plan")
        assert user.export("Excel")[0].endswith(".xlsx")
        page.locator(".chip.saved").click()
        page.get_by_role("button", name="Present").click()
        page.get_by_role("button", name="Close").click()
        expect(page.locator("h1")).to_have_text("Plan")
        page.get_by_role("link", name="Portfolio").click()
        page.locator("main h1").wait_for()
        page.get_by_role("button", name="Sign out").click()
        expect(page).to_have_url(f"{site}/sign-in")
        assert user.faults == []
        page.context.close()
