import json
import re

import pytest
from plotly.io.json import to_json_plotly

from dashboard.queries import keys_in
from dashboard.web.workbench.page import TABS, answer
from tests.planning.related.shop import rows, shop_file
from tests.web.sharing.test_markers import text_of
from tests.web.sharing.test_privacy import ANN, BOB, being, client_of


def uploaded(server, age):
    return client_of(server, ANN).post("/api/v1/datasets?name=shop.csv", data=shop_file(rows(age))).json["id"]


@pytest.mark.parametrize("age", [1, 2, 14, 40])
def test_every_tab_shows_a_series_that_borrows(server, age):
    data = uploaded(server, age)
    for tab in TABS:
        with being(server, ANN):
            problem = answer(f"?data={data}&series=New&method=combination&tab={tab}", None, None)[1]
        assert problem is None, (tab, to_json_plotly(problem))


@pytest.mark.parametrize("said", [{}, {"like": "G2"}, {"like": "G2", "method": "ets"}])
def test_a_link_a_saved_version_and_its_file_keep_the_numbers_and_name_no_other_series(server, said):
    ann, bob = client_of(server, ANN), client_of(server, BOB)
    asked = {"data": uploaded(server, 14), "series": "New", "method": "combination"} | said
    own = ann.post("/api/v1/forecast", json=asked).json
    link = ann.get("/share", query_string=asked).json["query"]
    item = ann.post("/api/v1/saved", json=asked | {"name": "New"}).json["id"]

    theirs = bob.get(f"/download/forecast.json{link}").json
    assert (theirs["forecast"], theirs["holdout"]) == (own["forecast"], own["holdout"])
    assert [one["name"] for one in bob.get(f"/api/v1/datasets/{keys_in(link)['data']}").json["series"]] == ["New"]
    files = [text_of(bob.get(f"/download/saved.{kind}?item={item}")) for kind in ("json", "html", "xlsx", "lagwise")]
    for text in (link, json.dumps(theirs), *files):
        assert not re.findall(r".{,40}(?:Dairy|Garden|(?:=|“|u201c)G2).{,20}", text)
    assert all("is borrowed from" in text for text in files)
