import io

import numpy as np
import openpyxl
import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser.test_portfolio import act, follow, settle
from tests.planning.portfolio.cases import walks

PLACES = [(province, grant) for province in ("Limpopo", "Gauteng", "Free State") for grant in ("Child", "Care")]
VALUES = walks(6, 48)


def grants():
    months = pd.period_range("2021-01", periods=48, freq="M")
    rows = [
        (*place, *point) for place, own in zip(PLACES, VALUES, strict=True) for point in zip(months, own, strict=True)
    ]
    return pd.DataFrame(rows, columns=["Province", "Grant", "Month", "Paid"]).to_csv(index=False)


def shown(page, name):
    """The row's figure for 2025/26."""
    cell = page.locator('table[aria-label="Plan"] tr', has_text=name).first.locator("td").nth(4)
    return float(cell.locator("button").evaluate("button => button.firstChild.textContent").replace(",", ""))


def adjust(page, name, size, reason):
    page.locator('table[aria-label="Plan"] tr', has_text=name).first.locator("td").nth(4).locator("button").click()
    page.get_by_label("Size", exact=True).fill(str(size))
    page.get_by_label("Reason", exact=True).fill(reason)
    page.get_by_role("button", name="Adjust", exact=True).click()


def test_grants_become_a_plan_by_financial_year_whose_workbook_adds_up(user):
    page = user.page
    page.goto(f"{user.site}/portfolio")
    settle(page)
    act(page, user.give, "grants.csv", grants(), "#portfolio")
    page.get_by_role("button", name="Looks right").click()
    act(page, page.get_by_label("Method", exact=True).select_option, "naive")
    act(page, page.get_by_label("Add the series up").click)
    act(page, page.get_by_role("group", name="Subtotals by").get_by_label("Province", exact=True).click)
    act(page, page.get_by_role("button", name="Start").click)
    follow(page, "Plan")
    act(page, page.get_by_label("Year starts in").select_option, "4")
    act(page, adjust, page, "Total", 3, "Budget speech")
    act(page, page.get_by_label("Lock Gauteng", exact=True).click)

    # A naive forecast repeats the last month twelve times.
    plain = 12 * VALUES[:, -1].reshape(3, 2).sum(axis=1)
    raised = plain * np.where([True, False, True], 1 + 0.03 * plain.sum() / plain[[0, 2]].sum(), 1)
    expected = {"Total": 1.03 * plain.sum()} | dict(zip(("Limpopo", "Gauteng", "Free State"), raised, strict=True))
    assert {name: shown(page, name) for name in expected} == pytest.approx(expected, abs=0.5)
    adjust(page, "Total", 5, "Second thoughts")
    expect(page.locator("#toast")).to_contain_text("Two adjustments conflict")

    user.save("Budget 2025/26")
    page.goto(f"{user.site}/saved")
    page.get_by_role("link", name="Budget 2025/26").click()
    expect(page.locator("main")).to_contain_text(f"planned for 2025/26 is {expected['Total']:,.0f}")
    book = io.BytesIO(user.export("Excel workbook")[1])
    head, *rows = openpyxl.load_workbook(book, data_only=True)["Plan"].values
    sheet = {row[0]: dict(zip(head, row, strict=True)) for row in rows}
    assert {name: sheet[name]["2025/26 (forecast)"] for name in expected} == pytest.approx(expected)
    assert sum(row["2025/26 (forecast)"] for name, row in sheet.items() if " · " in name) == pytest.approx(
        expected["Total"]
    )
    assert sheet["Total"]["2025/26 (statistical)"] == pytest.approx(plain.sum())
    assert sheet["Total"]["2023/24 (actual)"] == VALUES[:, 27:39].sum()


def test_more_adjustments_than_an_address_holds_reload_share_and_export(user, new_user):
    page, reason = user.page, "Повышение цен на билеты после пересмотра тарифов авиакомпании"
    user.open("?data=airline&order=0,1,0&horizon=48&per=year")
    texts = [f"{1961 + at // 12}-{at % 12 + 1:02}:+1:{reason}" for at in range(40)]
    with user.navigating():
        page.evaluate("adjust => lagwise.change({adjust})", texts)
    page.get_by_label("Size", exact=True).fill("2")
    page.get_by_label("Reason", exact=True).fill(reason)
    with user.navigating():
        page.get_by_role("button", name="Adjust", exact=True).click()
    user.follow("Remove")
    assert len(page.url) < 300

    other = new_user().open(page.evaluate("location.search"))
    assert other.page.locator('table[aria-label="Adjustments"] tbody tr').count() == 40
    assert other.table("Total by year")["1961"][-1] == f"{12.02 * 432 + 11:,.0f}"
    assert other.export("CSV")[1].decode().count(reason) == 40
