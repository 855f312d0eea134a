"""Addresses with other drivers in the model."""

from collections.abc import Sequence
from typing import Any

from dash import html

from dashboard.data.series import Dataset
from dashboard.modelling.methods.catalogue import METHODS
from dashboard.modelling.spec import ModelSpec
from dashboard.planning.dataset.lookup import driver_text, find_driver
from dashboard.planning.driver_futures.paths import futures_of
from dashboard.planning.drivers.search.candidates import Candidate
from dashboard.web.widgets.parts import button_link, card, lead
from dashboard.web.workbench.address import Address
from dashboard.web.workbench.links import look_at


def current_drivers(address: Address, dataset: Dataset) -> list[Candidate]:
    found = (find_driver(dataset, text) for text in address.spec.driver)
    return list(dict.fromkeys((series.name, lag) for series, lag in found))


def driver_label(name: str, lag: int) -> str:
    return f"{name}, lag {lag}"


def with_drivers(address: Address, dataset: Dataset, drivers: Sequence[Candidate]) -> Address:
    """A driver that goes takes its futures with it, and a method that cannot use drivers gives way to ARIMA."""
    spec, before = address.spec, [name for name, _ in current_drivers(address, dataset)]
    names = {name for name, _ in drivers}
    if drivers and not METHODS[spec.method].takes_drivers:
        address = address.with_model(ModelSpec(exclude=spec.exclude))
    return address.changed(
        driver=tuple(driver_text(dataset, *driver) for driver in drivers),
        **futures_of(spec, before, names, dataset),
    )


def no_drivers_yet(address: Address, dataset: Dataset, purpose: str) -> Any:
    if drivers := current_drivers(address, dataset):
        why = f"{METHODS[address.spec.method].title} cannot use drivers, so this forecast ignores them."
        actions = [button_link("Switch to ARIMA", with_drivers(address, dataset, drivers).href, "primary")]
    else:
        why = f"Once the model has a driver, this view {purpose}."
        actions = [
            look_at("Search for drivers", address, "drivers", "search", className="button primary"),
            look_at("Pick one by hand", address, "drivers", "explore", className="button"),
        ]
    return card("The model has no drivers", lead(why), html.Div(actions, className="buttons"))
