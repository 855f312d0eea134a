"""Links from a view to its neighbours."""

from collections.abc import Mapping
from typing import Any

from dashboard.modelling.effects.listing import arima_in
from dashboard.modelling.regressors.events import placed
from dashboard.modelling.spec import ModelSpec
from dashboard.planning.analysis import Analysis
from dashboard.web.widgets.parts import switch_of, view_link
from dashboard.web.workbench.address import Address, View


def look_at(text: Any, address: Address, key: str, value: str, **more: Any) -> Any:
    change = {key: None if value == View.model_fields[key].default else value}
    return view_link(text, address.changed(**{key: value}).href, change, **more)


def choices(address: Address, key: str, options: Mapping[str, str]) -> list[Any]:
    now = getattr(address.view, key)
    return [look_at(text, address, key, value, current=value == now) for value, text in options.items()]


def switch(address: Address, key: str, label: str, options: Mapping[str, str]) -> Any:
    return switch_of(label, choices(address, key, options))


def editable_model(analysis: Analysis) -> ModelSpec | None:
    """The model as plain ARIMA with every choice written out, where it is one or a blend has one.

    It is the one chosen without the holdout, plus any events found inside the holdout, which its test cannot use.
    """
    if (fit := arima_in(analysis.fit)) is None:
        return None
    # A blend's member has chosen again on all the data.
    tested = analysis.holdout.fit if analysis.holdout and fit is analysis.fit else fit
    same_orders = (tested.spec.order, tested.spec.seasonal) == (fit.spec.order, fit.spec.seasonal)
    if not same_orders or tested.transform != fit.transform:
        tested = fit
    later = [
        event.text
        for event in placed(fit.history, fit.spec.event)
        if fit.history.offset + event.first >= tested.history.end
    ]
    events = tuple(dict.fromkeys((*tested.spec.event, *later)))
    return tested.spec.changed(
        method="arima",
        event=events,
        holidays=tested.spec.holidays or analysis.spec.holidays,
        ignore=(),
        outliers=None,
        critical=None,
    )
