"""Sentences about an analysis, each made from its results by rule."""

import numpy as np

from dashboard.modelling.description.decomposition import MILD_SEASON, Decomposition
from dashboard.modelling.description.rhythm import rhythm_of
from dashboard.modelling.methods.arima.model import ArimaFit
from dashboard.modelling.methods.arima.selection.differencing import STRONG_SEASON
from dashboard.modelling.quality.accuracy import Accuracy, accuracy
from dashboard.modelling.words import decimals_for, listed, number, percent
from dashboard.planning.analysis import Analysis
from dashboard.planning.figures.headline import headline
from dashboard.planning.projection import Trial


def span(analysis: Analysis) -> str:
    timeline = analysis.series.timeline
    unit = f", in {analysis.spec.unit}" if analysis.spec.unit else ""
    return f"{timeline.frequency.name}, {timeline.label(0)} to {timeline.label(len(analysis.series) - 1)}{unit}"


def decimals(analysis: Analysis) -> int:
    """Enough for two significant digits of the band's width and of the level. More only if the data have them."""
    forecast = analysis.forecast
    level, width = float(np.median(np.abs(forecast.value))), float(forecast.upper[0] - forecast.lower[0])
    if not width > 1e-9 * level:
        return recorded_decimals(analysis)
    useful = min(decimals_for(level), decimals_for(width, 3), recorded_decimals(analysis) + 1)
    return max(useful, decimals_for(width, 2), decimals_for(max(level, width / 100), 2))


def recorded_decimals(analysis: Analysis) -> int:
    """Those that the data were written with, up to six digits of their level."""
    known = analysis.series.values[~np.isnan(analysis.series.values)]
    most = decimals_for(float(np.median(np.abs(known))) or float(np.abs(known).max()), 6)
    exact = (places for places in range(most + 1) if np.allclose(known.round(places), known, rtol=1e-12, atol=0))
    return next(exact, max(most - 2, 0))


def headline_decimals(analysis: Analysis) -> int:
    """A sum of many values needs fewer."""
    found = headline(analysis)
    return min(decimals(analysis), decimals_for(found.figure.value)) if found.combine == "sum" else decimals(analysis)


def level_words(analysis: Analysis) -> str:
    return f"{analysis.spec.level:g}%"


def character(analysis: Analysis, parts: Decomposition | None, *, measured: bool = True) -> str:
    """Its course from the first stretch to the last, and its season."""
    history, period = analysis.selection.history, analysis.selection.history.period
    for finding in analysis.findings:
        history = finding.prepare(history) if finding.kind in ("stray", "suspect-last", "launch") else history
    known = history.known
    if (rhythm := rhythm_of(history)) and rhythm.week > 1:  # whole weeks, and whole years where there are two
        period = round(rhythm.year) if len(known) >= 2 * rhythm.year else rhythm.week
    stretch = period if 1 < period <= len(known) // 2 else max(len(known) // 10, 1)
    early, late = known[:stretch].mean(), known[-stretch:].mean()
    course = "ends at about the level where it began"
    if abs(late - early) > known.std():
        way = "risen" if late > early else "fallen"
        course = f"has {way} from about {number(early, digits=3)} to {number(late, digits=3)}"
    if parts is None:
        return f"The series {course}."
    strength = parts.seasonal_strength
    season = "a strong" if strength > STRONG_SEASON else "a mild" if strength > MILD_SEASON else "little or no"
    measure = f" (strength {strength:.2f} out of 1)" if measured else ""
    return f"The series {course}, with {season} seasonal pattern{measure}."


def outlook(analysis: Analysis) -> str:
    """Where the series is headed."""
    found = headline(analysis)
    places = headline_decimals(analysis)
    value, lower, upper = (number(part, places) for part in found.figure[:3])
    verb = {None: "is", "sum": "totals", "mean": "averages", "last": "closes at"}[found.combine]
    sentence = f"The forecast for {found.when} {verb} {value}"
    if found.each:
        sentence += f" a {found.each}"
    if (change := found.change) is not None:
        words = f"{percent(abs(change))} {'above' if change > 0 else 'below'}" if abs(change) >= 0.05 else "level with"
        sentence += f", {words} {found.base}"
    if found.combine == "sum" and found.figure.so_far is not None:
        sentence += f", with {number(found.figure.so_far, places)} so far"
    return f"{sentence}. Its {level_words(analysis)} band runs from {lower} to {upper}. {found.caveat}".rstrip()


def overrides(analysis: Analysis) -> str | None:
    """The planner's adjustments, beside the statistical forecast that they depart from."""
    if analysis.adjusted is None:
        return None
    if analysis.spec.per and (figure := headline(analysis).figure).adjusted is not None:
        return f"Adjustments take it to {number(figure.adjusted, headline_decimals(analysis))}."
    changed, places = analysis.adjusted.changed, decimals(analysis)
    periods = analysis.series.timeline.frequency.count(len(changed))
    before = number(analysis.forecast.value[changed].mean(), places)
    after = number(analysis.adjusted.value[changed].mean(), places)
    average = "an average of " if len(changed) > 1 else ""
    return f"Adjustments take {periods} to {average}{after}, against a statistical forecast of {before}."


def track_test(analysis: Analysis) -> str:
    """How the model did on the holdout, beside the yardstick."""
    holdout, yardstick = analysis.holdout, analysis.yardstick
    if holdout is None:
        return "No holdout was kept, so the forecast has not been tested on unseen values."
    scores = holdout.accuracy
    miss = miss_words(scores)
    periods = analysis.series.timeline.frequency.count(analysis.selection.holdout)
    given = ", with its drivers forecast as they were then" if holdout.hindsight else ""
    sentence = f"Tested on the last {periods}, which it had not seen{given}, it missed by {miss} on average"
    if yardstick and yardstick.fit.label != holdout.fit.label and (theirs := yardstick.accuracy.loss):
        ratio = scores.loss / theirs
        standing = "better than" if ratio < 0.95 else "worse than" if ratio > 1.05 else "about the same as"
        repeated = "season" if yardstick.fit.spec.method == "seasonal-naive" else "value"
        sentence += f", {standing} repeating the last {repeated}"
    sentence += (
        f", and {scores.inside} of {scores.count} actual values fell inside the band.{_spoilt(analysis, holdout)}"
    )
    if holdout.hindsight:
        with_hindsight = miss_words(holdout.hindsight.accuracy)
        sentence += f" Given the drivers' actual values, it would have missed by {with_hindsight}."
    return sentence


def miss_words(scores: Accuracy) -> str:
    return number(scores["mae"], digits=3) if scores["mape"] is None else percent(scores["mape"])


def _spoilt(analysis: Analysis, holdout: Trial) -> str:
    """The score stays that of the actual values, but a reader should know when one of them is in doubt."""
    positions = np.array(holdout.projection.positions)
    doubted = analysis.in_doubt(holdout.projection.positions)
    rest = accuracy(holdout.outcome.part(~doubted))
    measure = "mape" if holdout.accuracy["mape"] is not None else "mae"
    if not doubted.any() or (miss := rest[measure]) is None or miss > 0.8 * (holdout.accuracy[measure] or 0):
        return ""
    which = listed(analysis.series.timeline.labels(positions[doubted][:3]))
    size = percent(miss) if measure == "mape" else number(miss, digits=3)
    return f" That score is spoilt by {which}, and would otherwise be {size}."


def why_flat(analysis: Analysis) -> str | None:
    """For a forecast that is a level line, or soon becomes one."""
    forecast, fit = analysis.forecast, analysis.fit
    settled, width = forecast.value[len(forecast.value) // 3 :], forecast.upper[0] - forecast.lower[0]
    if len(settled) < 2 or width <= 0 or np.ptp(settled) > 0.02 * width:
        return None
    reason = "this method carries the latest level forward"
    if isinstance(fit, ArimaFit) and "drift" in fit.equation.slopes:
        reason = "the trend is tiny beside the usual change from one period to the next"
    elif isinstance(fit, ArimaFit) and fit.equation.differencing.total:
        reason = "the model has no trend or season, so the latest level is its best guess"
    elif isinstance(fit, ArimaFit):
        reason = "the model expects the series to return to its long-run level"
    return f"The forecast is flat because {reason}. The series will still move; the band shows by how much."
