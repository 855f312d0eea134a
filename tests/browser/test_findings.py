"""From an upload with an unfinished last month, through its concern, to ARIMA and back."""

import numpy as np
import pandas as pd
from playwright.sync_api import expect

SALES = np.r_[(1000 + 9 * np.arange(59) + np.random.default_rng(0).normal(0, 12, 59)).round(), 475]
FILE = pd.DataFrame({"month": pd.date_range("2020-01", periods=60, freq="MS"), "sales": SALES}).to_csv(index=False)


def first_forecast(user):
    return float(user.table("Forecast")["Jan 2025"][0].replace(",", ""))


def test_a_partial_month_is_questioned_overruled_and_followed_into_arima(user):
    user.open().upload("sales.csv", FILE)
    assert user.model.startswith("Combination")
    expect(user.page.locator("#summary")).to_contain_text("1 concern")
    expect(user.page.locator(".attention .concern")).to_contain_text("Dec 2024 looks incomplete (475 against about 1,5")
    assert 1500 < first_forecast(user) < 1580

    user.follow("It is real")
    assert "overrule=suspect-last" in user.page.url
    assert first_forecast(user) < 1400
    user.follow("Leave it out")

    user.type("AR order (p)", int(user.control("AR order (p)").input_value()) + 1)
    assert user.model.startswith("ARIMA(")
    assert 1500 < first_forecast(user) < 1580
    expect(user.page.locator('[data-chart="forecast"] .legend')).to_contain_text("Recommended")
    asked = []
    user.page.on("request", lambda request: "/recommended" in request.url and asked.append(request.url))
    user.type("MA order (q)", int(user.control("MA order (q)").input_value()) + 1)
    expect(user.page.locator('[data-chart="forecast"] .legend')).to_contain_text("Recommended")
    assert asked == []

    user.follow("Recommended forecast →")
    assert user.model.startswith("Combination")
    assert "treat" not in user.page.url


def test_a_much_better_recommended_forecast_speaks_up_and_a_new_target_is_calibrated(user):
    user.open("?method=naive")
    expect(user.page.locator(".better")).to_contain_text("did much better")
    user.tab("Target")
    user.page.get_by_label("Target value").fill("500")
    with user.navigating():
        user.page.get_by_label("Target value").press("Enter")
    assert "bands=calibrated" in user.page.url
