"""The three figures to quote about an analysis' history, its test and its forecast."""

from collections.abc import Sequence

import numpy as np

from dashboard.modelling.words import number, percent, signed_percent
from dashboard.planning import narrative
from dashboard.planning.analysis import Analysis
from dashboard.planning.drivers.scenarios import Scenario
from dashboard.planning.figures.headline import headline
from dashboard.planning.phrases import plus
from dashboard.planning.projection import Trial
from dashboard.planning.settings.periods import COMBINED
from dashboard.planning.trust.assessment import trust


def of_forecast(analysis: Analysis) -> dict[str, str]:
    quoted, places = headline(analysis), narrative.headline_decimals(analysis)
    value, lower, upper = (number(part, places) for part in quoted.figure[:3])
    if quoted.figure.adjusted is not None:
        value += f" (adjusted: {number(quoted.figure.adjusted, places)})"
    elif quoted.combine and quoted.change is not None:
        value += f" ({signed_percent(quoted.change)})"
    name = COMBINED[quoted.combine].capitalize() if quoted.combine else "Forecast"
    figures = {f"{name} for {quoted.when}": value, f"{narrative.level_words(analysis)} band": f"{lower} to {upper}"}
    found = trust(analysis)
    return figures | {f"Typical miss ({found.standing.lower()})": found.miss.words}


def of_holdout(analysis: Analysis, holdout: Trial) -> dict[str, str]:
    scores, yardstick = holdout.accuracy, analysis.yardstick
    figures = {"Average miss when tested": narrative.miss_words(scores)}
    if yardstick:
        repeated = "season" if yardstick.fit.spec.method == "seasonal-naive" else "value"
        figures[f"Miss from repeating the last {repeated}"] = narrative.miss_words(yardstick.accuracy)
    return figures | {f"Inside the {narrative.level_words(analysis)} band": f"{scores.inside} of {scores.count}"}


def of_scenarios(analysis: Analysis, others: Sequence[Scenario]) -> dict[str, str]:
    """The base and the first two scenarios, in the last period. Beside only one, its difference is the third."""
    period, places = analysis.series.timeline.label(analysis.forecast.positions[-1]), narrative.decimals(analysis)
    figures = {f"Base, {period}": number(analysis.forecast.value[-1], places)}
    figures |= {f"“{one.title}”": number(one.projection.value[-1], places) for one in others[:2]}
    if len(others) == 1:
        difference = others[0].difference[-1]
        figures["Difference"] = plus(difference) + number(difference, places)
    return figures


def of_history(analysis: Analysis) -> dict[str, str]:
    """The latest value, its change on the same season, and the length of the record."""
    series, places = analysis.series, narrative.recorded_decimals(analysis)
    timeline, values = series.timeline, series.values
    sound = np.flatnonzero(~np.isnan(values) & ~analysis.in_doubt(range(len(values))))
    last = int(sound[-1])
    word = "Latest" if last == len(series) - 1 else "Latest sound value"
    earlier = last - analysis.fit.history.period
    if earlier not in sound:
        earlier = int(sound[-2:][0])
    change = values[last] - values[earlier]
    relative = values[earlier] > 0 and values[last] > 0
    size = percent(100 * change / values[earlier]) if relative else number(change, places)
    return {
        f"{word}, {timeline.label(last)}": number(values[last], places),
        f"Change since {timeline.label(earlier)}": plus(change) + size,
        "History": timeline.frequency.count(len(series)),
    }
