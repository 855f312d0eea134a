import csv
import io

import numpy as np
import pytest
from openpyxl import load_workbook

from dashboard.charts.still.svg import to_svg
from dashboard.cli import main
from dashboard.exports.subjects.drivers.sections import driver_sections
from dashboard.planning.pipeline import analyse
from tests.planning.drivers.worlds import planted, quarterly, regression, written


@pytest.fixture
def claims(tmp_path):
    return written(tmp_path / "claims.csv", planted(3, n=60, ahead=6) | {"flat": np.ones(60)})


def test_json_is_a_forecast_with_the_search_and_its_reasons(lagwise, claims):
    result = lagwise("drivers", claims, "--series", "y", "--scenario", "Up:x=base+1")
    assert result["selected"] == [{"name": "x", "lag": 2}]
    slope = next(row["estimate"] for row in result["model"]["coefficients"] if row["name"] == "x")
    assert slope == pytest.approx(2, abs=0.25)
    assert {row["source"] for row in result["sources"][0]["values"]} == {"file"}
    assert result["scenarios"][0]["forecast"][-1]["difference"] == pytest.approx(slope)
    assert (len(result["forecast"]), len(result["checklist"]), len(result["comparison"]["models"])) == (8, 6, 4)
    assert any(note.startswith("“flat” was not tested") for note in result["notes"])


def test_no_driver_is_an_answer_and_gives_the_ordinary_forecast(lagwise, claims):
    result = lagwise("drivers", claims, "--series", "y", "--candidate", "z1", "--candidate", "z2")
    assert (result["selected"], result["comparison"]) == ([], None)
    assert result["notes"][0].startswith("No driver helps")
    assert result["forecast"] == lagwise("forecast", claims, "--series", "y")["forecast"]


def test_given_drivers_are_not_searched_for_and_other_methods_are_refused(lagwise, refusal, claims):
    result = lagwise("drivers", claims, "--series", "y", "--driver", "z0:1", "--order", "0,1,0")
    assert (result["selected"], result["funnel"]) == ([{"name": "z0", "lag": 1}], None)
    assert "cannot use drivers" in refusal("drivers", claims, "--series", "y", "--method", "theta")


def test_every_format_tells_of_the_driver(claims, tmp_path):
    paths = {ending: tmp_path / f"out.{ending}" for ending in ("txt", "csv", "html", "xlsx")}
    for path in paths.values():
        assert main(["drivers", str(claims), "--series", "y", "--output", str(path)]) == 0
    texts = {ending: paths[ending].read_text(encoding="utf-8") for ending in ("txt", "csv", "html")}
    cells = " ".join(str(cell) for sheet in load_workbook(paths["xlsx"]) for row in sheet.values for cell in row)
    assert all("“x” 2 quarters earlier" in " ".join(text.split()) for text in (texts["txt"], texts["html"], cells))
    assert all("Kept by stepwise regression" in text and "SAMA" in text for text in (texts["html"], cells))
    rows = csv.DictReader(io.StringIO(texts["csv"].lstrip("\ufeff")))
    assert [(row["name"], row["lag"]) for row in rows if row["part"] == "selected"] == [("x", "2")]


def test_a_document_gains_a_section_for_drivers_and_one_for_scenarios():
    data = quarterly(planted(3))
    assert driver_sections(analyse(data, regression(driver=()))) == []
    assert [section.key for section in driver_sections(analyse(data, regression()))] == ["drivers"]
    drivers, what_if = driver_sections(analyse(data, regression(scenario=("<b>Up:x=base+1",))))
    assert "forecast automatically" in drivers.paragraphs[1]
    assert list(what_if.tables["Scenarios"].head) == ["Period", "Base", "<b>Up", "<b>Up − base"]
    base, up, difference = (float(text.replace(",", "")) for text in what_if.figures.values())
    assert (up - base, difference) == pytest.approx((2, 2), abs=0.25)  # the planted slope
    assert "&lt;b&gt;Up" in to_svg(what_if.figure, data.series[0].timeline, "Scenarios")
