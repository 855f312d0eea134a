"""The verbs that every method answers to, and the rows in which it reports."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from math import isfinite, log
from typing import Self

import numpy as np
from scipy.special import ndtr, ndtri

from dashboard.modelling.arrays import Floats
from dashboard.modelling.exclusion import exclusion_notes, without_excluded
from dashboard.modelling.forecast import Forecast
from dashboard.modelling.history import Driver, History
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.transforms import Transform
from dashboard.modelling.treatment import UNTREATED, Treatment

FEWEST_VALUES = 3


@dataclass(frozen=True)
class Coefficient:
    """`se` is None where there is no standard error. `kind` is "arma", "constant", "driver", "fourier" and so on."""

    name: str
    estimate: float
    se: float | None = None
    kind: str = "parameter"

    @property
    def z(self) -> float | None:
        return self.estimate / self.se if self.se else None

    @property
    def p_value(self) -> float | None:
        return None if self.z is None else float(2 * ndtr(-abs(self.z)))

    def interval(self) -> tuple[float, float] | None:
        """The 95% confidence interval."""
        if not self.se:
            return None
        reach = float(ndtri(0.975)) * self.se
        return self.estimate - reach, self.estimate + reach


@dataclass(frozen=True)
class Criteria:
    """A log-likelihood, the parameters behind it (the variance among them) and the observations in it."""

    loglik: float
    parameters: int
    observations: int

    @property
    def aic(self) -> float:
        return 2 * self.parameters - 2 * self.loglik

    @property
    def aicc(self) -> float:
        spare = self.observations - self.parameters - 1
        return self.aic + 2 * self.parameters * (self.parameters + 1) / spare if spare > 0 else float("inf")

    @property
    def bic(self) -> float:
        return log(self.observations) * self.parameters - 2 * self.loglik

    def row(self) -> dict[str, float | None]:
        values = {"loglik": self.loglik, "aic": self.aic, "aicc": self.aicc, "bic": self.bic}
        return {name: value if isfinite(value) else None for name, value in values.items()}


@dataclass(frozen=True)
class Alternative:
    """A model that an automatic search weighed, with its score."""

    label: str
    spec: ModelSpec
    score: float


@dataclass(frozen=True)
class Decision:
    """One line of an automatic method's log: what was settled, and the evidence."""

    topic: str
    outcome: str
    reason: str


@dataclass(frozen=True, eq=False, kw_only=True)
class Fit(ABC):
    """A method fitted to a history.

    `spec` has every automatic choice written in, so it can fill the page's controls. `residuals` are on the
    model's scale and `fitted` are the one-step forecasts in the series' units; both are NaN where none exists.
    A method that needs its fit to work them out fills them in afterwards.

    `history` is as the `treatment` prepared it, and the verbs here know only that. `modelling.fitting` has the verbs
    for a series as it was recorded.
    """

    history: History
    spec: ModelSpec
    label: str
    transform: Transform
    residuals: Floats = field(default_factory=lambda: np.empty(0))
    fitted: Floats = field(default_factory=lambda: np.empty(0))
    coefficients: tuple[Coefficient, ...] = ()
    criteria: Criteria | None = None
    estimation_notes: tuple[str, ...] = ()
    choice_notes: tuple[str, ...] = ()
    decisions: tuple[Decision, ...] = ()
    alternatives: tuple[Alternative, ...] = ()
    treatment: Treatment = UNTREATED

    @property
    def notes(self) -> tuple[str, ...]:
        excluded = exclusion_notes(self.history, self.spec)
        return tuple(dict.fromkeys((*self.choice_notes, *excluded, *self.estimation_notes)))

    @property
    def tests_its_band(self) -> bool:
        """Whether its band already comes from its real errors, so that calibration has nothing to add."""
        return False

    @property
    def nearly_linear(self) -> bool:
        """Whether its forecast is close to a weighted sum of the latest values, though not exactly one."""
        return False

    @property
    def bell_shaped(self) -> bool:
        return True

    @property
    def exact(self) -> bool:
        """Whether it leaves no error at all."""
        return not np.nansum(np.abs(self.residuals))

    @property
    def fixed_error_share(self) -> float:
        """How far the model takes its errors to keep one size as the series grows: 1 wholly, 0 not at all."""
        return float(self.transform.name == "none")

    @property
    def relative_residuals(self) -> bool:
        """Whether the residuals are shares of the one-step forecast."""
        return False

    @property
    def fitted_lags(self) -> int:
        """The degrees of freedom that the fit takes from a test of its residuals' autocorrelation."""
        return 0

    @abstractmethod
    def forecast(self, horizon: int) -> Forecast: ...

    def tempered(self, spread: Floats) -> Floats:
        """A calibrated spread, after any evidence from outside the series' own history."""
        return spread

    def with_drivers(self, drivers: tuple[Driver, ...]) -> Self:
        """The same estimates under another future of its drivers."""
        return replace(self, history=replace(self.history, drivers=drivers))

    def as_used(self, history: History) -> History:
        """Without its drivers, if this fit has none."""
        return history if self.history.drivers else replace(history, drivers=())

    def refit(self, history: History) -> "Fit":
        """The same choices, with the coefficients estimated again on other data."""
        fit = self._reestimate(without_excluded(self.as_used(history), self.spec))
        return replace(
            fit,
            spec=fit.spec.changed(bands=self.spec.bands),
            choice_notes=self.choice_notes,
            decisions=self.decisions,
            alternatives=self.alternatives,
        )

    def roughly_refit(self, history: History) -> "Fit":
        """For a backtest whose forecasts nobody sees, by a shortcut if the method has one."""
        return self.refit(history)

    def apply(self, history: History) -> Self:
        """The same coefficients, run over other data."""
        return self._apply(without_excluded(history, self.spec))

    @abstractmethod
    def _reestimate(self, history: History) -> "Fit": ...

    @abstractmethod
    def _apply(self, history: History) -> Self: ...


def is_exact(residuals: Floats, values: Floats) -> bool:
    """Whether the residuals are only the rounding error of these values."""
    return not (np.abs(residuals) > 1e-11 * np.nanmax(np.abs(values))).any()


def exact_note(history: History) -> str:
    """For a fit that leaves no error."""
    known = history.known
    what = "is constant: every value is the same" if known.min() == known.max() else "follows an exact pattern"
    return f"The series {what}. With no variation to learn from, the band has no width."
