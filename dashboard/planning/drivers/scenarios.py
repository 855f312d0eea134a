"""The forecast under other futures of its drivers. The model and its estimates stay as they are."""

from dataclasses import dataclass

import numpy as np

from dashboard.errors import InputError
from dashboard.modelling.arrays import Floats
from dashboard.modelling.fitting import with_drivers
from dashboard.modelling.words import number, percent
from dashboard.planning import narrative
from dashboard.planning.analysis import Analysis
from dashboard.planning.driver_futures.paths import model_drivers
from dashboard.planning.drivers.judging.effects import paths_in
from dashboard.planning.projection import Projection, project
from dashboard.planning.settings.driver_notation import parse_scenario


@dataclass(frozen=True, eq=False)
class Scenario:
    """`difference` is its forecast less the base's. `assumptions` has words for each driver that it changes."""

    title: str
    projection: Projection
    difference: Floats
    assumptions: dict[str, str]
    words: str


def scenario_titles(analysis: Analysis) -> list[str]:
    return list(dict.fromkeys(parse_scenario(text)[0] for text in analysis.spec.scenario))


def scenarios(analysis: Analysis) -> list[Scenario]:
    """In the order given. The base is `analysis.forecast`."""
    return [_scenario(analysis, title) for title in scenario_titles(analysis)] if paths_in(analysis) else []


def _scenario(analysis: Analysis, title: str) -> Scenario:
    fit, paths = analysis.fit, analysis.selection.paths
    try:
        projection = project(with_drivers(fit, model_drivers(paths, title)), analysis.selection.horizon, analysis.spec)
    except InputError:
        raise InputError(f"Under “{title}” the forecast grows beyond any number. Check its values.") from None
    difference = projection.value - analysis.forecast.value
    assumptions = {path.name: path.words(title) for path in paths if title in path.scenarios}
    return Scenario(title, projection, difference, assumptions, _words(analysis, title, projection, difference))


def _words(analysis: Analysis, title: str, projection: Projection, difference: Floats) -> str:
    base, places, timeline = analysis.forecast.value, narrative.decimals(analysis), analysis.series.timeline
    moved = np.flatnonzero(np.abs(difference) > 1e-9 * np.abs(base).max())
    if not len(moved):
        return f"“{title}” is the same as the base: it changes no value that this forecast uses."
    at = moved[-1]
    share = f" ({percent(100 * abs(difference[at]) / base[at])})" if base[at] > 0 else ""
    words = (
        f"Under “{title}”, {timeline.label(projection.positions[at])} is {number(projection.value[at], places)}, "
        f"which is {number(abs(difference[at]), places)}{share} {'above' if difference[at] > 0 else 'below'} the base."
    )
    return words + (f" They first differ in {timeline.label(projection.positions[moved[0]])}." if moved[0] else "")
