import json

import pytest
from playwright.sync_api import expect

from dashboard.data.limits import MAX_FILE_BYTES
from tests.browser.test_portfolio import settle
from tests.data.test_records import monthly, orders

MONTHS = [f"{2020 + i // 12}-{i % 12 + 1:02d}" for i in range(36)]


def sales(heading="Sales", separator=",", start=100):
    rows = [f"{month}{separator}{start + 3 * i + i * i % 7}" for i, month in enumerate(MONTHS)]
    return "\n".join([f"Month{separator}{heading}", *rows])


def title(user):
    return user.page.locator("h1")


def test_an_upload_shows_what_was_understood_and_takes_a_second_file(user):
    user.open().upload("sales.csv", "Report for the board\n\n" + sales() + "\nTotal,9999")
    assert user.table("Series found")["Sales"][1:] == ["monthly", "Jan 2020", "Dec 2022", "36", "0"]
    user.upload("prices.csv", sales("Price", start=7), within="#import")
    assert list(user.table("Series found")) == ["Sales", "Price"]
    user.page.get_by_role("button", name="Looks right").click()
    expect(user.page.locator("#import")).to_be_empty()
    user.choose("Series", "Price")
    expect(title(user)).to_have_text("Price")
    user.page.get_by_role("button", name="How it was read").click()
    expect(user.page.locator("#import")).to_contain_text("Read 2 series")


def test_pasted_cells_and_a_name_that_looks_like_code(user):
    name = "<img src=x onerror=alert(1)> <b>%{x}"
    user.open().page.get_by_role("button", name="Paste cells").click()
    user.page.get_by_label("Pasted cells").fill(sales(name, "\t"))
    with user.navigating():
        user.page.get_by_role("button", name="Read these cells").click()
    expect(title(user)).to_have_text(name)
    expect(user.page.locator('[data-chart="forecast"] .ytitle')).to_have_text(name)


def test_conflicting_duplicates_are_the_users_to_settle(user):
    user.open().upload("orders.csv", sales() + "\n2020-01,50")
    with user.navigating():
        user.page.get_by_role("button", name="Add them up").click()
    user.tab("Data")
    assert user.table("Values")["Jan 2020"][1] == "150.0"


def test_an_ambiguous_file_is_asked_about_and_can_be_corrected(user):
    user.open().give("dots.csv", "Month;Value\n" + "\n".join(f"{m};1.{200 + i * i % 97}" for i, m in enumerate(MONTHS)))
    question = user.page.locator("#import .notice")
    expect(question).to_contain_text("a point makes it 1.2, a comma 1200.")  # without the command line's options
    expect(user.page.locator("#opening")).to_have_count(0)
    with user.navigating():
        question.get_by_role("button").first.click()
    for mark, first in (("Comma (1.234,5)", "1,200"), ("Point (1,234.5)", "1.200")):
        user.page.get_by_text("Correct how it is read").click()
        user.page.get_by_role("textbox", name="Decimal mark").click()
        user.page.get_by_role("option", name=mark).click()
        with user.navigating():
            user.page.get_by_role("button", name="Read again").click()
        user.tab("Data")
        assert user.table("Values")["Jan 2020"][1] == first


def test_files_that_cannot_be_read_say_why_and_leave_the_view(user, tmp_path):
    user.open().give("report.pdf", b"%PDF-1.7\n" + bytes(range(256)))
    expect(user.page.get_by_role("alert")).to_contain_text("PDF")
    huge = tmp_path / "huge.csv"
    with huge.open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    user.page.locator("#controls input[type=file]").set_input_files(huge)
    expect(user.page.get_by_role("alert")).to_contain_text("larger than 50 MB")
    expect(title(user)).to_contain_text("Airline")


def test_thousands_of_series_can_be_searched(user):
    rows = (f"Shop {shop},{2010 + year},{shop + year * year % 11}" for shop in range(3000) for year in range(12))
    user.open().upload("shops.csv", "\n".join(["Shop,Year,Sales", *rows]))
    user.control("Series").fill("shop 2987")
    with user.navigating():
        user.page.get_by_role("option", name="Shop 2987").click()
    expect(title(user)).to_contain_text("Shop 2987")


def test_an_order_list_becomes_forecasts_of_monthly_sales_by_region_in_three_clicks(user):
    page, frame = user.page, orders(600)
    user.open().upload("orders.csv", frame.to_csv(index=False))
    assert page.locator("h1").inner_text() == "Sales"
    page.get_by_role("textbox", name="Split by").locator("..").click()
    with user.navigating():
        page.get_by_role("option", name="Region").click()
    assert set(user.table("Series found")) == {"North", "South", "Isles"}
    page.get_by_role("button", name="Forecast all 3 and their total").click()
    page.wait_for_url("**/portfolio?run=*")
    settle(page)
    record = json.loads(user.export("JSON")[1])
    assert {(one["series"]["name"], one["series"]["frequency"]) for one in record["results"]} == {
        (name, "monthly") for name in ("North", "South", "Isles")
    }
    assert record["hierarchy"]["actual"] == pytest.approx(monthly(frame))


def test_an_upload_opens_on_a_current_series_and_never_over_another_data_sets_chart(user):
    rows = "".join(f"{2000 + at},{at + 1 if at < 9 else ''},{at * 7 % 11 + 20}\n" for at in range(24))
    user.open().upload("cases.csv", f"Year,Ended,Current\n{rows}")
    assert user.page.locator("h1").inner_text() == "Current"
    user.upload("short.csv", "Year,Sales\n2023,1\n2024,2\n")
    expect(user.page.locator("#problem")).to_contain_text("only 2 values")
    assert user.page.locator("#view .chart").count() == 0
    user.choose("Data set", "cases.csv")
    assert user.page.locator("h1").inner_text() == "Current"
