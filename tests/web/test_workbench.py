"""Every tab of awkward series, without a browser."""

import json
from datetime import datetime

import plotly.graph_objects as go
import pytest
from dash import no_update
from plotly.io.json import to_json_plotly

from dashboard.data.samples import SAMPLES
from dashboard.storage.datasets import store_dataset
from dashboard.web import context
from dashboard.web.workbench.address import Address
from dashboard.web.workbench.page import TABS, answer
from tests.support import AWKWARD, dataset
from tests.web.views import figures_in, rendered

pytestmark = pytest.mark.usefixtures("in_request")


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
    view, problem, *_ = answer("?order=60,2,60&seasonal=4,2,4", "airline", "airline")
    assert view is no_update
    assert "needs at least" in to_json_plotly(problem)


def test_an_address_survives_its_link_and_foreign_keys():
    address = Address.parse("?data=nile&order=1,1,1&tab=model&series=a%26b&utm_source=mail")
    assert Address.parse(address.href) == address
    assert (address.spec.order, address.spec.series, address.view.tab) == ((1, 1, 1), "a&b", "model")
