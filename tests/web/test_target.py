"""The Target tab and a saved analysis' monitoring, without a browser."""

import json
import re
from datetime import datetime

import flask
import numpy as np
import pytest
from plotly.io.json import to_json_plotly

from dashboard.data.frequency import ANNUAL, BUSINESS_DAILY, HOURLY, MONTHLY, QUARTERLY, UNDATED
from dashboard.storage import saved
from dashboard.storage.database import new_id
from dashboard.storage.datasets import list_datasets, store_dataset, store_file
from dashboard.web import context
from dashboard.web.saved import monitoring, updating
from dashboard.web.saved.issuing import issue, stored_document
from dashboard.web.shell.commands import carry_out
from dashboard.web.workbench.address import Address
from dashboard.web.workbench.page import answer
from tests.support import dataset

pytestmark = pytest.mark.usefixtures("in_request")
NOISE = np.random.default_rng(0).normal(size=120)
AWKWARD = {
    "constant": (MONTHLY, [250] * 30, 250),
    "zeros": (MONTHLY, [0] * 30, 0),
    "line": (QUARTERLY, range(24), 0),
    "three values": (ANNUAL, [1, 3, 2], 5),
    "mostly zero": (MONTHLY, np.where(NOISE[:40] > 1.2, 3, 0), -1),
    "gaps": (BUSINESS_DAILY, np.r_[1, np.where(NOISE[:60] > 0.3, np.nan, NOISE[60:]), 2], 1),
    "tiny": (HOURLY, 1e-12 * (10 + NOISE), 1e-11),
    "huge and negative": (UNDATED, -1e18 * (30 + NOISE[:30].cumsum()), 1e19),
}
AIRLINE = "data=airline&order=0,1,1&seasonal=0,1,1&transform=log&value=470&date=1961-12"


def shown(view):
    text = json.dumps(json.loads(to_json_plotly(view)), ensure_ascii=False)
    assert not re.search(r"\b(nan|inf)\b", text, re.IGNORECASE)
    return text


def tab(query):
    view, problem, *_ = answer(f"?{query}&tab=target", None, False)
    assert problem is None
    return shown(view)


def save(query):
    return saved.create(context.database(), new_id(), context.visitor(), [issue(Address.parse(query), "")])


def add(item, **given):
    usual = {"item": item, "version": len(load(item).versions), "treatment": "keep", "first": "1961-01"}
    return carry_out(monitoring.COMMANDS, {"command": "add-actuals", **usual, **given})


def load(item):
    return saved.load(context.database(), item)


@pytest.mark.parametrize("case", AWKWARD)
def test_awkward_series_can_be_targeted_saved_and_updated(case):
    frequency, values, value = AWKWARD[case]
    data = dataset(frequency, datetime(2001, 1, 1), value=values)
    first, date = data.series[0].timeline.iso([len(values), len(values) + 3])
    query = f"data={store_dataset(context.database(), data, 'ann')}&value={value:.0e}&date={date}&tail=pareto".replace(
        "e+", "e"
    )
    for view, words in {
        "chance": "Chance of meeting it",
        "corridor": "Its shape and width",
        "simulation": "Does staying",
    }.items():
        assert words in tab(f"{query}&target={view}")
    item = save(query)
    assert "Saved as version 2" in add(item, first=first, values=f"{value} {value}")["message"]
    assert "Error by lead time" in shown(monitoring.cards(load(item), ""))


def test_a_target_that_does_not_suit_can_be_mended_in_the_tab():
    text = tab("data=nile&value=900&date=1975&via=1980=3")
    assert all(words in text for words in ("The target is left out", "Waypoint date", "Remove target"))


def test_an_update_leaves_what_was_issued_alone():
    item = save(AIRLINE)
    issued = stored_document(load(item), load(item).latest)
    assert monitoring.status_cell(load(item))["text"] == "On track"
    add(item, values="400 340")
    first, second = (stored_document(load(item), version) for version in load(item).versions)
    assert first == issued
    assert second.values[-3:] == (432, 400, 340)
    assert second.record["model"]["coefficients"] == issued.record["model"]["coefficients"]
    assert monitoring.status_cell(load(item))["text"] == "Off track"


def test_a_file_is_shown_before_it_is_used():
    item = save(AIRLINE)
    file = store_file(
        context.database(), "new.csv", b"month,passengers\n1960-11,390\n1960-12,440\n1961-01,450\n", context.visitor()
    )
    assert "1 new actual (Jan 1961) and 1 revised value" in shown(monitoring.cards(load(item), f"?file={file}"))
    assert len(load(item).versions) == 1
    add(item, file=file)
    assert '["Dec 1960", "Version 2", "432", "440", "+8"]' in shown(monitoring.cards(load(item), ""))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"values": "0"}, "needs values above zero"),
        ({"values": "450", "version": 7}, "A newer version"),
        ({"values": "450", "treatment": "guess"}, "what to do with the model"),
        ({"values": "450", "first": "soon"}, "not a date"),
        ({"file": "gone"}, "no longer on the server"),
    ],
)
def test_a_refused_update_stores_nothing(given, message):
    item = save(AIRLINE)
    assert message in add(item, **given)["message"]
    assert (len(load(item).versions), list_datasets(context.database(), context.visitor())) == (1, {})


def test_only_the_owner_adds_actuals():
    item = save(AIRLINE)
    flask.g.visitor = new_id()
    assert "belongs to someone else" in add(item, values="450")["message"]
    assert "add-actuals" not in shown(monitoring.cards(load(item), ""))


def test_a_damaged_version_does_not_break_the_board():
    version, _ = issue(Address.parse(AIRLINE), "")
    item = saved.create(context.database(), "Damaged", context.visitor(), [(version, '{"record": {}}')])
    assert monitoring.status_cell(load(item))["text"] == "Not known"


def test_of_two_updates_at_once_the_later_is_refused_and_nothing_is_lost(monkeypatch):
    item, issued = save(AIRLINE), updating._issued

    def overtaken(*arguments):
        monkeypatch.setattr(updating, "_issued", issued)
        assert "Saved as version 2" in add(item, values="450")["message"]
        return issued(*arguments)

    monkeypatch.setattr(updating, "_issued", overtaken)
    before = len(list_datasets(context.database(), context.visitor()))
    assert "newer version" in add(item, first="1961-02", values="430")["message"]
    assert stored_document(load(item), load(item).latest).values[-2:] == (432, 450)
    assert len(list_datasets(context.database(), context.visitor())) == before + 1
