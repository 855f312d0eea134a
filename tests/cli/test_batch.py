import csv
import io
import re

import numpy as np
import openpyxl
import pandas as pd
import pytest

from dashboard.cli import main
from tests.planning.portfolio.cases import column, walks

VALUES = walks(4, 48)
LABELS = [("Child", "East"), ("Child", "<b>West"), ("=Care", "East"), ("=Care", "<b>West")]
EVERYTHING = ["--method", "drift", "--versus", "naive", "--total", "--horizon", "2", "--holdout", "1"]


@pytest.fixture
def grants(tmp_path):
    months = pd.period_range("2020-01", periods=48, freq="M")
    rows = [
        (*labels, month, value)
        for labels, values in zip(LABELS, VALUES, strict=True)
        for month, value in zip(months, values, strict=True)
    ]
    pd.DataFrame(rows, columns=["Grant", "Province", "Month", "People"]).to_csv(tmp_path / "grants.csv", index=False)
    return tmp_path / "grants.csv"


def written(grants, ending):
    path = grants.with_name(f"out.{ending}")
    assert main(["batch", str(grants), *EVERYTHING, "--output", str(path)]) == 0
    return path.read_bytes()


DRIFTED = VALUES[:, -1:] + np.outer((VALUES[:, -1] - VALUES[:, 0]) / 47, [1, 2])


def test_the_json_has_every_series_method_and_total(lagwise, grants):
    record = lagwise("batch", grants, *EVERYTHING, "--jobs", 2)
    assert np.array([column(one["forecast"]) for one in record["results"]]) == pytest.approx(DRIFTED)
    assert [one["forecast"][0]["value"] for one in record["versus"][0]["results"]] == pytest.approx(VALUES[:, -1])
    assert [way["method"] for way in record["totals"]] == ["direct", "bottom-up", "mint"]
    for way in record["totals"]:
        assert column(way["forecast"]) == pytest.approx(DRIFTED.sum(axis=0))
        assert column(way["forecast"], "date").tolist() == ["2024-01-01", "2024-02-01"]


def test_a_kept_model_is_used_for_its_series_alone(lagwise, grants):
    record = lagwise("batch", grants, "--method", "naive", "--keep", "Child · East?order=1,1,0&transform=log")
    assert [one["model"]["method"] for one in record["results"]] == ["arima", "naive", "naive", "naive"]
    alone = lagwise("forecast", grants, "--series", "Child · East", "--order", "1,1,0", "--transform", "log")
    assert record["results"][0]["forecast"] == alone["forecast"]


def test_the_csv_is_tidy(grants):
    rows = pd.DataFrame(csv.DictReader(io.StringIO(written(grants, "csv").decode())))
    assert not rows.duplicated(["series", "part", "method", "date"]).any()
    assert set(rows["Grant"]) == {"Child", "'=Care", ""}
    future = rows.query("part == 'forecast' and method == 'drift'")
    assert future["value"].astype(float).tolist() == pytest.approx(DRIFTED.ravel())
    assert rows.query("part == 'total' and method == 'mint'")["value"].astype(float).tolist() == pytest.approx(
        DRIFTED.sum(axis=0)
    )


def test_the_workbook_has_numbers_and_no_formulas_but_the_plans_sums(grants):
    book = openpyxl.load_workbook(io.BytesIO(written(grants, "xlsx")))
    assert {"Series", "Forecasts", "Holdout", "Total", "Methods", "Agreement", "Hierarchy"} <= set(book.sheetnames)
    assert [cell.value for cell in book["Total"]["B"][1:]] == pytest.approx(DRIFTED.sum(axis=0))
    formulas = [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    assert {cell.parent.title for cell in formulas} == {"Plan"}
    assert all(re.fullmatch(r"=SUM\([A-Z\d:,]+\)", cell.value) for cell in formulas)


def test_the_web_page_and_the_table_give_the_total(grants):
    page, total = written(grants, "html").decode(), f"{DRIFTED[:, 0].sum():,.0f}"
    assert total in page
    assert total in written(grants, "txt").decode()
    assert "&lt;b&gt;West" in page
    assert not any(text in page for text in ("<b>", "<script", "src=", "href="))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--where Grant", "KEY=VALUE"),
        ("--where Colour=Red", "no key called “Colour”"),
        ("--where Grant=Pension", "No series has “Pension”"),
        ("--versus magic", "holt-winters"),
        ("--cost Child=-1", "above zero"),
        ("--cost Chlid=5", "no such series"),
        ("--cost Child=5 --cost East=2", "two unit costs"),
        ("--total --by Colour", "no key called"),
        ("--total --existing-total Nation", "no series called"),
        ("--total --start 2090", "date range"),
        ("--keep order=1,1,1", "a series' name"),
        ("--keep East?order=1,9,1", "d must be"),
        ("--start soon", "not a date"),
        ("--holdout 48", "shorter holdout"),
        ("--group Colour", "no key called"),
        ("--jobs 0", "at least 1"),
    ],
)
def test_a_mistake_is_refused_before_any_work(refusal, grants, options, cause):
    assert cause in refusal("batch", grants, *options.split())
