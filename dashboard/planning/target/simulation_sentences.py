"""Sentences about the simulation, none of which may pass for the chance of meeting the target."""

from dashboard.modelling.words import number, percent
from dashboard.planning.target.sentences import amount, chance_words
from dashboard.planning.target.simulation import RUNS, Landing, Simulation

QUESTION = "Does staying in the corridor get us there?"


def chosen(simulation: Simulation) -> Landing:
    """That of the expected path, and of the corridor that judges new actuals."""
    return [one for one in simulation.landings if one.quantile == simulation.prospect.analysis.spec.corridor][-1]


def answer(simulation: Simulation) -> str:
    prospect, found = simulation.prospect, chosen(simulation)
    goal, forecast = prospect.goal, amount(prospect, found.median)
    if found.within_5 is None or found.within_10 is None:
        return f"The {found.quantile:g} corridor could not be simulated."
    if goal.steps == 1:
        return f"The target is for the very next period, so there is nothing to draw: every forecast is {forecast}."
    near, far = ("5%", "10%") if goal.aim.value else (number(share * goal.size, digits=3) for share in (0.05, 0.1))
    eve = goal.series.timeline.label(goal.positions[-2])
    return (
        f"If the series stays in the {found.quantile:g} corridor until {eve}, the model then forecasts about "
        f"{forecast} for {goal.when}. Of {RUNS:,} such forecasts, {percent(100 * found.within_5)} are within {near} "
        f"of the target and {percent(100 * found.within_10)} within {far}."
    )


def condition(simulation: Simulation) -> str:
    return (
        "These shares hold only if the series stays in the corridor until then. They are not the chance of meeting "
        f"the target, which is {chance_words(simulation.prospect.chances.meet)}."
    )


def remarks(simulation: Simulation) -> list[str]:
    prospect = simulation.prospect
    notes = list(dict.fromkeys(f"A row is empty. {one.problem}" for one in simulation.landings if one.problem))
    if not prospect.goal.aim.value:
        size = "distance from it" if prospect.goal.start else "usual size"
        notes.append(
            "Nothing is within a percentage of zero, so MAPE is undefined, and 5% and 10% are taken of "
            f"{amount(prospect, prospect.goal.size)}, the series' {size}."
        )
    return notes
