"""The recommended forecast of a series that has related ones: its own blend, with the members that they teach."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.modelling.fit import Decision, Fit
from dashboard.modelling.forecast import Forecast
from dashboard.modelling.history import History
from dashboard.modelling.lesson import Lesson
from dashboard.modelling.methods.blend.combination import CombinationFit, Contribution, Scheme, combine
from dashboard.modelling.methods.related.pooled_member import fit_pooled
from dashboard.modelling.methods.related.season_member import fit_season, share_of_the_season
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.words import listed, percent

_CYCLES_FOR_POOLING = 1.5
_DISAGREEMENT_LEFT = 0.25


@dataclass(frozen=True, eq=False)
class WithRelated(Scheme):
    """The series' `own` scheme shares out what the last members leave. Theirs are fixed `shares`."""

    own: Scheme
    shares: Floats

    @property
    def carried(self) -> frozenset[str]:  # type: ignore[override]
        return frozenset(self.own.carried)

    @property
    def backtested(self) -> bool:  # type: ignore[override]
        return self.own.backtested

    def fit(self, history: History, spec: ModelSpec) -> CombinationFit:  # type: ignore[override]
        return with_related(self.own.fit(replace(history, lesson=None), spec), history.lesson)

    def by_itself(self, blend: CombinationFit) -> CombinationFit:
        count = len(blend.members) - len(self.shares)
        return replace(blend, scheme=self.own, members=blend.members[:count], names=blend.names[:count])

    def weights(self, forecasts: Floats) -> Floats:
        own = (1 - self.shares.sum()) * self.own.weights(forecasts[: -len(self.shares)])
        return np.vstack([own, np.outer(self.shares, np.ones(forecasts.shape[1]))])

    def band(self, blend: CombinationFit, parts: Sequence[Contribution], centre: Floats) -> Forecast:
        """The own blend's, moved to the new centre, and widened by how far the others disagree with that."""
        count, left = len(parts) - len(self.shares), 1 - self.shares.sum()
        own = [replace(part, weights=part.weights / left) for part in parts[:count]]
        middle = np.sum([part.weights * part.forecast.median for part in own], axis=0)
        band = self.own.band(self.by_itself(blend), own, middle)
        apart = np.mean([(part.forecast.median - middle) ** 2 for part in parts[count:]], axis=0)
        spread, moved = np.sqrt(band.spread**2 + _DISAGREEMENT_LEFT * apart), centre - middle
        return replace(band, centre=band.centre + moved, spread=spread, expected=band.mean + moved)

    def with_residuals(self, blend: CombinationFit) -> CombinationFit:
        own = self.own.with_residuals(self.by_itself(blend))
        others = np.array([member.fitted for member in blend.members[-len(self.shares) :]])
        fitted = own.fitted + self.shares @ np.nan_to_num(others - own.fitted)
        relative = own.relative and np.nanmin(fitted) > 0
        residuals = (blend.history.values - fitted) / (fitted if relative else 1)
        return replace(blend, fitted=fitted, residuals=residuals, relative=bool(relative))


def with_related(own: CombinationFit, lesson: Lesson | None) -> CombinationFit:
    """Unchanged where the lesson has nothing for it, or where an exact fit leaves nothing to improve."""
    history, members, shares = replace(own.history, lesson=lesson), dict[str, Fit](), []
    if lesson is None or own.exact or own.carrier or not own.in_units or history.known.min() < 0:
        return own
    if share := share_of_the_season(history, lesson.season):
        members["borrowed season"] = fit_season(history, lesson.season, own.spec)
        shares.append(share)
    pooled = lesson.pooled
    if pooled and len(history.known) >= max(_CYCLES_FOR_POOLING * history.period, *pooled.coefficients):
        members["pooled autoregression"] = fit_pooled(history, pooled)
        shares.append(pooled.weight * (1 - sum(shares) / 2))
    if not members:
        return own
    weighted = listed([f"{name} ({percent(100 * share, 0)})" for name, share in zip(members, shares, strict=True)])
    rule = (
        "The season's weight falls as the history grows, and the autoregression earns its own in backtests on all "
        "the series. The other members share the rest."
    )
    scheme = WithRelated(own.scheme, np.array(shares))
    blend = combine(history, own.spec, scheme, dict(zip(own.names, own.members, strict=True)) | members)
    decisions = (*own.decisions[:1], Decision("Related series", weighted.capitalize(), rule), *own.decisions[1:])
    return replace(blend, decisions=decisions, choice_notes=own.choice_notes, estimation_notes=own.estimation_notes)
