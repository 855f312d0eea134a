"""The recommended forecast: several methods averaged, which is more accurate than choosing among them.

The weights are not estimated, because that adds more noise than it removes.
"""

from dataclasses import dataclass, replace

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.modelling.decisions import Log
from dashboard.modelling.exclusion import without_excluded
from dashboard.modelling.fit import Fit
from dashboard.modelling.forecast import Forecast
from dashboard.modelling.history import Driver, History
from dashboard.modelling.methods.arima.components import future_carried
from dashboard.modelling.methods.arima.model import ArimaFit
from dashboard.modelling.methods.blend.members import (
    carrier_of,
    fit_members,
    member_name,
    member_notes,
    moved,
    with_own_variance,
)
from dashboard.modelling.methods.smoothing.scale_and_season import settle_scale
from dashboard.modelling.regressors.driver_variance import added_variance
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.transforms import Transform, named_transform
from dashboard.modelling.words import counted, listed

COMBINATION_SETTINGS = frozenset({"event", "holidays"})
_ENOUGH_TO_TRIM, _FEWEST_FOR_A_PATTERN = 4, 6
# The members' errors partly cancel, and so does much of their disagreement.
_OWN_VARIANCE_LEFT, _DISAGREEMENT_LEFT = 0.9, 0.25


@dataclass(frozen=True, eq=False)
class Contribution:
    """A member's own forecast, and its weight at each step."""

    fit: Fit
    forecast: Forecast
    weights: Floats

    @property
    def name(self) -> str:
        return member_name(self.fit)

    @property
    def weight(self) -> float:
        return float(self.weights.mean())


@dataclass(frozen=True, eq=False, kw_only=True)
class CombinationFit(Fit):
    """With `relative`, the residuals are shares of the forecast."""

    members: tuple[Fit, ...]
    relative: bool

    @property
    def fixed_error_share(self) -> float:
        return float(np.mean([member.fixed_error_share for member in with_own_variance(self.members)]))

    @property
    def relative_residuals(self) -> bool:
        return self.relative

    @property
    def arima(self) -> ArimaFit | None:
        return next((member for member in self.members if isinstance(member, ArimaFit)), None)

    @property
    def carrier(self) -> ArimaFit | None:
        return carrier_of(self.members)

    def contributions(self, horizon: int) -> tuple[Contribution, ...]:
        forecasts = [member.forecast(horizon) for member in self.members]
        if carrier := self.carrier:
            shift = future_carried(carrier, horizon, in_units=self.transform.name == "none")
            doubt = doubt_of_drivers(carrier, forecasts[0], in_units=self.transform.name == "none")
            forecasts[1:] = [
                replace(one, centre=one.centre + shift, spread=np.hypot(one.spread, doubt)) for one in forecasts[1:]
            ]
        weights = blend_weights(np.array([forecast.median for forecast in forecasts]))
        return tuple(map(Contribution, self.members, forecasts, weights))

    def forecast(self, horizon: int) -> Forecast:
        """The variance is the members' own, plus that between their forecasts, which stands for the choice of model."""
        parts = self.contributions(horizon)
        plain = self.transform.name == "none"  # otherwise every member has this same transform
        centres = np.array([part.forecast.median if plain else part.forecast.centre for part in parts])
        centre = np.sum([part.weights for part in parts] * centres, axis=0)
        own = [part.forecast for part in parts if part.fit in with_own_variance(self.members)]
        spreads = np.array([forecast.deviation if plain else forecast.spread for forecast in own])
        variance = _OWN_VARIANCE_LEFT * np.mean(spreads**2, axis=0)
        variance += _DISAGREEMENT_LEFT * np.mean((centres - centre) ** 2, axis=0)
        blend = Forecast(centre, np.sqrt(variance), np.mean([forecast.memory for forecast in own], 0), self.transform)
        if not plain:
            return blend
        means = [part.weights * np.where(part.weights > 0, part.forecast.mean, 0) for part in parts]
        return replace(blend, expected=np.sum(means, axis=0))

    def with_drivers(self, drivers: tuple[Driver, ...]) -> "CombinationFit":
        first, *others = self.members
        return replace(super().with_drivers(drivers), members=(first.with_drivers(drivers), *others))

    def refit(self, history: History) -> Fit:
        """The blend is the only choice to keep, so newer values reopen the members' choices of their own forms."""
        if history.end <= self.history.end:
            return super().refit(history)
        fresh = fit_combination(without_excluded(history, self.spec), self.spec)
        return replace(fresh, choice_notes=self.choice_notes)

    def _reestimate(self, history: History) -> "CombinationFit":
        return _combine(history, self.spec, moved(self.members, history, lambda member, to: member.refit(to)))

    def apply(self, history: History) -> "CombinationFit":
        history = without_excluded(history, self.spec)
        fit = _combine(history, self.spec, moved(self.members, history, lambda member, to: member.apply(to)))
        return replace(
            fit, choice_notes=self.choice_notes, estimation_notes=self.estimation_notes, decisions=self.decisions
        )


def fit_combination(history: History, spec: ModelSpec) -> CombinationFit:
    """A transform that is asked for holds for every member. Otherwise each finds its own way to a steady variance."""
    log = Log()
    spec = settle_scale(history, spec, log) if spec.transform not in (None, "auto") else spec.changed(transform=None)
    members, missing = fit_members(history, spec)
    rule = "The forecast is their plain average."
    if len(history.known) < _FEWEST_FOR_A_PATTERN:  # so few values lie in a line by chance
        members = [member for member in members if not member.exact] or members
    if exact := [member for member in members if member.exact]:
        members, rule = exact[:1], "It fits without error, so the others could only spoil it."
    elif len(members) >= _ENOUGH_TO_TRIM:
        rule = "At each step the highest and the lowest forecast are set aside, and the others averaged."
    fit = _combine(history, spec.changed(bands=spec.bands or "calibrated"), members)
    log.decide("Members", listed([member.label for member in members]), rule)
    for member in members:
        log.decisions += [replace(step, topic=f"{member_name(member)}: {step.topic}") for step in member.decisions]
    return log.attach(replace(fit, estimation_notes=(*missing, *fit.estimation_notes)))


def doubt_of_drivers(carrier: ArimaFit, forecast: Forecast, *, in_units: bool) -> Floats:
    """What drivers that are themselves forecast add to the carrier's spread. The other members share their effect."""
    n = len(carrier.history)
    added = np.sqrt(added_variance(carrier.history.drivers, carrier.equation.slopes, slice(n, n + len(forecast))))
    return replace(forecast, spread=added).deviation if in_units else added


def blend_weights(values: Floats) -> Floats:
    """For members in rows. Where they are enough, the two extremes are trimmed, so that no runaway trend counts."""
    kept = np.ones(values.shape)
    if len(values) >= _ENOUGH_TO_TRIM:
        np.put_along_axis(kept, np.argsort(values, axis=0, kind="stable")[[0, -1]], 0.0, axis=0)
    return kept / kept.sum(axis=0)


def _combine(history: History, spec: ModelSpec, members: list[Fit]) -> CombinationFit:
    transform = named_transform(spec.transform, spec.power)
    values = transform.apply(history)
    one_step = np.array(
        [transform.forward(one.fitted) + np.nan_to_num(values - transform.apply(one.history)) for one in members]
    )
    predictions = np.sum(blend_weights(one_step) * one_step, axis=0)
    residuals = (values - predictions) * (not all(member.exact for member in members))
    scaled = transform.name == "none" and any(member.fixed_error_share < 1 for member in members)
    relative = scaled and _steadier_as_shares(residuals, predictions)
    return CombinationFit(
        history=history,
        spec=spec,
        label=titled(members, history, transform),
        transform=transform,
        residuals=residuals / predictions if relative else residuals,
        fitted=transform.inverse(predictions),
        estimation_notes=member_notes(members),
        members=tuple(members),
        relative=relative,
    )


def titled(members: list[Fit], history: History, transform: Transform) -> str:
    names = listed([member_name(member) for member in members])
    label = f"Combination of {names}" if len(members) > 1 else f"Combination ({names} alone)"
    return transform.label(label) + f", with {counted(len(history.drivers), 'driver')}" * bool(history.drivers)


def _steadier_as_shares(errors: Floats, predictions: Floats) -> bool:
    """Whether errors in proportion to the forecast are likelier than errors of one size."""
    known = ~np.isnan(errors)
    errors, predictions = errors[known], predictions[known]
    if not errors.any() or predictions.min() <= 0:
        return False
    return bool(np.linalg.norm(errors / predictions) * np.exp(np.log(predictions).mean()) < np.linalg.norm(errors))
