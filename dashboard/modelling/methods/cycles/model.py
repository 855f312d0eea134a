"""The `lags` and `profile` methods: a family of small forecasters, each weighted by how it did in backtests."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from dashboard.modelling.arrays import Flags, Floats
from dashboard.modelling.decisions import Log
from dashboard.modelling.description.rhythm import rhythm_of
from dashboard.modelling.fit import Fit, exact_note
from dashboard.modelling.forecast import Forecast
from dashboard.modelling.history import History, interpolated
from dashboard.modelling.methods.cycles.almanac import Almanac, almanac_for
from dashboard.modelling.methods.cycles.ensemble import (
    Stage,
    Variant,
    open_periods,
    tested_variants,
    trimmed_mean,
    weighted,
)
from dashboard.modelling.methods.cycles.recipes import Family
from dashboard.modelling.methods.cycles.spread import Spread, learn_spread
from dashboard.modelling.methods.smoothing.scale_and_season import settle_named_scale
from dashboard.modelling.regressors.calendar import calendar_notes
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.transforms import named_transform
from dashboard.modelling.words import counted, percent

_RELATIVE_ERROR_IF_SEEN_ONCE = 0.4
CYCLE_SETTINGS = frozenset({"holidays"})
TITLES = {"lags": "Lag regression", "profile": "Recent profile"}


class Backtested(NamedTuple):
    """A fit with its forecast from each origin of a stage. In a blend, `trust` multiplies the weight that they earn."""

    fit: Fit
    tests: Floats | None
    trust: float = 1.0


@dataclass(frozen=True, eq=False, kw_only=True)
class CyclesFit(Fit):
    tests_its_band = nearly_linear = True

    almanac: Almanac
    open: Flags
    variants: tuple[Variant, ...]
    spread: Spread

    def stage(self, ahead: int) -> Stage:
        return Stage(self.history.with_values(self.transform.apply(self.history)), self.almanac, ahead, self.open)

    @property
    def tests(self) -> Floats:
        return together([one.tests for one in self.variants], self.variants)

    def forecast(self, horizon: int) -> Forecast:
        stage = self.stage(horizon)
        with np.errstate(all="ignore"):
            centre = together([one.forecast(stage) for one in self.variants], self.variants)
        memory = np.sum([one.weight * one.filter.memory(horizon) for one in self.variants], axis=0)
        return replace(banded(stage, centre, self.spread, memory), transform=self.transform)

    def _reestimate(self, history: History) -> "CyclesFit":
        return fit_cycles(history, self.spec)

    def _apply(self, history: History) -> "CyclesFit":
        return _filtered(replace(self, history=history))


def together(values: list[Floats], variants: Collection[Variant]) -> Floats:
    return trimmed_mean(np.array(values), np.array([one.weight for one in variants]))


def banded(stage: Stage, centre: Floats, spread: Spread, memory: Floats) -> Forecast:
    """`centre` follows the last known value. A closed period gets its neighbours' figures, for a treatment to zero."""
    start, length = len(stage.actual), len(stage.history) + stage.ahead
    slots = stage.history.offset + stage.positions[start:]
    deviation = spread.at(centre, slots)
    if spread.size:
        deviation = np.hypot(deviation, _calendar_error(stage, centre))
    parts = (stage.laid_out(one, start, length)[-stage.ahead :] for one in (centre, deviation))
    value, deviation = (interpolated(one) if np.isfinite(one).any() else np.zeros(len(one)) for one in parts)
    basis = (
        f"The band is learnt from the errors made in {counted(spread.origins, 'backtest')}: how they grow with the "
        "horizon and the level, and differ by the time of the cycle."
    )
    return Forecast(value, deviation, memory, basis=basis)


def _calendar_error(stage: Stage, centre: Floats) -> Floats:
    """The standard error of holiday and yearly effects: a share of their size, which falls with the years seen."""
    effects, start = stage.effects(stage.almanac.year is not None), len(stage.actual)
    moves = np.abs(effects[start:] - np.median(effects[max(start - stage.rhythm.week, 0) : start]))
    seen = max(len(stage.history) // stage.almanac.rhythm.year, 1)
    return (
        _RELATIVE_ERROR_IF_SEEN_ONCE
        / seen
        * (moves if stage.almanac.floor is None else np.minimum(moves, 0.5) * centre)
    )


def spread_of(stage: Stage, tests: Floats) -> Spread:
    slots = stage.history.offset + stage.positions[stage.origins[:, None] + np.arange(stage.reach)]
    positive = stage.almanac.floor is not None
    spread = learn_spread(tests, stage.outcomes, slots, stage.almanac.rhythm.shortest, positive=positive)
    if spread.size:
        return spread
    # A quiet spell in the backtests is no proof of an exact pattern.
    week = stage.rhythm.week if len(stage.actual) > 2 * stage.rhythm.week else 1
    changes = np.nan_to_num(np.diff(stage.actual[week:] - stage.actual[:-week]))
    size = float(np.sqrt(np.mean(changes**2) / 2)) if len(changes) else 0.0
    return replace(spread, size=size if size > 1e-10 * np.nanmax(np.abs(stage.actual)) else 0.0)


def stage_for(history: History, spec: ModelSpec) -> Stage:
    """For a settled transform, under which effects simply add. Longer periods have their season as the only cycle."""
    transform = named_transform(spec.transform, spec.power)
    history = history.with_values(transform.apply(history))
    rhythm = rhythm_of(history) if history.period > 1 else None
    almanac = almanac_for(history, rhythm, spec.holidays, proportions=spec.transform is None)
    return Stage(history, almanac, 0, open_periods(history, almanac.rhythm))


def fit_cycles(history: History, spec: ModelSpec) -> CyclesFit:
    """Unless a transform is named, both the values and their logs are tried."""
    log = Log()
    spec = settle_named_scale(history, spec, log)
    stage = stage_for(history, spec)
    family: Family = "profile" if spec.method == "profile" else "lags"
    return log.attach(family_fit(history, spec, stage, tested_variants(stage, [family])))


def family_fit(history: History, spec: ModelSpec, stage: Stage, candidates: list[Variant]) -> CyclesFit:
    transform, variants, log = named_transform(spec.transform, spec.power), weighted(candidates, stage), Log()
    family = variants[0].filter.recipe.family
    spread = spread_of(stage, together([one.tests for one in variants], variants))
    shares = {
        name: percent(100 * sum(one.weight for one in variants if getattr(one, name)), 0) for name in ("logs", "year")
    }
    reason = (
        f"By their errors in {counted(spread.origins, 'backtest')}. Those on logs have {shares['logs']} of the weight"
    )
    reason += f", and those that follow the year {shares['year']}." if stage.almanac.year else "."
    log.decide("Weights", f"{len(variants)} of {counted(len(candidates), 'variant')}", reason)
    notes = calendar_notes(history, spec)
    if not spread.size:
        notes.append(exact_note(history))
    fit = CyclesFit(
        history=history,
        spec=spec.changed(method=family, bands=spec.bands or "calibrated"),
        label=transform.label(TITLES[family]),
        transform=transform,
        estimation_notes=tuple(notes),
        almanac=stage.almanac,
        open=stage.open,
        variants=variants,
        spread=spread,
    )
    return log.attach(_filtered(fit))


def _filtered(fit: CyclesFit) -> CyclesFit:
    """With the one-step forecasts of its own history, as far back as it looks."""
    stage = fit.stage(0)
    with np.errstate(all="ignore"):
        one_step = together([one.one_step(stage) for one in fit.variants], fit.variants)
    predictions = stage.laid_out(one_step, 0, len(fit.history))
    residuals = stage.history.values - predictions
    return replace(
        fit, residuals=residuals if fit.spread.size else 0 * residuals, fitted=fit.transform.inverse(predictions)
    )
