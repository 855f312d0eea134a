"""A finding, and what treating it does: to the history on the way into a method, and to the forecast on the way out."""

from dataclasses import dataclass, replace
from functools import reduce
from operator import and_
from typing import ClassVar, NamedTuple

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.modelling.forecast import Forecast
from dashboard.modelling.history import History
from dashboard.modelling.limits import NO_LIMITS, Limits


class Side(NamedTuple):
    """The words for a finding when it is treated, or when it is not.

    `status` says that this is so, `supposing` opens a sentence on what it would do, and `button` asks for it.
    """

    status: str
    supposing: str
    button: str


@dataclass(frozen=True, eq=False, kw_only=True)
class Finding:
    """Something that happened to a series. Each kind overrides the verbs that its treatment needs.

    `first` and `last` are positions on the calendar, both included. A finding that is an episode has `at`, the
    position by which a user's choice knows it; any other is about the series as a whole. `seen` is the observation.
    `instead` says how a model allows for it untreated. A `slight` kind hardly changes what a model estimates.
    One that is not `presumed` is the less likely reading, and is treated only when the user accepts it.
    """

    kind: ClassVar[str]
    title: ClassVar[str]
    on: ClassVar[Side]
    off: ClassVar[Side]
    slight: ClassVar[bool] = False

    first: int
    last: int
    seen: str
    at: int | None = None
    treated: bool = False
    instead: str = ""
    presumed: bool = True

    @property
    def text(self) -> str:
        return f"{self.seen} {self.instead or (self.on if self.treated else self.off).status}".strip()

    @property
    def transform(self) -> str | None:
        """The scale that a model should work on, if the user has named none."""
        return None

    @property
    def limits(self) -> Limits:
        return NO_LIMITS

    def prepare(self, history: History) -> History:
        """What a method should learn from. The data themselves are never altered."""
        return history

    def factors(self, history: History, horizon: int) -> Floats:
        """What to multiply the forecast of the prepared history by."""
        return np.ones(horizon)

    def steer(self, history: History, forecast: Forecast) -> Forecast:
        """The forecast with its line where this finding says that it should be."""
        return forecast

    def added_deviation(self, history: History, forecast: Forecast) -> Floats:
        """The standard deviation that the method cannot know of, since this was kept from it."""
        return np.zeros(len(forecast))

    def bears_on(self, forecast: Forecast, level: float) -> bool:
        """Whether it is worth a word beside this forecast. A limit that is never neared is not."""
        return True


def left_out(history: History, first: int, last: int) -> History:
    """With gaps from one calendar position to another."""
    positions = history.offset + np.arange(len(history))
    return history.with_values(np.where((first <= positions) & (positions <= last), np.nan, history.values))


@dataclass(frozen=True, eq=False)
class Treatment:
    """The findings that a fit has acted on."""

    findings: tuple[Finding, ...] = ()

    @property
    def transform(self) -> str | None:
        return next((finding.transform for finding in self.findings if finding.transform), None)

    @property
    def limits(self) -> Limits:
        return reduce(and_, (finding.limits for finding in self.findings), NO_LIMITS)

    def has(self, kind: str) -> bool:
        return any(finding.kind == kind for finding in self.findings)

    def prepare(self, history: History) -> History:
        return reduce(lambda so_far, finding: finding.prepare(so_far), self.findings, history)

    def factors(self, history: History, horizon: int) -> Floats:
        return np.prod([np.ones(horizon), *(finding.factors(history, horizon) for finding in self.findings)], axis=0)

    def restore(self, history: History, forecast: Forecast) -> Forecast:
        """From a forecast of the prepared history to one of the series itself."""
        if not self.findings:
            return forecast
        forecast = reduce(lambda so_far, finding: finding.steer(history, so_far), self.findings, forecast)
        added = reduce(np.hypot, (finding.added_deviation(history, forecast) for finding in self.findings))
        if added.any():
            basis = f"{forecast.basis} It is wider again, because what has happened to this series can happen again."
            forecast = replace(forecast.widened(added), basis=basis)
        return replace(forecast, factors=self.factors(history, len(forecast)), limits=self.limits)


UNTREATED = Treatment()
