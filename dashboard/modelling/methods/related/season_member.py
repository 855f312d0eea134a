"""A series' logs as a wandering level, a damped growth and a season, with what related series show as the prior.

All of it is jointly normal, so the forecast is a conditional mean (Rasmussen and Williams, 2006, chapter 2). The
series' own values move the season away from the borrowed one as they come. How much it wanders, and how noisy it is,
are averaged over a grid by their posterior weights.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np
from scipy.special import logsumexp

from dashboard.errors import InputError
from dashboard.modelling.arrays import Floats, Ints
from dashboard.modelling.fit import FEWEST_VALUES, Fit
from dashboard.modelling.forecast import Forecast
from dashboard.modelling.history import History
from dashboard.modelling.lesson import WANDERS, Season
from dashboard.modelling.methods.related.scale import floors_of, is_daily, seasons_of, with_a_floor
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.transforms import NONE

_CYCLES_SEEN, _MOST_VALUES, _DAYS_SEEN = 4, 130, 84
_NOISE_STEPS = np.linspace(-4, 4, 9)  # in the prior's standard deviations
_SEASON_KEPT_A_YEAR, _GROWTH_KEPT_A_CYCLE = 0.95, 0.7
_UNKNOWN_LEVEL = 10.0
_FREEDOM = 5
_WIDENING, _WIDEST_SPREAD = 0.45, 0.35  # the noisier the series, the heavier its tails
_CYCLES, _SHARES = (2, 3.5), (0.45, 0.3)
_CYCLES_OF_WEEKS, _SHARES_OF_WEEKS = (1.25, 3.5), (0.7, 0.3)
_CYCLES_OF_DAYS = 8
_SHARE_OF_A_BAND = 0.3
_NEGLIGIBLE, _LEAST_VARIANCE = 1e-3, 1e-8
_BASIS = "The band allows for the noise seen in this series and its like, and for a season that differs from theirs."


@dataclass(frozen=True, eq=False)
class _Model:
    """The prior for one history. Times count from its last period, and `grid` has rows of (wander, noise variance)."""

    history: History
    season: Season
    floor: float

    @cached_property
    def times(self) -> Ints:
        reach = _DAYS_SEEN if is_daily(self.history) else min(_CYCLES_SEEN * self.history.period, _MOST_VALUES)
        return np.flatnonzero(self.history.values >= 0)[-reach:] - (len(self.history) - 1)

    @cached_property
    def logs(self) -> Floats:
        values = self.history.values[self.times - 1] + self.floor
        if values.min() <= 0:
            raise InputError("The model that is kept works on logs, which these values do not suit. Choose it afresh.")
        return np.log(values)

    @cached_property
    def profile(self) -> Floats:
        return with_a_floor(np.array(self.season.profile)) if self.floor else np.array(self.season.profile)

    @property
    def shrink(self) -> float:
        return 0.5 if self.floor else 1.0

    @cached_property
    def covariance(self) -> Floats:
        axes = np.reshape(self.season.axes, (-1, len(self.profile)))
        return self.shrink**2 * (axes.T @ axes + self.season.apart * np.eye(len(self.profile)))

    @cached_property
    def surprises(self) -> Floats:
        """What the prior mean leaves of the logs, less their level."""
        return self.logs - self.mean(self.times) - self.level

    @cached_property
    def level(self) -> float:
        return float(np.mean(self.logs - self.mean(self.times)))

    def seasons(self, times: Ints) -> Ints:
        n = len(self.history)
        return seasons_of(self.history, n + max(int(times[-1]), 0))[times + n - 1]

    def grown(self, times: Ints) -> Floats:
        kept = _GROWTH_KEPT_A_CYCLE ** (1 / self.history.period)
        return self.shrink * np.where(times > 0, kept * (1 - kept ** np.maximum(times, 0)) / (1 - kept), times)

    def mean(self, times: Ints) -> Floats:
        return self.profile[self.seasons(times)] + self.season.growth * self.grown(times)

    def seasonal(self, times: Ints) -> Floats:
        """The covariance of the seasonal effects at these times with those at the known ones."""
        kept = _SEASON_KEPT_A_YEAR ** (np.abs(times[:, None] - self.times) / (self.history.per_year() or 1))
        return self.covariance[np.ix_(self.seasons(times), self.seasons(self.times))] * kept

    def shared(self, times: Ints, grid: Floats) -> Floats:
        """For each point of the grid, the covariance of the logs at these times with the known ones, but for noise."""
        fixed = self.seasonal(times) + self.season.growth_spread**2 * np.outer(
            self.grown(times), self.grown(self.times)
        )
        steps = np.minimum.outer(times, self.times) - self.times[0]
        return fixed + _UNKNOWN_LEVEL + grid.prod(axis=1)[:, None, None] * steps

    def variances(self, times: Ints, grid: Floats) -> Floats:
        fixed = np.diag(self.covariance)[self.seasons(times)] + (self.season.growth_spread * self.grown(times)) ** 2
        return fixed + _UNKNOWN_LEVEL + np.outer(grid.prod(axis=1), times - self.times[0]) + grid[:, 1:]

    def among_the_known(self, grid: Floats) -> Floats:
        return self.shared(self.times, grid) + grid[:, 1, None, None] * np.eye(len(self.times))

    def posterior(self) -> tuple[Floats, Floats]:
        """The grid, and the log of each point's prior times its likelihood."""
        points = np.array(list(product(WANDERS, _NOISE_STEPS)))
        change = self.shrink**2 * np.exp(self.season.noise + points[:, 1] * self.season.noise_spread)
        grid = np.c_[points[:, 0], np.maximum(change / (2 + points[:, 0]), _LEAST_VARIANCE)]
        errors, deviations = _innovations(self.among_the_known(grid), self.surprises)
        prior = np.repeat(np.log(self.season.wander), len(_NOISE_STEPS))
        prior -= (_FREEDOM + 1) / 2 * np.log1p(points[:, 1] ** 2 / _FREEDOM)
        return grid, prior - np.sum(np.log(deviations) + errors**2 / 2, axis=1)


def _innovations(covariances: Floats, values: Floats) -> tuple[Floats, Floats]:
    """For a stack of covariances: each value's standardised one-step error, and that error's standard deviation.

    The Cholesky factor of a matrix bordered with the values has those errors as its last row.
    """
    n = len(values)
    bordered = np.full((len(covariances), n + 1, n + 1), 1e100)
    bordered[:, :n, :n], bordered[:, n, :n], bordered[:, :n, n] = covariances, values, values
    factors = np.linalg.cholesky(bordered).astype(float, copy=False)
    return factors[:, n, :n], np.diagonal(factors, axis1=1, axis2=2)[:, :n]


@dataclass(frozen=True, eq=False, kw_only=True)
class SeasonFit(Fit):
    """`shares` are the posterior weights of the points of the `grid`."""

    tests_its_band = True

    model: _Model
    grid: Floats
    shares: Floats

    def forecast(self, horizon: int) -> Forecast:
        model, ahead = self.model, np.arange(1, horizon + 1)
        shared = model.shared(ahead, self.grid)
        gains = np.linalg.solve(model.among_the_known(self.grid), shared.transpose(0, 2, 1))
        means = model.surprises @ gains
        variances = model.variances(ahead, self.grid) - np.einsum("ghn,gnh->gh", shared, gains)
        middle = self.shares @ means
        spread = np.sqrt(self.shares @ (np.maximum(variances, 0) + (means - middle) ** 2))
        centre, wander = model.level + model.mean(ahead) + middle, float(self.shares @ self.grid[:, 0])
        memory = np.r_[1, np.full(horizon - 1, (np.sqrt(wander**2 + 4 * wander) - wander) / 2)]
        value = np.maximum(np.exp(centre) - model.floor, 0)
        mean = np.maximum(np.exp(centre + np.minimum(spread, _WIDEST_SPREAD) ** 2 / 2) - model.floor, 0)
        spread *= 1 + _WIDENING * np.minimum(spread, _WIDEST_SPREAD)
        return Forecast(value, np.exp(centre) * spread, memory, basis=_BASIS, expected=mean)

    def tempered(self, spread: Floats) -> Floats:
        """As a member it lends a blend its own band, which knows the errors of many series."""
        return np.sqrt((1 - _SHARE_OF_A_BAND) * spread**2 + _SHARE_OF_A_BAND * self.forecast(len(spread)).spread ** 2)

    def effects(self) -> Floats:
        """The season on logs, as the series' own values have amended it."""
        model = self.model
        weights = self.shares @ np.linalg.solve(model.among_the_known(self.grid), model.surprises[:, None])[..., 0]
        kept = _SEASON_KEPT_A_YEAR ** (-model.times / (self.history.per_year() or 1))
        amended = model.covariance[:, model.seasons(model.times)] @ (kept * weights)
        return np.array(model.season.profile) + amended / model.shrink

    def _reestimate(self, history: History) -> "SeasonFit":
        return fit_season(history, history.lesson.season if history.lesson else self.model.season, self.spec)

    def _apply(self, history: History) -> "SeasonFit":
        model = replace(self.model, history=history)
        errors = self.shares @ np.multiply(*_innovations(model.among_the_known(self.grid), model.surprises))
        fitted = np.full(len(history), np.nan)
        fitted[model.times[1:] - 1] = np.exp(model.logs - errors)[1:] - model.floor
        residuals = self.transform.apply(history) - self.transform.forward(fitted)
        return replace(self, history=history, model=model, fitted=fitted, residuals=residuals)


def fit_season(history: History, season: Season, spec: ModelSpec) -> SeasonFit:
    model = _Model(history, season, float(floors_of(history.values)))
    grid, posterior = model.posterior()
    shares = np.exp(posterior - posterior.max())
    kept = shares > _NEGLIGIBLE
    fit = SeasonFit(
        history=history,
        spec=spec.changed(bands=spec.bands or "calibrated"),
        label="Borrowed season on a smoothed level",
        transform=NONE,
        model=model,
        grid=grid[kept],
        shares=shares[kept] / shares[kept].sum(),
    )
    return fit._apply(history)


def evidence_for(history: History, season: Season) -> float:
    """The log of the density of the values themselves, up to a constant, so that it compares across scales and gaps."""
    model = _Model(history, season, float(floors_of(history.values)))
    return float(logsumexp(model.posterior()[1]) - model.logs.sum() - len(model.logs) * np.log(2 * np.pi) / 2)


def without_the_last(history: History) -> History:
    """An unfinished last period must not pass for a season, before it has been judged against one."""
    return history.with_values(np.r_[history.values[:-1], np.nan]) if len(history.known) > FEWEST_VALUES else history


def is_young(history: History) -> bool:
    """Too short for any other member to learn its season."""
    return len(history.known) < (_CYCLES_OF_WEEKS[0] if _is_weekly(history) else _CYCLES[0]) * history.period


def share_of_the_season(history: History, season: Season) -> float:
    """This member's weight in the blend of a series that is no longer young.

    Days soon know their week. Weeks have sharp peaks, which are worth borrowing only as far as the others agree.
    """
    cycles = len(history.known) / history.period
    if is_daily(history) and cycles >= _CYCLES_OF_DAYS:
        return 0.0
    if not _is_weekly(history):
        return float(np.interp(cycles, _CYCLES, _SHARES))
    agreed, disputed = np.var(season.profile), season.apart + np.sum(np.square(season.axes)) / history.period
    return float(np.interp(cycles, _CYCLES_OF_WEEKS, _SHARES_OF_WEEKS) * agreed / (agreed + disputed + _LEAST_VARIANCE))


def _is_weekly(history: History) -> bool:
    return history.period == 52
