"""A workbook has numbers, with every digit that its document has."""

import io
import json
import tempfile
from datetime import datetime

import openpyxl
import pytest

from dashboard.cli import main
from dashboard.data.frequency import MONTHLY
from dashboard.exports.document import Document, Heading
from dashboard.exports.formats.catalogue import FORMATS
from dashboard.exports.subjects.analysis.sections import compose
from dashboard.exports.table import Column, Table, intervals
from dashboard.planning.pipeline import analyse
from dashboard.planning.spec import AnalysisSpec
from tests.support import dataset

UNEMPLOYMENT = ("sample:us-macro", "--series", "Unemployment", "--order", "1,1,0")


def exactly(values):
    return pytest.approx(list(values), rel=1e-14)  # a workbook is written to 16 digits


def column(sheet, head):
    return next(cells for first, *cells in sheet.iter_cols(values_only=True) if first == head)


@pytest.fixture
def workbook(tmp_path):
    def make(*arguments):
        assert main([*arguments, "--output", str(tmp_path / "out.xlsx")]) == 0
        return openpyxl.load_workbook(tmp_path / "out.xlsx")

    return make


@pytest.fixture
def document():
    data = dataset(MONTHLY, datetime(2020, 1, 1), value=[9.0 + step % 3 for step in range(24)])
    return compose(data, analyse(data, AnalysisSpec(method="naive", horizon=2)))


def reopened(document, table):
    """Stored with this one table, and loaded again."""
    stored = document.model_dump(mode="json") | {"sections": [{"key": "drivers", "title": "", "tables": {"T": table}}]}
    return Document.model_validate_json(json.dumps(stored))


def as_workbook(document):
    return openpyxl.load_workbook(io.BytesIO(FORMATS["xlsx"].make(document, Heading())))


def test_drivers_and_scenarios_have_the_digits_of_the_json(lagwise, workbook):
    command = ("drivers", *UNEMPLOYMENT, "--driver", "Real GDP:1", "--scenario", "Slump:Real GDP=base-5%")
    record, book = lagwise(*command), workbook(*command)
    slump, future = record["scenarios"][0]["forecast"], record["sources"][0]["values"]
    assert column(book["Effects of the drivers"], "Effect") == exactly(one["change"] for one in record["effects"])
    assert column(book["Future of the drivers"], "Real GDP") == exactly(row["value"] for row in future)
    assert column(book["Scenarios"], "Slump − base") == exactly(row["difference"] for row in slump)
    errors = [one["accuracy"]["mae"] for one in record["comparison"]["models"]]
    assert column(book["With and without drivers"], "MAE") == exactly(errors)


def test_a_target_and_the_leaderboard_have_the_digits_of_the_json(lagwise, workbook):
    command = ("target", "sample:nile", "--method", "naive", "--value", "900", "--date", "1973", "--compare")
    record, book = lagwise(*command), workbook(*command)
    target, steps, board = record["target"], book["Path to the target"], book["Leaderboard"]
    assert column(steps, "Path") == exactly(740 + 160 * step / 3 for step in (1, 2, 3))
    assert column(steps, "Chance of at least 900")[-1:] == exactly([target["chance"]])
    assert column(book["Safe values"], "Value in 1973, at least") == exactly(one["lower"] for one in target["safe"])
    assert column(book["Corridors"], "0.9 corridor, upper") == exactly(target["corridors"][-1]["upper"])
    landings = target["simulation"]["rows"]
    assert column(book["If it stays in the corridor"], "Average miss") == exactly(one["mae"] for one in landings)
    naive = column(board, "Method").index("Naive")
    assert [100 * column(board, "Holdout MAPE")[naive]] == exactly([record["holdout"]["accuracy"]["mape"]])


def test_a_stored_table_keeps_its_text_and_its_digits(document):
    table = Table.of(
        Column("Name", ["a", "b"]),
        Column("Third", [1 / 3, float("nan")], "number", 2),
        intervals("Span", [(2 / 3, 4 / 3), None], ["0.7 to 1.3", "–"], "number", 1),
    )
    section = document.sections[0].model_copy(update={"key": "drivers", "tables": {"T": table}})
    stored = Document.model_validate_json(document.model_copy(update={"sections": (section,)}).model_dump_json())
    shown = stored.sections[0].tables["T"]
    assert (shown.head, shown.text_columns) == (["Name", "Third", "Span"], 1)
    assert shown.rows == [["a", "0.33", "0.7 to 1.3"], ["b", "–", "–"]]
    head, first, second = as_workbook(stored)["T"].values
    assert head == ("Name", "Third", "Span, lower", "Span, upper")
    assert (list(first[1:]), second) == (exactly([1 / 3, 2 / 3, 4 / 3]), ("b", None, None, None))


def test_a_table_saved_as_text_alone_shows_no_more_digits_than_it_has(document):
    rows = [["Price", "1", "−0.041%"], ["Wage", "12", "3.2%"]]
    old = reopened(document, {"head": ["Driver", "Lag", "Effect"], "rows": rows, "text_columns": 1})
    assert old.sections[0].tables["T"].rows == rows
    book = as_workbook(old)
    _, lag, effect = book["T"][2]
    assert (lag.value, lag.number_format.split("_")[0]) == (1, "#,##0")
    assert (effect.value, effect.number_format.split("_")[0]) == (pytest.approx(-0.00041), "#,##0.000%")
    assert len({cell.number_format for cell in book["Forecast"][2][1:4]}) == 1


def test_it_needs_no_temporary_folder(document, monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    assert column(as_workbook(document)["Forecast"], "Forecast") == [11, 11]
