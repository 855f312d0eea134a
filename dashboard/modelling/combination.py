"""The recommended forecast: several methods averaged, which is more accurate than choosing among them.

The weights are equal, because estimated ones add more noise than they remove (Smith and Wallis, 2009).
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from dashboard.errors import InputError
from dashboard.modelling.arima.automatic import fit_arima
from dashboard.modelling.arrays import Floats
from dashboard.modelling.effects.exclusion import without_excluded
from dashboard.modelling.fit import Fit
from dashboard.modelling.forecast import Forecast
from dashboard.modelling.history import History
from dashboard.modelling.log import Log
from dashboard.modelling.naive import fit_naive
from dashboard.modelling.scale_and_season import settle_scale
from dashboard.modelling.smoothing.automatic import fit_smoothing
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.theta import fit_theta
from dashboard.modelling.transforms import named_transform
from dashboard.modelling.words import listed

_MEMBERS: dict[str, tuple[str, Callable[[History, ModelSpec], Fit]]] = {
    "arima": ("ARIMA", fit_arima),
    "ets": ("ETS", fit_smoothing),
    "theta": ("Theta", fit_theta),
    "drift": ("drift", fit_naive),
}
_ENOUGH_TO_TRIM = 4
# The members' errors partly cancel, which leaves the average with about this share of their variance.
_VARIANCE_LEFT = 0.8


@dataclass(frozen=True, eq=False)
class Contribution:
    """A member's own forecast, and its weight at each step."""

    fit: Fit
    forecast: Forecast
    weights: Floats

    @property
    def weight(self) -> float:
        return float(self.weights.mean())


@dataclass(frozen=True, eq=False, kw_only=True)
class CombinationFit(Fit):
    members: tuple[Fit, ...]

    @property
    def fixed_error_share(self) -> float:
        return float(np.mean([member.fixed_error_share for member in self.members]))

    def contributions(self, horizon: int) -> tuple[Contribution, ...]:
        forecasts = [member.forecast(horizon) for member in self.members]
        weights = _weights(np.array([forecast.median for forecast in forecasts]))
        return tuple(map(Contribution, self.members, forecasts, weights))

    def forecast(self, horizon: int) -> Forecast:
        """The variance is the members' own, plus that between their forecasts, which stands for the choice of model."""
        parts = self.contributions(horizon)
        own = [part.forecast for part in parts]
        plain = self.transform.name == "none"  # otherwise every member has this same transform
        centres = np.array([forecast.median if plain else forecast.centre for forecast in own])
        spreads = np.array([forecast.deviation if plain else forecast.spread for forecast in own])
        centre = np.sum([part.weights for part in parts] * centres, axis=0)
        variance = np.mean(_VARIANCE_LEFT * spreads**2 + (centres - centre) ** 2, axis=0)
        return Forecast(centre, np.sqrt(variance), np.mean([forecast.memory for forecast in own], 0), self.transform)

    def _reestimate(self, history: History) -> "CombinationFit":
        return _combine(history, self.spec, [member.refit(history) for member in self.members])

    def apply(self, history: History) -> "CombinationFit":
        history = without_excluded(history, self.spec)
        moved = _combine(history, self.spec, [member.apply(history) for member in self.members])
        return replace(self, history=history, members=moved.members, residuals=moved.residuals, fitted=moved.fitted)


def fit_combination(history: History, spec: ModelSpec) -> CombinationFit:
    """A transform that is asked for holds for every member. Otherwise each finds its own way to a steady variance."""
    log = Log()
    spec = settle_scale(history, spec, log) if spec.transform not in (None, "auto") else spec.changed(transform=None)
    members = []
    for method, (name, fit_member) in _MEMBERS.items():
        if method == "drift" and history.period > 1:  # it has no season
            continue
        try:
            members.append(
                fit_member(history, ModelSpec().changed(method=method, transform=spec.transform, power=spec.power))
            )
        except InputError as error:
            log.notes.append(f"{name} is left out of the combination. {error}")
    if not members:
        raise InputError(" ".join(log.notes))
    rule = "The forecast is their plain average."
    if exact := [member for member in members if not np.nansum(np.abs(member.residuals))]:
        members, rule = exact[:1], "It fits without error, so the others could only spoil it."
    elif len(members) >= _ENOUGH_TO_TRIM:
        rule = "At each step the highest and the lowest forecast are set aside, and the others averaged."
    log.decide("Members", listed([member.label for member in members]), rule)
    for member in members:
        log.decisions += [replace(step, topic=f"{_name(member)}: {step.topic}") for step in member.decisions]
    return log.attach(_combine(history, spec.changed(bands=spec.bands or "calibrated"), members))


def _name(member: Fit) -> str:
    return _MEMBERS[member.spec.method][0]


def _weights(values: Floats) -> Floats:
    """For members in rows. Where they are enough, the two extremes are trimmed, so that no runaway trend counts."""
    kept = np.ones(values.shape)
    if len(values) >= _ENOUGH_TO_TRIM:
        np.put_along_axis(kept, np.argsort(values, axis=0, kind="stable")[[0, -1]], 0.0, axis=0)
    return kept / kept.sum(axis=0)


def _combine(history: History, spec: ModelSpec, members: list[Fit]) -> CombinationFit:
    transform = named_transform(spec.transform, spec.power)
    one_step = transform.forward(np.array([member.fitted for member in members]))
    predictions = np.sum(_weights(one_step) * one_step, axis=0)
    residuals = transform.apply(history) - predictions
    exact = not any(np.nansum(np.abs(member.residuals)) for member in members)
    names = listed([_name(member) for member in members])
    label = f"Combination of {names}" if len(members) > 1 else f"Combination ({names} alone)"
    return CombinationFit(
        history=history,
        spec=spec,
        label=" on ".join(filter(None, [label, transform.words])),
        transform=transform,
        residuals=0 * residuals if exact else residuals,
        fitted=transform.inverse(predictions),
        estimation_notes=_member_notes(members),
        members=tuple(members),
    )


def _member_notes(members: list[Fit]) -> tuple[str, ...]:
    """Each note once, headed by the members that made it."""
    authors: dict[str, list[str]] = {}
    for member in members:
        for note in member.notes:
            authors.setdefault(note, []).append(_name(member))
    return tuple(note if len(names) == len(members) else f"{listed(names)}: {note}" for note, names in authors.items())
