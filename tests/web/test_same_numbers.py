"""The page, the command line, the API, Python and every export tell one story, whatever the series is called."""

import csv
import io
import re
import shlex
import zipfile
from datetime import datetime
from html.parser import HTMLParser

import openpyxl
import pytest

from dashboard import scripting
from tests.support import REFERENCE
from tests.web.views import figures_in, rendered

ADJUST = "1961-03:+10%:=HYPERLINK(1) <b>"
QUERY = {"order": "0,1,1", "seasonal": "0,1,1", "transform": "log", "adjust": ADJUST}
NAMES = ["=1+1", '<script>alert("x")</script>', "Sheet1!$A$1", 'a"; b/../ü{%x}']


class Report(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts, self.attributes = set(), [], set()
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.attributes |= {name for name, _ in attrs}

    def handle_data(self, data):
        self.texts.append(data)


def named_file(folder, name):
    rows = list(csv.reader((REFERENCE / "airline.csv").read_text().splitlines()))
    with (folder / "my file.csv").open("w", newline="") as file:
        csv.writer(file).writerows([["date", name], *rows[1:]])
    return folder / "my file.csv"


def downloads(server, path):
    client = server.test_client()
    data = client.post("/api/v1/datasets", query_string={"name": path.name}, data=path.read_bytes()).json["id"]
    query = {"data": data, **QUERY}
    return data, {
        kind: client.get(f"/download/forecast.{kind}", query_string=query) for kind in ("csv", "json", "xlsx", "html")
    }


def test_every_route_gives_the_same_numbers(server, lagwise, tmp_path, monkeypatch):
    path = named_file(tmp_path, "Passengers")
    data, files = downloads(server, path)
    expected = lagwise("forecast", path, *(part for key, value in QUERY.items() for part in (f"--{key}", value)))
    future = [[row[key] for key in ("value", "lower", "upper", "adjusted")] for row in expected["forecast"]]
    assert future[0][0] == pytest.approx(450.42, abs=0.01)  # R's forecast of this model
    assert [row[3] / row[0] for row in future[1:4]] == pytest.approx([1, 1.1, 1])

    options = QUERY | {"adjust": [ADJUST]}
    assert server.test_client().post("/api/v1/forecast", json={"data": data, **options}).json == expected
    assert scripting.forecast(scripting.read(path)["Passengers"], **options) == expected
    assert files["json"].json == expected

    rows = [
        row for row in csv.DictReader(io.StringIO(files["csv"].data.decode("utf-8-sig"))) if row["part"] == "forecast"
    ]
    assert [[float(row[key]) for key in ("value", "lower", "upper", "adjusted")] for row in rows] == future

    sheet = list(openpyxl.load_workbook(io.BytesIO(files["xlsx"].data))["Forecast"].values)[1:]
    assert sheet[0][0] == datetime(1961, 1, 1)
    assert [list(row[1:5]) for row in sheet] == [pytest.approx(row, rel=1e-14) for row in future]

    texts = Report(files["html"].text).texts
    start = len(texts) - texts[::-1].index("Upper 95%") + 1
    assert [texts[start + 5 * i + 1 : start + 5 * i + 5] for i in range(12)] == [
        [f"{x:.1f}" for x in row] for row in future
    ]

    with server.test_request_context():
        page = next(figures_in(rendered(f"?data={data}&order=0,1,1&seasonal=0,1,1&transform=log")))
    assert next(one["y"] for one in page["data"] if one.get("name") == "Forecast") == [row[0] for row in future]

    monkeypatch.chdir(tmp_path)
    assert lagwise(*shlex.split(next(text for text in texts if text.startswith("lagwise ")))[1:]) == expected


@pytest.mark.parametrize("name", NAMES)
def test_a_name_stays_text(server, tmp_path, name):
    _, files = downloads(server, named_file(tmp_path, name))
    for answer in files.values():
        assert re.fullmatch(
            r"attachment; filename=[\w.-]+(; filename\*=UTF-8''[\w%.-]+)?", answer.headers["Content-Disposition"]
        )

    report = Report(files["html"].text)
    assert name in report.texts
    assert not report.tags & {"script", "b", "img", "link"}
    assert not report.attributes & {"src", "href"}

    cells = [cell for row in csv.reader(io.StringIO(files["csv"].data.decode("utf-8-sig"))) for cell in row]
    assert not any(cell.startswith("=") for cell in cells)

    book = openpyxl.load_workbook(io.BytesIO(files["xlsx"].data))
    assert book["Summary"]["A1"].value == name
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)
    chart = zipfile.ZipFile(io.BytesIO(files["xlsx"].data)).read("xl/charts/chart1.xml").decode()
    assert {formula.split("!")[0] for formula in re.findall(r"<c:f>(.*?)</c:f>", chart)} == {"Data"}


def test_the_workbook_has_its_sheets_and_the_report_its_sections(server):
    client, query = (
        server.test_client(),
        "data=us-macro&series=Real GDP&order=1,1,0&driver=Unemployment:1&pin=method%3Dnaive",
    )
    names = openpyxl.load_workbook(io.BytesIO(client.get(f"/download/forecast.xlsx?{query}").data)).sheetnames
    assert {"Summary", "Forecast", "Holdout", "Coefficients", "Diagnostics", "Leaderboard", "Data", "Settings"} <= set(
        names
    )
    texts = Report(client.get(f"/download/forecast.html?{query}").text).texts
    assert {"How it did when tested", "Beside other methods", "Caveats", "Method", "To reproduce it"} <= set(texts)
    assert any("Unemployment" in text for text in texts[: texts.index("Method")])
