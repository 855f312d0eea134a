"""The whole of the work on drivers in one call: search, forecast with what was found, and compare."""

from dataclasses import dataclass

from dashboard.data.series import Dataset
from dashboard.errors import InputError
from dashboard.modelling.methods import METHODS
from dashboard.modelling.words import listed
from dashboard.planning.analysis import Analysis, analyse
from dashboard.planning.drivers.comparison import Comparison, compare
from dashboard.planning.drivers.search import Search, search
from dashboard.planning.spec import AnalysisSpec

_OWN_STRUCTURE = ("order", "seasonal", "ar_lags", "ma_lags", "constant")


@dataclass(frozen=True, eq=False)
class Study:
    """There is no `search` where the drivers were given, and no `comparison` without drivers."""

    analysis: Analysis
    search: Search | None
    comparison: Comparison | None
    notes: tuple[str, ...]


def study(dataset: Dataset, spec: AnalysisSpec) -> Study:
    """Orders that the specification gives, or that its method chooses in its own way, are kept."""
    if not METHODS[spec.method].takes_drivers:
        able = listed([name for name, method in METHODS.items() if method.takes_drivers])
        raise InputError(f"The {spec.method} method cannot use drivers. The methods that can are {able}.")
    found = None if spec.driver else search(dataset, spec)
    notes = [found.summary, *found.notes] if found else ["The drivers were given, so there was no search."]
    if found and spec.method == "arima" and all(getattr(spec, name) is None for name in _OWN_STRUCTURE):
        spec = found.applied(spec)
    elif found:
        spec = spec.changed(driver=found.drivers)
    analysis = analyse(dataset, spec)
    comparison = compare(dataset, spec) if spec.driver else None
    return Study(analysis, found, comparison, (*notes, *analysis.notes))
