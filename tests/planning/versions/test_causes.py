from dataclasses import replace

import numpy as np
import pytest
from statsmodels.tsa.arima.model import ARIMA

from dashboard.jobs.since import batch_since, forecast_since
from dashboard.jobs.work import perform
from dashboard.planning.pipeline import analyse
from dashboard.planning.portfolio.run.preparation import plan
from dashboard.planning.portfolio.spec import PortfolioSpec
from dashboard.planning.spec import AnalysisSpec
from tests.planning.portfolio.cases import forecast, table, walks
from tests.planning.related import shop

KEYS = ("Region", "Item")
PLACES = [("East", "a"), ("East", "b"), ("West", "a"), ("West", "b")]


def of_one(old, new, **settings):
    return forecast_since(table(old), analyse(table(new), AnalysisSpec(**settings)))


def of_a_plan(old, new, keys=KEYS, **settings):
    settings = {"total": True, "per": "year", "backtests": 1, **settings}
    newer = table(new, keys)
    portfolio, record = plan(newer, PortfolioSpec(**settings)), forecast(newer, **settings)
    return batch_since(table(old, keys), portfolio, record, lambda tasks: enumerate(map(perform, tasks)))


def causes(found, name, label):
    (row,) = (one for one in found["changes"] if (one["name"], one["label"]) == (name, label))
    return {cause: amount for cause, amount in row["causes"].items() if amount}


def require_adding_up(found):
    assert found["changes"]
    for row in found["changes"]:
        assert row["was"] + sum(row["causes"].values()) == pytest.approx(row["now"], rel=1e-9, abs=1e-9)


def test_for_a_fixed_arima_the_news_is_that_of_statsmodels():
    values = walks(1, 62)[0]
    revised = values + 40 * (np.arange(62) == 58)
    found = of_one({"A": values[:60]}, {"A": revised}, order=(1, 1, 1), holdout=0)
    news = ARIMA(values[:60], order=(1, 1, 1)).fit().news(revised, start=62, periods=10, comparison_type="updated")
    for cause, impacts in (("revisions", news.revision_impacts), ("actuals", news.update_impacts)):
        assert [row["causes"][cause] for row in found["changes"]] == pytest.approx(np.ravel(impacts), abs=0.05)
    require_adding_up(found)


@pytest.mark.parametrize("method", ["holt-winters", "combination"])
def test_an_export_that_drops_its_oldest_month_revises_nothing(method):
    values = shop.noisy(500 * shop.SEASONS["Garden"][:49])
    newer = table({"A": values})
    newer = replace(newer, series=(newer.series[0].window(1, 49),))
    found = forecast_since(table({"A": values[:48]}), analyse(newer, AnalysisSpec(method=method)))
    assert [row["causes"]["revisions"] for row in found["changes"]] == pytest.approx([0] * 11, abs=1e-6)


def test_a_new_future_for_a_driver_is_the_drivers_doing():
    price = walks(1, 60, seed=3)[0]
    sales = 2 * price[:48] + np.random.default_rng(0).normal(0, 0.01, 48)
    dearer = price + 10 * (np.arange(60) >= 48)
    found = of_one({"S": sales, "P": price}, {"S": sales, "P": dearer}, order=(0, 0, 0), driver=("P",), per="year")
    assert causes(found, "S", "2004") == pytest.approx({"drivers": 12 * 2 * 10}, rel=1e-3)


@pytest.mark.parametrize("way", ["bottom-up", "mint"])
def test_each_kind_of_news_lands_on_its_own_cause_and_row(way):
    old = dict(zip(PLACES, walks(4, 54), strict=True))
    new = {place: np.r_[values, values[-1]] for place, values in old.items() if place != ("East", "b")}
    new["West", "a"][-1] += 30
    new["West", "b"][49] += 7
    new["West", "c"] = np.full(55, 10.0)
    found = of_a_plan(old, new, method="naive", way=way, by=("Region",))
    gone = old["East", "b"][48:].sum() + 6 * old["East", "b"][-1]
    assert causes(found, "Total", "2004") == pytest.approx({"series": 120 - gone, "revisions": 7, "actuals": 6 * 30})
    assert causes(found, "West", "2005") == pytest.approx({"series": 120, "actuals": 12 * 30})
    assert causes(found, "East · b", "2004") == pytest.approx({"series": -gone})
    assert causes(found, "East · a", "2004") == {}
    require_adding_up(found)


@pytest.mark.parametrize("method", ["combination", "ets", "arima"])
def test_under_any_method_a_jump_in_the_actuals_is_not_laid_at_the_models_door(method):
    new = dict(zip(PLACES, walks(4, 55, seed=5), strict=True))
    old = {place: values[:-1].copy() for place, values in new.items()}
    for values in new.values():
        values[-1] += 25
    found = of_a_plan(old, new, method=method, way="mint", change=("West@2005:+2%:Hope",), treat=())
    total = causes(found, "Total", "2005")
    assert total.keys() == {"actuals", "model", "adjustments"}
    assert total["actuals"] > abs(total["model"])
    require_adding_up(found)


def test_the_same_file_changes_nothing_even_where_series_borrow():
    found = of_a_plan(shop.rows(each=3), shop.rows(each=3), ("Group", "Item"), method="combination", holdout=0)
    assert not any(any(row["causes"].values()) for row in found["changes"])
    assert found["changed"]["summary"] == "2005 is the same as in the earlier file."


def test_a_renamed_series_is_neither_dropped_nor_added():
    old = dict(zip(PLACES, walks(4, 54), strict=True))
    new = {(region.replace("West", "Coast"), item): np.r_[own, own[-1] + 1] for (region, item), own in old.items()}
    found = of_a_plan(old, new, method="naive", by=("Region",))
    assert causes(found, "Coast", "2005") == pytest.approx({"actuals": 24})
    assert "West" not in {row["name"] for row in found["changes"]}


def test_the_sentence_gives_points_and_says_where():
    old = {place: np.full(57, 100.0) for place in PLACES}
    new = {place: np.r_[values, 112 if place == ("West", "a") else 100] for place, values in old.items()}
    found = of_a_plan(old, new | {("East", "c"): np.full(58, 4.0)}, method="naive", by=("Region",))
    assert found["changed"]["summary"] == (
        "2005 is up 4.0% on last month's plan: 3.0 points from October's actuals, mostly in West, and 1.0 from series "
        "added, dropped or ended, mostly in East."
    )
    assert [one["name"] for one in found["changed"]["movers"]] == ["West · a", "East · c"]


def test_the_sentence_leaves_out_a_cause_that_would_be_given_as_no_points():
    old = {place: np.full(57, 100.0) for place in PLACES}
    new = {place: np.r_[values, 102 if place == ("West", "a") else 100] for place, values in old.items()}
    found = of_a_plan(old, new | {("East", "c"): np.full(58, 0.16)}, method="naive", by=("Region",))
    assert found["changed"]["summary"].endswith("nearly all from October's actuals, mostly in West.")


def test_a_cause_that_works_the_other_way_is_taken_off():
    old = {place: np.full(57, 100.0) for place in PLACES}
    new = {place: np.r_[values, 88 if place == ("West", "a") else 100] for place, values in old.items()}
    found = of_a_plan(old, new | {("East", "c"): np.full(58, 4.0)}, method="naive", by=("Region",))
    assert found["changed"]["summary"].startswith(
        "2005 is down 2.0% on last month's plan: 3.0 points from October's actuals, mostly in West; less 1.0 from"
    )


def test_a_year_is_quoted_while_most_of_it_is_to_come():
    for length, year in ((49, "2004"), (53, "2004"), (54, "2005")):
        record = forecast(table({"A": np.full(length, 5.0), "B": np.full(length, 7.0)}), method="naive", total=True)
        assert record["plan"]["summary"].startswith(f"The total planned for {year} is 144")


def test_without_totals_each_series_is_compared_by_itself():
    old = {"A": np.full(30, 5.0), "B": np.tile([31.0, 29.0], 15)}
    found = of_a_plan(old, {name: np.r_[own, 40] for name, own in old.items()}, (), method="naive", total=False)
    assert [causes(found, name, "2002") for name in "AB"] == [{"actuals": 6 * 35}, {"actuals": 6 * 11}]


def test_the_band_of_a_year_is_that_of_a_random_walks_sum():
    values = walks(2, 48)
    record = forecast(
        table({"A": values[0], "B": values[1]}), method="naive", total=True, way="bottom-up", bands="model"
    )
    row = record["plan"]["rows"][1]
    reach = 1.959964 * np.sqrt(np.mean(np.diff(values[0]) ** 2) * 12 * 13 * 25 / 6)
    assert (row["lower"][-1], row["upper"][-1]) == pytest.approx(
        12 * values[0, -1] + np.array([-reach, reach]), rel=1e-6
    )
    assert row["lower"][0] == row["adjusted"][0] == row["upper"][0]


def test_a_plans_growth_is_net_of_a_value_that_was_set_aside():
    rows = {name: shop.noisy(np.full(48, 100.0), seed, 0.01) for seed, name in enumerate("AB")}
    rows["A"][40] = 1000
    total = forecast(table(rows), method="combination", total=True, backtests=1)["plan"]["rows"][0]
    assert total["adjusted"][-2] == pytest.approx(3300, rel=0.01)
    assert abs(total["growth"]) < 1.5
