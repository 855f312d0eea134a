"""Each failure here names what an upgrade of Dash has changed, for web/serving/dash_internals.py to follow."""

import re
from pathlib import Path

import dash

from dashboard.web.serving.dash_internals import LAYOUT_PATH, Widget, without_unused_scripts


def test_a_widget_is_serialised_by_its_private_attributes():
    expected = {"type": "Chart", "namespace": "lagwise", "props": {"name": "one"}}
    assert Widget("Chart", {"name": "one"}).to_plotly_json() == expected, "Component reads _type or _prop_names no more"


def test_the_page_asks_for_its_layout_and_holds_its_config_where_we_look(server):
    client = server.test_client()
    assert client.get(LAYOUT_PATH).is_json, "Dash has moved its layout route"
    assert re.search(r'id="_dash-config"[^<]*requests_pathname_prefix', client.get("/help").text), "see address.js"


def test_the_unused_scripts_are_still_called_so():
    app = dash.Dash(__name__)
    app.layout = dash.html.Div()
    page = app.server.test_client().get("/").text
    assert page.count("<script") - without_unused_scripts(page).count("<script") == 2, "Dash has renamed its scripts"


def test_the_renderer_has_the_names_that_our_scripts_and_styles_use():
    sources = (
        Path(dash.__file__).parent / "dash-renderer" / "build" / "dash_renderer.min.js",
        Path(dash.html.__file__).with_name("dash_html_components.min.js"),
    )
    text = "".join(path.read_text() for path in sources)
    assert [
        name for name in ("_dash-update-component", "_dash-loading", "data-dash-is-loading") if name not in text
    ] == []
