"""Forecasts by the planner's periods. A random walk's sum over k steps has the variance s² k(k + 1)(2k + 1)/6."""

import io
from datetime import datetime

import numpy as np
import openpyxl
import pytest

from dashboard.data.frequency import ANNUAL, BUSINESS_DAILY, DAILY, HOURLY, QUARTERLY, UNDATED, WEEKLY
from dashboard.errors import InputError
from dashboard.exports.document import Heading
from dashboard.exports.formats.catalogue import FORMATS
from dashboard.exports.subjects.analysis.record import forecast_record
from dashboard.exports.subjects.analysis.sections import compose
from dashboard.planning.narrative import outlook
from dashboard.planning.pipeline import analyse
from dashboard.planning.spec import AnalysisSpec
from tests.support import dataset, untreated

WALK = 500 + np.random.default_rng(3).normal(0, 4, 60).cumsum().round()
SALES, STEP = dataset(Sales=WALK), np.sqrt(np.mean(np.diff(WALK) ** 2))


def record(data=SALES, **settings):
    return forecast_record(analyse(data, untreated(order="0,1,0", holdout=0, **settings)))


def reach(steps):
    return 1.959964 * STEP * np.sqrt(steps * (steps + 1) * (2 * steps + 1) / 6)


def test_a_financial_year_under_way_is_its_actuals_and_the_forecast_of_the_rest():
    found = record(per="year", year_starts="April")
    now, following = found["periods"]
    assert [(row["label"], row["from"], row["to"]) for row in found["periods"]] == [
        ("2004/05", "2004-04-01", "2005-03-31"),
        ("2005/06", "2005-04-01", "2006-03-31"),
    ]
    assert len(found["forecast"]) == 15
    assert (now["so_far"], now["value"]) == pytest.approx((WALK[-9:].sum(), WALK[-9:].sum() + 3 * WALK[-1]))
    assert now["upper"] - now["lower"] == pytest.approx(2 * reach(3), rel=0.02)
    assert now["change"] == pytest.approx(100 * (now["value"] / WALK[-21:-9].sum() - 1))
    assert following["change"] == pytest.approx(100 * (12 * WALK[-1] / now["value"] - 1))


def test_averages_closing_values_and_adjustments_follow_the_same_periods():
    mean = record(per="quarter", combine="mean", year_starts=7, adjust=["2005-02:+30:Fair"])["periods"]
    assert (mean[0]["label"], mean[0]["adjusted"], mean[1]["adjusted"]) == (
        "Q3 2004/05",
        pytest.approx(WALK[-1] + 10),
        None,
    )
    assert mean[0]["upper"] - mean[0]["lower"] == pytest.approx(2 * reach(3) / 3, rel=0.02)
    assert record(per="year", combine="last")["periods"][0]["upper"] == pytest.approx(
        WALK[-1] + 1.959964 * STEP * 12**0.5
    )


@pytest.mark.parametrize(
    ("name", "combine"),
    [
        ("Sales", "sum"),
        ("New members", "sum"),
        ("Members", "mean"),
        ("Interest_rate", "mean"),
        ("Cost per unit", "mean"),
    ],
)
def test_a_rate_or_a_stock_is_added_up_only_when_asked(name, combine):
    data = dataset(**{name: WALK})
    assert (record(data, per="year")["combine"], record(data, per="year", combine="sum")["combine"]) == (combine, "sum")


def test_a_running_total_closes_and_a_missing_month_is_no_fall():
    assert record(dataset(Cumulative=WALK.cumsum()), per="year")["combine"] == "last"
    found = record(dataset(Sales=np.r_[np.full(50, 7.0), np.nan, np.full(6, 7.0)]), per="year")
    assert found["periods"][0]["value"] == pytest.approx(84)
    assert any("Missing values in 2004" in note for note in found["notes"])


@pytest.mark.parametrize(
    ("frequency", "per", "label", "count"),
    [
        (DAILY, "month", "Mar 2024", 31),
        (DAILY, "week", "Week of 26 Feb 2024", 7),
        (BUSINESS_DAILY, "month", "Mar 2024", 21),
        (WEEKLY, "quarter", "Q1 2025", 13),
        (HOURLY, "week", "Week of 1 Jan 2024", 168),
    ],
)
def test_days_and_weeks_count_where_their_dates_fall(frequency, per, label, count):
    first = record(dataset(frequency, datetime(2024, 1, 1), Sales=np.ones(60)), per=per)["periods"][0]
    assert (first["label"], first["value"]) == (label, pytest.approx(count))


@pytest.mark.parametrize(
    ("frequency", "settings", "words"),
    [
        (UNDATED, {"per": "year"}, "no dates"),
        (ANNUAL, {"per": "quarter"}, "cannot be given by quarter"),
        (QUARTERLY, {"per": "year", "year_starts": 2}, "begins in February"),
        (HOURLY, {"per": "year"}, "roll the series up"),
    ],
)
def test_periods_that_the_series_cannot_make_are_refused(frequency, settings, words):
    with pytest.raises(InputError, match=words):
        record(dataset(frequency, Sales=WALK), **settings)


def test_the_usual_headline_is_the_next_year_against_the_last_and_adds_nothing_up():
    data = dataset(Sales=np.r_[np.tile([90, 110], 18), np.tile([100, 120], 6)])
    said = outlook(analyse(data, AnalysisSpec(method="naive", holdout=0, horizon=30)))
    assert said.startswith("The forecast for 2004 averages 120.0 a month, 9.1% above 2003.")


def test_the_report_and_the_workbook_give_the_periods():
    document = compose(SALES, analyse(SALES, untreated(order="0,1,0", holdout=0, per="year")))
    assert document.figures["Total for 2005"].startswith(f"{12 * WALK[-1]:,.0f}")
    assert ">2005</text>" in FORMATS["html"].make(document, Heading()).decode()
    *_, last, coming = openpyxl.load_workbook(io.BytesIO(FORMATS["xlsx"].make(document, Heading())))[
        "Total by year"
    ].values
    assert (last[3], coming[4]) == pytest.approx((WALK[-12:].sum(), 12 * WALK[-1]))


def test_an_unfinished_last_month_does_not_pass_for_next_years_growth(lagwise, tmp_path):
    values = 1000 + np.random.default_rng(2).normal(0, 10, 60)
    values[-1] *= 0.3
    rows = [f"{2020 + at // 12}-{at % 12 + 1:02},{value}" for at, value in enumerate(values)]
    (file := tmp_path / "flat.csv").write_text("\n".join(["month,sales", *rows]))
    result = lagwise("forecast", file, "--method", "combination", "--per", "year")
    assert result["past_periods"][-1]["value"] == pytest.approx(values[-12:].sum())
    assert abs(result["periods"][0]["change"]) < 1  # against the recorded total it would be 6%


def test_the_headline_says_when_totals_rest_on_many_gaps():
    values = WALK.copy()
    values[1:-1:4] = np.nan
    assert "25% of the months have no value" in outlook(analyse(dataset(Sales=values), untreated(per="year")))


def test_an_amount_for_a_year_is_said_to_apply_to_each_month():
    year = record(per="year")["periods"][0]["label"]
    found = record(per="year", adjust=[f"{year}:=600:Budget"])
    assert found["periods"][0]["adjusted"] == 7200
    assert any("each of its 12 months" in note for note in found["notes"])
