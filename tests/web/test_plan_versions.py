"""A saved plan from month to month, through the API and the page's commands."""

import io
import json
import re
import time

import openpyxl
import pandas as pd
import pytest
from plotly.io.json import to_json_plotly

from dashboard.storage import updates
from dashboard.storage.datasets import store_file
from dashboard.web import context
from dashboard.web.portfolio import page as portfolio
from dashboard.web.saved import page as saved_page
from dashboard.web.saved import plan_updating, saving
from dashboard.web.shell import present
from dashboard.web.shell.commands import carry_out
from tests.web.sharing.test_privacy import ANN, BOB, being, client_of

COMMANDS = portfolio.COMMANDS | saving.COMMANDS | plan_updating.COMMANDS
LEVELS = {("East", "Tea"): 100, ("East", "Milk"): 200, ("West", "Tea"): 300, ("West", "Milk"): 400}
MONTHS = pd.period_range("2022-01", "2025-12", freq="M")


def sales(first="2022-01", last="2024-09", levels=LEVELS, **figures):
    """Steady, but for a wobble that tells the series apart. `figures` are added to West's milk, as m2024_10=50."""
    rows = [
        (
            *place,
            month,
            level
            + level // 100 * (month < MONTHS[12]) * month.month
            + (place[1] == "Milk" and level == 400) * figures.get(f"m{month.year}_{month.month}", 0),
        )
        for place, level in levels.items()
        for month in pd.period_range(first, last, freq="M")
    ]
    return pd.DataFrame(rows, columns=["Region", "Item", "Month", "Units"]).to_csv(index=False)


class Planner:
    def __init__(self, server, name, table=None, run=None, **plan):
        self.server, self.client = server, client_of(server, ANN)
        asked = {"method": "naive", "total": True, "by": ["Region"], "backtests": 1, "existing_total": ["none"]} | (
            run or {}
        )
        self.run = self.finish(
            self.client.post("/api/v1/batches", json={"data": self.upload(table or sales()), **asked})
        )
        saved = self.client.post("/api/v1/saved", json={"name": name, "run": self.run, "per": "year", **plan})
        assert saved.status_code == 201, saved.json
        self.id = saved.json["id"]

    def upload(self, table):
        return self.client.post("/api/v1/datasets?name=sales.csv", data=table).json["id"]

    def finish(self, started):
        assert started.status_code == 202, started.json
        while (status := self.client.get(started.location).json)["state"] in ("queued", "running"):
            time.sleep(0.05)
        assert status["state"] == "finished", status
        return status["id"]

    def start(self, table):
        return self.client.post(f"/api/v1/saved/{self.id}/updates", json={"data": self.upload(table)})

    def update(self, table):
        self.finish(self.start(table))
        return self.get()

    def get(self, path=""):
        return self.client.get(f"/api/v1/saved/{self.id}{path}").json

    def command(self, command, **given):
        with being(self.server, ANN):
            latest = next(one for one in self.client.get("/api/v1/saved").json["saved"] if one["id"] == self.id)
            sent = {"command": command, "item": self.id, "version": latest["version"], "search": f"?item={self.id}"}
            return carry_out(COMMANDS, sent | given)

    def page(self, more="", who=ANN):
        with being(self.server, who):
            return json.dumps(
                json.loads(to_json_plotly(saved_page._view(f"?item={self.id}{more}"))), ensure_ascii=False
            )

    def file(self, content, name="newer.csv"):
        with being(self.server, ANN):
            return store_file(
                context.database(), name, content if isinstance(content, bytes) else content.encode(), ANN
            )


def figure(record, name, label, key="adjusted"):
    at = [one["label"] for one in record["plan"]["periods"]].index(label)
    return next(row[key][at] for row in record["plan"]["rows"] if row["name"] == name)


def causes(record, name, label):
    (row,) = (one for one in record["changes"] if (one["name"], one["label"]) == (name, label))
    return {cause: pytest.approx(amount) for cause, amount in row["causes"].items() if amount}


@pytest.mark.parametrize("first", ["2022-01", "2024-08", "2024-10"])
def test_a_whole_file_or_only_its_new_rows_make_the_next_version_and_the_first_stays(server, first):
    planner = Planner(server, f"From {first}", change=["East@2025:+10%:Hope"], lock=["East · Tea"])
    issued = planner.get()
    record = planner.update(sales(first, "2024-10", m2024_10=50))
    assert "changes" not in issued
    assert planner.get("?version=1") == issued
    assert causes(record, "Total", "2024") == {"actuals": 150}
    assert [figure(record, name, "2025") for name in ("Total", "East", "East · Tea")] == pytest.approx(
        [12_960, 3960, 1200]
    )
    assert "October's actuals, mostly in West" in planner.page()


def test_actuals_past_the_end_of_a_plans_date_range_are_news_to_it(server):
    whole = sales(last="2024-10", m2024_10=50)
    planner = Planner(server, "Cut by its range", whole, run={"end": "2024-09"})
    assert causes(planner.update(whole), "Total", "2024") == {"actuals": 150}


def test_an_adjustment_to_a_year_under_way_applies_to_what_is_left_or_says_why_not(server):
    changes = ["East · Tea@2025:+10%:Share", "East · Milk@2025:+120:Amount", "West · Tea@2025:=4200:Set"]
    changes += ["West · Milk@2025:=1500:Too low", "Total@2024-11:+5%:Passed"]
    planner = Planner(server, "Under way", change=changes)
    record = planner.update(sales("2024-10", "2025-04"))
    names = ("East · Tea", "East · Milk", "West · Tea", "West · Milk")
    assert [figure(record, name, "2025") for name in names] == pytest.approx([400 + 880, 2400 + 80, 4200, 4800])
    page = planner.page()
    for words in (
        "Passed) has run its course",
        "+10% in May 2025 to Dec 2025",
        "Too low) could not be carried over",
        "1,600",
    ):
        assert words in page


def test_an_adjustment_too_long_to_be_written_anew_is_listed_and_the_version_opens(server):
    planner = Planner(server, "Wordy", change=[f"East@2025:+10%:{'x' * 1980}", f"West@2025:+10%:{'y' * 980}"])
    record = planner.update(sales("2024-10", "2024-10"))
    assert [figure(record, name, "2025") for name in ("East", "West")] == pytest.approx([3600, 9240])
    assert "could not be carried over" in planner.page()


@pytest.mark.parametrize(("name", "sold", "size"), [("East · Jam", 100, 600), ("Jam", 400, 1200)])
def test_a_launch_keeps_its_ramp_when_its_first_figures_come(server, name, sold, size):
    """A sixth of 600 was expected. The size moves by the root of the surprise, and 2025 has 11.5 months of it."""
    planner = Planner(server, f"Launch {sold}", launch=[f"{name}=East · Tea@2024-10:600:6"], lock=[name])
    record = planner.update(sales("2024-10", "2024-10", LEVELS | {("East", "Jam"): sold}))
    assert figure(record, "East · Jam", "2025") == pytest.approx(11.5 * size)
    assert figure(record, "Total", "2025") == pytest.approx(12_000 + 11.5 * size)
    assert causes(record, "Total", "2025") == ({"actuals": 11.5 * 600} if sold == 400 else {})


def test_a_launch_that_slips_is_moved_and_said_to_be(server):
    planner = Planner(server, "Slips", launch=["Jam=East · Tea@2024-10:600:6"])
    assert causes(planner.update(sales("2024-10", "2024-10")), "Total", "2025") == {"series": -300}
    assert "launch is moved to Nov 2024" in planner.page()


@pytest.mark.parametrize(("sold", "planned"), [(0, 0), (20, 0), (380, 12 * 380)])
def test_an_item_that_is_marked_as_ended_stays_so_unless_it_is_back_at_its_size(server, sold, planned):
    table = re.sub(r"West,Milk,2024-0[89],400\n", "", sales())
    planner = Planner(server, f"Ended {sold}", table, run={"ended": ["West · Milk"]})
    record = planner.update(sales("2024-10", "2024-10", m2024_10=sold - 400))
    assert figure(record, "West · Milk", "2025") == pytest.approx(planned)
    assert ("back at its usual size" in planner.page()) == bool(planned)


def test_new_rows_under_a_longer_name_carry_on_unless_the_planner_says_that_they_differ(server):
    planner, table = Planner(server, "Longer name"), sales("2024-10", "2024-10").replace("Milk", "Milk 1l")
    file = planner.file(table)
    page = planner.page(f"&file={file}")
    assert page.count("Apparently renamed") == 2
    assert "They are different series" in page
    assert "Apparently renamed" not in planner.page(f"&file={file}&apart=yes")
    assert figure(planner.update(table), "Total", "2025") == pytest.approx(12_000)
    assert client_of(server, BOB).get(f"/api/v1/saved/{planner.id}?version=1").status_code == 200


def test_a_reader_gets_the_owners_track_record_after_a_series_is_dropped_but_not_its_name(server):
    planner = Planner(server, "Dropped", change=["East · Tea@2024-10:+10%:Hope"])
    planner.update(sales(last="2024-10", levels={place: size for place, size in LEVELS.items() if size != 400}))
    record = client_of(server, BOB).get(f"/api/v1/saved/{planner.id}/track-record").json
    assert record == planner.get("/track-record")
    assert record["leads"][0]["final"] == pytest.approx(100 * 10 / 600)
    assert "West · Milk" not in planner.page(who=BOB)


def test_series_that_come_go_and_are_renamed_keep_what_was_said_of_them(server):
    run = {"cost": ["West=2", "East · Milk=3"], "keep": ["West · Tea?method=drift"]}
    planner = Planner(
        server, "Moves", run=run, change=["West@2025:+10%:Hope", "East · Milk@2025:+5:Gone"], lock=["West · Tea"]
    )
    levels = {("East", "Tea"): 100, ("East", "Jam"): 700, ("Coast", "Tea"): 300, ("Coast", "Milk"): 400}
    newer = sales(last="2024-10", levels=levels)
    preview = planner.page(f"&file={planner.file(newer)}")
    assert "the actuals of Oct 2024, 1 new series, 1 missing series and 2 renamed series" in preview
    record = planner.update(newer)
    assert figure(record, "Coast", "2025") == pytest.approx(1.1 * figure(record, "Coast", "2025", "statistical"))
    assert figure(record, "Coast · Milk", "2025", "statistical") == pytest.approx(2 * 4800, rel=0.01)
    assert (
        next(one for one in record["results"] if one["series"]["name"] == "Coast · Tea")["model"]["method"] == "drift"
    )
    assert "series" not in causes(record, "Coast", "2025")
    assert all(words in planner.page() for words in ("Gone) no longer applies", "unit cost of “East · Milk”"))
    assert "East · Milk" not in planner.page(who=BOB)


def test_a_series_that_the_new_rows_lack_is_kept_and_its_estimate_is_no_actual(server):
    planner = Planner(server, "Absent")
    record = planner.update(sales("2024-10", "2024-10", dict(list(LEVELS.items())[1:])))
    assert figure(record, "East · Tea", "2024", "estimated")
    assert figure(record, "East · Tea", "2025") == pytest.approx(1200)
    assert planner.get("/track-record")["leads"][0]["count"] == 3


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (sales(), "nothing new"),
        ("Month,Cats,Dogs\n2024-09,1,2\n2024-10,3,4\n2024-11,5,6\n", "none of the plan's series"),
    ],
)
def test_a_file_that_will_not_do_is_refused_and_makes_no_version(server, table, cause):
    planner = Planner(server, cause)
    assert cause in planner.start(table).json["error"]["message"]
    assert "changes" not in planner.get()


def test_only_the_owner_updates_and_a_skipped_month_or_another_unit_is_pointed_out(server):
    planner = Planner(server, "Owner")
    theirs = client_of(server, BOB).post(f"/api/v1/saved/{planner.id}/updates", json={"data": "airline"})
    assert theirs.status_code == 403
    thousands = {place: 1000 * level for place, level in LEVELS.items()}
    preview = planner.page(f"&file={planner.file(sales('2024-11', '2024-11', thousands))}")
    assert "No series has figures for Oct 2024" in preview
    assert "far above any recent ones" in preview


def test_the_track_record_scores_three_forecasts_on_the_same_cells(server):
    planner = Planner(server, "Record", change=["West · Milk@2024-11:+30:Fair"])
    planner.update(sales("2024-10", "2024-10", m2024_10=10))
    planner.update(sales("2024-11", "2024-11", m2024_11=50))
    record = planner.get("/track-record")
    first, second = (
        {key: lead[key] for key in ("lead", "count", "naive", "statistical", "final")} for lead in record["leads"]
    )
    assert first == pytest.approx(
        {"lead": 1, "count": 8, "naive": 5000 / 2060, "statistical": 5000 / 2060, "final": 2000 / 2060}
    )
    assert second == pytest.approx(
        {"lead": 2, "count": 4, "naive": 5000 / 1050, "statistical": 5000 / 1050, "final": 2000 / 1050}
    )
    assert record["leads"][1]["bias"]["final"] == pytest.approx(-2000 / 1050)
    assert [(one["title"], one["helped"], one["verdict"]) for one in record["adjustments"]] == [
        (title, 1, "Too few to say") for title in ("All", "Upward", "Under 10%", "“Fair”")
    ]
    assert planner.get("/track-record?row=East")["leads"][0]["final"] == 0
    assert "Every new actual fell inside its 95% band" in planner.page()
    # On the first version's 12,030, the actuals add 10, 50 and 50, and the adjustment of 30 has run its course.
    assert "up 0.7% on version 1: 0.9 points from the actuals of Oct 2024 to Nov 2024" in planner.page(
        "&since=1&during=2024-01-01"
    )


def test_a_bad_update_is_undone_and_no_longer_counts(server):
    planner = Planner(server, "Undone", change=["West@2024-10:+7:Kept"])
    issued = planner.get()
    planner.update(sales("2024-10", "2024-10", m2024_10=9000))
    page = planner.page()
    assert "Undo the last update" in page
    outside = re.findall(r'"text": "([^"]+)", "branch": \{"name": "[^"]+", "depth": 0, "bare"', page)
    assert sorted(outside) == ["Total", "West", "West · Milk"]
    assert not planner.command("restore", to=1).get("failed")
    assert planner.get()["plan"] == issued["plan"]
    assert causes(planner.get(), "Total", "2025") == {"actuals": -12 * 9000}
    assert planner.get("/track-record")["leads"] == []
    record = planner.update(sales("2024-10", "2024-10", m2024_10=10))
    assert causes(record, "Total", "2025") == {"actuals": 120}
    assert planner.get("/track-record")["leads"][0]["statistical"] == pytest.approx(1000 / 1010)


def test_an_update_that_is_cancelled_or_overtaken_leaves_nothing_half_made(server, monkeypatch):
    planner = Planner(server, "Interrupted")
    with monkeypatch.context() as patch:
        patch.setattr("dashboard.jobs.portfolios.ensure_runner", lambda _: None)
        started = planner.start(sales(last="2024-10"))
        planner.client.post(f"{started.location}/cancel")
    assert not planner.command("adjust-plan", change="Total@2025:+1%:Meanwhile").get("failed")
    planner.command("resume-run", run=started.json["id"])
    while (status := planner.client.get(started.location).json)["state"] in ("queued", "running"):
        time.sleep(0.05)
    assert "A newer version has been saved" in status["failure"]
    assert causes(planner.get(), "Total", "2025") == {"adjustments": 120}
    with being(server, ANN):
        assert updates.load(context.database(), started.json["id"]).outcome is None


def test_a_new_run_under_the_same_name_is_explained_too(server):
    Planner(server, "Twice")
    record = Planner(server, "Twice", sales(last="2024-10", m2024_10=50)).get()
    assert causes(record, "Total", "2025") == {"actuals": 600}


def test_the_report_the_workbook_and_the_slides_say_what_changed(server):
    planner = Planner(server, "Meeting")
    planner.update(sales("2024-10", "2024-10", m2024_10=50))
    sentence = "2025 is up 5.0% on last month"
    assert sentence in planner.client.get(f"/download/saved.html?item={planner.id}").text
    book = openpyxl.load_workbook(io.BytesIO(planner.client.get(f"/download/saved.xlsx?item={planner.id}").data))
    assert [cell.value for cell in book["What changed"][2]] == ["Total", "2024", 12_000, 12_150, 150, 150]
    with being(server, BOB):
        assert sentence in to_json_plotly(present._view(f"?item={planner.id}"))


def test_an_edited_workbook_becomes_adjustments_after_a_preview(server):
    planner = Planner(server, "Excel", change=["East · Tea@2025:+1%:Replaced"])
    book = openpyxl.load_workbook(io.BytesIO(planner.client.get(f"/download/saved.xlsx?item={planner.id}").data))
    sheet = book["Plan"]
    heads, rows = [cell.value for cell in sheet[1]], {row[0].value: row for row in sheet.iter_rows(min_row=2)}
    year, letter = heads.index("2025 (forecast)"), sheet.cell(1, heads.index("2025 (forecast)") + 1).column_letter
    assert [rows[name][year].value for name in ("Total", "East")] == [
        f"=SUM({letter}3,{letter}6)",
        f"=SUM({letter}4:{letter}5)",
    ]
    rows["East · Tea"][year].value, rows["East · Tea"][-1].value = 1500, "Tender"
    rows["West"][year].value, rows["East · Milk"][year].value, rows["West · Tea"][1].value = 7000, "more", 1
    book.save(content := io.BytesIO())
    file_id = planner.file(content.getvalue(), "plan.xlsx")

    assert f"edited={file_id}" in planner.command("offer-update", file=file_id)["go"]
    preview = planner.page(f"&edited={file_id}")
    for words in ("2 figures will be set as typed", "from 12,012 to 10,900", "Not a number", "It has happened"):
        assert words in preview
    assert not planner.command("take-workbook", file=file_id).get("failed")
    record = planner.get()
    assert [figure(record, name, "2025") for name in ("East · Tea", "West · Tea", "Total")] == pytest.approx(
        [1500, 3000, 10_900]
    )
    assert [one["reason"] for one in record["plan"]["changes"]] == ["Tender", "Edited in Excel"]
    assert "not a plan's workbook" in planner.page(f"&edited={planner.file(sales())}")


def test_the_sample_plan_has_half_a_year_to_show(server):
    with being(server, ANN):
        go = carry_out(COMMANDS, {"command": "add-sample-plan", "search": ""})["go"]
    record = client_of(server, ANN).get(f"/api/v1/saved/{go.removeprefix('?item=')}/track-record").json
    assert [one["lead"] for one in record["leads"]] == [1, 2, 3, 4, 5, 6]
    promotions = next(one for one in record["adjustments"] if one["title"] == "“Promotion”")
    assert (promotions["count"], promotions["helped"]) == (2, 2)


def test_one_saved_series_says_what_changed_and_has_the_same_track_record(server):
    client = client_of(server, ANN)
    asked = {"name": "One", "series": "West · Milk", "method": "naive", "per": "year"}
    for table, adjust in ((sales(), ["2024-10:+20:Fair"]), (sales(last="2024-10", m2024_10=50), [])):
        data = client.post("/api/v1/datasets?name=s.csv", data=table).json["id"]
        item = client.post("/api/v1/saved", json=asked | {"data": data, "adjust": adjust}).json["id"]
    for reader in (client, client_of(server, BOB)):
        assert causes(reader.get(f"/api/v1/saved/{item}").json, "West · Milk", "2024") == {
            "actuals": 150,
            "adjustments": -20,
        }
        (lead,) = reader.get(f"/api/v1/saved/{item}/track-record").json["leads"]
        assert (lead["statistical"], lead["final"]) == pytest.approx((5000 / 450, 3000 / 450))
