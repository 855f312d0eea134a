import io

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.planning.portfolio.cases import walks

VALUES = walks(4, 48)
VALUES[0] = np.r_[np.full(47, 9000), 6000]
PLACES = [("Child", "East"), ("Child", "<i>West"), ("Care", "East"), ("Care", "<i>West")]
_SETTLED = """() => document.querySelector("#portfolio > div")?.dataset.answers === location.search
    && !document.querySelector("[data-dash-is-loading=true], .under-way, [aria-busy=true]")"""


def grants():
    months = pd.period_range("2020-01", periods=48, freq="M")
    rows = [
        (*place, *point)
        for place, values in zip(PLACES, VALUES, strict=True)
        for point in zip(months, values, strict=True)
    ]
    rows += [("Pilot", "East", months[-1], 7), ("Old", "East", months[0], 1)]
    return pd.DataFrame(rows, columns=["Grant", "Province", "Month", "People"]).to_csv(index=False)


def settle(page):
    page.wait_for_function(_SETTLED, timeout=120_000)


def act(page, action, *arguments):
    before = page.url
    action(*arguments)
    page.wait_for_url(lambda url: url != before)
    settle(page)


def enter(page, label, text):
    page.get_by_label(label, exact=True).fill(text)
    act(page, page.get_by_label(label, exact=True).press, "Enter")


def follow(page, name):
    act(page, page.locator("main").get_by_role("link", name=name, exact=True).first.click)


def test_a_file_becomes_a_reviewed_portfolio_with_a_total_and_a_kept_model(user, new_user):
    page = user.page
    page.goto(f"{user.site}/portfolio")
    settle(page)
    act(page, user.give, "grants.csv", grants(), "#portfolio")
    page.get_by_role("button", name="Looks right").click()
    act(page, page.get_by_label("Old", exact=True).click)
    act(page, page.get_by_label("Grant: take or leave out").select_option, "true")
    act(page, page.get_by_label("Method", exact=True).select_option, "naive")
    act(page, page.get_by_label("Drift", exact=True).click)
    act(page, page.get_by_label("Add the series up").click)
    act(page, page.get_by_label("Rank the ARIMA orders").click)
    enter(page, "Holdout, months", "900")
    expect(page.get_by_role("alert")).to_contain_text("shorter holdout")
    enter(page, "Holdout, months", "1")
    expect(page.locator(".lead")).to_contain_text("Forecast 5 series by the Naive method, and compare it with Drift")
    act(page, page.get_by_role("button", name="Start").click)

    expect(page.locator(".answer")).to_contain_text("Plan for 2024")
    follow(page, "Series")
    rows = page.locator(".run-grid tbody tr")
    expect(rows).to_have_count(10)
    page.get_by_label("Method", exact=True).select_option("Naive")
    for _ in range(2):
        page.get_by_role("button", name="Holdout error").click()
    shown = user.table("Series")
    assert (next(iter(shown)), shown["Child · East"][5], list(shown)[-1]) == ("Child · East", "50.0%", "Pilot · East")
    assert (shown["Pilot · East"][2], "holdout" in shown["Pilot · East"][-1]) == ("Failed", True)
    page.get_by_label("Find", exact=True).fill("care <I>")
    page.reload()
    expect(rows).to_have_count(1)
    expect(rows).to_contain_text("Care · <i>West")

    with page.expect_download() as download:
        page.get_by_role("link", name="CSV", exact=True).click()
    tidy = pd.read_csv(io.BytesIO(download.value.path().read_bytes()))
    total = VALUES[:, -1].sum() + 7
    assert tidy.query("part == 'total' and method == 'bottom-up'")["value"].tolist() == pytest.approx([total] * 12)
    follow(page, "Statistics")
    assert user.table("Forecast by period")["Jan 2024"][0] == f"{total:,.0f}"
    follow(page, "<i>West")
    assert user.table("Forecast by period")["Jan 2024"][0] == f"{VALUES[1::2, -1].sum():,.0f}"
    follow(page, "Methods")
    enter(page, "Leave out extremes", "1")
    assert [user.table(name)["Naive"][0] for name in ("Methods", "With the extremes")] == ["3", "4"]
    follow(page, "One model")
    expect(page.locator('[data-chart="portfolio-common"]')).to_contain_text("Care · <i>West")
    follow(page, "Review")
    assert list(user.table("Key series")) == ["Child · East"]

    colleague = new_user().page
    colleague.goto(page.url)
    settle(colleague)
    expect(colleague.get_by_text("Delete", exact=True)).to_have_count(0)
    enter(colleague, "Error above, %", "60")
    expect(colleague.locator("main")).to_contain_text("None at these thresholds")

    page.get_by_role("table", name="Key series").get_by_role("link").click()
    assert user.settle().model == "Naive"
    user.choose("Method", "Seasonal naive")
    page.get_by_role("button", name="Keep this model").click()
    expect(page.locator("main")).to_contain_text("will use this model")
    follow(page, "← All series")
    follow(page, "Change and run again")
    act(page, page.get_by_label("Rank the ARIMA orders").click)
    act(page, page.get_by_role("button", name="Start").click)
    follow(page, "Series")
    expect(rows.first).to_contain_text("Seasonal naiveKept for this series")

    address = page.url
    page.get_by_text("Delete", exact=True).click()
    act(page, page.get_by_role("button", name="Delete this run").click)
    expect(page.locator(".runs li")).to_have_count(1)
    page.goto(address)
    expect(page.get_by_role("alert")).to_contain_text("not on this server")


def test_a_long_run_shows_rows_as_they_arrive_and_can_be_cancelled_and_resumed(user):
    page = user.page
    page.goto(f"{user.site}/portfolio?data=fertility&versus=combination&versus=subset&common=true")
    page.get_by_role("button", name="Start").click()
    expect(page.locator(".progress")).to_contain_text("left", timeout=120_000)
    page.reload()
    expect(page.locator(".run-grid tbody tr").first).to_be_visible()
    for button, words in (("Cancel", "was cancelled"), ("Resume", "Cancel"), ("Cancel", "was cancelled")):
        page.get_by_role("button", name=button).click()
        expect(page.locator("main")).to_contain_text(words)
    follow(page, "Statistics")
    follow(page, "One model")
    expect(page.locator("main")).to_contain_text("appears when the run has finished")
