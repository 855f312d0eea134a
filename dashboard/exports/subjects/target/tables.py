"""A target as tables of display text, for the page, the report and the terminal alike."""

import numpy as np

from dashboard.exports.table import Table
from dashboard.modelling.words import UNDEFINED, number, percent
from dashboard.planning.settings.periods import COMBINED
from dashboard.planning.target import sentences
from dashboard.planning.target.pace import as_fast
from dashboard.planning.target.path import SHAPED
from dashboard.planning.target.prospect import Prospect
from dashboard.planning.target.simulation import Simulation


def _share(share: float | None) -> str:
    return UNDEFINED if share is None else percent(100 * share)


def safe_table(prospect: Prospect, *, totals: bool = True) -> Table:
    rows = [
        (percent(100 * one.chance, 0), sentences.safe_words(prospect, one), sentences.safe_words(prospect, total))
        for one, total in zip(prospect.chances.safe, prospect.chances.total.safe, strict=True)
    ]
    whole = prospect.goal.whole
    own = (
        f"{COMBINED[whole.combine].capitalize()} for {whole.period.label}"
        if whole
        else f"Value in {prospect.goal.when}"
    )
    head = ("Chance", own, f"Total, {sentences.span_words(prospect)}")[: 2 + (totals and not whole)]
    return Table(head, [row[: len(head)] for row in rows])


def step_table(prospect: Prospect) -> Table:
    goal, pace, places = prospect.goal, prospect.pace, sentences.places(prospect)
    labels, forecast = goal.series.timeline.labels(goal.positions), prospect.analysis.forecast.value
    moves = np.diff(prospect.path, prepend=goal.start).tolist()
    rows = [
        (
            labels[step],
            number(prospect.path[step], places),
            sentences.change_words(prospect, moves[step]) + f" ({sentences.growth_words(change)})" * pace.proportional,
            percent(100 * as_fast(pace.single, change) / len(pace.single), 0) if len(pace.single) else UNDEFINED,
            number(forecast[step], places),
            *(() if goal.whole else [sentences.chance_words(prospect.chances.by_step[step])]),
        )
        for step, change in enumerate(pace.along_path.tolist())
    ]
    head = ("Period", "Path", "Change needed", "Past changes as large", "Forecast", f"Chance of {goal.aim.words}")
    return Table(head[: len(rows[0])], rows)


def corridor_table(prospect: Prospect) -> Table:
    goal, corridors, places = prospect.goal, prospect.corridors, sentences.places(prospect)
    columns = [goal.series.timeline.labels(goal.positions), [number(value, places) for value in prospect.path]]
    for quantile in corridors.widths:
        limits = zip(*corridors.around(prospect.path, quantile), strict=True)
        columns.append([f"{number(lower, places)} to {number(upper, places)}" for lower, upper in limits])
    head = ("Period", "Path", *(f"{quantile:g} corridor" for quantile in corridors.widths))
    return Table(head, list(zip(*columns, strict=True)))


def width_table(prospect: Prospect) -> Table:
    corridors = prospect.corridors
    rows = [
        (
            f"{width.quantile:g}",
            "Pareto fit" if width.source == "pareto" else "Empirical",
            f"{number(100 * width.reach, digits=3)}%" if corridors.relative else number(width.reach, digits=3),
        )
        for width in corridors.widths.values()
    ]
    scale = corridors.transform.words and f", on {corridors.transform.words}"
    return Table(("Quantile", "From", f"Each way{scale}"), rows, 2)


def landing_table(simulation: Simulation) -> Table:
    prospect = simulation.prospect
    rows = [
        (
            "As the forecast" if one.shape == SHAPED else one.shape.capitalize(),
            f"{one.quantile:g}",
            _share(one.within_5),
            _share(one.within_10),
            percent(one.mape) if prospect.goal.aim.value else "undefined",
            sentences.amount(prospect, one.mae),
            sentences.amount(prospect, one.median),
        )
        for one in simulation.landings
    ]
    return Table(("Path", "Corridor", "Within 5%", "Within 10%", "MAPE", "Average miss", "Median forecast"), rows, 2)
