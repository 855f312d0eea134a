"""axe-core finds nothing serious on any page, and nothing is wider than a phone."""

import pytest
from axe_playwright_python.sync_playwright import Axe

_DRAWN = """() => document.querySelector("main :is(.card, .slides, .notice)")
    && !document.querySelector("[data-dash-is-loading=true], main progress, .chart:not([aria-busy=false])")"""
_MACRO = "?data=us-macro&series=Real GDP&order=1,1,0&driver=Unemployment:1&tab=drivers"
LIGHT = ["?tab=data", "?tab=model", "?data=nile&tab=compare", f"{_MACRO}&drivers=future", "help", "portfolio", "saved"]
DARK = ["", "?tab=identify", "?tab=target&value=500&date=1961-06", f"{_MACRO}&drivers=effects", "present", "?order=x"]


def faults_of(page):
    page.wait_for_function(_DRAWN)
    found = Axe().run(page, options={"resultTypes": ["violations"]}).response["violations"]
    faults = [(one["id"], one["nodes"][0]["html"]) for one in found if one["impact"] in ("serious", "critical")]
    return faults + ["too wide"] * page.evaluate("document.documentElement.scrollWidth > innerWidth")


@pytest.mark.parametrize(("scheme", "width", "paths"), [("light", 1366, LIGHT), ("dark", 390, DARK)])
def test_pages_are_accessible(new_user, scheme, width, paths):
    user = new_user(color_scheme=scheme, viewport={"width": width, "height": 800}).open()
    user.save("Plan")
    user.page.locator(".chip.saved").click()
    user.page.locator("[data-saved-kind]").wait_for()
    faults = {"saved item": faults_of(user.page)}
    for path in paths:
        user.page.goto(f"{user.site}/{path}")
        faults[path] = faults_of(user.page)
    assert {path: found for path, found in faults.items() if found} == {}
