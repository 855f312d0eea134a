import numpy as np
import pytest
from scipy.stats import norm

from tests.planning.portfolio.cases import column, forecast, named, table, walks

PARTS = walks(4)


def ways(record):
    return {way["method"]: way for way in record["totals"]}


def test_naive_totals_are_scored_as_by_hand():
    costs = np.array([10, 1, 1, 1])
    record = forecast(
        table(named(PARTS)), method="naive", total=True, holdout=3, horizon=2, cost=("North=10",), bands="model"
    )
    total, steps = costs @ PARTS, costs @ np.diff(PARTS)
    errors, way = total[-3:] - total[-4], ways(record)["bottom-up"]
    assert column(way["forecast"]) == pytest.approx([total[-1]] * 2)
    reach = norm.ppf(0.975) * np.sqrt(np.mean(steps**2) * np.array([1, 2]))
    assert column(way["forecast"], "upper") == pytest.approx(total[-1] + reach)
    expected = {
        "mse": np.mean(errors**2),
        "mae": np.abs(errors).mean(),
        "mpe": 100 * np.mean(errors / total[-3:]),
        "mape": 100 * np.abs(errors / total[-3:]).mean(),
    }
    assert {name: way["holdout"]["accuracy"][name] for name in expected} == pytest.approx(expected)
    assert "equally well" in record["hierarchy"]["summary"]
    origins = [12 * (int(date[:4]) - 2000) + int(date[5:7]) - 1 for date in way["backtest"]["origins"]]
    misses = [total[origin : origin + 2] - total[origin - 1] for origin in origins]
    assert (len(origins), way["backtest"]["accuracy"]["mae"]) == (5, pytest.approx(np.abs(misses).mean()))


def test_every_level_adds_up_and_the_lowest_backtest_error_wins():
    rows = dict(zip([("A", "x"), ("A", "y"), ("B", "z"), ("B", "w")], PARTS, strict=True))
    record = forecast(table(rows, ("State", "Zone")), total=True, backtests=2, transform="log", point="mean")
    nodes = {node["name"]: node for node in record["hierarchy"]["nodes"]}
    assert list(nodes) == ["Total", "A", "A · x", "A · y", "B", "B · z", "B · w"]
    for way in ("bottom-up", "mint"):
        for whole, *parts in (("Total", "A", "B"), ("B", "B · z", "B · w")):
            assert nodes[whole][way]["value"] == pytest.approx(
                np.sum([nodes[one][way]["value"] for one in parts], axis=0)
            )
    own = {key: sum(column(one["forecast"], key) for one in record["results"]) for key in ("value", "upper")}
    assert column(ways(record)["bottom-up"]["forecast"]) == pytest.approx(own["value"])
    assert (column(ways(record)["bottom-up"]["forecast"], "upper") < own["upper"]).all()
    best = min(record["totals"], key=lambda way: way["backtest"]["accuracy"]["mse"])
    assert record["hierarchy"]["winner"] == best["method"]


def test_the_holdout_has_no_part_in_its_own_forecasts():
    changed = PARTS * np.r_[np.ones(54), np.full(6, 3)]
    records = [forecast(table(named(values)), total=True, holdout=6, backtests=1) for values in (PARTS, changed)]
    for before, after in zip(records[0]["totals"], records[1]["totals"], strict=True):
        for key in ("value", "upper"):
            assert column(before["holdout"]["rows"], key) == pytest.approx(column(after["holdout"]["rows"], key))


def test_parts_that_ended_are_behind_or_failed_are_each_handled_aloud():
    values = np.vstack([PARTS, np.r_[np.full(58, np.nan), 40, 50]])
    values[0, 30:], values[1, 59:] = np.nan, np.nan
    record = forecast(table(named(values)), method="naive", total=True, horizon=1)
    assert column(ways(record)["bottom-up"]["forecast"]) == pytest.approx(PARTS[1, 58] + PARTS[2:, 59].sum() + 50)
    notes = " ".join(record["notes"])
    for words in ("zero afterwards: “North” (Jun 2002)", "last value: “South” (Nov 2004)", "no forecast of “Centre”"):
        assert words in notes


@pytest.mark.parametrize("values", [np.full((3, 30), 5.0), np.zeros((2, 30)), PARTS[:1], PARTS[:, :4], -PARTS * 1e40])
def test_awkward_portfolios_still_give_three_totals(values):
    record = forecast(table(named(values)), method="naive", total=True, horizon=1)
    assert [way["forecast"][0]["value"] for way in record["totals"]] == pytest.approx([values[:, -1].sum()] * 3)


@pytest.mark.parametrize("transform", ["none", "sqrt"])
def test_the_band_of_a_sum_stops_at_zero_if_its_parts_do_and_is_noted_if_not(transform):
    counts = np.random.default_rng(0).poisson(2, (3, 40))
    record = forecast(table(named(counts)), method="naive", total=True, transform=transform, bands="model", backtests=1)
    lowest = [column(way["forecast"], "lower").min() for way in record["totals"]]
    assert max(lowest) < 0 if transform == "none" else lowest == [0, 0, 0]
    assert ("band goes below zero" in " ".join(record["notes"])) == (transform == "none")
