import csv
import json

import pytest
from playwright.sync_api import expect

from tests.support import REFERENCE

EXPECTED = json.loads((REFERENCE / "expected.json").read_text())
AIRLINE = "ARIMA(0,1,1)(0,1,1)[12] on logs"
ORDERS = ("AR order (p)", "Differences (d)", "MA order (q)")
SEASONAL = ("Seasonal AR order (P)", "Seasonal differences (D)", "Seasonal MA order (Q)")


def set_orders(user, labels, orders):
    for label, order in zip(labels, orders, strict=True):
        if user.control(label).input_value() != str(order):
            user.type(label, order)


def estimates(user):
    return {name: float(cells[0].replace("−", "-")) for name, cells in user.table("Coefficients").items()}


def test_two_users_upload_model_and_reload(new_user):
    first, second = new_user().open(), new_user().open()
    first.upload("deaths.csv", (REFERENCE / "accidental_deaths.csv").read_bytes())
    second.upload("river.csv", (REFERENCE / "nile.csv").read_bytes())
    for user in (first, second):
        user.choose("Method", "ARIMA")
        user.choose("Transform", "None")
    set_orders(first, ORDERS + SEASONAL, (0, 1, 1, 0, 1, 1))
    set_orders(second, ORDERS, (1, 1, 1))

    actuals = [cells[0] for cells in first.table("Holdout").values()]
    assert (len(actuals), actuals[0], actuals[-1]) == (12, "7,836", "9,240")
    assert list(second.table("Holdout")) == ["1966", "1967", "1968", "1969", "1970"]
    for user, name in ((first, "accidental_deaths"), (second, "nile")):
        user.tab("Model")
        assert estimates(user) == pytest.approx(EXPECTED[name]["estimate"], abs=2e-4)
        before = user.page.locator("#view").inner_text()
        user.page.reload()
        assert user.settle().page.locator("#view").inner_text() == before
        assert user.control("MA order (q)").input_value() == "1"

    second.control("Data set").click()
    expect(second.page.get_by_role("option", name="river")).to_be_visible()
    expect(second.page.get_by_role("option", name="deaths")).to_have_count(0)


def test_the_first_visit_shows_a_forecast_whose_choices_can_be_edited(user):
    user.open()
    assert user.model == AIRLINE
    assert user.table("Forecast")["Jan 1961"] == ["450.4", "419.1", "484.0"]
    assert [user.control(label).input_value() for label in ORDERS + SEASONAL] == list("011011")

    requests = []
    user.page.on("request", lambda request: requests.append(request.url))
    user.type("AR order (p)", 2)
    assert user.model == "ARIMA(2,1,1)(0,1,1)[12] on logs"
    assert len(requests) == 1

    with user.navigating():
        user.page.go_back()
    assert (user.model, user.control("AR order (p)").input_value()) == (AIRLINE, "0")
    user.type("Seasonal MA order (Q)", 0)
    with user.navigating():
        user.page.get_by_role("button", name="Auto").click()
    assert user.model == AIRLINE


def test_a_slow_answer_never_overwrites_a_newer_one(user):
    user.open()
    held = []

    def hold_the_first(route):
        held.append(route) if "order=3" in route.request.post_data else route.continue_()

    user.page.route("**/_dash-update-component*", hold_the_first)
    with user.page.expect_request("**/_dash-update-component*"):
        user.control("AR order (p)").fill("3")
    with user.page.expect_event("requestfailed", lambda request: "order=3" in request.post_data):  # it is given up
        user.control("AR order (p)").fill("1")
    expect(user.page.locator(".chip.model")).to_contain_text("ARIMA(1,1,1)")
    held[0].continue_()
    user.tab("Model")
    assert user.control("AR order (p)").input_value() == "1"
    assert list(estimates(user)) == ["ar1", "ma1", "sma1"]


def test_bad_input_leaves_the_last_good_view(user):
    user.open()
    user.type("Holdout", 143)
    expect(user.page.get_by_role("alert")).to_contain_text("A holdout of 143 months leaves 1 value")
    assert (user.model, user.control("Holdout").input_value()) == (AIRLINE, "143")
    with user.navigating():
        user.page.get_by_role("button", name="Undo").click()
    expect(user.page.get_by_role("alert")).to_have_count(0)
    assert user.control("Holdout").input_value() == ""


@pytest.mark.parametrize("query", ["?order=banana", "?data=gone", "?series=nothing"])
def test_a_broken_link_says_why_and_offers_a_way_out(user, query):
    expect(user.open(query).page.get_by_role("alert")).to_be_visible()
    user.follow("Start afresh")
    assert user.model == AIRLINE


def test_identifying_a_model_by_clicks(user):
    user.open("?tab=identify")
    user.click_chart("acf", 3, -0.1)
    assert user.model == "ARIMA(0,1,[1,3])(0,1,1)[12] on logs"
    user.click_chart("pacf", 12, -0.1)
    user.click_chart("acf", 1, -0.1)
    assert user.model == "ARIMA(0,1,[3])(1,1,1)[12] on logs"
    user.follow("d = 0, D = 0")
    expect(user.page.locator(".lead")).to_contain_text("falls away slowly")


def test_a_runner_up_is_applied_by_a_click(user):
    label = list(user.open("?tab=model").table("Runners-up"))[2]
    user.follow(label)
    assert user.model == label


def test_tables_sort_and_copy_and_the_forecast_downloads(new_user):
    user = new_user(permissions=["clipboard-read", "clipboard-write"]).open()
    user.page.locator('table[aria-label="Forecast"]').get_by_role("button", name="Forecast").click()
    assert next(iter(user.table("Forecast"))) == "Feb 1961"
    user.page.get_by_role("button", name="Copy Forecast").click()
    assert user.page.evaluate("navigator.clipboard.readText()").split("\n")[1] == "Feb 1961\t425.7\t391.5\t463.0"
    with user.page.expect_download() as download:
        user.page.get_by_role("link", name="Download CSV").click()
    rows = csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines())
    values = [float(row["value"]) for row in rows if row["part"] == "forecast"]
    assert values == pytest.approx(EXPECTED["airline"]["value"][:12], rel=1e-5)


def test_nothing_overflows_a_phone(new_user):
    user = new_user(viewport={"width": 390, "height": 800}, color_scheme="dark").open()
    for tab in user.page.locator(".tabs a").all_inner_texts():
        user.tab(tab)
        assert user.page.evaluate("document.documentElement.scrollWidth") == 390, tab
