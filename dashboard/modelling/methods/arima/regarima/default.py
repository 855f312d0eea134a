"""The model that regARIMA starts from, and keeps when the series is too short to identify another."""

from typing import NamedTuple

from dashboard.modelling.decisions import Log
from dashboard.modelling.history import History
from dashboard.modelling.methods.arima.feasibility import SPARE_OBSERVATIONS
from dashboard.modelling.methods.arima.selection.long_seasons import seasonal_arima_suits
from dashboard.modelling.methods.arima.structure import structure
from dashboard.modelling.orders import Differencing, Terms, arima_label
from dashboard.modelling.spec import ModelSpec

_CYCLES_FOR_A_SEASON, _CYCLES_TO_IDENTIFY = 3, 5.25
_FEWEST_TO_IDENTIFY = 15


class Default(NamedTuple):
    """`seasonal` says that the seasonal orders are the method's to choose, and `final` that no others are tried."""

    terms: Terms
    differencing: Differencing
    seasonal: bool
    final: bool


def has_room_for_a_season(history: History, spec: ModelSpec) -> bool:
    """Whether the seasonal orders are regARIMA's to choose, with values enough to choose them from."""
    open_to_choice = spec.order is None and spec.seasonal is None and seasonal_arima_suits(history)
    return open_to_choice and len(history.known) >= _CYCLES_FOR_A_SEASON * history.period


def default_model(history: History, spec: ModelSpec, log: Log) -> Default:
    """The airline model or its non-seasonal half, with whatever the specification gives in place of its own parts."""
    terms, differencing = structure(spec, history.period)
    if spec.order is not None:
        return Default(terms, differencing, seasonal=False, final=True)
    n, period = len(history.known), history.period
    cycles = "years" if history.per_year() == period else "seasonal cycles"
    seasonal = has_room_for_a_season(history, spec)
    if not seasonal and spec.seasonal is None and seasonal_arima_suits(history):
        log.notes.append(f"With under three {cycles} to learn from, regARIMA fits no seasonal model.")
    ordinary_given = bool(terms.ar or terms.ma)
    terms, differencing = terms if ordinary_given else terms._replace(ma=(1,)), differencing._replace(d=1)
    shortage = "too few values to identify a model" if n < _FEWEST_TO_IDENTIFY else None
    if seasonal:
        terms, differencing = terms._replace(seasonal_ma=1), differencing._replace(seasonal_d=1)
        shortage = f"under five and a quarter {cycles} to learn from" if n < _CYCLES_TO_IDENTIFY * period else shortage
    elif shortage and not ordinary_given:
        if (history.per_year() or 12) <= 1 and n >= 4 + SPARE_OBSERVATIONS:
            terms, differencing = terms._replace(ma=(1, 2)), differencing._replace(d=2)
        elif n < 4 + SPARE_OBSERVATIONS:
            terms = terms._replace(ma=())
    if shortage:
        label = arima_label(terms, differencing)
        name = f"the airline model, {label}" if seasonal and not ordinary_given else label
        log.notes.append(f"With {shortage}, regARIMA uses {name}.")
        log.decide("Model", label, f"It is the default where there are {shortage}.")
    return Default(terms, differencing, seasonal, final=bool(shortage))
