"""The series of a data set that one forecast needs, and the same made fit to travel without the others."""

from contextlib import suppress
from dataclasses import replace

from dashboard.data.series import Dataset, Series
from dashboard.errors import InputError
from dashboard.modelling.quality.backtest import make_plan
from dashboard.planning.dataset.lookup import find_driver, find_series
from dashboard.planning.dataset.vintages import vintage_name
from dashboard.planning.related.pairs import linked, pair_text, pairs_for
from dashboard.planning.selection import Selection, select
from dashboard.planning.spec import AnalysisSpec
from dashboard.queries import from_query, pairs_in, query_of


def series_used(dataset: Dataset, query: str) -> list[Series]:
    """Its own first; then its drivers, those of pinned models, those in its line of succession, and kept copies."""
    spec = from_query(AnalysisSpec, query)
    pins = [pin for key, pin in pairs_in(query) if key == "pin"]
    pinned = [text for pin in pins for name, text in pairs_in(pin) if name == "driver"]
    used = [find_series(dataset, spec.series)]
    for text in (*spec.driver, *pinned):
        with suppress(InputError):  # a pin may name a series of another data set
            used.append(find_driver(dataset, text)[0])
    used += [find_series(dataset, name) for pair in _succession(dataset, spec) for name in pair]
    copies = {vintage_name(one.name, date) for one in used for date in (spec.choose_to, spec.estimate_to) if date}
    return list(dict.fromkeys([*used, *(one for one in dataset.series if one.name in copies)]))


def travelling(dataset: Dataset, query: str) -> tuple[list[Series], str]:
    """The series used, of which the first carries what it learnt from the rest; and a query that names no others."""
    spec, (own, *others) = from_query(AnalysisSpec, query), series_used(dataset, query)
    pairs = [pair for pair in pairs_in(query) if pair[0] not in ("like", "replaces")]
    pairs += [("replaces", pair_text(*pair)) for pair in _succession(dataset, spec)]
    if len(dataset.series) > 1 and own.context is None:
        with suppress(InputError):  # the forecast is then refused on arrival, for the same reason
            own = replace(own, context=context_of(select(dataset, spec.without_drivers()), backtests=True))
    return [own, *others], query_of(pairs) if spec.like or spec.replaces else query


def context_of(selection: Selection, *, backtests: bool = False) -> dict[str, object]:
    """With the lessons for its forecast, its holdout and a kept model, and if asked for the usual backtests."""
    spec, series, length = selection.knowledge.spec, selection.series, len(selection.series)
    ends = {
        length,
        *(series.timeline.locate(date, end=True) + 1 for date in (spec.choose_to, spec.estimate_to) if date),
    }
    stops = ends | {end - selection.holdout for end in ends}
    if backtests:
        with suppress(InputError):
            stops.update(make_plan(series.values, selection.history.period, selection.horizon).origins)
    histories = [selection.own_before(stop) for stop in sorted(stops) if 0 < stop <= length and spec.borrow != "none"]
    return selection.knowledge.packed(histories, nameless=True)


def _succession(dataset: Dataset, spec: AnalysisSpec) -> list[tuple[str, str]]:
    name = find_series(dataset, spec.series).name
    return linked(pairs_for(dataset, spec.replaces, name), name)
