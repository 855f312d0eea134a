"""Picking a driver and its lag by hand."""

from typing import Any

from dash import html

from dashboard.charts.future.drivers import cross_correlation_chart, scatter_chart
from dashboard.data.series import Dataset
from dashboard.errors import InputError
from dashboard.planning.analysis import Analysis
from dashboard.planning.drivers.search.by_hand import Exploration, explore
from dashboard.planning.drivers.search.procedure import lag_words, search
from dashboard.planning.settings.drivers import MAX_DRIVERS
from dashboard.web.widgets.components import chart
from dashboard.web.widgets.forms import form, select
from dashboard.web.widgets.parts import button_link, card, compact, footnote, lead, notice, row
from dashboard.web.workbench.address import Address
from dashboard.web.workbench.drivers_tab.changes import current_drivers, with_drivers

_HOW = (
    "Choose another series and how many periods it runs ahead (its lag), then add it. Any series can be added, "
    "whatever the search made of it; Effects and checks then says whether it holds up."
)


def render(address: Address, analysis: Analysis, dataset: Dataset) -> list[Any]:
    names = [series.name for series in dataset.series if series.name != analysis.series.name]
    name = address.view.inspect if address.view.inspect in names else _first_to_show(address, dataset, names)
    which = form([select("inspect", "Series", {one: one for one in names}, value=name, clears=["lag"])])
    try:
        found = explore(dataset, address.spec, name)
    except InputError as error:
        return [card("Pick a driver by hand", which, notice(str(error), tone="check"))]
    in_model = (lag for driver, lag in current_drivers(address, dataset) if driver == name)
    lag = next(in_model, found.best_lag) if address.view.lag is None else address.view.lag
    usable = sorted({*found.lags[found.lags >= 0].tolist(), lag})
    links = {one: address.changed(inspect=name, lag=one).href for one in usable}
    when = form([select("lag", "Lag", {one: str(one) for one in usable}, value=lag)], inspect=name)
    correlations = card(
        "Which lag? (cross-correlations)",
        chart("cross-correlations", cross_correlation_chart(found, lag, links), f"Cross-correlations with {name}", 320),
        lead(found.words),
        footnote(_method(found)),
        explain="A bar beyond the grey band is unlikely to be chance. Right of zero the candidate moves first, which "
        "is what a forecast needs. Click a bar to choose its lag.",
    )
    scatter = card(
        f"Scatter plot at lag {lag}",
        chart("scatter", scatter_chart(found, lag), f"Scatter plot against {name} at lag {lag}", 320),
        footnote(
            f"Each dot is a training period, against the candidate {lag_words(found.series, lag)}.",
            "A slope that rests on one or two dots will not last.",
        ),
        explain="Both series are differenced as the search does it, and the target is on the model's scale.",
    )
    controls = html.Div(compact([which, when, *_actions(address, dataset, name, lag)]), className="drivers-pick")
    return [card("Pick a driver by hand", controls, explain=_HOW), row(correlations, scatter, shape="wide-left")]


def _first_to_show(address: Address, dataset: Dataset, names: list[str]) -> str:
    """A driver of the model, or else the candidate that got furthest in the search."""
    if drivers := current_drivers(address, dataset):
        return drivers[0][0]
    try:
        return next((fate.name for fate in search(dataset, address.spec).fates), names[0])
    except InputError:
        return names[0]


def _method(found: Exploration) -> str:
    how = "The candidate has no pattern of its own, so it needed no prewhitening."
    if found.filter_order:
        how = f"Both series were prewhitened by the AR({found.filter_order}) model of the candidate's own pattern."
    return f"{how} The chart uses {found.observations:,} training periods."


def _actions(address: Address, dataset: Dataset, name: str, lag: int) -> list[Any]:
    drivers, here = current_drivers(address, dataset), address.changed(inspect=name, lag=lag)
    if (name, lag) in drivers:
        rest = [driver for driver in drivers if driver != (name, lag)]
        return [
            button_link("See its effect", here.changed(drivers="effects").href, "primary"),
            button_link("Remove from the model", with_drivers(here, dataset, rest).href, ""),
        ]
    if len(drivers) >= MAX_DRIVERS:
        return [footnote(f"A model takes at most {MAX_DRIVERS} drivers. Remove one first.")]
    actions = [button_link(f"Add at lag {lag}", with_drivers(here, dataset, [*drivers, (name, lag)]).href, "primary")]
    if len(others := [driver for driver in drivers if driver[0] != name]) < len(drivers):
        actions.append(button_link(f"Use only lag {lag}", with_drivers(here, dataset, [*others, (name, lag)]).href, ""))
    return actions
