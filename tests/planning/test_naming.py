import numpy as np
import pytest

from dashboard.data import reader
from dashboard.planning import narrative
from dashboard.planning.pipeline import analyse
from dashboard.planning.spec import AnalysisSpec

NOISE = np.random.default_rng(0).normal(size=48)


def analysed(name="a.csv", head="date,value", values=100 + NOISE, **options):
    rows = [f"{2015 + at // 12}-{at % 12 + 1:02}" + f",{value}" * head.count(",") for at, value in enumerate(values)]
    return analyse(reader.read("\n".join([head, *rows]).encode(), name), AnalysisSpec(order=(0, 0, 0), **options))


@pytest.mark.parametrize(
    ("name", "head", "title"),
    [
        ("hotel_nights.csv", "ds,y", "Hotel nights"),
        ("hotel_nights.csv", "date,OBS_VALUE", "Hotel nights"),
        ("hotel_nights.csv", "date,Guests", "Guests"),
        ("hotel_nights.csv", "date,x,y", "x"),
        ("export (3).csv", "date,value", "value"),
    ],
)
def test_the_file_names_a_series_whose_heading_says_nothing(name, head, title):
    analysis = analysed(name, head)
    assert (analysis.title, analysis.series.name) == (title, head.split(",")[1])


def test_a_title_and_a_unit_reach_the_report_as_text(tmp_path):
    from dashboard.cli import main

    (data := tmp_path / "a.csv").write_text("value\n" + "\n".join(map(str, 100 + NOISE)))
    report = tmp_path / "report.html"
    options = ["--title", "<Ore>", "--unit", "tonnes", "--format", "html", "--output", str(report)]
    assert main(["forecast", str(data), *options]) == 0
    text = report.read_text()
    assert "&lt;Ore&gt;</h1>" in text
    assert ", in tonnes" in text
    assert ">tonnes</text>" in text


@pytest.mark.parametrize(
    ("values", "places"),
    [
        (np.round(9 + 3 * NOISE), 1),  # counts, with a band about 12 wide
        (np.round(2.8 + 0.1 * NOISE, 1), 2),  # a rate that is published to one place
        (5000 + 300 * NOISE, 0),
        (5000 + 0.01 * NOISE, 3),  # the band must show
    ],
)
def test_a_forecast_shows_the_digits_that_mean_something(values, places):
    assert narrative.decimals(analysed(values=values)) == places
