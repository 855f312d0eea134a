"""The series of a data set that one forecast needs."""

from contextlib import suppress

from dashboard.data.series import Dataset, Series
from dashboard.errors import InputError
from dashboard.planning.dataset.lookup import find_driver, find_series
from dashboard.planning.dataset.vintages import vintage_name
from dashboard.planning.spec import AnalysisSpec
from dashboard.queries import from_query, pairs_in


def series_used(dataset: Dataset, query: str) -> list[Series]:
    """Its own first, then its drivers and those of pinned models, and the copies that a kept model was fitted to."""
    spec = from_query(AnalysisSpec, query)
    pins = [pin for key, pin in pairs_in(query) if key == "pin"]
    pinned = [text for pin in pins for name, text in pairs_in(pin) if name == "driver"]
    used = [find_series(dataset, spec.series)]
    for text in (*spec.driver, *pinned):
        with suppress(InputError):  # a pin may name a series of another data set
            used.append(find_driver(dataset, text)[0])
    copies = {vintage_name(one.name, date) for one in used for date in (spec.choose_to, spec.estimate_to) if date}
    return list(dict.fromkeys([*used, *(one for one in dataset.series if one.name in copies)]))
