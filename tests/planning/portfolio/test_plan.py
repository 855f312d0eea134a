"""Plans of constant series, whose years can be worked out by hand."""

import numpy as np
import pytest

from dashboard.errors import InputError
from dashboard.planning.portfolio.plan.basis import basis_of
from dashboard.planning.portfolio.plan.table import draw_up
from dashboard.planning.portfolio.spec import PortfolioSpec
from tests.planning.portfolio.cases import forecast, table

LEVELS = {("East", "A"): 10, ("East", "B"): 30, ("West", "A"): 20, ("West", "B"): 40}
DATA = table({key: np.full(30, level) for key, level in LEVELS.items()}, ("Region", "Kind"))
RUN = {"method": "naive", "total": True, "by": ("Region",), "backtests": 1}
TREE = forecast(DATA, **RUN)["hierarchy"]


def planned(*change, column="2003", **settings):
    plan = draw_up(basis_of(TREE, None), PortfolioSpec(change=change, **settings))
    at = [one.label for one in plan.columns].index(column)
    return dict(zip((line.name for line in plan.basis.lines), plan.adjusted[:, at], strict=True))


def test_the_forecasts_run_on_to_finish_the_last_year_in_whatever_month_it_starts():
    assert planned()["Total"] == planned(year_starts=6, column="2003/04")["Total"] == 1200


def test_a_change_to_a_total_is_spread_and_a_change_to_a_part_rolls_up():
    assert list(planned("Total@2003:+10%:Budget").values()) == pytest.approx([1320, 528, 132, 396, 792, 264, 528])
    assert list(planned("East · A@2003:=150:Deal").values()) == pytest.approx([1230, 510, 150, 360, 720, 240, 480])


def test_locks_and_a_parts_own_change_hold_in_any_order():
    changes = ["Total@2003:+120:Budget", "East · A@2003:+20:Deal"]
    for order in (changes, changes[::-1]):
        assert list(planned(*order, lock=("West",)).values()) == pytest.approx([1320, 600, 140, 460, 720, 240, 480])


def test_a_year_under_way_keeps_its_actuals_and_a_quarter_keeps_its_own_change():
    changes = "Total@2002:+10%:Budget", "Total@Q3 2002:=300:Fixed"
    quarters = [planned(*changes, per="quarter", column=f"Q{part} 2002")["Total"] for part in (1, 2, 3, 4)]
    assert quarters == pytest.approx([300, 300, 300, 420])


def test_costs_and_the_runs_own_adjustments_are_added_up():
    plan = forecast(DATA, **RUN, cost=("East=2",), adjust=("2003-01:+1:Fair",))["plan"]
    assert (plan["rows"][0]["statistical"][-1], plan["rows"][0]["adjusted"][-1]) == pytest.approx((1680, 1686))


@pytest.mark.parametrize(
    ("changes", "lock", "words"),
    [
        (["Total@2003:+1:One", "Total@2003-06..2004-02:+1:Two"], (), "conflict.*One.*Two"),
        (["Total@2003:+1:Budget"], ("East", "West"), "Nothing is left.*“East” and “West”"),
        (["Total@2003:=500:Cut"], ("West",), "already come to 720"),
        (["Total@2001:+1:Late"], (), "already happened"),
        (["Total@2010:+1:Far"], (), "outside the plan"),
        (["North@2003:+1:Typo"], (), "no series called “North”"),
    ],
)
def test_adjustments_that_cannot_hold_are_refused_by_name(changes, lock, words):
    with pytest.raises(InputError, match=words):
        planned(*changes, lock=lock)


def test_reconciled_parts_that_were_never_negative_stay_so():
    falling = np.linspace(300, 10, 30) + np.sin(np.arange(30))
    record = forecast(
        table({"Old": falling, "New": 500 + np.cos(np.arange(30))}), **RUN | {"method": "drift", "by": ()}
    )
    total, old, new = record["hierarchy"]["nodes"]
    for way in ("bottom-up", "mint"):
        assert min(old[way]["value"]) == 0
        assert total[way]["value"] == pytest.approx(np.add(old[way]["value"], new[way]["value"]))


def test_a_lock_is_found_by_its_name_without_a_search_through_every_row(monkeypatch):
    """With half of 10,000 rows locked, one search for each took half a minute."""
    monkeypatch.setattr("dashboard.planning.portfolio.plan.basis.match_name", pytest.fail)
    locks = ("East · A", "West · A", "West · B")
    assert list(planned("Total@2003:+120:Budget", lock=locks).values()) == pytest.approx(
        [1320, 600, 120, 480, 720, 240, 480]
    )
