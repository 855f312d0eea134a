import pytest
from playwright.sync_api import expect

from tests.browser.test_portfolio import settle


@pytest.mark.parametrize(("typed", "read"), [("2,5", "+2.5%"), ("−5", "-5%"), ("1,250.5", "+1250.5%"), ("3 %", "+3%")])
def test_an_amount_is_read_as_a_spreadsheet_shows_it(user, typed, read):
    page = user.open("?data=nile&order=0,1,1").page
    page.get_by_label("Reason", exact=True).fill("Rain")
    for size in ("some", typed):
        page.get_by_label("Size", exact=True).fill(size)
        page.get_by_role("button", name="Adjust", exact=True).click()
    expect(page.locator('table[aria-label="Adjustments"]')).to_contain_text("Rain")
    assert [entry.split(":")[1] for entry in page.evaluate("lagwise.query().getAll('adjust')")] == [read]


def test_a_run_does_not_start_over_a_setting_that_is_refused(user):
    page = user.page
    page.goto(f"{user.site}/portfolio?method=naive&horizon=4")
    settle(page)
    horizon = page.get_by_label("Horizon, quarters")
    horizon.fill("2.5")
    page.get_by_role("button", name="Start").click()
    expect(horizon).to_be_focused()
    assert "run=" not in page.url


def test_more_settings_stay_open_when_the_last_is_cleared(user):
    page = user.page
    page.goto(f"{user.site}/portfolio?method=naive&backtests=3")
    settle(page)
    page.get_by_role("spinbutton", name="Backtests").fill("")
    page.keyboard.press("Enter")
    page.wait_for_url(lambda url: "backtests" not in url)
    settle(page)
    expect(page.get_by_role("textbox", name="First backtest from")).to_be_visible()
