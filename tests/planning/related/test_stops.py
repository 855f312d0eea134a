from pathlib import Path

import numpy as np
import pytest

from dashboard.data.reader import read
from dashboard.errors import InputError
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


@pytest.mark.parametrize(("text", "cause"), [("X=N@1990-01:5", "must lie"), ("X=Nowhere@2030:5", "no series called")])
def test_a_new_item_that_will_not_do_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        forecast(shops(), method="naive", total=True, launch=(text,))
