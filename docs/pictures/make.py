"""Take the manual's pictures from the running product.

Usage: python -m docs.pictures.make
"""

import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.browser.harness import ROOT, User, launch, running, serve_command

HERE = Path(__file__).parent


def take(user: User, name: str, height: int = 768) -> None:
    user.page.mouse.move(0, 0)
    user.page.wait_for_timeout(1200)  # for what is drawn after the view, such as the recommended forecast's line
    user.page.screenshot(path=HERE / f"{name}.png", clip={"x": 0, "y": 0, "width": 1366, "height": height})


def planner(user: User, folder: Path) -> None:
    take(user.open(), "workbench")
    user.upload("cafe.csv", (ROOT / "dashboard/data/sample_files/simulated_cafe.csv").read_bytes())
    take(user, "read", 270)
    user.page.get_by_role("button", name="Looks right").click()
    take(user.settle(), "findings")
    user.open(user.page.evaluate("location.search") + "&title=Café sales&unit=euros&per=year")
    name, report = user.export("Report")
    (folder / name).write_bytes(report)
    user.page.goto((folder / name).as_uri())
    take(user, "report")


def statistician(user: User) -> None:
    take(user.open("?order=0,1,0&seasonal=0,1,0&transform=log&tab=identify"), "identify")
    take(user.open("?order=0,1,1&seasonal=0,1,1&transform=log&tab=model"), "model")


if __name__ == "__main__":
    with (
        sync_playwright() as playwright,
        tempfile.TemporaryDirectory() as scratch,
        running(serve_command, scratch) as site,
    ):
        browser = launch(playwright)
        planner(User(browser, site), Path(scratch))
        statistician(User(browser, site))
