from itertools import product

import numpy as np
import pytest

from dashboard.errors import InputError
from dashboard.planning.portfolio.run.preparation import plan
from dashboard.planning.portfolio.spec import PortfolioSpec
from tests.planning.portfolio.cases import hierarchy, named, table, walks

PARTS = walks(5)
SUM = PARTS.sum(axis=0)


def names(nodes):
    return [node.name for node in nodes]


def said(tree):
    return " ".join(tree.notes)


@pytest.mark.parametrize("first", [True, False])
def test_a_total_is_known_by_its_numbers_whatever_its_name_or_place(first):
    total = {"Freedonia": SUM + np.resize([1, -2, 0], 60)}  # each was rounded on its own
    tree = hierarchy(total | named(PARTS) if first else named(PARTS) | total)
    assert (names(tree.sums), names(tree.parts)) == (["Freedonia"], list(named(PARTS)))
    assert "do not add up" not in said(tree)


def test_a_total_with_an_ordinary_name_is_known_when_a_small_part_is_missing():
    tree = hierarchy(named(PARTS) | {"Freedonia": SUM + np.round(walks(1, seed=5)[0] / 12)})
    assert names(tree.parts) == list(named(PARTS))
    assert "do not add up to “Freedonia”" in said(tree)
    assert "A part may be missing" in said(tree)
    assert tree.sums[0].values == pytest.approx(SUM)


def test_a_part_as_large_as_the_rest_stays_a_part_but_is_pointed_out():
    capital = SUM.mean() + np.random.default_rng(1).normal(0, 30, 60)
    rows = named(PARTS) | {"Capital": capital}
    tree = hierarchy(rows)
    assert tree.sums[0].values == pytest.approx(SUM + capital)
    assert "“Capital” is about as large as all the other parts together" in said(tree)
    assert "Capital" not in names(hierarchy(rows, existing_total=("capital",)).parts)
    assert not hierarchy(rows, existing_total=("none",)).notes


def test_unrelated_series_have_no_totals_among_them():
    for seed in range(40):
        rows = {f"Shop {number}": values for number, values in enumerate(walks(3 + seed, seed=seed))}
        assert plan(table(rows), PortfolioSpec()).totals == ()


def test_a_name_alone_does_not_make_a_small_series_a_total():
    assert "All Saints" in names(hierarchy(named(PARTS) | {"All Saints": PARTS[0] / 7}).parts)


def test_the_period_in_which_parts_do_not_add_up_is_named():
    total = SUM.copy()
    total[14] += 400
    assert "do not add up to “Total” in Mar 2001. They come to 400" in said(hierarchy(named(PARTS) | {"Total": total}))


def test_the_files_own_subtotals_give_the_levels():
    a, b, c, d, _ = PARTS
    tree = hierarchy({"A": a, "B": b, "Coast": a + b, "C": c, "D": d, "Inland": c + d, "Land": a + b + c + d})
    assert {node.name: node.parts for node in tree.sums} == {"Land": (0, 1, 2, 3), "Coast": (0, 1), "Inland": (2, 3)}


def test_keys_give_a_hierarchy_of_any_depth_in_any_order():
    keys, values = ("Grant", "Province", "Sex", "Age"), walks(16)
    rows = dict(zip(product(("Child", "Care"), ("EC", "WC"), ("F", "M"), ("Young", "Old")), values, strict=True))
    tree = hierarchy(rows, keys)
    assert np.bincount([node.depth for node in tree.nodes]).tolist() == [1, 2, 4, 8, 16]
    assert tree.summing() @ values == pytest.approx(np.array([node.values for node in tree.sums]))
    assert names(hierarchy(rows, keys, by=("sex",)).sums) == ["Total", "F", "M"]
    assert names(hierarchy(rows, keys, by=("none",)).sums) == ["Total"]


def test_the_margins_of_a_two_way_table_are_not_counted():
    cells = walks(6).reshape(2, 3, -1)
    rows = {
        (grant, place): cells[i, j].reshape(-1, 60).sum(axis=0)
        for grant, i in {"Child": 0, "Care": 1, "Both": slice(None)}.items()
        for place, j in {"EC": 0, "WC": 1, "NC": 2, "Country": slice(None)}.items()
    }
    tree = hierarchy(rows, ("Grant", "Province"))
    assert (len(tree.parts), tree.sums[0].name) == (6, "Both · Country")


def test_two_breakdowns_of_one_whole_are_not_added_together():
    women = np.round(SUM * np.random.default_rng(2).uniform(0.3, 0.4, 60))
    rows = {("Region", name): values for name, values in named(PARTS).items()}
    tree = hierarchy(rows | {("Sex", "Women"): women, ("Sex", "Men"): SUM - women}, ("By", "Group"))
    assert tree.sums[0].values == pytest.approx(SUM)
    assert "divide the same whole in 2 ways" in said(tree)


def test_unit_costs_weight_the_total_in_place_of_the_files_own():
    tree = hierarchy(named(PARTS) | {"Total": SUM}, cost=("North=10", "south=2.5"))
    assert tree.sums[0].values == pytest.approx([10, 2.5, 1, 1, 1] @ PARTS)


@pytest.mark.parametrize(("size", "unknown"), [(0.1, 0), (3, 10)])
def test_a_late_part_costs_the_total_its_early_history_only_if_it_makes_it_jump(size, unknown):
    noisy = PARTS + np.random.default_rng(3).normal(0, 120, PARTS.shape)
    late = np.r_[np.full(10, np.nan), size * walks(1, seed=4)[0, 10:] + 100]
    total = hierarchy(named(noisy) | {"New": late}).sums[0].values
    assert np.isnan(total).sum() == unknown
    assert total[unknown:] == pytest.approx((noisy.sum(axis=0) + np.nan_to_num(late))[unknown:])


def test_a_part_split_off_another_leaves_the_total_whole():
    half = np.r_[np.full(10, np.nan), np.round(PARTS[0, 10:] * 0.4)]
    rows = named(PARTS) | {"North": PARTS[0] - np.nan_to_num(half), "Far north": half}
    assert hierarchy(rows).sums[0].values == pytest.approx(SUM)


def test_a_missing_part_never_shows_as_a_dip_in_the_total():
    values = PARTS.copy()
    values[1, 20] = np.nan
    tree = hierarchy(named(values))
    assert np.flatnonzero(np.isnan(tree.sums[0].values)).tolist() == [20]
    assert "missing in Sep 2001: “South”" in said(tree)


@pytest.mark.parametrize(
    ("where", "expected"),
    [
        (("Grant=Care",), ["Care · EC", "Care · WC"]),
        (("grant=care", "Province!=EC"), ["Care · WC"]),
        (("Series=Child · WC", "Series=Care · EC"), ["Child · WC", "Care · EC"]),
    ],
)
def test_series_are_chosen_by_their_keys(where, expected):
    data = table(dict(zip(product(("Child", "Care"), ("EC", "WC")), PARTS, strict=False)), ("Grant", "Province"))
    assert names(plan(data, PortfolioSpec(where=where)).series) == expected
    with pytest.raises(InputError, match="No series meets all"):
        plan(data, PortfolioSpec(where=(*where, "Grant!=Care", "Grant!=Child")))


def test_groups_that_overlap_are_totals_wherever_their_members_stand():
    groups = {"Coastal": PARTS[[0, 2, 4]].sum(axis=0), "Urban": PARTS[[0, 3]].sum(axis=0) + np.resize([1, 0, -1], 60)}
    tree = hierarchy(groups | named(PARTS) | {"Freedonia": SUM})
    assert (names(tree.parts), tree.sums[0].name) == (list(named(PARTS)), "Freedonia")


@pytest.mark.parametrize(("countries", "parts"), [(20, 20), (2, 5)])
def test_groups_of_countries_are_known_by_their_codes_in_a_whole_table(countries, parts):
    codes = [f"C{number}" for number in range(countries)] + ["EUU", "HIC", "OED"]
    rows = {(code,): values for code, values in zip(codes, walks(len(codes)), strict=True)}
    assert len(hierarchy(rows, ("Code",)).parts) == parts
