import pytest
from playwright.sync_api import expect

from tests.planning.drivers.worlds import planted, written

GDP = "?data=us-macro&tab=drivers&drivers=future&order=0,1,1&driver=Unemployment+rate:1&driver=Real+consumption"
_PASTE = """(input, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text", text);
    input.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true, cancelable: true}));
}"""


def press(user, name):
    with user.navigating():
        user.page.get_by_role("button", name=name, exact=True).click()


def cell(user, name, period):
    return user.page.get_by_label(f"{name}, {period}", exact=True)


def figure(text):
    return float(text.replace(",", "").replace("−", "-"))


def test_search_the_macro_sample_and_build_a_scenario(user):
    user.open("?data=us-macro&tab=drivers&candidate=Real+consumption&candidate=Population")
    assert user.table("Candidates")["Real consumption"][1] == "Selected"
    with user.navigating():
        user.page.get_by_role("link", name="Use th").click()
    expect(user.page.locator(".drivers-checks .check-line")).to_have_count(6)
    assert list(user.table("With and without drivers")) == ["ARIMAX", "ARIMA", "SAMA"]

    user.follow("Future and scenarios")
    user.follow("+ New scenario")
    user.page.get_by_role("button", name="Add scenario").click()
    expect(user.page.get_by_role("alert")).to_contain_text("Give the scenario a name")
    user.page.get_by_label("Scenario name").fill("Slump <b>")
    user.page.get_by_label("Future of Real consumption", exact=True).select_option("scale")
    user.page.get_by_label("Amount for Real consumption").fill("-5")
    press(user, "Add scenario")
    user.page.reload()
    base, slump, difference = map(figure, user.settle().table("Scenarios")["2011 Q3"])
    assert difference == pytest.approx(slump - base, abs=1.5)
    assert -0.08 < difference / base < -0.02  # consumption is seven tenths of GDP
    expect(user.page.locator('[data-chart="scenarios"] .legend')).to_contain_text("Slump <b>")

    user.follow("Delete this scenario")
    assert user.table("Scenarios") == {}


def test_cells_pasted_from_a_spreadsheet_become_the_future(user):
    user.open(GDP + "&horizon=3")
    block = "Quarter\tJobless\tSpending\r\n2009 Q4\t9.5%\t9,300.5\r\n2010 Q1\t9.25%\tn/a\r\n2010 Q2\t9%\t9,400\r\n"
    cell(user, "Unemployment rate", "2009 Q4").evaluate(_PASTE, block)
    expect(user.page.locator(".drivers-futures [role=status]")).to_contain_text("no room for 1")
    user.page.get_by_role("button", name="Apply", exact=True).click()
    expect(user.page.get_by_role("alert")).to_contain_text("“n/a” for Real consumption in 2010 Q1 is not a number")
    cell(user, "Real consumption", "2009 Q4").press("ArrowDown")
    user.page.keyboard.type("9350")
    press(user, "Apply")
    assert user.page.evaluate("new URLSearchParams(location.search).getAll('future')") == [
        "Unemployment rate=9.5,9.25@2009-10-01",
        "Real consumption=9300.5,9350,9400@2009-10-01",
    ]
    expect(user.page.locator("#view")).to_contain_text("“Real consumption” is as typed for 2009 Q4 to 2010 Q2")


def test_add_a_file_set_a_sign_and_pick_a_lag_by_hand(user, tmp_path):
    columns = planted(3, n=60)
    user.open().upload("y.csv", written(tmp_path / "y.csv", {"y": columns.pop("y")}).read_bytes())
    user.tab("Drivers")
    user.upload("others.csv", written(tmp_path / "others.csv", columns).read_bytes(), within="#view")
    assert user.table("Candidates")["x"][:2] == ["2", "Selected"]

    user.page.get_by_label("Expected sign of x").select_option("negative")
    press(user, "Search again")
    expect(user.page.locator("#view")).to_contain_text("No driver helps")

    user.follow("x", within="#view")
    user.click_chart("cross-correlations", 3, 0)
    user.follow("Add at lag 3")
    assert "1 driver" in user.model
    user.follow("Remove x, lag 3")
    assert "driver" not in user.model
