"""Every tab of awkward series, without a browser."""

import json
from datetime import datetime

import numpy as np
import plotly.graph_objects as go
import pytest
from dash import no_update
from plotly.io.json import to_json_plotly

from dashboard.data.frequency import ANNUAL, BUSINESS_DAILY, HOURLY, MONTHLY, QUARTERLY, UNDATED
from dashboard.data.samples import SAMPLES
from dashboard.storage.datasets import store_dataset
from dashboard.web import context
from dashboard.web.workbench.address import Address
from dashboard.web.workbench.page import TABS, answer
from tests.support import dataset

pytestmark = pytest.mark.usefixtures("in_request")
NOISE = np.random.default_rng(0).normal(size=200)
AWKWARD = {
    "constant": (MONTHLY, [250] * 30),
    "zeros": (MONTHLY, [0] * 30),
    "line": (QUARTERLY, range(24)),
    "three values": (ANNUAL, [1, 3, 2]),
    "mostly zero": (MONTHLY, np.where(NOISE[:40] > 1.2, 3, 0)),
    "gaps": (BUSINESS_DAILY, np.r_[1, np.where(NOISE[:60] > 0.3, np.nan, NOISE[60:120]), 2]),
    "tiny": (HOURLY, 1e-12 * (10 + NOISE)),
    "huge and negative": (UNDATED, -1e18 * (30 + NOISE[:30].cumsum())),
}


def figures_in(node):
    if isinstance(node, dict):
        yield from [node["props"]["figure"]] if node.get("type") == "Chart" else figures_in(list(node.values()))
    elif isinstance(node, list):
        for child in node:
            yield from figures_in(child)


def rendered(query):
    view, problem, *_ = answer(query, None, False)
    assert problem is None
    return json.loads(to_json_plotly(view))


@pytest.mark.parametrize("tab", ["data", "identify", "model", "forecast"])
@pytest.mark.parametrize("case", AWKWARD)
def test_awkward_series_are_shown_without_nan(case, tab):
    frequency, values = AWKWARD[case]
    data = store_dataset(context.database(), dataset(frequency, datetime(2001, 1, 1), value=values), "ann")
    text = json.dumps(rendered(f"?data={data}&tab={tab}"))
    assert not {"nan", "inf"} & set(text.lower().replace('"', " ").replace("%", " ").split())


@pytest.mark.parametrize("tab", TABS)
def test_figures_are_valid_plotly(tab):
    figures = [go.Figure(figure) for figure in figures_in(rendered(f"?data=us-macro&tab={tab}"))]
    assert all(figure.layout.xaxis.title.text and figure.layout.yaxis.title.text for figure in figures)


@pytest.mark.parametrize("key", SAMPLES)
def test_each_sample_opens_on_a_forecast(key):
    assert "Forecast" in [trace.get("name") for trace in next(figures_in(rendered(f"?data={key}")))["data"]]


def test_a_refusal_keeps_the_view():
    view, problem, *_ = answer("?order=60,2,60&seasonal=4,2,4", "airline", True)
    assert view is no_update
    assert "needs at least" in to_json_plotly(problem)


def test_an_address_survives_its_link_and_foreign_keys():
    address = Address.parse("?data=nile&order=1,1,1&tab=model&series=a%26b&utm_source=mail")
    assert Address.parse(address.href) == address
    assert (address.spec.order, address.spec.series, address.view.tab) == ((1, 1, 1), "a&b", "model")
