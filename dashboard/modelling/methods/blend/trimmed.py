"""The usual blend: a trimmed mean of ARIMA, ETS, Theta and a random walk that drifts by its median change.

The weights are not estimated, because that adds more noise than it removes.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from dashboard.errors import InputError
from dashboard.modelling.arrays import Floats
from dashboard.modelling.decisions import Log
from dashboard.modelling.fit import Fit
from dashboard.modelling.forecast import Forecast
from dashboard.modelling.history import History
from dashboard.modelling.methods.arima.components import CARRIED
from dashboard.modelling.methods.arima.selection.automatic import fit_arima
from dashboard.modelling.methods.blend.combination import (
    CombinationFit,
    Contribution,
    Scheme,
    carrier_of,
    combine,
    for_the_others,
    with_own_variance,
)
from dashboard.modelling.methods.fit_cache import Fitter, shared
from dashboard.modelling.methods.naive import every_season_seen, fit_naive
from dashboard.modelling.methods.smoothing.ets import fit_smoothing
from dashboard.modelling.methods.smoothing.scale_and_season import settle_named_scale
from dashboard.modelling.methods.smoothing.theta import fit_theta
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.words import listed

# Each member's method, its name in labels, and how to fit it. A new member is one file and one line here.
MEMBERS: dict[str, tuple[str, Fitter]] = {
    "arima": ("ARIMA", fit_arima),
    "ets": ("ETS", fit_smoothing),
    "theta": ("Theta", fit_theta),
    "naive": ("drift", partial(fit_naive, median_drift=True)),
}
_ENOUGH_TO_TRIM, _FEWEST_FOR_A_PATTERN = 4, 6
# The members' errors partly cancel, and so does much of their disagreement.
_OWN_VARIANCE_LEFT, _DISAGREEMENT_LEFT = 0.9, 0.25


class TrimmedMean(Scheme):
    carried = CARRIED
    backtested = False

    @classmethod
    def fit(cls, history: History, spec: ModelSpec) -> CombinationFit:
        """A transform that is asked for holds for every member. Otherwise each steadies the variance its own way."""
        log = Log()
        spec = settle_named_scale(history, spec, log)
        members, missing = _fit_members(history, spec)
        rule = "The forecast is their plain average."
        if len(history.known) < _FEWEST_FOR_A_PATTERN:  # so few values lie in a line by chance
            members = {name: member for name, member in members.items() if not member.exact} or members
        if exact := next((name for name, member in members.items() if member.exact), None):
            members, rule = {exact: members[exact]}, "It fits without error, so the others could only spoil it."
        elif len(members) >= _ENOUGH_TO_TRIM:
            rule = "At each step the highest and the lowest forecast are set aside, and the others averaged."
        log.decide("Members", listed([member.label for member in members.values()]), rule)
        for name, member in members.items():
            log.decisions += [replace(step, topic=f"{name}: {step.topic}") for step in member.decisions]
        blend = combine(history, spec, cls(), members)
        return log.attach(replace(blend, estimation_notes=(*missing, *blend.estimation_notes)))

    def weights(self, forecasts: Floats) -> Floats:
        """Where the members are enough, the two extremes are trimmed, so that no runaway trend counts."""
        kept = np.ones(forecasts.shape)
        if len(forecasts) >= _ENOUGH_TO_TRIM:
            np.put_along_axis(kept, np.argsort(forecasts, axis=0, kind="stable")[[0, -1]], 0.0, axis=0)
        return kept / kept.sum(axis=0)

    def band(self, blend: CombinationFit, parts: Sequence[Contribution], centre: Floats) -> Forecast:
        """The variance is the members' own, plus that between their forecasts, which stands for the choice of model."""
        own = [part.forecast for part in parts if part.fit in with_own_variance(blend.members)]
        spreads = np.array([forecast.deviation if blend.in_units else forecast.spread for forecast in own])
        variance = _OWN_VARIANCE_LEFT * np.mean(spreads**2, axis=0)
        variance += _DISAGREEMENT_LEFT * np.mean([(blend.centre_of(part) - centre) ** 2 for part in parts], axis=0)
        result = Forecast(centre, np.sqrt(variance), np.mean([forecast.memory for forecast in own], 0), blend.transform)
        if not blend.in_units:
            return result
        means = [part.weights * np.where(part.weights > 0, part.forecast.mean, 0) for part in parts]
        return replace(result, expected=np.sum(means, axis=0))

    def with_residuals(self, blend: CombinationFit) -> CombinationFit:
        transform, members = blend.transform, blend.members
        values = transform.apply(blend.history)
        one_step = np.array(
            [transform.forward(one.fitted) + np.nan_to_num(values - transform.apply(one.history)) for one in members]
        )
        predictions = np.sum(self.weights(one_step) * one_step, axis=0)
        residuals = values - predictions
        if all(member.exact for member in members):
            residuals = 0 * residuals
        scaled = blend.in_units and any(member.fixed_error_share < 1 for member in members)
        if relative := scaled and _steadier_as_shares(residuals, predictions):
            residuals = residuals / predictions
        return replace(blend, residuals=residuals, fitted=transform.inverse(predictions), relative=relative)


def _fit_members(history: History, spec: ModelSpec) -> tuple[dict[str, Fit], list[str]]:
    """Those that can be fitted, and a note on each of the others."""
    members: dict[str, Fit] = {}
    failures: dict[str, InputError] = {}
    for method, (name, fitter) in MEMBERS.items():
        earlier = list(members.values())
        its_spec = _member_spec(method, history, spec, earlier)
        try:
            member = shared(fitter, for_the_others(history, carrier_of(earlier), CARRIED), its_spec)
        except InputError as error:
            if its_spec.event or its_spec.holidays or (history.drivers and not members):
                raise  # no other member could estimate them
            failures[name] = error
        else:
            members[f"seasonal {name}" if its_spec.method == "seasonal-naive" else name] = member
    if not members:
        raise failures["ARIMA"]
    return members, [f"The combination goes without {name}. {error}" for name, error in failures.items()]


def _member_spec(method: str, history: History, spec: ModelSpec, earlier: Collection[Fit]) -> ModelSpec:
    """The random walk steps by whole cycles if another member has found a season."""
    own = ModelSpec().changed(method=method, transform=spec.transform, power=spec.power)
    if method == "arima":
        return own.changed(event=spec.event, holidays=spec.holidays)
    seasonal = any(one.spec.season not in (None, "none") or any(one.spec.seasonal or ()) for one in earlier)
    if method == "naive" and seasonal and every_season_seen(history):
        return own.changed(method="seasonal-naive")
    return own


def _steadier_as_shares(errors: Floats, predictions: Floats) -> bool:
    """Whether errors in proportion to the forecast are likelier than errors of one size."""
    known = ~np.isnan(errors)
    errors, predictions = errors[known], predictions[known]
    if not errors.any() or predictions.min() <= 0:
        return False
    return bool(np.linalg.norm(errors / predictions) * np.exp(np.log(predictions).mean()) < np.linalg.norm(errors))
