import re
from pathlib import Path

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser.test_portfolio import act, settle

ORDERS = pd.read_csv(Path(__file__).parent / "orders.csv")
MONTH = ORDERS["Order Date"].str[:7]
SALES = ORDERS.groupby(MONTH)["Sales"].sum()


def saved_plan(user):
    page = user.page
    page.goto(f"{user.site}/portfolio")
    settle(page)
    act(page, user.give, "orders.csv", ORDERS[MONTH <= "2023-09"].to_csv(index=False), "#portfolio")
    page.get_by_role("textbox", name="Split by").locator("..").click()
    act(page, page.get_by_role("option", name="Region").click)
    page.keyboard.press("Escape")
    page.get_by_role("button", name="Looks right").click()
    act(page, page.get_by_label("Method", exact=True).select_option, "naive")
    act(page, page.get_by_label("Add the series up").click)
    act(page, page.get_by_role("button", name="Start").click)
    expect(page.locator(".answer")).to_contain_text(f"Plan for 2024{12 * SALES['2023-09']:,.0f}")
    user.save("Sales plan")
    page.goto(f"{user.site}/saved")
    page.get_by_role("link", name="Sales plan").click()
    expect(page.locator(".answer .js-plotly-plot")).to_be_visible()


def update(user, rows, news, version):
    page = user.page
    user.give("newer.csv", rows.to_csv(index=False), ".page-title")
    expect(page.locator("main")).to_contain_text(f"The file has {news}.")
    page.get_by_role("button", name="Update", exact=True).click()
    expect(page.locator(".page-title")).to_contain_text(f"Version {version}", timeout=120_000)


def figure(text):
    return float(text.replace(",", "").replace("−", "-"))


def test_an_order_list_becomes_a_plan_that_rolls_forward_and_scores_its_adjustment(user):
    page = user.page
    saved_plan(user)
    page.get_by_label("Period", exact=True).select_option(label="Nov 2023")
    page.get_by_label("Change", exact=True).select_option("amount")
    page.get_by_label("Size", exact=True).fill("-30")
    page.get_by_label("Reason", exact=True).fill("<b>Stocktake")
    page.get_by_role("button", name="Adjust", exact=True).click()
    expect(page.locator(".page-title")).to_contain_text("Version 2")

    update(user, ORDERS[MONTH <= "2023-10"], "the actuals of Oct 2023", 3)
    # A naive forecast repeats the last month, so each month of next year moves as that did.
    moved = 12 * (SALES["2023-10"] - SALES["2023-09"])
    changed = page.locator("section.card", has_text="What changed").first
    expect(changed).to_contain_text(f"2024 is up {100 * moved / (12 * SALES['2023-09']):.1f}% on last month's plan")
    expect(changed.locator(".xtick", has_text=re.compile("."))).to_have_text(["New actuals", "In all"])
    assert figure(changed.locator(".textpoint").first.text_content()) == pytest.approx(moved, abs=1)

    update(user, ORDERS[MONTH == "2023-11"], "the actuals of Nov 2023", 4)
    changed.get_by_label("In", exact=True).select_option(label="2023")
    expect(changed.locator(".xtick", has_text=re.compile("."))).to_have_text(["New actuals", "Adjustments", "In all"])
    bars = [figure(text) for text in changed.locator(".textpoint").all_text_contents()]
    news = 2 * (SALES["2023-11"] - SALES["2023-10"])
    assert bars == pytest.approx([news, 30, news + 30], abs=0.5)

    scored = page.locator('table[aria-label="Adjustments scored"] tbody td').all_inner_texts()
    assert scored[:4] == ["Total", "Nov 2023", "<b>Stocktake", "Helped"]
    assert list(map(figure, scored[4:])) == pytest.approx(
        [SALES["2023-11"], SALES["2023-10"], SALES["2023-10"] - 30], abs=0.5
    )
    expect(page.locator("main")).to_contain_text("too few to say whether adjusting helps")

    page.get_by_role("button", name="Undo the last update").click()
    expect(page.locator(".answer")).to_contain_text(f"{12 * SALES['2023-10']:,.0f}")


def test_the_sample_plan_folds_draws_a_row_and_is_presented(user):
    page = user.page
    page.goto(f"{user.site}/saved")
    page.get_by_role("button", name="Add the sample plan").click()
    names = page.locator('table[aria-label="Plan"] .name')
    expect(names).to_have_count(13, timeout=120_000)
    assert names.all_inner_texts()[:6] == ["Total", "West", "Coffee", "Juice", "Tea", "North"]
    page.get_by_role("button", name="Rows in West").click()
    expect(names).to_have_count(10)
    names.get_by_text("South").click()
    expect(page.locator("section.card:has(.answer) h2")).to_have_text("South")
    expect(page.locator("main")).to_contain_text("2026 for South is")
    page.get_by_role("button", name="Present").click()
    expect(page.locator("#present")).to_contain_text("The total planned for 2026")
    page.keyboard.press("ArrowRight")
    expect(page.locator("#present")).to_contain_text(re.compile("2026 is up .* on last month's plan"))
