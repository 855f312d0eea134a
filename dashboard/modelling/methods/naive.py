"""The yardsticks: naive, seasonal naive and drift. Each is a random walk, by periods or by whole cycles."""

from dataclasses import dataclass, replace

import numpy as np

from dashboard.errors import InputError
from dashboard.modelling.arrays import Floats
from dashboard.modelling.decisions import Log
from dashboard.modelling.fit import Coefficient, Criteria, Fit, exact_note, is_exact
from dashboard.modelling.forecast import Forecast
from dashboard.modelling.history import History
from dashboard.modelling.methods.arima.selection.transform_choice import settle_transform
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.transforms import named_transform

_NAMES = {"naive": "Naive", "seasonal-naive": "Seasonal naive", "drift": "Drift"}
_FEWEST_CHANGES = 2


@dataclass(frozen=True)
class Walk:
    """Each value is the one `lag` periods before, plus the drift and an error."""

    lag: int
    drift: float = 0.0
    variance: float = 0.0

    def predict(self, values: Floats) -> tuple[Floats, Floats]:
        """From the latest known value a whole number of lags back, and that number. NaN where there is none."""
        time = np.arange(len(values))
        seen = np.concatenate((np.full(self.lag, -1), np.where(np.isnan(values), -1, time)))
        cycles = np.pad(seen, (0, -len(seen) % self.lag)).reshape(-1, self.lag)
        latest = np.maximum.accumulate(cycles).ravel()[: len(values)]
        steps = np.where(latest < 0, np.nan, (time - latest) / self.lag)
        return values[latest] + self.drift * steps, steps


@dataclass(frozen=True, eq=False, kw_only=True)
class NaiveFit(Fit):
    walk: Walk
    median_drift: bool = False

    def forecast(self, horizon: int) -> Forecast:
        n, walk = len(self.history), self.walk
        values = np.concatenate((self.transform.apply(self.history), np.full(horizon, np.nan)))
        centre, steps = (part[n:] for part in walk.predict(values))
        closed = np.isnan(centre) & (self.treatment.factors(self.history, horizon) == 0)
        centre, steps = np.where(closed, np.nanmean(values), centre), np.where(closed, 0, steps)
        if np.isnan(centre).any():
            raise InputError(
                f"{self.history.label(n + int(np.argmax(np.isnan(centre))))} cannot be forecast by repeating its "
                "season, which is missing in every year. Fill the gaps, or use another method."
            )
        memory = (np.arange(horizon) % walk.lag == 0).astype(float)
        return Forecast(centre, np.sqrt(walk.variance * steps), memory, self.transform)

    def _reestimate(self, history: History) -> "NaiveFit":
        return fit_naive(history, self.spec, median_drift=self.median_drift)

    def _apply(self, history: History) -> "NaiveFit":
        values = self.transform.apply(history)
        predictions, steps = self.walk.predict(values)
        residuals, fitted = (values - predictions) / np.sqrt(steps), self.transform.inverse(predictions)
        return replace(self, history=history, residuals=residuals, fitted=fitted, criteria=None)


def every_season_seen(history: History) -> bool:
    return len(np.unique(np.flatnonzero(~np.isnan(history.values)) % history.period)) == history.period


def fit_naive(history: History, spec: ModelSpec, *, median_drift: bool = False) -> NaiveFit:
    """With `median_drift` the walk continues its median change, which no single shift or spike can move."""
    seasonal, drifting, log = spec.method == "seasonal-naive", spec.method == "drift" or median_drift, Log()
    if seasonal and history.period < 2:
        raise InputError("The seasonal naive method needs a season, and this series has none. Use naive instead.")
    spec = settle_transform(history, spec, int(seasonal), log)
    transform, walk = named_transform(spec.transform, spec.power), Walk(history.period if seasonal else 1)
    values = transform.apply(history)
    predictions, steps = walk.predict(values)
    changes = values - predictions
    spans = steps[~np.isnan(changes)]
    if len(spans) < _FEWEST_CHANGES:
        raise InputError(
            f"{_NAMES[spec.method]} needs at least {walk.lag + _FEWEST_CHANGES:,} values, with no season missing, but "
            f"has only {len(history.known):,} to learn from. Use a shorter holdout or more data."
        )
    drift = float(np.nansum(changes) / spans.sum()) if drifting else 0.0
    drift = float(np.nanmedian(changes / steps)) if median_drift else drift
    residuals = (changes - drift * steps) / np.sqrt(steps)
    exact = is_exact(residuals, values)
    variance = 0.0 if exact else float(np.nanmean(residuals**2))
    return log.attach(
        NaiveFit(
            history=history,
            spec=spec,
            label=transform.label(f"{_NAMES[spec.method]} with median drift" if median_drift else _NAMES[spec.method]),
            transform=transform,
            residuals=0 * residuals if exact else residuals,
            fitted=transform.inverse(predictions + drift * steps),
            coefficients=(_drift_row(drift, variance, spans),) if spec.method == "drift" else (),
            criteria=None if exact else _criteria(variance, spans, 2 if drifting else 1),
            estimation_notes=(exact_note(history),) if exact else (),
            walk=Walk(walk.lag, drift, variance),
            median_drift=median_drift,
        )
    )


def _drift_row(drift: float, variance: float, spans: Floats) -> Coefficient:
    return Coefficient("drift", drift, float(np.sqrt(variance / spans.sum())) or None, "constant")


def _criteria(variance: float, spans: Floats, parameters: int) -> Criteria:
    """A change across a gap has the variance of all its steps."""
    return Criteria(float(-np.sum(1 + np.log(2 * np.pi * variance * spans)) / 2), parameters, len(spans))
