"""Edits made while an answer is on its way are all kept. The tests hold the answers back, and then let them go."""

import re
from contextlib import contextmanager, suppress

from playwright.sync_api import Error, expect

from tests.browser.test_drivers import GDP, cell
from tests.browser.test_plan import adjust, grants
from tests.browser.test_portfolio import settle

CALLBACKS = re.compile("_dash-update-component")


@contextmanager
def answers_held(page):
    held = []
    page.route(CALLBACKS, lambda route: held.append(route))
    yield
    for _ in range(1000):  # the handler runs only while Playwright waits
        page.wait_for_timeout(10)
        if held:
            break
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


def fill_adjustment(page, size, reason):
    page.get_by_label("Size", exact=True).fill(size)
    page.get_by_label("Reason", exact=True).fill(reason)


def test_a_half_typed_adjustment_outlasts_the_table_that_appears_above_it(user):
    page = user.open("?data=nile&order=0,1,1").page
    with answers_held(page):
        fill_adjustment(page, "2", "First")
        page.get_by_role("button", name="Adjust", exact=True).click()
        fill_adjustment(page, "3", "Half a")
    expect(page.locator('table[aria-label="Adjustments"]')).to_contain_text("First")
    expect(page.get_by_label("Reason", exact=True)).to_have_value("Half a")
    expect(page.get_by_label("Reason", exact=True)).to_be_focused()


def test_a_corrected_future_replaces_the_first_and_a_later_cell_stays(user):
    page = user.open(GDP + "&horizon=3").page
    with answers_held(page):
        for value in ("9300", "9400"):
            cell(user, "Real consumption", "2009 Q4").fill(value)
            page.get_by_role("button", name="Apply", exact=True).click()
        cell(user, "Real consumption", "2010 Q1").fill("9500")
    user.settle()
    assert page.evaluate("lagwise.query().getAll('future')") == ["Real consumption=9400@2009-10-01"]
    expect(cell(user, "Real consumption", "2010 Q1")).to_have_value("9500")
    expect(page.locator(".drivers-futures [role=status]")).to_have_text("Not applied yet.")


def test_an_edit_of_the_series_that_was_left_does_not_go_to_the_next(user):
    page = user.open("?data=us-macro&order=0,1,1").page
    fill_adjustment(page, "2", "For GDP")
    with answers_held(page):
        page.evaluate("lagwise.change({series: 'Population'})")
        page.wait_for_url(re.compile("Population"))
        page.get_by_role("button", name="Adjust", exact=True).click()
    expect(page.locator("#toast")).to_contain_text("Nothing was changed")
    assert "adjust" not in user.settle().page.url


def test_a_field_and_a_lock_go_back_with_the_address(user):
    page = open_plan(user)
    lock, year = page.get_by_label("Lock Gauteng", exact=True), page.get_by_label("Year starts in")
    for edit, key in ((lock.check, "lock"), (lambda: year.select_option("7"), "year_starts=7")):
        with answers_held(page):
            edit()
            page.wait_for_url(re.compile(key))
            page.go_back()
        expect(lock).not_to_be_checked()
        expect(year).to_have_value("4")


def test_a_new_target_takes_what_is_chosen_before_its_answer(user):
    page = user.open("?data=nile&order=0,1,1&tab=target").page
    with answers_held(page):
        page.get_by_label("Target value").fill("900")
        page.get_by_role("button", name="Set target").click()
        page.get_by_label("Met if").select_option("at-most")
    expect(user.settle().page.locator("main")).to_contain_text("at most 900")


def test_another_commands_answer_leaves_the_save_menu_open(user):
    page = open_plan(user)
    with answers_held(page):
        adjust(page, "Limpopo", 2, "First")
        user.menu("Save").get_by_label("Name").fill("Half a")
    expect(reasons(page)).to_have_text(["First"])
    expect(page.get_by_label("Name", exact=True)).to_have_value("Half a")
    expect(page.get_by_label("Reason", exact=True)).to_have_value("")


def test_the_next_actual_stays_typed_while_the_last_is_added(user):
    page = user.open("?data=nile&order=0,1,1").page
    saved = page.request.post(f"{user.site}/api/v1/saved", data={"data": "nile", "order": "0,1,1", "name": "Flow"})
    page.goto(f"{user.site}/saved?item={saved.json()['id']}")
    values = page.get_by_role("textbox", name="Values")
    values.fill("800")
    with answers_held(page):
        values.press("Enter")
        values.fill("810")
    expect(page.get_by_role("link", name="Version 2", exact=True)).to_be_visible()
    expect(values).to_have_value("810")
    values.press("Enter")
    expect(page.get_by_role("link", name="Version 3", exact=True)).to_be_visible()
    expect(values).to_have_value("")
