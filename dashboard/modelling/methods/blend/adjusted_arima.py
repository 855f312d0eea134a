"""ARIMA as a member of a frequent series' blend: chosen on the latest values, less the year and holidays."""

from dataclasses import dataclass, replace

import numpy as np

from dashboard.errors import InputError
from dashboard.modelling.forecast import Forecast
from dashboard.modelling.history import History, filled_in
from dashboard.modelling.methods.arima.model import ArimaFit
from dashboard.modelling.methods.arima.selection.automatic import fit_arima
from dashboard.modelling.methods.cycles.ensemble import Stage
from dashboard.modelling.methods.cycles.model import Backtested
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.transforms import Transform, named_transform

LONGEST_ARIMA_SEASON = 24
_WINDOW = 200
_TRUST = 0.5  # it is estimated on the values that it is tested on


@dataclass(frozen=True, eq=False, kw_only=True)
class AdjustedArima(ArimaFit):
    """It is given, and forecasts, the whole series, which the `stage` holds on the blend's `scale`."""

    stage: Stage
    scale: Transform

    def forecast(self, horizon: int) -> Forecast:
        own, history, almanac = super().forecast(horizon), self.stage.history, self.stage.almanac
        effects = almanac.effects(history, len(history) + horizon)[-horizon:]
        return Forecast(almanac.restore(own.median, effects), own.deviation, own.memory, self.scale)

    def _apply(self, history: History) -> "AdjustedArima":
        stage = replace(self.stage, history=history.with_values(self.scale.apply(history)))
        return ArimaFit._apply(replace(self, stage=stage), _adjusted(stage, len(history)))


def adjusted_arima(stage: Stage, spec: ModelSpec) -> Backtested:
    transform = "auto" if spec.transform is None else "none"
    fit = fit_arima(_adjusted(stage, len(stage.history)), ModelSpec().changed(transform=transform, fourier=0))
    effects, tests = stage.effects(stage.almanac.year is not None), []
    for origin in stage.origins:
        wanted = stage.positions[origin : origin + stage.reach]
        ahead = fit.apply(_adjusted(stage, wanted[0])).forecast(wanted[-1] - wanted[0] + 1).median
        tests.append(stage.almanac.restore(ahead[wanted - wanted[0]], effects[origin : origin + stage.reach]))
    member = AdjustedArima(**vars(fit), stage=stage, scale=named_transform(spec.transform, spec.power))
    return Backtested(member, np.array(tests) if np.isfinite(tests).all() else None, _TRUST)


def _adjusted(stage: Stage, stop: int) -> History:
    """The latest values before `stop`, less the almanac's effects. Closed periods are bridged, which keeps it quick."""
    cycle = stage.almanac.rhythm.shortest
    period = cycle if cycle <= LONGEST_ARIMA_SEASON else 1
    recent = replace(stage.plain.window(max(stop - max(_WINDOW, 8 * period), 0), stop), period=period)
    if np.isnan(recent.values[-period:]).all() and np.isnan(recent.values).mean() > 0.9:
        raise InputError("There are too few recent values.")
    return recent.with_values(filled_in(recent.values, period))
