"""The models being compared: the standard methods, the current model and the pinned ones."""

import time
from collections.abc import Callable, Iterable
from typing import TypeVar

from dashboard.modelling.quality.backtest import LEAST_TRAINING
from dashboard.modelling.spec import MOST_ORIGINS, ModelSpec
from dashboard.planning.comparison.entries import Entry, make_entry, on_same_data, standard_specs
from dashboard.planning.comparison.settings import Scheme
from dashboard.planning.spec import AnalysisSpec
from dashboard.queries import from_query, query_of
from dashboard.web import context
from dashboard.web.serving import turns
from dashboard.web.widgets.forms import Field, count, select
from dashboard.web.workbench.address import Address
from dashboard.web.workbench.compare_tab.view import MOST_PINS

Item = TypeVar("Item")
Result = TypeVar("Result")

_PIN_KEYS = {*ModelSpec.model_fields, "driver"} - {"period", "exclude"}
_SECONDS_AN_ANSWER, _MOST_OFFERED = 0.7, 400

_entry = turns.remembered(make_entry, 96)


def pin_of(spec: AnalysisSpec) -> str:
    pairs = [pair for pair in spec.to_pairs() if pair[0] in _PIN_KEYS and pair[0] != "method"]
    return query_of([("method", spec.method), *pairs])


def pinned(address: Address, spec: AnalysisSpec) -> Address:
    """With this model pinned; past the limit, the oldest pin goes."""
    return address.changed(pin=tuple(dict.fromkeys((*address.view.pin, pin_of(spec))))[-MOST_PINS:])


def standard(address: Address) -> dict[str, AnalysisSpec]:
    return {pin_of(spec): spec for spec in standard_specs(context.dataset(address.data), address.spec)}


def field(address: Address) -> dict[str, AnalysisSpec]:
    """Specifications by their pins, all on the same data."""
    spec = address.spec
    pins = [on_same_data(spec, from_query(AnalysisSpec, pin)) for pin in address.view.pin]
    return standard(address) | {pin_of(one): one for one in (*pins, spec)}


def entry(address: Address, spec: AnalysisSpec) -> Entry:
    scheme = Scheme(**address.view.model_dump(include=set(Scheme.model_fields)))
    return _entry(context.dataset(address.data), spec, scheme)


def in_time(work: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """As many results as fit in one answer. `work` remembers them, so each answer gets further than the last."""
    deadline, results = time.monotonic() + _SECONDS_AN_ANSWER, []
    for item in items:
        results.append(work(item))
        if time.monotonic() > deadline:
            break
    return results


def scheme_fields(address: Address, used: int | None) -> list[Field]:
    windows = {"expanding": "All earlier data", "sliding": "A sliding window"}
    return [
        select("window", "Each backtest learns from", windows, usual="expanding"),
        count("origins", "Backtests", 2, MOST_ORIGINS, placeholder=used),
        select("first_origin", "First from", _first_origins(address)),
    ]


def _first_origins(address: Address) -> dict[str, str]:
    series = context.analysis(context.dataset(address.data), address.spec).series
    positions = range(LEAST_TRAINING, len(series))[:: len(series) // _MOST_OFFERED + 1]
    offered = series.timeline.labels_by_date(positions)
    if (given := address.view.first_origin) and given not in offered:
        offered = {given: given} | offered
    return {"": "Automatic"} | offered
