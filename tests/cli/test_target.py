import csv
import io

import numpy as np
import openpyxl
import pandas as pd
import pytest

from dashboard.cli import main

TARGET = ("--value", 9, "--date", "2025-06")


@pytest.fixture
def inflation(tmp_path):
    values = np.random.default_rng(0).normal(0, 0.5, 60).cumsum()
    table = pd.DataFrame({"date": pd.date_range("2020-01", periods=60, freq="MS"), "rate": values - values[-1] + 11.8})
    table.to_csv(tmp_path / "inflation.csv", index=False)
    return tmp_path / "inflation.csv"


def test_the_answer_is_a_forecast_with_a_target(lagwise, inflation):
    answer = lagwise("target", inflation, *TARGET, "--via", "2025-03-01=13")
    target = answer.pop("target")
    assert "model's own band" in answer["notes"].pop()
    assert answer == lagwise("forecast", inflation)
    assert [row["date"] for row in target["path"]] == [f"2025-0{month}-01" for month in range(1, 7)]
    assert [round(row["value"], 2) for row in target["path"]] == [12.78, 13.18, 13.00, 12.24, 10.91, 9]
    assert (target["sense"], target["chance"]) == ("at-most", target["chance_below"])
    assert target["chance_above"] + target["chance_below"] == pytest.approx(1)
    assert len(target["simulation"]["rows"]) == 6
    assert "not the chance of meeting" in target["simulation"]["notes"][0]


def test_the_forecast_reaches_a_distant_target(lagwise, inflation):
    answer = lagwise("target", inflation, "--value", "-1", "--date", "2027", "--horizon", 3)
    assert answer["forecast"][-1]["date"] == answer["target"]["date"] == "2027-12-01"
    assert "lengthened to 36 months" in answer["notes"][-2]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--value", 9), "needs a value and a date"),
        (("--value", 9, "--date", "2024-12"), "not after the last actual, Dec 2024"),
        (("--value", 9, "--date", "soon"), "not a date"),
        (("--value", 9, "--date", "9999"), "2,000 at most"),
        (("--value", "nan", "--date", "2025-06"), "finite"),
        ((*TARGET, "--via", "13"), "a date, an equals sign and a number"),
        ((*TARGET, "--via", "2025-06=13"), "before the target's date"),
        ((*TARGET, "--span", "2019..2025"), "2019 has no value"),
        ((*TARGET, "--span", "2023"), "not after the last actual"),
        ((*TARGET, "--tolerance", "-1"), "greater than 0"),
    ],
)
def test_refusals(refusal, inflation, options, message):
    assert message in refusal("target", inflation, *options)


def test_a_forecast_stands_without_a_target_that_has_passed(lagwise, inflation):
    answer = lagwise("forecast", inflation, "--value", 9, "--date", "2021")
    assert "target" not in answer
    assert answer["notes"][-1].startswith("The target is left out.")


@pytest.mark.parametrize("option", ["--value", "--via", "--estimate-to"])
def test_a_batch_has_no_target(refusal, inflation, option):
    assert "Unrecognized arguments" in refusal("batch", inflation, option, 9)


def test_every_format_has_the_target(inflation, tmp_path):
    for ending in ("txt", "csv", "html", "xlsx"):
        assert main(["target", str(inflation), *map(str, TARGET), "--output", str(tmp_path / f"out.{ending}")]) == 0
    for ending in ("txt", "html"):
        assert "Target: at most 9 in Jun 2025" in (tmp_path / f"out.{ending}").read_text()
    rows = [row for row in csv.DictReader(io.StringIO((tmp_path / "out.csv").read_text())) if row["part"] == "path"]
    assert [round(float(row["value"]), 2) for row in rows] == [11.33, 10.87, 10.40, 9.93, 9.47, 9]
    assert openpyxl.load_workbook(tmp_path / "out.xlsx")["Path to the target"]["B7"].value == 9
