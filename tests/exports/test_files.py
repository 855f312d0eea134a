"""Every format, of every kind of series."""

import csv
import io
import re
from datetime import datetime
from xml.etree import ElementTree

import openpyxl
import pytest

from dashboard.cli import main
from dashboard.exports.document import Document, Heading
from dashboard.exports.formats.catalogue import FORMATS
from dashboard.exports.formats.csv import to_csv
from dashboard.exports.subjects.analysis.sections import compose
from dashboard.planning.pipeline import analyse
from dashboard.planning.spec import AnalysisSpec
from tests.support import AWKWARD, REFERENCE, dataset


@pytest.mark.parametrize("horizon", [1, None])
@pytest.mark.parametrize("case", AWKWARD)
def test_awkward_series_are_written_whole(case, horizon):
    frequency, values = AWKWARD[case]
    data = dataset(frequency, datetime(1890, 1, 1), value=values)
    written = compose(data, analyse(data, AnalysisSpec(horizon=horizon)))
    document = Document.model_validate_json(written.model_dump_json())
    files = {ending: kind.make(document, Heading()) for ending, kind in FORMATS.items()}
    assert files["html"] == FORMATS["html"].make(written, Heading())
    assert not re.search(r"\b(nan|inf|None)\b", files["html"].decode())
    assert all(len(ElementTree.fromstring(svg)) for svg in re.findall(r"<svg.*?</svg>", files["html"].decode()))
    assert openpyxl.load_workbook(io.BytesIO(files["xlsx"]))["Forecast"].max_row == 1 + (horizon or frequency.horizon)


@pytest.mark.parametrize("command", ["read", "forecast"])
def test_the_command_line_writes_them(command, tmp_path):
    for ending in ("xlsx", "html"):
        assert main([command, str(REFERENCE / "nile.csv"), "--output", str(tmp_path / f"out.{ending}")]) == 0
    assert (tmp_path / "out.html").read_text().startswith("<!DOCTYPE html>")
    assert 1120 in next(openpyxl.load_workbook(tmp_path / "out.xlsx")["Data"].iter_rows(2, values_only=True))


@pytest.mark.parametrize("delimiter", ",;\t")
def test_no_cell_of_a_csv_is_a_formula_whatever_a_spreadsheet_splits_it_at(delimiter):
    text = to_csv([["plain; text", "a;=2+2;", 'b;"=1', "c\t@d", " =5", -1.5]])
    cells = next(csv.reader([text], delimiter=delimiter))
    assert [cell for cell in cells if cell.strip()[:1] in set("=+@")] == []
    assert text.startswith('"plain; text","a;') and text.endswith(",-1.5\n")
