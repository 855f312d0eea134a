"""A title is only what a series is called. It is still found by its name."""

from urllib.parse import parse_qsl

import pytest

from dashboard.storage import saved
from dashboard.web import context

TABLE = "year,value\n" + "".join(f"{2000 + at},{50 + at * 7 % 11}\n" for at in range(20))


@pytest.mark.parametrize("naming", [{}, {"title": "Guests"}])
def test_a_saved_forecast_keeps_the_series_name_and_not_its_title(server, naming):
    client = server.test_client()
    data = client.post("/api/v1/datasets?name=hotel_nights.csv", data=TABLE).json["id"]
    item = client.post("/api/v1/saved", json={"data": data, "name": "Plan", "order": "0,1,0", **naming}).json["id"]
    with server.test_request_context():
        query = saved.load(context.database(), item).latest.query
    assert dict(parse_qsl(query))["series"] == "value"
    assert client.get(f"/download/forecast.json?data={data}&{query}").json["series"]["name"] == "value"
