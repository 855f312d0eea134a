"""The blend of a weekly or finer series: ARIMA, lag regressions and recent profiles.

Such a series has backtests enough to learn the weights from, and the band too.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from dashboard.errors import InputError
from dashboard.modelling.arrays import Floats
from dashboard.modelling.decisions import Log
from dashboard.modelling.description.rhythm import rhythm_of
from dashboard.modelling.forecast import Forecast
from dashboard.modelling.history import History
from dashboard.modelling.methods.arima.model import ArimaFit
from dashboard.modelling.methods.arima.selection.automatic import fit_arima
from dashboard.modelling.methods.blend.adjusted_arima import LONGEST_ARIMA_SEASON, adjusted_arima
from dashboard.modelling.methods.blend.combination import CombinationFit, Contribution, Scheme, combine, for_the_others
from dashboard.modelling.methods.cycles.ensemble import Stage, mean_error, tested_variants, weights_for
from dashboard.modelling.methods.cycles.model import (
    TITLES,
    Backtested,
    CyclesFit,
    banded,
    family_fit,
    spread_of,
    stage_for,
)
from dashboard.modelling.methods.cycles.spread import Spread
from dashboard.modelling.methods.smoothing.scale_and_season import settle_named_scale
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.words import counted, listed

# The members beside the two families of `cycles`, by name. A new member is one file and one line here.
MEMBERS: dict[str, Callable[[Stage, ModelSpec], Backtested]] = {"ARIMA": adjusted_arima}
_FEWEST_WEEKS, _FEWEST_VALUES, _CARRIER_FOURIER_PAIRS = 52, 42, 6


def is_frequent(history: History) -> bool:
    """Long enough to test on, and with the usual season or a longer one. A season of the user's own is theirs."""
    if (rhythm := rhythm_of(history)) is None:
        return False
    usual = min(abs(history.period - cycle) for cycle in (rhythm.shortest, rhythm.week, rhythm.year)) < 1.5
    least = max(4 * rhythm.day, _FEWEST_VALUES) if rhythm.week > 1 else _FEWEST_WEEKS
    return usual and history.period > 1 and len(history) >= least and len(history.known) >= least / 3


@dataclass(frozen=True, eq=False)
class BacktestWeighted(Scheme):
    carried = frozenset({"event", "driver"})  # the members follow the calendar themselves
    backtested = True

    shares: Floats
    spread: Spread

    @classmethod
    def fit(cls, history: History, spec: ModelSpec) -> CombinationFit:
        log = Log()
        spec = settle_named_scale(history, spec, log)
        own = ModelSpec().changed(transform=spec.transform, power=spec.power, holidays=spec.holidays)
        carrier = _carrier(history, own.changed(event=spec.event)) if spec.event or history.drivers else None
        cleaned = for_the_others(history, carrier, cls.carried)
        stage = stage_for(cleaned, own)
        families = _fit_families(cleaned, own, stage)
        members = {"ARIMA": Backtested(carrier, None)} if carrier else {}
        if all(family.spread.size for family in families):  # nothing improves on an exact fit
            for name, fit_member in MEMBERS.items():
                with suppress(InputError):
                    members[name] = members.get(name) or fit_member(stage, own)
        members |= {TITLES[family.spec.method].lower(): Backtested(family, family.tests) for family in families}
        scheme = cls._learnt(list(members.values()), stage)
        rule = f"Each is weighted by its errors in {counted(scheme.spread.origins, 'backtest')}."
        log.decide("Members", listed([member.fit.label for member in members.values()]), rule)
        for family in families:
            log.decisions += [replace(step, topic=f"{family.label}: {step.topic}") for step in family.decisions]
        blend = combine(history, spec, scheme, {name: member.fit for name, member in members.items()})
        notes = (*families[0].estimation_notes, *(carrier.estimation_notes if carrier else ()))
        return log.attach(replace(blend, estimation_notes=notes))

    @classmethod
    def _learnt(cls, members: list[Backtested], stage: Stage) -> "BacktestWeighted":
        errors = np.array([np.inf if one.tests is None else mean_error(one.tests, stage.outcomes) for one in members])
        shares = weights_for(errors, float(np.abs(stage.history.known).max())) * [one.trust for one in members]
        shares /= shares.sum()
        tests = [share * one.tests for share, one in zip(shares, members, strict=True) if one.tests is not None]
        return cls(shares, spread_of(stage, np.sum(tests, axis=0)))

    def weights(self, forecasts: Floats) -> Floats:
        return np.outer(self.shares, np.ones(forecasts.shape[1]))

    def band(self, blend: CombinationFit, parts: Sequence[Contribution], centre: Floats) -> Forecast:
        stage = _families_in(blend)[0].stage(len(centre))
        memory = np.sum([part.weights * part.forecast.memory for part in parts], axis=0)
        # The spread counts its steps from the last known value, and in open periods only.
        steps = np.maximum(stage.positions[len(stage.actual) :] - len(blend.history), 0)
        forecast = banded(stage, centre[steps], self.spread, memory)
        spread = np.hypot(forecast.spread, blend.spread_from_drivers(parts[0].forecast))
        return replace(forecast, spread=spread, transform=blend.transform)

    def with_residuals(self, blend: CombinationFit) -> CombinationFit:
        """Those of the two families, which look further back than ARIMA does."""
        families, forward = _families_in(blend), blend.transform.forward
        shares, values = self.shares[-len(families) :], blend.transform.apply(blend.history)
        residuals = np.average([one.residuals for one in families], axis=0, weights=shares)
        fitted = np.average([forward(one.fitted) for one in families], axis=0, weights=shares)
        carried = np.nan_to_num(values - forward(families[0].history.values))
        return replace(blend, residuals=residuals, fitted=blend.transform.inverse(fitted + carried))


def _fit_families(history: History, spec: ModelSpec, stage: Stage) -> list[CyclesFit]:
    variants = tested_variants(stage, ["lags", "profile"])
    groups = ([one for one in variants if one.filter.recipe.family == family] for family in ("lags", "profile"))
    return [family_fit(history, spec, stage, group) for group in groups if group]


def _families_in(blend: CombinationFit) -> list[CyclesFit]:
    return [member for member in blend.members if isinstance(member, CyclesFit)]


def _carrier(history: History, spec: ModelSpec) -> ArimaFit:
    """It has only to measure the effects, so its orders are fixed: a search on a long series would take minutes."""
    if history.period <= LONGEST_ARIMA_SEASON:
        return fit_arima(history, spec.changed(order=(1, 0, 1), seasonal=(0, 1, 1), constant=False))
    return fit_arima(history, spec.changed(order=(1, 1, 1), fourier=_CARRIER_FOURIER_PAIRS, constant=False))
