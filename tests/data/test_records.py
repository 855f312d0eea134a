"""Lists of records, checked against pandas' own sums."""

import numpy as np
import pandas as pd
import pytest

from dashboard.data.reader import read
from dashboard.data.reading import ReadOptions
from dashboard.errors import InputError
from dashboard.exports.subjects.dataset.record import all_notes


def orders(count=3000, first="2021-01-01", last="2023-12-31", freq="D", seed=0):
    rng, days = np.random.default_rng(seed), pd.date_range(first, last, freq=freq)
    return pd.DataFrame(
        {
            "Order no": 45_000_000 + rng.permutation(count),
            "Order date": np.sort(np.r_[days[[0, -1]], rng.choice(days, count - 2)]),
            "Customer": "Firm " + rng.integers(1, 400, count).astype(str).astype(object),
            "Region": rng.choice(["North", "South", "Isles"], count, p=[0.5, 0.49, 0.01]),
            "Unit price": rng.integers(100, 900, count) / 10,
            "Quantity": rng.integers(1, 9, count),
            "Discount": rng.choice([0, 0.1], count),
            "Sales": rng.integers(1000, 90_000, count) / 100,
        }
    )


def reading(frame, **options):
    return read(frame.to_csv(index=False).encode(), "orders.csv", ReadOptions(**options))


def monthly(frame, how="sum", column="Sales"):
    months = pd.period_range("2021-01", "2023-12", freq="M")
    return (
        frame.groupby(frame["Order date"].dt.to_period("M"))[column].agg(how).reindex(months, fill_value=0).to_numpy()
    )


ORDERS = orders()


@pytest.mark.parametrize("without", [[], ["Order no"], ["Order no", "Customer", "Region"]])
def test_an_order_list_opens_on_its_monthly_sales(without):
    dataset = reading(ORDERS.drop(columns=without))
    (sales,) = dataset.series
    assert (sales.name, sales.timeline.label(0)) == ("Sales", "Jan 2021")
    assert sales.values == pytest.approx(monthly(ORDERS))
    assert dataset.reading.records.amounts == ("Sales", "Quantity")
    assert len(all_notes(dataset)) == 1


@pytest.mark.parametrize("options", [{}, {"value_column": ("Sales",), "duplicates": "sum", "roll_up": "monthly"}])
def test_a_rare_group_has_zeros_up_to_the_end_of_the_file(options):
    found = {one.name: one.values for one in reading(ORDERS, key_column=("Region",), **options).series}
    assert found["Isles"] == pytest.approx(monthly(ORDERS[ORDERS.Region == "Isles"]))


def test_records_are_counted_averaged_and_filtered():
    north = ORDERS[ORDERS.Region == "North"]
    assert reading(ORDERS, aggregate="count", filter=("Region=north",)).series[0].values == pytest.approx(
        monthly(north, "size")
    )
    prices = reading(ORDERS, value_column=("Unit price",), filter=("Region!=South", "Region!=Isles")).series[0]
    assert (prices.name, prices.values) == ("Average Unit price", pytest.approx(monthly(north, "mean", "Unit price")))
    with pytest.raises(InputError, match=r"No record has “Mars”.*“North”"):
        reading(ORDERS, filter=("Region=Mars",))


def test_two_equal_rows_are_two_sales():
    assert reading(pd.concat([ORDERS, ORDERS])).series[0].values == pytest.approx(2 * monthly(ORDERS))


@pytest.mark.parametrize(
    ("last", "frequency", "count"),
    [("2021-02-11", "daily", 42), ("2022-01-02", "weekly", 52), ("2023-12-31", "monthly", 36)],
)
def test_a_log_without_amounts_is_counted_by_a_period_that_suits_its_span(last, frequency, count):
    (calls,) = reading(orders(last=last)[["Order date", "Region"]]).series
    assert (calls.name, calls.timeline.frequency.name, len(calls)) == ("Number of records", frequency, count)


@pytest.mark.parametrize(
    ("count", "last", "freq", "final"),
    [
        (9000, "2023-12-20", "D", "Nov 2023"),
        (9000, "2023-12-29", "B", "Dec 2023"),  # the month ends on a weekend
        (9000, "2023-11-28", "B", "Oct 2023"),
        (200, "2023-12-24", "D", "Dec 2023"),  # a week without an order is common
    ],
)
def test_the_last_month_is_judged_by_the_files_usual_silences(count, last, freq, final):
    (sales,) = reading(orders(count, last=last, freq=freq)).series
    assert sales.timeline.label(len(sales) - 1) == final


def test_a_placeholder_date_does_not_stretch_the_calendar():
    frame = pd.concat([ORDERS, ORDERS.tail(1).assign(**{"Order date": pd.Timestamp("1900-01-01")})])
    dataset = reading(frame)
    assert len(dataset.series[0]) == 36
    assert any("1900-01-01" in note for note in dataset.notes)


def test_tables_of_series_are_not_taken_for_records():
    days = pd.date_range("2024-01-01", periods=90)
    long = pd.DataFrame(
        [(day, f"Call centre {at}", 50_000 + at + day.day) for day in days for at in range(30)],
        columns=["Date", "Call centre", "Sales"],
    )
    assert len(reading(long).series) == 30
    revised = pd.concat([long, long.head(300).assign(Sales=1)])
    assert all(one.problem for one in reading(revised).series)
    assert len(all_notes(reading(revised))) == 1
    weighed = ORDERS[["Order date", "Unit price"]].drop_duplicates("Order date").sample(200, random_state=0)
    assert reading(weighed).reading.records is None
    assert reading(ORDERS, aggregate="none").reading.records is None


def test_any_table_is_rolled_up_when_read_with_a_period():
    table = pd.DataFrame({"Month": pd.period_range("2020-01", periods=12, freq="M"), "Rate": range(12)})
    assert list(reading(table, roll_up="quarterly", roll_up_by="mean").series[0].values) == [1, 4, 7, 10]


@pytest.mark.parametrize(
    ("heading", "labels"), [("Type", ["Debit", "Credit"]), ("S/H", ["S", "H"]), ("Currency", ["JPY", "USD"])]
)
def test_unlike_amounts_are_not_added_together(heading, labels):
    frame = ORDERS.assign(**{heading: np.resize(labels, len(ORDERS))})
    found = {series.name: series.values for series in reading(frame).series}
    for label in labels:
        np.testing.assert_allclose(found[label], monthly(frame[frame[heading] == label]))
    pooled = reading(frame, key_column=("none",))
    assert len(pooled.series) == 1
    assert any("should be split" in note for note in pooled.notes)


def test_letters_among_others_are_not_debits_and_credits():
    assert len(reading(ORDERS.assign(Grade=np.resize(list("ABCD"), len(ORDERS)))).series) == 1


def test_an_orders_total_is_not_counted_on_each_of_its_lines():
    lines = pd.concat([ORDERS, ORDERS.assign(Sales=ORDERS["Sales"] + 1)]).sort_values("Order date")
    lines.insert(2, "Order total", lines.groupby("Order no")["Sales"].transform("sum").round(2))
    np.testing.assert_allclose(reading(lines).series[0].values, monthly(lines))


def test_invoice_numbers_are_not_taken_for_years():
    frame = orders(60)[["Order date", "Sales"]]
    frame.insert(0, "Invoice", [f"I{number}" for number in range(1, 61)])
    assert reading(frame).series[0].timeline.label(0).endswith("2021")
