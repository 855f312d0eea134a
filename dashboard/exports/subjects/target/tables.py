"""A target as tables."""

from collections.abc import Sequence

import numpy as np

from dashboard.exports.table import Column, Shown, Table, columns_of, intervals
from dashboard.modelling.words import number, percent
from dashboard.planning.settings.periods import COMBINED
from dashboard.planning.target import sentences
from dashboard.planning.target.chance import Safe
from dashboard.planning.target.pace import as_fast
from dashboard.planning.target.path import SHAPED
from dashboard.planning.target.prospect import Prospect
from dashboard.planning.target.simulation import Simulation


def safe_table(prospect: Prospect, *, totals: bool = True) -> Table:
    chances, whole = prospect.chances, prospect.goal.whole
    odds = Column("Chance", [percent(100 * one.chance, 0) for one in chances.safe])
    if whole:
        head = f"{COMBINED[whole.combine].capitalize()} for {whole.period.label}"
        return Table.of(odds, _safe(prospect, head, chances.safe))
    columns = [_safe(prospect, f"Value in {prospect.goal.when}", chances.safe)]
    if totals:
        columns.append(_safe(prospect, f"Total, {sentences.span_words(prospect)}", chances.total.safe))
    return Table.of(odds, *columns)


def _safe(prospect: Prospect, head: str, values: Sequence[Safe]) -> Shown:
    form = ("number", sentences.places(prospect))
    limits = columns_of(values, lower=(f"{head}, at least", *form), upper=(f"{head}, at most", *form))
    closed = [limit for limit in limits if any(value is not None for value in limit.values)]
    return Shown(head, [sentences.safe_words(prospect, one) for one in values], closed)


def _path(prospect: Prospect) -> list[Column]:
    labels = prospect.goal.series.timeline.labels(prospect.goal.positions)
    return [Column("Period", labels), Column("Path", prospect.path.tolist(), "number", sentences.places(prospect))]


def step_table(prospect: Prospect) -> Table:
    goal, past, forecast = prospect.goal, prospect.pace.single, prospect.analysis.forecast.value
    shares = [as_fast(past, change) / len(past) if len(past) else None for change in prospect.pace.along_path.tolist()]
    columns: list[Column | Shown] = [
        *_path(prospect),
        _changes_needed(prospect),
        Column("Past changes as large", shares, "share"),
        Column("Forecast", forecast[: goal.steps].tolist(), "number", sentences.places(prospect)),
    ]
    if not goal.whole:
        chances = prospect.chances.by_step.tolist()
        words = [sentences.chance_words(chance) for chance in chances]
        columns.append(Column(f"Chance of {goal.aim.words}", chances, "chance").shown_as(words))
    return Table.of(*columns)


def _changes_needed(prospect: Prospect) -> Shown:
    moves, growth = np.diff(prospect.path, prepend=prospect.goal.start).tolist(), prospect.pace.along_path.tolist()
    amounts = Column("Change needed", moves, "number", sentences.places(prospect))
    texts = [sentences.change_words(prospect, move) for move in moves]
    if not prospect.pace.proportional:
        return amounts.shown_as(texts)
    texts = [f"{text} ({sentences.growth_words(change)})" for text, change in zip(texts, growth, strict=True)]
    return Shown(amounts.head, texts, [amounts, Column("Change needed, in proportion", growth, "percent", 2)])


def corridor_table(prospect: Prospect) -> Table:
    places, corridors = sentences.places(prospect), []
    for quantile in prospect.corridors.widths:
        limits = np.column_stack(prospect.corridors.around(prospect.path, quantile)).tolist()
        texts = [f"{number(lower, places)} to {number(upper, places)}" for lower, upper in limits]
        corridors.append(intervals(f"{quantile:g} corridor", limits, texts, "number", places))
    return Table.of(*_path(prospect), *corridors)


def width_table(prospect: Prospect) -> Table:
    corridors, widths = prospect.corridors, prospect.corridors.widths.values()
    head = f"Each way, on {corridors.transform.words}" if corridors.transform.words else "Each way"
    reaches = [width.reach for width in widths]
    texts = [f"{number(100 * one, digits=3)}%" if corridors.relative else number(one, digits=3) for one in reaches]
    return Table.of(
        Column("Quantile", [f"{width.quantile:g}" for width in widths]),
        Column("From", ["Pareto fit" if width.source == "pareto" else "Empirical" for width in widths]),
        Column(head, reaches, "share" if corridors.relative else "number").shown_as(texts),
    )


def landing_table(simulation: Simulation) -> Table:
    prospect, landings, places = simulation.prospect, simulation.landings, sentences.places(simulation.prospect)
    return Table.of(
        Column("Path", ["As the forecast" if one.shape == SHAPED else one.shape.capitalize() for one in landings]),
        Column("Corridor", [f"{one.quantile:g}" for one in landings]),
        *columns_of(landings, within_5=("Within 5%", "share", 1), within_10=("Within 10%", "share", 1)),
        Column("MAPE", [one.mape if prospect.goal.aim.value else "undefined" for one in landings], "percent"),
        *columns_of(landings, mae=("Average miss", "number", places), median=("Median forecast", "number", places)),
    )
