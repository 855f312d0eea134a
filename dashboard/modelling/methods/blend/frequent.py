"""The recommended forecast of a weekly or finer series: ARIMA, lag regressions and recent profiles.

Such a series has backtests enough to learn the weights from, and the band too. ARIMA is chosen on its latest values,
less the year and holidays. With events or drivers it is fitted to them all, and carries those for the others.
"""

from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from dashboard.errors import InputError
from dashboard.modelling.arrays import Floats
from dashboard.modelling.decisions import Log
from dashboard.modelling.description.rhythm import rhythm_of
from dashboard.modelling.exclusion import without_excluded
from dashboard.modelling.fit import Fit
from dashboard.modelling.forecast import Forecast
from dashboard.modelling.history import History, filled_in
from dashboard.modelling.methods.arima.automatic import fit_arima
from dashboard.modelling.methods.arima.components import future_carried, without_carried
from dashboard.modelling.methods.arima.model import ArimaFit
from dashboard.modelling.methods.blend.combination import CombinationFit, Contribution, doubt_of_drivers, titled
from dashboard.modelling.methods.cycles.ensemble import Stage, mean_error, tested_variants, weights_for
from dashboard.modelling.methods.cycles.model import CyclesFit, banded, family_fit, spread_of, stage_for, with_scale
from dashboard.modelling.methods.cycles.spread import Spread
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.transforms import named_transform
from dashboard.modelling.words import counted, listed

_USERS_OWN = frozenset({"event", "driver"})
_ARIMA_WINDOW, _LONGEST_ARIMA_SEASON, _ARIMA_SHARE = 200, 24, 0.5
_FEWEST_WEEKS, _FEWEST_VALUES, _CARRIER_WAVES = 52, 42, 6


def is_frequent(history: History) -> bool:
    """Long enough to test on, and with the usual season or a longer one. A season of the user's own is theirs."""
    if (rhythm := rhythm_of(history)) is None:
        return False
    usual = min(abs(history.period - cycle) for cycle in (rhythm.shortest, rhythm.week, rhythm.year)) < 1.5
    least = max(4 * rhythm.day, _FEWEST_VALUES) if rhythm.week > 1 else _FEWEST_WEEKS
    return usual and history.period > 1 and len(history) >= least and len(history.known) >= least / 3


@dataclass(frozen=True, eq=False, kw_only=True)
class FrequentBlend(CombinationFit):
    tests_its_band: ClassVar[bool] = True
    nearly_linear: ClassVar[bool] = True

    shares: Floats
    spread: Spread

    @property
    def families(self) -> list[CyclesFit]:
        return [member for member in self.members if isinstance(member, CyclesFit)]

    def contributions(self, horizon: int) -> tuple[Contribution, ...]:
        forecasts = [member.forecast(horizon) for member in self.families]
        if carrier := self.carrier:
            shift = future_carried(carrier, horizon, in_units=self.transform.name == "none", kinds=_USERS_OWN)
            forecasts = [carrier.forecast(horizon), *(replace(one, centre=one.centre + shift) for one in forecasts)]
        elif arima := self.arima:
            own, stage = arima.forecast(horizon), self.families[0].stage(horizon)
            effects = stage.almanac.effects(stage.history, len(self.history) + horizon)[-horizon:]
            centre = stage.almanac.restore(own.median, effects)
            forecasts = [Forecast(centre, own.deviation, own.memory, self.transform), *forecasts]
        return tuple(map(Contribution, self.members, forecasts, np.outer(self.shares, np.ones(horizon))))

    def forecast(self, horizon: int) -> Forecast:
        parts, stage, plain = (
            self.contributions(horizon),
            self.families[0].stage(horizon),
            self.transform.name == "none",
        )
        centre = np.sum([part.weights * (part.forecast.median if plain else part.forecast.centre) for part in parts], 0)
        memory = np.sum([part.weights * part.forecast.memory for part in parts], axis=0)
        # The spread counts its steps from the last known value, and in open periods only.
        steps = np.maximum(stage.positions[len(stage.actual) :] - len(self.history), 0)
        forecast = replace(banded(stage, centre[steps], self.spread, memory), transform=self.transform)
        if carrier := self.carrier:
            doubt = doubt_of_drivers(carrier, parts[0].forecast, in_units=plain)
            return replace(forecast, spread=np.hypot(forecast.spread, doubt))
        return forecast

    def refit(self, history: History) -> Fit:
        return fit_frequent(without_excluded(history, self.spec), self.spec)

    def apply(self, history: History) -> "FrequentBlend":
        history = without_excluded(history, self.spec)
        carrier = self.carrier and self.carrier.apply(history)
        families = [member.apply(_for_the_families(history, carrier)) for member in self.families]
        arima = carrier or (self.arima and self.arima.apply(_for_arima(families[0].stage(0), len(history))))
        return _with_residuals(replace(self, history=history, members=(*filter(None, [arima]), *families)))


def fit_frequent(history: History, spec: ModelSpec) -> FrequentBlend:
    log = Log()
    spec = with_scale(history, spec, log)
    own = ModelSpec().changed(transform=spec.transform, power=spec.power, holidays=spec.holidays)
    carrier = _carrier(history, own.changed(event=spec.event)) if spec.event or history.drivers else None
    cleaned = _for_the_families(history, carrier)
    stage = stage_for(cleaned, own)
    variants = tested_variants(stage, ["lags", "profile"])
    groups = ([one for one in variants if one.filter.recipe.family == family] for family in ("lags", "profile"))
    families = [family_fit(cleaned, own, stage, group) for group in groups if group]
    arima, tests = _arima(stage, carrier, own) if all(one.spread.size for one in families) else (carrier, None)
    members: list[Fit] = [*filter(None, [arima]), *families]
    tested = [*([] if tests is None else [tests]), *(one.tests for one in families)]
    shares = weights_for(
        np.array([mean_error(one, stage.outcomes) for one in tested]), float(np.abs(stage.history.known).max())
    )
    if tests is not None:  # it was estimated on the values that it is tested on
        shares[0] *= _ARIMA_SHARE
        shares /= shares.sum()
    spread = spread_of(stage, np.tensordot(shares, np.array(tested), 1))
    transform = named_transform(spec.transform, spec.power)
    rule = f"Each is weighted by its errors in {counted(spread.origins, 'backtest')}."
    log.decide("Members", listed([member.label for member in members]), rule)
    log.decisions += [replace(step, topic=f"{one.label}: {step.topic}") for one in families for step in one.decisions]
    blend = FrequentBlend(
        history=history,
        spec=spec.changed(bands=spec.bands or "calibrated"),
        label=titled(members, history, transform),
        transform=transform,
        residuals=history.values,
        fitted=history.values,
        estimation_notes=(*families[0].estimation_notes, *(carrier.estimation_notes if carrier else ())),
        members=tuple(members),
        relative=False,
        shares=np.r_[np.zeros(len(members) - len(shares)), shares],
        spread=spread,
    )
    return log.attach(_with_residuals(blend))


def _carrier(history: History, spec: ModelSpec) -> ArimaFit:
    """It has only to measure the effects, so its orders are fixed: a search on a long series would take minutes."""
    if history.period <= _LONGEST_ARIMA_SEASON:
        return fit_arima(history, spec.changed(order=(1, 0, 1), seasonal=(0, 1, 1), constant=False))
    return fit_arima(history, spec.changed(order=(1, 1, 1), fourier=_CARRIER_WAVES, constant=False))


def _for_the_families(history: History, carrier: ArimaFit | None) -> History:
    return replace(history, values=without_carried(carrier, _USERS_OWN), drivers=()) if carrier else history


def _for_arima(stage: Stage, stop: int) -> History:
    """The latest values before `stop`, less the almanac's effects. Closed periods are bridged, which keeps it quick."""
    cycle = stage.almanac.rhythm.shortest
    period = cycle if cycle <= _LONGEST_ARIMA_SEASON else 1
    recent = replace(stage.plain.window(max(stop - max(_ARIMA_WINDOW, 8 * period), 0), stop), period=period)
    if np.isnan(recent.values[-period:]).all() and np.isnan(recent.values).mean() > 0.9:
        raise InputError("There are too few recent values.")
    return recent.with_values(filled_in(recent.values, period))


def _arima(stage: Stage, carrier: ArimaFit | None, own: ModelSpec) -> tuple[ArimaFit | None, Floats | None]:
    """With its backtests. A carrier has none, and so lends its effects but gets no weight."""
    if carrier:
        return carrier, None
    try:
        scale = "auto" if own.transform is None else "none"
        fit = fit_arima(_for_arima(stage, len(stage.history)), ModelSpec().changed(transform=scale, fourier=0))
        effects, tests = stage.effects(stage.almanac.year is not None), []
        for origin in stage.origins:
            wanted = stage.positions[origin : origin + stage.reach]
            ahead = fit.apply(_for_arima(stage, wanted[0])).forecast(wanted[-1] - wanted[0] + 1).median
            tests.append(stage.almanac.restore(ahead[wanted - wanted[0]], effects[origin : origin + stage.reach]))
    except InputError:
        return None, None
    return fit, np.array(tests) if np.isfinite(tests).all() else None


def _with_residuals(blend: FrequentBlend) -> FrequentBlend:
    """Those of the two families, which look further back than ARIMA does."""
    families, forward = blend.families, blend.transform.forward
    shares, values = blend.shares[-len(families) :], blend.transform.apply(blend.history)
    residuals = np.average([one.residuals for one in families], axis=0, weights=shares)
    fitted = np.average([forward(one.fitted) for one in families], axis=0, weights=shares)
    carried = np.nan_to_num(values - forward(blend.families[0].history.values))
    return replace(blend, residuals=residuals, fitted=blend.transform.inverse(fitted + carried))
