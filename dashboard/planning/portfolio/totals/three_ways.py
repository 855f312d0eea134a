"""The total three ways (directly, bottom-up and by MinT), and how each did on periods that it had not seen."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from dashboard.data.reading import quoted
from dashboard.modelling.arrays import Flags, Floats
from dashboard.modelling.quality.accuracy import Outcome, accuracy, pooled
from dashboard.modelling.words import counted, listed, percent
from dashboard.planning.portfolio.totals import reconciliation
from dashboard.planning.portfolio.totals.base_forecasts import ERRORS_KEPT, Base, Schedule, Window
from dashboard.planning.portfolio.totals.calibrating import calibrated
from dashboard.planning.portfolio.totals.hierarchy import Hierarchy, Node

WAYS = {"direct": "Direct", "bottom-up": "Bottom-up", "mint": "MinT"}
_IN_WORDS = {"direct": "forecasting the total directly", "bottom-up": "adding up the parts", "mint": "MinT"}
_MEASURES = ("mse", "mae", "mpe", "mape", "coverage")
_TIE = 0.05  # a share of the root mean squared error
_COVERAGE_SLACK = 15  # percentage points
Scores = dict[str, float | None]


@dataclass(frozen=True, eq=False)
class Way:
    """`forecast` is the value and the two limits, each with a row for every step and a column for every node.

    `beyond` has the same for the steps after those, for a plan.
    """

    forecast: Floats
    holdout: Outcome | None
    holdout_scores: Scores | None
    backtest_scores: Scores | None
    beyond: Floats


@dataclass(frozen=True, eq=False)
class Totals:
    ways: dict[str, Way]
    winner: str | None
    verdict: str
    shrinkage: float
    notes: tuple[str, ...]


def forecast_totals(
    hierarchy: Hierarchy,
    schedule: Schedule,
    bases: Sequence[Sequence[Base | None] | None],
    level: float,
    *,
    calibrate: bool = True,
) -> Totals:
    """`bases` has each node's forecasts by window, or None for a node that failed."""
    z, summing = float(ndtri(0.5 + level / 200)), hierarchy.summing()
    forecasts, shrinkage, raised = {}, {}, np.zeros(len(hierarchy.parts), bool)
    stand_ins, silent = dict[Window, list[str]](), dict[Window, Flags]()
    for place, window in enumerate(schedule.windows):
        own = [one[place] if one and place < len(one) else None for one in bases]
        active = [_is_active(node, window[0]) for node in hierarchy.nodes]
        stand_ins[window] = [
            n.name for n, base, on in zip(hierarchy.nodes, own, active, strict=True) if on and not base
        ]
        columns = [_column(*entry, window, z) for entry in zip(hierarchy.nodes, own, active, strict=True)]
        mean, value, lower, upper = np.stack([column for column, _ in columns], axis=-1)
        deviations = (upper - lower) / (2 * z)
        errors = reconciliation.summarise_errors(np.stack([past for _, past in columns], axis=-1), deviations[0])
        never_negative = np.array([not (node.values[: window[0]] < 0).any() for node in hierarchy.parts])
        forecasts["direct", window], shrinkage[window] = np.array([value, lower, upper]), errors.shrinkage
        silent[window] = hierarchy.in_flux(window[0], errors.rmse)
        mint = reconciliation.mint(summing, errors, silent[window])
        reconcilers = {"bottom-up": reconciliation.bottom_up(summing), "mint": mint}
        for name, reconciler in reconcilers.items():
            free, spread = reconciler(mean), z * reconciler.deviation(deviations, errors)
            centre = reconciliation.not_negative(free, summing, never_negative)
            if window == schedule.future:
                raised |= (centre - free > 1e-9 * np.abs(free).max()).any(axis=0)[len(summing) :]
            floor = np.where(_stays_above_zero(lower, summing) & (centre >= 0), 0.0, -np.inf)
            forecasts[name, window] = np.array([centre, np.maximum(centre - spread, floor), centre + spread])

    for name in WAYS if calibrate else ():
        own_forecasts = {window: forecasts[name, window] for window in schedule.windows}
        widened = calibrated(own_forecasts, hierarchy.sums[0].values, len(hierarchy.sums), z)
        forecasts |= {(name, window): forecast for window, forecast in widened.items()}

    def outcome(name: str, window: Window) -> Outcome:
        value, lower, upper = forecasts[name, window][:, :, 0]
        return Outcome(hierarchy.sums[0].values[window[0] : sum(window)], value, lower, upper, 1)

    # Drivers are known only over the horizon, and a stand-in is no forecast to plan on.
    reaches, ways = stand_ins[schedule.longer] == stand_ins[schedule.future], {}
    for name in WAYS:
        holdout = outcome(name, schedule.holdout) if schedule.holdout else None
        tests = pooled([outcome(name, window) for window in schedule.backtests]) if schedule.backtests else None
        beyond = forecasts[name, schedule.longer if reaches else schedule.future][:, schedule.future[1] :]
        ways[name] = Way(forecasts[name, schedule.future], holdout, _scores(holdout), _scores(tests), beyond)
    tested = {window: names for window, names in stand_ins.items() if window[0] < schedule.future[0]}
    notes = _notes(hierarchy, stand_ins[schedule.future], tested, raised)
    if names := [node.name for node, flux in zip(hierarchy.sums, silent[schedule.future], strict=True) if flux]:
        notes.append(f"Parts have lately joined or left {quoted(names)}, so under MinT it is added up from its parts.")
    notes += _dips(hierarchy.sums[0], ways)
    winner, verdict = _verdict(ways, len(schedule.backtests))
    verdict += _band_warning(ways[winner], level) if winner else ""
    return Totals(ways, winner, verdict, shrinkage[schedule.future], tuple(notes))


def _stays_above_zero(lower: Floats, summing: Floats) -> Flags:
    """At each step, the nodes none of whose parts has a band below zero. Their normal band is truncated there."""
    dips = lower[:, len(summing) :] < 0
    return ~np.hstack([dips @ summing.T > 0, dips])


def _is_active(node: Node, origin: int) -> bool:
    """It has begun by this date, and has not ended."""
    return not np.isnan(node.values[:origin]).all() and (node.until is None or origin < node.until)


def _column(node: Node, base: Base | None, active: bool, window: Window, z: float) -> tuple[Floats, Floats]:
    """The mean, value and limits at each step, and the errors before them."""
    origin, horizon = window
    errors = np.full(ERRORS_KEPT, np.nan)
    if not active:
        return np.zeros((4, horizon)), errors
    if base:
        errors[ERRORS_KEPT - len(base["errors"]) :] = np.array(base["errors"], float)
        return node.cost * np.array([base["mean"], base["value"], base["lower"], base["upper"]]), node.cost * errors
    # Without a model the last value stands in, as a random walk: to leave it out would understate the total.
    known = node.values[:origin][~np.isnan(node.values[:origin])]
    step = np.sqrt(np.mean(np.diff(known) ** 2)) if len(known) > 1 else abs(known[0]) / z
    return known[-1] + np.outer([0, 0, -1, 1], z * step * np.sqrt(np.arange(1, horizon + 1))), errors


def _scores(outcome: Outcome | None) -> Scores | None:
    if outcome is None or not (scores := accuracy(outcome)).count:
        return None
    return {name: scores[name] for name in _MEASURES} | {"width": float(np.mean(outcome.upper - outcome.lower))}


def _ranked(scores: dict[str, Scores | None]) -> list[tuple[float, str]]:
    """By root mean squared error, the loss that a mean forecast is made for."""
    return sorted(((one["mse"] or 0) ** 0.5, name) for name, one in scores.items() if one)


def _verdict(ways: dict[str, Way], backtests: int) -> tuple[str | None, str]:
    holdout = _ranked({name: way.holdout_scores for name, way in ways.items()})
    tests = _ranked({name: way.backtest_scores for name, way in ways.items()})
    if not (ranked := tests or holdout):
        return None, "The total is too short to test, so there is no evidence for one way over another."
    (best, winner), (second, runner_up) = ranked[:2]
    where = f"Over {counted(backtests, 'backtest')}" if tests else "On the holdout"
    if ranked[-1][0] <= best * (1 + 1e-9):
        return "bottom-up", f"{where}, the three ways do equally well. Adding up the parts is the simplest to explain."
    lead = 1 - best / second if second else 0
    if lead < _TIE:
        sentence = f"{where}, {_IN_WORDS[winner]} and {_IN_WORDS[runner_up]} are tied."
    else:
        sentence = (
            f"{where}, {_IN_WORDS[winner]} wins: its typical error (root MSE) is {percent(100 * lead, 0)} below "
            f"that of {_IN_WORDS[runner_up]}."
        )
    if not tests or not holdout:
        return winner, sentence
    if {name: error for error, name in holdout}[winner] * (1 - _TIE) <= holdout[0][0]:
        return winner, f"{sentence} The holdout, which comes after them, agrees."
    return winner, f"{sentence} On the holdout alone, {_IN_WORDS[holdout[0][1]]} did best."


def _band_warning(way: Way, level: float) -> str:
    inside = 100 * ((way.backtest_scores or {}).get("coverage") or 0)
    if not way.backtest_scores or inside >= level - _COVERAGE_SLACK:
        return ""
    return f" The winner's {level:g}% band held only {percent(inside, 0)} in the backtests, so it may be too narrow."


def _notes(hierarchy: Hierarchy, future: list[str], tests: dict[Window, list[str]], raised: Flags) -> list[str]:
    notes = []
    if future:
        notes.append(f"There is no forecast of {quoted(future)}, so in the totals the last value stands in for it.")
    if tested := [name for name in dict.fromkeys(n for names in tests.values() for n in names) if name not in future]:
        notes.append(f"In some tests {quoted(tested)} could not be fitted, and the last value stood in.")
    if stopped := [hierarchy.parts[place].name for place in np.flatnonzero(raised)]:
        notes.append(f"In the totals, {quoted(stopped)} is stopped at zero, since it has never been negative.")
    return notes


def _dips(total: Node, ways: dict[str, Way]) -> list[str]:
    limit = -1e-9 * np.nanmax(total.values)
    dipping = [WAYS[name] for name, way in ways.items() if way.forecast[1, :, 0].min() < limit]
    if np.nanmin(total.values) < 0 or not dipping:
        return []
    return [
        f"The total has never been negative, but its band goes below zero ({listed(dipping)}). "
        "With the square root transform it cannot."
    ]
