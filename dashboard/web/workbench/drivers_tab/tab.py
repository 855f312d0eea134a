"""The Drivers tab: search for drivers or pick them by hand, check the model, and set their future."""

from collections.abc import Callable
from typing import Any

from dash import html

from dashboard.data.series import Dataset
from dashboard.planning.analysis import Analysis
from dashboard.web import context
from dashboard.web.widgets.components import upload
from dashboard.web.widgets.parts import attributes, button_link, card, footnote, lead
from dashboard.web.workbench.address import Address
from dashboard.web.workbench.drivers_tab import effects_view, explore_view, future_view, search_view
from dashboard.web.workbench.drivers_tab.changes import current_drivers, driver_label, with_drivers
from dashboard.web.workbench.links import switch

_VIEWS: dict[str, tuple[str, Callable[[Address, Analysis, Dataset], list[Any]]]] = {
    "search": ("Search", search_view.render),
    "explore": ("Pick by hand", explore_view.render),
    "effects": ("Effects and checks", effects_view.render),
    "future": ("Future and scenarios", future_view.render),
}


def render(address: Address, analysis: Analysis) -> list[Any]:
    dataset = context.dataset(address.data)
    if len(dataset.series) < 2:
        return [_alone()]
    steps = switch(address, "drivers", "Work on drivers", {key: title for key, (title, _) in _VIEWS.items()})
    bar = html.Div([steps, *_chips(address, dataset)], className="views drivers-bar")
    return [bar, *_VIEWS[address.view.drivers][1](address, analysis, dataset)]


def _alone() -> Any:
    sample = button_link("Try it on the US economy sample", "?data=us-macro&tab=drivers")
    return card(
        "Drivers need other series",
        lead(
            "A driver is another series that helps to explain this one, such as unemployment for benefit claims. "
            "This data set has only one series."
        ),
        html.Div([upload("Add a file of other series", adds=True), sample], className="buttons"),
        footnote("The series are lined up by date, and those with shorter periods are rolled up."),
    )


def _chips(address: Address, dataset: Dataset) -> list[Any]:
    """Each driver of the model, with a link that removes it."""
    drivers, chips = current_drivers(address, dataset), []
    for driver in drivers:
        label, rest = driver_label(*driver), [other for other in drivers if other != driver]
        href = with_drivers(address, dataset, rest).href
        remove = html.A("×", href=href, title="Remove", **attributes(aria_label=f"Remove {label}"))
        chips.append(html.Span([label, remove], className="chip driver"))
    return chips
