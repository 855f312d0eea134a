from pathlib import Path

import numpy as np
import pytest

from dashboard.data.reader import read
from dashboard.errors import InputError
from dashboard.planning.portfolio.run.preparation import plan
from dashboard.planning.portfolio.spec import PortfolioSpec
from dashboard.planning.trust.assessment import trust
from tests.planning.portfolio.cases import column, forecast, table
from tests.planning.related.shop import SEASONS, noisy, recommended

REPLACED = read((Path(__file__).parent / "replaced.csv").read_bytes(), "replaced.csv")
BLANK = np.nan


def steady(level, seed, length=48):
    return noisy(np.full(length, float(level)), seed).round()


def beside(values, name="Item", others=4):
    padded = np.r_[values, np.full(48 - len(values), BLANK)]
    return table({name: padded} | {f"Other {at}": steady(400 + 100 * at, at) for at in range(others)})


def plan_rows(result):
    return {row["name"]: row for row in result["plan"]["rows"]}


@pytest.mark.parametrize(
    ("values", "ended", "asks"),
    [
        (np.r_[steady(1000, 9, 39), 700, 450, 200], True, True),
        (np.r_[steady(1000, 9, 43), 700, 450, 200], True, True),
        (steady(1000, 9, 42), True, True),
        (steady(1000, 9, 47), False, False),
        (steady(1000, 9, 46), False, False),
        (np.r_[steady(1000, 9, 46), 300], False, False),
    ],
)
def test_an_item_that_has_ended_is_told_from_one_that_is_late(values, ended, asks):
    analysis = recommended(beside(values), "Item")
    assert (analysis.forecast.value.max() == 0) == ended
    assert any(one.finding and one.finding.kind == "ended" for one in trust(analysis).concerns) == asks


def test_either_answer_does_what_it_says_and_closes_the_question():
    late = recommended(beside(steady(1000, 9, 42)), "Item", overrule=("ended",))
    assert late.forecast.value == pytest.approx(1000, rel=0.05)
    ended = recommended(beside(steady(1000, 9, 47)), "Item", accept=("ended",))
    assert not ended.forecast.upper.any()
    assert not trust(late).concerns + trust(ended).concerns


def test_what_is_no_item_has_not_ended():
    often_blank = np.where(np.arange(44) % 6 == 1, steady(500, 9, 44), BLANK)
    future = {"Sales": np.r_[steady(9000, 1, 36), [BLANK] * 12], "Price": steady(30, 2), "Offers": steady(20, 3)}
    branch = {
        f"Shop {at}": np.r_[steady(500, at, 44), steady(500, at, 4) if at > 3 else [BLANK] * 4] for at in range(10)
    }
    for data in (beside(steady(500, 9, 40), "Interest rate"), beside(often_blank), table(future), table(branch)):
        assert recommended(data, data.series[0].name).forecast.value.mean() > 300


@pytest.mark.parametrize("way", ["bottom-up", "mint"])
@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("Still selling", steady(1000, 9)),
        ("Two zeros", np.r_[steady(1000, 9, 46), 0, 0]),
        ("Zero after blanks", np.r_[steady(1000, 9, 45), BLANK, BLANK, 0]),
        ("Chicken stock", steady(1000, 9, 40)),
    ],
)
def test_the_planners_word_that_it_has_ended_holds_whatever_the_values(name, values, way):
    result = forecast(beside(values, name), method="ets", total=True, ended=(name,), way=way, backtests=1)
    rows = plan_rows(result)
    assert rows[name]["adjusted"][-2:] == [np.nansum(values[36:]), 0]
    assert rows["Total"]["adjusted"][-1] == pytest.approx(12 * (400 + 500 + 600 + 700), rel=0.02)


@pytest.mark.parametrize(
    ("name", "changed", "ended"),
    [("Item", {5: -20}, True), ("Item", dict.fromkeys(range(5, 12), BLANK), False), ("Chicken stock", {}, False)],
)
def test_an_old_return_an_old_gap_or_a_name_does_not_hide_a_stop(name, changed, ended):
    values = steady(1000, 9, 42)
    values[list(changed)] = list(changed.values())
    result = forecast(beside(values, name), method="naive", total=True, backtests=1)
    assert (plan_rows(result)[name]["adjusted"][-1] == 0) == ended
    assert any(f"Say whether “{name}” has ended" in note for note in result["notes"])


@pytest.mark.parametrize(("blank", "ended"), [("f", True), ("N", False)])
def test_an_item_that_stops_everywhere_has_ended_and_a_region_that_stops_is_late(blank, ended):
    places = [(region, item) for region in "NSW" for item in "abcdef"]
    given = {place: steady(300 + 20 * at, at) for at, place in enumerate(places)}
    given |= {place: np.r_[given[place][:42], [BLANK] * 6] for place in places if blank in place}
    assert (recommended(table(given, ("Region", "Item")), "N · f").forecast.value.max() == 0) == ended


def test_the_successor_is_the_one_that_fills_the_gap_in_its_season_and_its_own_group():
    season, share = SEASONS["Garden"][:48], np.r_[[0] * 39, 0.25, 0.5, 0.75, [1] * 6]
    north = {"Old": 900 * (1 - share), "Fresh": 900 * share, "Other": 600 * (share > 0.3), "Plain": 700}
    sizes = {("N", "Garden", item): size for item, size in north.items()}
    sizes |= {("S", "Garden", "Plain"): 500, ("S", "Dairy", "Gone"): 600 * (share < 0.3)}
    given = {key: np.where(size, noisy(size * season, at), BLANK) for at, (key, size) in enumerate(sizes.items())}
    data = table(given, ("Region", "Group", "Item"))
    assert plan(data, PortfolioSpec(method="naive")).successions == [("N · Garden · Fresh", "N · Garden · Old")]


def test_missing_actuals_are_estimated_in_the_shape_of_their_season():
    values = 1000 * SEASONS["Garden"][:48]
    result = forecast(beside(values[:42]), method="seasonal-naive", total=True, late=("Item",), way="bottom-up")
    assert plan_rows(result)["Item"]["adjusted"][-2] == pytest.approx(values[36:].sum(), rel=1e-3)


def test_an_adjustment_of_what_has_ended_is_said_to_do_nothing():
    result = forecast(handover(), method="naive", total=True, replaces=("New=Old",), change=("Old@2004:+10%:Hope",))
    assert "The adjustment of “Old” has no effect" in result["plan"]["summary"]


def test_a_low_season_is_no_fading():
    values = noisy(1000 * SEASONS["Garden"][:46], 5)
    assert recommended(beside(values), "Item").forecast.value.min() > 300


@pytest.mark.parametrize("method", ["combination", "naive"])
def test_a_replaced_product_stays_stopped_in_the_plan(method):
    """The process behind the file has 1,000 + 900 + 700 + 500 a month."""
    result = forecast(REPLACED, method=method, total=True)
    rows = plan_rows(result)
    assert rows["Old"]["adjusted"][-2:] == [1009 + 1008 + 1018 + 721 + 501 + 226, 0]
    assert rows["Total"]["adjusted"][-1] == pytest.approx(37_200, rel=0.04)
    assert any("“New” rose as “Old” fell" in note for note in result["notes"])


def test_a_successor_has_both_histories_and_nothing_counts_twice():
    analysis = recommended(REPLACED, "New", replaces="Old")
    assert analysis.series.values[38:43].tolist() == [1018, 721 + 249, 501 + 527, 226 + 752, 925]
    result = forecast(
        REPLACED, method="combination", total=True, replaces=("New=Old",), first_origin="2024-02", holdout=0
    )
    assert plan_rows(result)["New"]["adjusted"][-2] == 7470
    assert plan_rows(result)["Total"]["adjusted"][-1] == pytest.approx(37_200, rel=0.01)
    assert not any("rose as" in note for note in result["notes"])


def handover():
    """Both still sell at the end, and together make 100 a month."""
    new = np.r_[[BLANK] * 42, 10, 20, 30, 40, 50, 60]
    return table({"Old": 100 - np.nan_to_num(new), "New": new, "Other": np.full(48, 50.0)})


def test_a_predecessor_that_still_sells_ends_under_any_method_and_in_the_tests():
    result = forecast(handover(), method="naive", total=True, replaces=("New=Old",), holdout=3, way="bottom-up")
    assert [one["forecast"][0]["value"] for one in result["results"]] == [0, 100, 50]
    assert plan_rows(result)["Total"]["adjusted"][-1] == 12 * 150
    assert column(result["totals"][1]["holdout"]["rows"]).tolist() == [150] * 3


def test_chains_merges_and_splits():
    a, b = np.r_[[60.0] * 20, [BLANK] * 28], np.r_[[BLANK] * 20, [60.0] * 20, [BLANK] * 8]
    data = table({"A": a, "B": b, "C": np.r_[[BLANK] * 40, [45.0] * 8], "D": np.r_[[BLANK] * 40, [15.0] * 8]})
    assert recommended(data, "C", replaces=("C=B", "B=A")).series.values.tolist() == [60] * 40 + [45] * 8
    assert recommended(data, "C", replaces=("A", "B")).series.values.tolist() == [60] * 40 + [45] * 8
    assert recommended(data, "D", replaces=("C=B", "D=B")).series.values.tolist() == [15] * 28


@pytest.mark.parametrize(
    ("pairs", "cause"), [(("New=Old", "Old=New"), "circle"), (("Old",), "NEW=OLD"), (("New=Gone",), "no series called")]
)
def test_pairs_that_will_not_do_are_refused_before_the_work(pairs, cause):
    with pytest.raises(InputError, match=cause):
        forecast(handover(), replaces=pairs)


def test_an_estimate_is_never_called_an_actual():
    result = forecast(beside(np.full(42, 1000.0)), method="naive", total=True, late=("Item",))
    assert [one["standing"] for one in result["plan"]["periods"]] == ["actual", "partly estimated", "forecast"]
    assert [row["name"] for row in result["plan"]["rows"] if row["estimated"][1]] == ["Total", "Item"]
    assert plan_rows(result)["Item"]["adjusted"][-1] == pytest.approx(12_000, rel=0.02)


def shops():
    rows = {(region, item): size * SEASONS["Dairy"][:48] for region, size in (("N", 100), ("S", 300)) for item in "ab"}
    return table(rows, ("Region", "Item"))


@pytest.mark.parametrize(("like", "size"), [("N · a", "50%"), ("N · b", "50"), ("N", "25%")])
def test_an_item_with_no_history_joins_the_plan_beside_its_like(like, size):
    year = shops().series[0].timeline.label(48)[-4:]
    settings = {"method": "seasonal-naive", "total": True, "by": ("Region",), "way": "bottom-up"}
    result = forecast(shops(), launch=(f"Fresh={like}@{year}-10:{size}:2",), **settings)
    expected, rows = 50 * (1.0 / 2 + 1.2 + 1.8), plan_rows(result)
    assert [rows[name]["adjusted"][-1] for name in ("Fresh", "N", "S", "Total")] == pytest.approx(
        [expected, 2400 + expected, 7200, 9600 + expected]
    )
    (launch,) = result["plan"]["launches"]
    assert (launch["lower"], launch["upper"]) == pytest.approx((expected / 2.94, expected * 2.94), rel=0.01)


def test_a_new_items_band_follows_its_adjustment():
    settings = {"method": "seasonal-naive", "total": True, "launch": ("Fresh=N · a@2004-01:50",)}
    row = plan_rows(forecast(shops(), change=("Fresh@2004:+300%:Listed",), **settings))["Fresh"]
    assert (row["lower"][-1], row["upper"][-1]) == pytest.approx((2400 / 2.94, 2400 * 2.94), rel=0.01)


@pytest.mark.parametrize(("text", "cause"), [("X=N@1990-01:5", "must lie"), ("X=Nowhere@2030:5", "no series called")])
def test_a_new_item_that_will_not_do_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        forecast(shops(), method="naive", total=True, launch=(text,))
