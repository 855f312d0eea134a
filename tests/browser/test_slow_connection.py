"""Edits made while an answer is on its way are all kept. The tests hold the answers back, and then let them go."""

import re
from contextlib import contextmanager, suppress

from playwright.sync_api import Error, expect

from tests.browser.test_plan import adjust, grants
from tests.browser.test_portfolio import settle

CALLBACKS = re.compile("_dash-update-component")


@contextmanager
def answers_held(page):
    held = []
    page.route(CALLBACKS, lambda route: held.append(route))
    yield
    page.wait_for_timeout(1)  # lets the handler see what has been asked
    assert held
    for route in held:
        with suppress(Error):  # the page may have hung up on it
            route.continue_()
    page.unroute(CALLBACKS)


def open_plan(user):
    ask = user.page.request.post
    user.page.goto(f"{user.site}/help")
    data = ask(f"{user.site}/api/v1/datasets", data=grants()).json()["id"]
    run = ask(f"{user.site}/api/v1/batches", data={"data": data, "method": "naive", "total": True, "by": "Province"})
    user.page.goto(f"{user.site}/portfolio?run={run.json()['id']}&tab=plan&year_starts=4")
    user.page.get_by_label("Lock Gauteng", exact=True).wait_for(timeout=120_000)
    settle(user.page)
    return user.page


def reasons(page):
    return page.locator('table[aria-label="Adjustments"] tbody td:nth-child(4)')


def test_a_plan_keeps_two_adjustments_a_lock_and_a_removal(user):
    page = open_plan(user)
    with answers_held(page):
        adjust(page, "Limpopo", 2, "First")
        adjust(page, "Total", 3, "Second")
        page.get_by_label("Lock Gauteng", exact=True).check()
    expect(reasons(page)).to_have_text(["First", "Second"])
    expect(page.get_by_label("Lock Gauteng", exact=True)).to_be_checked()
    settle(page)
    with answers_held(page):
        page.get_by_label("Lock Gauteng", exact=True).uncheck()
        adjust(page, "Free State", 1, "Third")
        for row in (0, 1):
            page.get_by_role("link", name="Remove").nth(row).click()
    expect(reasons(page)).to_have_text(["Third"])
    assert "lock" not in page.url


def test_an_answer_leaves_a_half_typed_adjustment_alone(user):
    page = open_plan(user)
    with answers_held(page):
        adjust(page, "Limpopo", 2, "First")
        page.get_by_label("Reason", exact=True).fill("Half a")
    expect(reasons(page)).to_have_text(["First"])
    expect(page.get_by_label("Reason", exact=True)).to_have_value("Half a")


def test_a_command_that_is_lost_holds_up_no_other(user):
    page = open_plan(user)
    page.route(CALLBACKS, lambda route: route.abort(), times=1)
    adjust(page, "Limpopo", 2, "First")
    expect(page.locator("#toast")).to_contain_text("cannot be reached")
    adjust(page, "Limpopo", 2, "Again")
    expect(reasons(page)).to_have_text(["Again"])
    user.faults.clear()


def test_the_workbench_keeps_what_is_changed_during_a_save_and_before_a_link(user):
    page = user.open("?data=nile&order=0,1,1&adjust=1971:%2B1:Old").page
    with answers_held(page):
        form = user.menu("Save")
        form.get_by_role("button", name="Save").click()
        page.keyboard.press("Escape")
        page.evaluate("lagwise.change({horizon: 7})")
        page.get_by_label("Size", exact=True).fill("2")
        page.get_by_label("Reason", exact=True).fill("New")
        page.get_by_role("button", name="Adjust", exact=True).click()
        page.get_by_role("link", name="Remove").click()
    expect(page.locator(".chip.saved")).to_be_visible()
    user.settle()
    expect(page.locator('table[aria-label="Adjustments"] tbody tr')).to_have_count(1)
    expect(page.locator('table[aria-label="Adjustments"]')).to_contain_text("New")
    assert page.evaluate("lagwise.query().get('horizon')") == "7"


def test_the_page_hangs_up_on_a_view_that_it_no_longer_wants(user):
    page = user.open("?data=nile&order=0,1,1").page
    with answers_held(page):
        with page.expect_request(lambda request: "horizon=7" in (request.post_data or "")):
            page.evaluate("lagwise.change({horizon: 7})")
        with page.expect_event("requestfailed", lambda request: "horizon=7" in (request.post_data or "")):
            page.evaluate("lagwise.change({horizon: 8})")
    expect(user.settle().page.locator("main")).to_contain_text("The next 8 years")
