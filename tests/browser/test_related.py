from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser.test_portfolio import act, follow, settle
from tests.planning.related.shop import rows, shop_file

REPLACED = (Path(__file__).parents[1] / "planning" / "related" / "replaced.csv").read_text()


def planned(page, name):
    row = page.locator('table[aria-label="Plan"] tr', has_text=name).first
    return float(row.locator(".picks-cell").last.evaluate("cell => cell.firstChild.textContent").replace(",", ""))


def test_marking_a_successor_moves_the_plans_total_and_a_new_item_adds_to_it(user):
    page = user.page
    page.goto(f"{user.site}/portfolio")
    settle(page)
    act(page, user.give, "replaced.csv", REPLACED, "#portfolio")
    page.get_by_role("button", name="Looks right").click()
    act(page, page.get_by_label("Method", exact=True).select_option, "drift")
    act(page, page.get_by_label("Add the series up").click)
    act(page, page.get_by_role("button", name="Start").click)
    follow(page, "Plan")
    before = planned(page, "Total")
    assert planned(page, "Old (ended)") == 0

    # By itself New drifts on up its launch. With Old's history it stays near the 1,000 a month of the two together.
    act(page, page.get_by_role("button", name="Mark it as the successor").click)
    after = planned(page, "Total")
    assert planned(page, "New") == pytest.approx(12_000, rel=0.08)
    assert after == pytest.approx(37_200, rel=0.05)
    assert before > 1.08 * after

    page.get_by_text("New items with no history").click()
    page.get_by_label("New item", exact=True).fill("<b>Fresh")
    page.get_by_label("It is like", exact=True).select_option("A")
    page.get_by_label("Its size", exact=True).fill("100")
    act(page, page.get_by_role("button", name="Add to the plan").click)
    assert planned(page, "Total") == pytest.approx(after + 1200, abs=1)
    expect(page.locator('table[aria-label="New items"]')).to_contain_text("<b>Fresh")


def test_a_borrowed_season_is_drawn_and_follows_the_item_that_is_named(user):
    page = user.page
    user.open("")
    user.upload("shop.csv", shop_file(rows()))
    page.goto(f"{page.url.split('&')[0]}&series=New&method=combination&tab=data")
    card = page.locator("section.card", has_text="Related series")
    expect(card).to_contain_text("With 8 months of history, the season is borrowed from 6 items in Dairy.")
    expect(card.locator(".js-plotly-plot")).to_be_visible()
    card.get_by_label("It is like", exact=True).select_option(label="G2")
    expect(card).to_contain_text("borrowed from “G2”")
    card.get_by_label("Borrow", exact=True).select_option("none")
    expect(card).not_to_contain_text("borrowed from")
