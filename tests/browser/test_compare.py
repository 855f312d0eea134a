import numpy as np
from playwright.sync_api import expect

from tests.support import reference

VALUES = reference("airline")
# Three backtests keep these quick. They start 12, 23 and 34 months before the end.
QUICK, ORIGINS = "?tab=compare&origins=3", (110, 121, 132)


def by_method(user):
    return {cells[0]: cells[1:] for cells in user.table("Leaderboard").values()}


def test_the_leaderboard_fills_loads_a_row_and_keeps_a_pin(user):
    user.page.goto(f"{user.site}/{QUICK}&order=1,1,0&seasonal=0,1,0")
    typed, rows = "ARIMA(1,1,0)(0,1,0)[12]", by_method(user.settle())
    assert {"Recommended", "ARIMA", "ETS", "Holt-Winters", "Theta", "SAMA", "Naive", "Drift", typed} < set(rows)
    misses = [100 * np.abs(1 - VALUES[origin - 12 : origin] / VALUES[origin : origin + 12]) for origin in ORIGINS]
    assert rows["Seasonal naive"][2] == f"{np.mean(misses):.1f}%"

    user.follow("Pin")
    user.follow("Theta")
    expect(user.control("Method")).to_have_value("Theta")
    expect(user.page.locator("tr.marked")).to_contain_text("Theta")
    assert by_method(user)[typed][-1] == "Unpin"
    user.follow("Unpin")
    assert typed not in by_method(user)


def test_head_to_head_says_which_is_better_and_follows_its_form(user):
    user.open("?tab=compare&compare=backtests&method=holt-winters&second=method%3Dnaive")
    expect(user.page.locator(".lead")).to_contain_text("more than chance would explain")
    assert list(user.table("Band coverage")) == ["Holt-Winters", "Naive"]
    expanding = user.table("Ratios")
    with user.navigating():
        user.page.get_by_label("Each backtest learns from").select_option("sliding")
    assert user.table("Ratios") != expanding
    assert list(user.table("Ratios")) == list(expanding)


def test_a_cell_of_the_heat_map_lands_in_the_controls(user):
    user.open("?tab=compare&compare=orders&most=2")
    assert len(user.table("Orders")) == 9
    user.click_chart("orders", 0, 2)
    assert user.model == "ARIMA(2,1,0)(0,1,1)[12] on logs"
    expect(user.control("AR order (p)")).to_have_value("2")


def test_the_best_length_of_history_is_applied_by_a_click(user):
    user.open("?tab=compare&compare=history&method=drift&data=fertility&start=1961")
    rows = user.table("Lengths of history")
    best = min(rows, key=lambda title: float(rows[title][4]))
    user.follow("Use the best")
    expect(user.page.locator("tr.marked")).to_contain_text(best)
    expect(user.page.locator("#summary")).to_contain_text(rows[best][0])
