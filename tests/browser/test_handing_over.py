"""Adjust, save, share, export and present."""

import io
import json

import openpyxl
from playwright.sync_api import expect

from tests.browser.harness import User, free_port, running, serve_command
from tests.support import REFERENCE

NAME = "<img src=x onerror=alert(1)> =1+1"
TABLE = (REFERENCE / "airline.csv").read_text().replace("value", NAME, 1)


def press(user, name, role="link"):
    user.page.locator("main").get_by_role(role, name=name, exact=True).first.click()


def test_a_saved_analysis_opens_after_a_restart_and_in_another_installation(browser, new_user, tmp_path):
    port = free_port()
    with running(serve_command, tmp_path, port) as site:
        user = User(browser, site).open()
        user.upload("sales.csv", TABLE)
        user.choose("Method", "ARIMA")
        user.page.get_by_label("Size", exact=True).fill("10")
        user.page.get_by_label("Reason", exact=True).fill("Campaign")
        with user.navigating():
            press(user, "Adjust", "button")
        issued = user.table("Forecast")
        assert issued["Jan 1961"] == ["450.4", "419.1", "484.0", "495.5"]
        user.save("Budget", "First draft")
        user.settle().type("Horizon", 3)
        user.save("Budget")
        expect(user.page.locator(".chip.saved")).to_contain_text("version 2")
    with running(serve_command, tmp_path, port):
        user.page.goto(f"{site}/saved")
        press(user, "Budget")
        press(user, "Version 1")
        expect(user.page.locator(".remark")).to_have_text("First draft")
        assert user.table("Forecast") == issued
        _, parcel = user.export("Lagwise file")
        press(user, "Open in the workbench")
        assert user.settle().table("Forecast") == issued
        expect(user.page.locator("h1")).to_have_text(NAME)
        assert user.faults == []
        user.page.context.close()

    other = new_user()
    other.page.goto(f"{other.site}/saved")
    other.give("Budget.lagwise", parcel, within="main")
    press(other, "Open in the workbench")
    assert other.settle().table("Forecast")["Jan 1961"] == issued["Jan 1961"]


def test_the_saved_page_looks_after_things_and_a_link_only_lends_them(new_user):
    owner, guest = new_user(permissions=["clipboard-read", "clipboard-write"]).open(), new_user()
    owner.upload("sales.csv", TABLE)
    owner.save("Spring plan")
    page = owner.page
    page.goto(f"{owner.site}/saved")
    press(owner, "Rename")
    page.get_by_label("Name", exact=True).fill("Autumn plan")
    press(owner, "Rename", "button")
    press(owner, "Autumn plan")
    page.get_by_role("button", name="Share", exact=True).click()
    expect(page.locator("#toast")).to_contain_text("Link copied")

    guest.page.goto(page.evaluate("navigator.clipboard.readText()"))
    expect(guest.page.locator("h1")).to_have_text("Autumn plan")
    expect(guest.page.get_by_role("link", name="Delete")).to_have_count(0)
    press(guest, "Duplicate")
    press(guest, "Duplicate", "button")
    expect(guest.page.locator("h1")).to_have_text("Copy of Autumn plan")

    press(owner, "← Saved")
    page.locator('table[aria-label="Data sets"]').get_by_role("link", name="Delete").click()
    expect(page.locator(".question")).to_contain_text("used by “Autumn plan”. It")  # the copy has its own
    press(owner, "Cancel")
    page.get_by_label("Search").fill("winter")
    expect(page.locator("main")).to_contain_text("None matches")
    page.get_by_label("Search").fill("autumn")
    press(owner, "Delete")
    press(owner, "Delete", "button")
    expect(page.locator('table[aria-label="Saved items"]')).to_have_count(0)
    guest.page.reload()
    expect(guest.page.locator("h1")).to_have_text("Copy of Autumn plan")


def test_each_download(user, tmp_path):
    user.open("?data=nile&order=0,1,1")
    value = json.loads(user.export("JSON")[1])["forecast"][0]["value"]
    assert f",{value!r}," in user.export("CSV")[1].decode()
    assert round(openpyxl.load_workbook(io.BytesIO(user.export("Excel")[1]))["Forecast"]["B2"].value) == round(value)
    assert user.export("PNG")[1].startswith(b"\x89PNG")
    assert user.export("SVG")[1].startswith(b"<svg")
    name, report = user.export("Report")
    (tmp_path / name).write_bytes(report)
    user.site = tmp_path.as_uri()  # a request for anything else is a fault
    user.page.goto(f"{user.site}/{name}")
    expect(user.page.locator(".conclusion")).to_contain_text(f"is {value:.0f},")
    assert user.page.pdf().startswith(b"%PDF")


def test_present_steps_with_the_arrow_keys_and_leaves_with_escape(user):
    page = user.open("?data=nile&order=0,1,1").page
    page.get_by_role("button", name="Present").click()
    for key, words in (
        ("Home", "The series"),
        ("ArrowRight", "Tested on"),
        ("ArrowRight", "The forecast"),
        ("ArrowLeft", "Tested on"),
    ):
        expect(page.locator(".slides .figures dd")).to_have_count(3)
        page.keyboard.press(key)
        expect(page.locator(".headline")).to_contain_text(words)
    expect(page.locator(".slides .legend")).to_contain_text("Holdout forecast")
    page.keyboard.press("Escape")
    assert user.settle().model == "ARIMA(0,1,1)"
