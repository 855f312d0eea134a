"""Sentences about a target, each made from its results by rule."""

import numpy as np

from dashboard.modelling.words import counted, decimals_for, number, percent, signed_percent
from dashboard.planning import narrative
from dashboard.planning.goal import Aim, Whole, exactly
from dashboard.planning.phrases import from_to, plus
from dashboard.planning.settings.periods import COMBINED, Combine
from dashboard.planning.target.chance import Safe
from dashboard.planning.target.pace import as_fast
from dashboard.planning.target.path import SHAPED, bends_beyond
from dashboard.planning.target.prospect import Prospect

ADJUSTMENTS_LEFT_OUT = "The chances rest on the statistical forecast, without the planner's adjustments."
BENDING = (
    "The path takes no account of a season or of momentum, and the forecast bends by more than the corridor allows. "
    "Actuals may leave the corridor for that reason alone, so give more weight to the chance."
)
_ODDS = (
    (0.9, "very likely"),
    (0.66, "likely"),
    (0.55, "more likely than not"),
    (0.45, "about as likely as not"),
    (0.34, "less likely than not"),
    (0.1, "unlikely"),
    (0, "very unlikely"),
)
_FEWEST_IN_SEASON = 3


def chance_words(chance: float) -> str:
    """No forecast is certain, so none is rounded to it."""
    return "under 1%" if chance < 0.01 else "over 99%" if chance > 0.99 else percent(100 * chance, 0)


def places(prospect: Prospect) -> int:
    """The series' own, unless the whole path is on another scale."""
    return max(narrative.decimals(prospect.analysis), decimals_for(float(abs(prospect.path).max()), 3))


def amount(prospect: Prospect, value: float | None) -> str:
    return number(value, places(prospect))


def title(prospect: Prospect) -> str:
    goal = prospect.goal
    return f"Target: {goal.aim.words} " + (f"as {goal.whole.words}" if goal.whole else f"in {goal.when}")


def event_words(aim: Aim, when: str, combine: Combine | None) -> str:
    """What the chance is of. `combine` is None unless the target is set on a longer period."""
    return f"that the {COMBINED[combine]} for {when} is {aim.words}" if combine else f"of being {aim.words} in {when}"


def chance(prospect: Prospect) -> str:
    goal, meet = prospect.goal, prospect.chances.meet
    odds = next(words for least, words in _ODDS if meet >= least)
    event = event_words(goal.aim, goal.when, goal.whole.combine if goal.whole else None)
    return (
        f"If things go on as they have, the target is {odds} to be met: the chance {event} is {chance_words(meet)}. "
        f"The forecast for then is {amount(prospect, prospect.expected)}. {band_warning(prospect)}"
    ).strip()


def band_warning(prospect: Prospect) -> str:
    if prospect.analysis.fit.spec.bands == "calibrated" or prospect.analysis.fit.exact:
        return ""
    return (
        "This chance comes from the model's own band, which on real series makes long shots seem several times rarer "
        "than they are. Calibrated bands allow for that."
    )


def touch(prospect: Prospect) -> str | None:
    if prospect.goal.steps == 1 or prospect.goal.whole:
        return None
    return f"The chance of touching the target at some time up to then is {chance_words(prospect.chances.touch)}."


def basis(prospect: Prospect) -> str:
    analysis = prospect.analysis
    left_out = f" {ADJUSTMENTS_LEFT_OUT}" if analysis.adjusted else ""
    if prospect.goal.whole:
        simulated = f"The chance comes from {prospect.chances.paths:,} simulated futures."
        return f"{analysis.forecast.distribution.basis} {simulated}{left_out}"
    return (
        f"{analysis.forecast.distribution.basis} The chance on the date is read from that same distribution; those "
        f"of touching and of a total come from {prospect.chances.paths:,} simulated futures.{left_out}"
    )


def safe_words(prospect: Prospect, safe: Safe) -> str:
    lower, upper = amount(prospect, safe.lower), amount(prospect, safe.upper)
    if safe.lower is None:
        return f"at most {upper}"
    return f"at least {lower}" if safe.upper is None else f"{lower} to {upper}"


def change_words(prospect: Prospect, change: float) -> str:
    return plus(change) + amount(prospect, change)


def growth_words(change: float) -> str:
    return plus(change) + percent(change, 2)


def figures(prospect: Prospect) -> dict[str, str]:
    """The three to quote."""
    goal = prospect.goal
    third = {f"Change needed each {goal.series.timeline.frequency.noun}": change_words(prospect, goal.step)}
    if prospect.shape == SHAPED:
        third = {"Target less forecast": change_words(prospect, goal.aim.value - prospect.expected)}
    return {
        "Chance of meeting it": chance_words(prospect.chances.meet),
        f"Forecast for {goal.when}": amount(prospect, prospect.expected),
        **third,
    }


def _still_needed(prospect: Prospect, whole: Whole) -> str:
    open_steps, frequency = np.flatnonzero(whole.weights), prospect.goal.series.timeline.frequency
    needed, forecast = (float(part[open_steps].mean()) for part in (prospect.path, prospect.analysis.forecast.value))
    which = frequency.count(len(open_steps))
    if len(open_steps) < len(whole.period.positions):
        which = f"remaining {which}"
    if needed < 0 <= np.nanmin(prospect.goal.series.values):
        aim = exactly(prospect.goal.aim.value)
        return f"The actuals of {whole.period.label} have passed {aim} already, with the {which} to come."
    gap = f" ({signed_percent(100 * (needed / forecast - 1))})" if forecast > 0 and needed > 0 else ""
    return (
        f"To come to {exactly(prospect.goal.aim.value)}, the {which} of {whole.period.label} must average "
        f"{amount(prospect, needed)}, against a forecast of {amount(prospect, forecast)}{gap}."
    )


def pace(prospect: Prospect) -> str:
    goal, found = prospect.goal, prospect.pace
    if goal.whole:
        return _still_needed(prospect, goal.whole)
    frequency, way = goal.series.timeline.frequency, "fell" if found.needed < 0 else "rose"
    if not found.needed:
        return f"The target is where the series stands now, at {amount(prospect, goal.start)}, so it needs no change."
    each = f" each {frequency.noun}" if goal.steps > 1 else ""
    sentence = (
        f"From {amount(prospect, goal.start)}, reaching {exactly(goal.aim.value)} in {frequency.count(goal.steps)} "
        f"takes a change of {change_words(prospect, goal.step)}{each}"
    )
    sentence += f", or {growth_words(found.needed)} in proportion." if found.proportional else "."
    if not len(found.stretches):
        return sentence
    past = f"stretches of {frequency.count(found.length)}" if found.length > 1 else f"{frequency.noun}s"
    overall, in_season = (
        f"{as_fast(seen, found.needed):,} of {len(seen):,}" for seen in (found.stretches, found.in_season)
    )
    sentence += f" The series {way} that fast in {overall} past {past}"
    if len(found.in_season) >= _FEWEST_IN_SEASON:
        sentence += f", and in {in_season} at this point of the season"
    return f"{sentence}."


def span_words(prospect: Prospect) -> str:
    return from_to(prospect.goal.series.timeline, prospect.goal.span)


def total(prospect: Prospect) -> str:
    goal, found = prospect.goal, prospect.chances.total
    sentence = f"The total for {span_words(prospect)} is forecast at {amount(prospect, found.median)}"
    if goal.span.start < len(goal.series):
        sentence += f", of which {amount(prospect, found.so_far)} has already happened"
    if found.budget is None or found.below is None:
        return f"{sentence}."
    limit = f"the budget of {exactly(found.budget)}"
    if prospect.analysis.spec.budget is None:
        limit = f"the path's own total, {amount(prospect, found.budget)},"
    return (
        f"{sentence}. The chance that it is no more than {limit} is {chance_words(found.below)}; "
        f"that it is more, {chance_words(1 - found.below)}."
    )


def corridor(prospect: Prospect) -> str:
    goal, quantile = prospect.goal, prospect.analysis.spec.corridor
    labels, shape = goal.series.timeline.labels(goal.positions), "a straight line"
    through = ""
    if goal.via:
        shape, through = "a parabola", f", through {exactly(goal.via[1])} in {labels[goal.via[0] - 1]}"
    course = f"is {shape} from {amount(prospect, goal.start)} to"
    if prospect.shape == SHAPED:
        course = "has the forecast's shape, bent to " + (f"make {goal.whole.words}" if goal.whole else "end at")
    lower, upper = (amount(prospect, limit[0]) for limit in prospect.corridor)
    errors = "signed errors stay under" if prospect.corridors.signed else "one-step errors stay within"
    return (
        f"The path {course} {exactly(goal.aim.value)}{through}. The "
        f"{quantile:g} corridor adds and takes away the size that {100 * quantile:g}% of the model's {errors}: "
        f"in {labels[0]} it runs from {lower} to {upper}."
    )


def caution(prospect: Prospect) -> str | None:
    goal, straight = prospect.goal, prospect.shape != SHAPED
    bends = bends_beyond(goal.start, prospect.analysis.forecast.value[: goal.steps], *prospect.corridor)
    return BENDING if straight and bends else None


def tail(prospect: Prospect) -> str | None:
    found = prospect.corridors.tail
    if found is None:
        return None
    weight = "a heavy tail" if found.shape > 0.1 else "a short tail" if found.shape < -0.1 else "an ordinary tail"
    threshold, scale = number(found.threshold, digits=3), number(found.scale, digits=3)
    return (
        f"The {counted(len(found.excesses), 'residual')} over the threshold of {threshold} have {weight} (generalised "
        f"Pareto, shape {number(found.shape, 2)}, scale {scale}). Quantiles below the threshold stay empirical."
    )
