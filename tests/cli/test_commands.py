import csv
import io
import json

import numpy as np
import pandas as pd
import pytest

from dashboard.cli import main
from tests.support import REFERENCE

AIRLINE = REFERENCE / "airline.csv"


@pytest.fixture
def shops(tmp_path):
    rng = np.random.default_rng(0)
    table = pd.DataFrame({f"Shop {i}": 100 + rng.normal(size=20).cumsum() for i in range(60)})
    table.insert(0, "Year", range(2001, 2021))
    table["=New shop"] = [np.nan] * 18 + [5, 7]
    table.to_csv(tmp_path / "shops.csv", index=False)
    return tmp_path / "shops.csv"


def test_read(lagwise):
    (series,) = lagwise("read", AIRLINE)["series"]
    assert (series["name"], series["frequency"], len(series["values"])) == ("value", "monthly", 144)
    assert (series["dates"][-1], series["values"][-1]) == ("1960-12-01", 432)


def test_forecast_has_the_documented_keys(lagwise):
    result = lagwise("forecast", AIRLINE)
    assert result["series"] == {"name": "value", "frequency": "monthly", "period": 12, "n": 144}
    assert {"method", "label", "order", "seasonal", "transform", "loglik", "aic", "aicc", "bic"} <= set(result["model"])
    assert (result["model"]["order"], result["model"]["outliers"]) == ([0, 1, 1], [])
    assert set(result["model"]["coefficients"][0]) == {"name", "estimate", "se", "p_value"}
    assert {"name", "statistic", "p_value", "verdict"} <= set(result["diagnostics"][0])
    assert set(result["holdout"]["rows"][0]) == {"date", "actual", "value", "lower", "upper"}
    assert [row["date"] for row in result["forecast"]] == [f"1961-{month:02d}-01" for month in range(1, 13)]


def test_a_date_range_a_level_and_no_holdout(lagwise):
    result = lagwise("forecast", AIRLINE, "--start", "1952", "--end", "1958", "--holdout", 0, "--level", 80)
    assert (result["series"]["n"], result["holdout"], result["level"]) == (84, None, 80)
    assert result["forecast"][0]["date"] == "1959-01-01"


def test_formats_agree(lagwise, capsys, tmp_path):
    expected = lagwise("forecast", AIRLINE)
    assert main(["forecast", str(AIRLINE), "--output", str(tmp_path / "out.json")]) == 0
    assert json.loads((tmp_path / "out.json").read_text()) == expected
    assert main(["forecast", str(AIRLINE), "--format", "csv"]) == 0
    rows = [row for row in csv.DictReader(io.StringIO(capsys.readouterr().out)) if row["part"] == "forecast"]
    assert [float(row["upper"]) for row in rows] == [row["upper"] for row in expected["forecast"]]
    assert main(["forecast", str(AIRLINE)]) == 0
    assert "Jan 1961     450.4      419.1      484.0" in capsys.readouterr().out


def test_a_batch_goes_on_past_a_failure_and_is_the_same_in_parallel(lagwise, shops):
    alone = lagwise("batch", shops, "--jobs", 1)
    assert [("error" in result) for result in alone["results"]] == [False] * 60 + [True]
    assert alone["results"][-1]["series"] == {"name": "=New shop"}
    assert alone["results"][7]["forecast"] == lagwise("forecast", shops, "--series", "Shop 7")["forecast"]
    assert lagwise("batch", shops, "--jobs", 2) == alone


def test_a_name_is_never_a_formula_in_csv(capsys, shops):
    assert main(["read", str(shops), "--format", "csv"]) == 0
    assert capsys.readouterr().out.splitlines()[-1] == "'=New shop,2020-01-01,7.0"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--order 1,1", "three whole numbers"),
        ("--order 1,5,1", "d must be from 0 to 2"),
        ("--order a,b,c", "order"),
        ("--horizon 0", "horizon"),
        ("--level nan", "level"),
        ("--method magic", "arima"),
        ("--series nothing", "no series called"),
        ("--start 1970", "runs from Jan 1949 to Dec 1960"),
        ("--start 1958 --end 1951", "after its end"),
        ("--end soon", "not a date"),
        ("--holdout 144", "holdout"),
        ("--period 1 --seasonal 0,1,1", "seasonal period"),
        ("--driver value", "cannot drive itself"),
        ("--output /nowhere/out.csv", "cannot be written"),
        ("--colour blue", "--colour"),
    ],
)
def test_bad_options_get_one_plain_message(refusal, options, cause):
    assert cause in refusal("forecast", AIRLINE, *options.split())


def test_a_missing_file_and_an_ambiguous_name(refusal, shops):
    assert "cannot be opened" in refusal("read", "absent.csv")
    assert "matches 61 series" in refusal("forecast", shops, "--series", "hop")


def test_piped_csv_is_utf8_in_any_locale(tmp_path, monkeypatch):
    (tmp_path / "city.csv").write_text("Year,Zürich\n2001,1\n2002,2\n2003,4\n", encoding="utf-8")
    monkeypatch.setattr("sys.stdout", pipe := io.TextIOWrapper(io.BytesIO(), "ascii"))
    assert main(["read", str(tmp_path / "city.csv"), "--format", "csv"]) == 0
    assert "Zürich,2001-01-01" in pipe.buffer.getvalue().decode()
