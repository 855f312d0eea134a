"""Several methods averaged, which is more accurate than choosing among them.

Only ARIMA has a regression. As the `carrier` it estimates any events and drivers for all: the other members are
given the series without those effects, which are then added to their forecasts.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.modelling.exclusion import without_excluded
from dashboard.modelling.fit import Fit
from dashboard.modelling.forecast import Forecast
from dashboard.modelling.history import Driver, History
from dashboard.modelling.methods.arima.components import future_carried, without_effects
from dashboard.modelling.methods.arima.model import ArimaFit
from dashboard.modelling.methods.naive import NaiveFit
from dashboard.modelling.regressors.driver_variance import added_variance
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.transforms import named_transform
from dashboard.modelling.words import counted, listed

COMBINATION_SETTINGS = frozenset({"event", "holidays"})


@dataclass(frozen=True, eq=False)
class Contribution:
    """A member's own forecast, and its weight at each step."""

    name: str
    fit: Fit
    forecast: Forecast
    weights: Floats

    @property
    def weight(self) -> float:
        return float(self.weights.mean())


class Scheme(ABC):
    """What depends on a series' frequency: the members, their weights and the band."""

    carried: ClassVar[Collection[str]]
    """The kinds of regressor that the carrier estimates for the other members."""
    backtested: ClassVar[bool]
    """Whether the weights and the band are learnt from backtests."""

    @classmethod
    @abstractmethod
    def fit(cls, history: History, spec: ModelSpec) -> "CombinationFit": ...

    @abstractmethod
    def weights(self, forecasts: Floats) -> Floats:
        """Like the forecasts, with a row for each member and a column for each step."""

    @abstractmethod
    def band(self, blend: "CombinationFit", parts: Sequence[Contribution], centre: Floats) -> Forecast:
        """The distribution around the weighted forecast."""

    @abstractmethod
    def with_residuals(self, blend: "CombinationFit") -> "CombinationFit": ...

    def by_itself(self, blend: "CombinationFit") -> "CombinationFit":
        """Without any members that other series have taught."""
        return blend


@dataclass(frozen=True, eq=False, kw_only=True)
class CombinationFit(Fit):
    """`names` are the members'. With `relative`, the residuals are shares of the forecast."""

    scheme: Scheme
    members: tuple[Fit, ...]
    names: tuple[str, ...]
    relative: bool = False

    @property
    def tests_its_band(self) -> bool:
        return self.scheme.backtested

    @property
    def nearly_linear(self) -> bool:
        """Weights from backtests stay the same whatever the members forecast."""
        return self.scheme.backtested

    @property
    def fixed_error_share(self) -> float:
        return float(np.mean([member.fixed_error_share for member in with_own_variance(self.members)]))

    @property
    def relative_residuals(self) -> bool:
        return self.relative

    @property
    def in_units(self) -> bool:
        """Whether forecasts are averaged in the series' units. Otherwise every member has the blend's transform."""
        return self.transform.name == "none"

    @property
    def arima(self) -> ArimaFit | None:
        return next((member for member in self.members if isinstance(member, ArimaFit)), None)

    @property
    def carrier(self) -> ArimaFit | None:
        return carrier_of(self.members)

    def contributions(self, horizon: int) -> tuple[Contribution, ...]:
        forecasts = [member.forecast(horizon) for member in self.members]
        if carrier := self.carrier:
            shift = future_carried(carrier, horizon, in_units=self.in_units, kinds=self.scheme.carried)
            added = self.spread_from_drivers(forecasts[0])
            forecasts[1:] = [
                replace(one, centre=one.centre + shift, spread=np.hypot(one.spread, added)) for one in forecasts[1:]
            ]
        weights = self.scheme.weights(np.array([forecast.median for forecast in forecasts]))
        return tuple(map(Contribution, self.names, self.members, forecasts, weights))

    def spread_from_drivers(self, forecast: Forecast) -> Floats:
        """What drivers that are themselves forecast add to the spread of the carrier's `forecast`."""
        if (carrier := self.carrier) is None:
            return np.zeros(len(forecast))
        ahead = slice(len(carrier.history), len(carrier.history) + len(forecast))
        added = np.sqrt(added_variance(carrier.history.drivers, carrier.equation.slopes, ahead))
        return replace(forecast, spread=added).deviation if self.in_units else added

    def centre_of(self, part: Contribution) -> Floats:
        return part.forecast.median if self.in_units else part.forecast.centre

    def forecast(self, horizon: int) -> Forecast:
        parts = self.contributions(horizon)
        centre = np.sum([part.weights * self.centre_of(part) for part in parts], axis=0)
        return self.scheme.band(self, parts, centre)

    def tempered(self, spread: Floats) -> Floats:
        for member in self.members:
            spread = member.tempered(spread)
        return spread

    def with_drivers(self, drivers: tuple[Driver, ...]) -> "CombinationFit":
        first, *others = self.members
        return replace(super().with_drivers(drivers), members=(first.with_drivers(drivers), *others))

    def refit(self, history: History) -> Fit:
        """Newer values reopen the members' choices of their own forms, and any other values call for new backtests."""
        if history.lesson is None and (alone := self.scheme.by_itself(self)) is not self:
            return alone.refit(history)
        if history.end <= self.history.end and not self.scheme.backtested:
            return super().refit(history)
        fresh = self.scheme.fit(without_excluded(history, self.spec), self.spec)
        return replace(fresh, choice_notes=self.choice_notes)

    def _reestimate(self, history: History) -> "CombinationFit":
        members = self._moved(history, lambda member, to: member.refit(to))
        return combine(history, self.spec, self.scheme, dict(zip(self.names, members, strict=True)))

    def _apply(self, history: History) -> "CombinationFit":
        members = self._moved(history, lambda member, to: member.apply(to))
        return self.scheme.with_residuals(replace(self, history=history, members=members))

    def _moved(self, history: History, move: Callable[[Fit, History], Fit]) -> tuple[Fit, ...]:
        first = move(self.members[0], history)
        cleaned = for_the_others(history, carrier_of([first]), self.scheme.carried)
        return first, *(move(member, cleaned) for member in self.members[1:])


def combine(history: History, spec: ModelSpec, scheme: Scheme, members: Mapping[str, Fit]) -> CombinationFit:
    """Of members by their names, with any carrier first."""
    transform, names = named_transform(spec.transform, spec.power), tuple(members)
    label = transform.label(f"Combination of {listed(names)}" if len(names) > 1 else f"Combination ({names[0]} alone)")
    if history.drivers:
        label += f", with {counted(len(history.drivers), 'driver')}"
    blend = CombinationFit(
        history=history,
        spec=spec.changed(bands=spec.bands or "calibrated"),
        label=label,
        transform=transform,
        estimation_notes=_member_notes(members),
        scheme=scheme,
        members=tuple(members.values()),
        names=names,
    )
    return scheme.with_residuals(blend)


def _member_notes(members: Mapping[str, Fit]) -> tuple[str, ...]:
    """Each note once, headed by the members that made it."""
    authors: dict[str, list[str]] = {}
    for name, member in members.items():
        for note in member.notes:
            authors.setdefault(note, []).append(name)
    return tuple(note if len(names) == len(members) else f"{listed(names)}: {note}" for note, names in authors.items())


def carrier_of(members: Sequence[Fit]) -> ArimaFit | None:
    """The member that estimates the user's events, holidays and drivers, or Fourier terms, if there are any."""
    first = members[0] if members else None
    if isinstance(first, ArimaFit) and (
        first.spec.event or first.spec.holidays or first.spec.fourier or first.history.drivers
    ):
        return first
    return None


def for_the_others(history: History, carrier: ArimaFit | None, carried: Collection[str]) -> History:
    return replace(history, values=without_effects(carrier, carried), drivers=()) if carrier else history


def with_own_variance(members: Sequence[Fit]) -> Sequence[Fit]:
    """The random walk is there to steady the centre. Its band is far wider than the blend needs."""
    return [member for member in members if not isinstance(member, NaiveFit)] or members
