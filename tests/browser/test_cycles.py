"""A call centre's hours, from the upload to the holidays that it keeps."""

import holidays
import numpy as np
import pandas as pd
from playwright.sync_api import expect


def calls():
    times = pd.date_range("2024-01-01", "2024-11-17 23:00", freq="h")
    off = times.normalize().isin(pd.to_datetime(list(holidays.FR(years=2024))))
    rate = 90 * ((times.hour >= 8) & (times.hour < 19) & (times.day_of_week < 6)) * np.where(off, 0.4, 1)
    return pd.Series(np.random.default_rng(0).poisson(rate), times, name="Calls").rename_axis("Time").to_csv()


def test_the_cycles_are_shown_and_the_suggested_holidays_are_taken(user):
    page = user.open().page
    user.upload("calls.csv", calls().encode())
    user.open(page.evaluate("location.search") + "&tab=data")
    for words in ("By hour and day", "By day of the week", "Through the year", "on Sundays and outside its opening"):
        expect(page.locator("main")).to_contain_text(words)
    page.get_by_role("link", name="Use holidays: FR").click()
    expect(page.locator("main")).not_to_contain_text("seems to keep the public holidays", timeout=30_000)
    assert "holidays=FR" in page.url
