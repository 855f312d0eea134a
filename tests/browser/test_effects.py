import numpy as np
import pytest
from playwright.sync_api import expect

from tests.support import reference

NILE, PASSENGERS = reference("nile"), reference("airline")


def pick(user, date, value):
    """Click the series where a value is drawn. It fills the form, and leaves the address alone."""
    plot = user.page.locator('[data-chart="series"] .js-plotly-plot')
    plot.scroll_into_view_if_needed()
    place = """(plot, [x, y]) => {
        const {xaxis, yaxis} = plot._fullLayout;
        return {x: xaxis._offset + xaxis.d2p(x), y: yaxis._offset + yaxis.d2p(y)};
    }"""
    position = plot.evaluate(place, [date, value])
    plot.hover(position=position)
    plot.locator(".hoverlayer .legend").wait_for()
    plot.click(position=position)


def mark(user):
    with user.navigating():
        user.page.get_by_role("button", name="Mark it").click()


def drawn(user, part):
    return user.page.locator('[data-chart="series"] .js-plotly-plot').evaluate(f"plot => plot.{part}")


def test_a_clicked_date_becomes_a_named_event_with_its_size(user):
    user.open("?data=nile&tab=data&order=0,0,0")
    user.page.get_by_label("What happened").select_option("LS")
    pick(user, "1899-01-01", NILE[28])
    expect(user.page.get_by_label("Date", exact=True)).to_have_value("1899-01-01")
    user.page.get_by_label("Name", exact=True).fill("<b>Dam</b>")
    mark(user)
    fall = NILE[:28].mean() - NILE[28:].mean()
    when, sentence, source, *_ = user.table("Effects")["<b>Dam</b>"]
    assert (when, source) == ("1899", "Yours")
    assert f"lowers the series by {fall:.0f} from 1899 on" in sentence
    expect(user.page.locator('[data-chart="series"] .annotation')).to_have_text("<b>Dam</b>")

    user.follow("Effects removed")
    cleaned = next(trace["y"] for trace in drawn(user, "data") if trace["name"] == "Effects removed")
    assert cleaned == pytest.approx(NILE - fall * (np.arange(100) < 28))

    user.follow("Recommended forecast →")
    user.tab("Model")
    assert user.model.startswith("Combination")
    assert user.table("Effects")["<b>Dam</b>"][0] == "1899"


def test_two_clicks_exclude_a_stretch_under_any_method(user):
    user.open("?data=nile&tab=data&method=drift")
    pick(user, "1900-01-01", NILE[29])
    expect(user.page.get_by_label("Date", exact=True)).to_have_value("1900-01-01")
    pick(user, "1940-01-01", NILE[69])
    expect(user.page.get_by_label("Until")).to_have_value("1940-01-01")
    mark(user)
    assert user.table("Effects")["Excluded"][0] == "1900 to 1940"
    assert ("1900-01-01", "1940-01-01") in [(shape["x0"], shape["x1"]) for shape in drawn(user, "layout.shapes")]
    user.follow("Remove")
    assert user.table("Effects") == {}


def test_a_found_outlier_can_be_removed_and_restored_and_the_season_taken_out(user):
    user.open("?tab=data&method=regarima&holdout=0")
    assert user.table("Effects")["Spike"][:3] == [
        "May 1951",
        "A spike raises the series by 10.5% in May 1951 only.",
        "Found",
    ]
    user.follow("Remove")
    assert "May 1951" not in [cells[0] for cells in user.table("Effects").values()]
    user.follow("Restore removed outliers")
    assert user.table("Effects")["Spike"][0] == "May 1951"

    user.follow("Seasonally adjusted")
    adjusted = next(trace["y"] for trace in drawn(user, "data") if trace["name"] == "Seasonally adjusted")
    assert np.std(np.diff(np.log(adjusted))) < np.std(np.diff(np.log(PASSENGERS))) / 3
