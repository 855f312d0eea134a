"""The whole of the work on drivers in one call: search, forecast with what was found, and compare."""

from dataclasses import dataclass

from dashboard.data.series import Dataset
from dashboard.errors import InputError
from dashboard.modelling.methods.arima.selection.automatic import ORDER_SETTINGS
from dashboard.modelling.methods.catalogue import METHODS
from dashboard.modelling.words import listed
from dashboard.planning.analysis import Analysis
from dashboard.planning.drivers.judging.with_and_without import Comparison, compare
from dashboard.planning.drivers.search.funnel import untested_notes
from dashboard.planning.drivers.search.procedure import Search, search
from dashboard.planning.pipeline import analyse
from dashboard.planning.spec import AnalysisSpec


@dataclass(frozen=True, eq=False)
class Study:
    """There is no `search` where the drivers were given, and no `comparison` without drivers.

    `notes` are on the search; the analysis has its own.
    """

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
    notes = ["The drivers were given, so there was no search."]
    if found:
        notes = [found.summary, *found.notes, *untested_notes(found.fates)]
    if found and spec.method == "arima" and all(getattr(spec, name) is None for name in ORDER_SETTINGS):
        spec = found.applied(spec)
    elif found:
        spec = spec.changed(driver=found.drivers)
    return Study(analyse(dataset, spec), found, compare(dataset, spec) if spec.driver else None, tuple(notes))
