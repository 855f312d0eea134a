"""The `sba`, `tsb` and `aggregation` methods, and their blend, which is the recommended forecast of a sparse series."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import chdtrc

from dashboard.modelling.arrays import Floats
from dashboard.modelling.decisions import Log
from dashboard.modelling.description.rhythm import rhythm_of
from dashboard.modelling.fit import Fit, exact_note
from dashboard.modelling.forecast import Forecast
from dashboard.modelling.history import History
from dashboard.modelling.methods.smoothing.scale_and_season import settle_named_scale
from dashboard.modelling.methods.sparse.counts import CountForecast
from dashboard.modelling.methods.sparse.rates import RATES
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.transforms import NONE, named_transform
from dashboard.modelling.words import percent

TITLES = {"sba": "SBA", "tsb": "TSB", "aggregation": "Aggregation"}
_SHARES = {"sba": 0.05, "tsb": 0.15, "aggregation": 0.8}
# Coefficients of variation of the rate: now, and added by each year ahead.
_RATE_VARIATION, _VARIATION_A_YEAR = 0.3, 0.3
_LONG_RUN_SHARE, _SIGNIFICANT, _UNITS_IN_A_USUAL_SALE, _ALPHA, _KEPT_INTERVALS = 0.3, 0.001, 20, 0.2, 3


@dataclass(frozen=True, eq=False, kw_only=True)
class SparseFit(Fit):
    """`rate` is the latest mean, before its `season`'s factor. `dispersion` is the variance over the mean.

    A series that is no count has no `unit`. It gets the normal band of smoothing, with `dispersion` as its variance.
    """

    tests_its_band = True
    bell_shaped = False

    rate: float
    season: Floats
    dispersion: float
    unit: float | None

    def forecast(self, horizon: int) -> Forecast:
        """A demand that has faded may return, so the band also remembers the long-run mean."""
        history, ahead = self.history, np.arange(horizon)
        steps = ahead + int(np.argmax(~np.isnan(history.values[::-1])))
        factors = self.season[(history.end + ahead) % len(self.season)]
        mean, years = self.rate * factors, steps / (history.per_year() or 12)
        if self.unit is None:
            spread = np.sqrt(self.dispersion * (1 + _ALPHA**2 * steps))
            return Forecast(mean, spread, np.r_[1.0, np.full(horizon - 1, _ALPHA)], self.transform)
        lasting = max(self.rate, _LONG_RUN_SHARE * float(history.known.mean())) * factors
        relative_variance = _RATE_VARIATION**2 + _VARIATION_A_YEAR**2 * years
        variance = self.dispersion * lasting + relative_variance * mean**2
        shared = float(np.sqrt(np.mean(relative_variance * mean**2) / max(variance.mean(), 1e-300) / max(horizon, 1)))
        basis = "The band is that of a count (negative binomial), with the lumpiness that the series has shown."
        memory = np.r_[1.0, np.full(horizon - 1, shared)]
        return CountForecast(mean, np.sqrt(variance), memory, basis=basis, unit=self.unit)

    def _reestimate(self, history: History) -> "SparseFit":
        return fit_sparse(history, self.spec)

    def _apply(self, history: History) -> "SparseFit":
        scaled = history.with_values(self.transform.apply(history))
        fitted, rate = _followed(scaled, self.spec.method, self.season)
        residuals = scaled.values - fitted if self.dispersion else 0 * (scaled.values - fitted)
        return replace(self, history=history, residuals=residuals, fitted=self.transform.inverse(fitted), rate=rate)


def fit_sparse(history: History, spec: ModelSpec) -> SparseFit:
    log = Log()
    spec = settle_named_scale(history, spec, log)
    transform = named_transform(spec.transform, spec.power)
    scaled = history.with_values(transform.apply(history))
    known, varies = scaled.known, bool(np.ptp(scaled.known))
    season = _season(scaled, log) if varies and known.min() >= 0 else np.ones(1)
    fitted, _ = _followed(scaled, spec.method, season)
    counts, squares = varies and known.min() == 0 and transform is NONE, np.nansum((scaled.values - fitted) ** 2)
    if spec.method == "combination":
        reason = f"The series is zero in {percent(100 * np.mean(known == 0), 0)} of its periods, so it is sparse."
        log.decide("Members", "SBA, TSB and aggregation", reason)
        log.notes.append("The series is sparse, so the forecast is the average to expect. Single periods will vary.")
    fit = SparseFit(
        history=history,
        spec=spec.changed(bands=spec.bands or "calibrated"),
        label=transform.label(TITLES.get(spec.method, "Combination of SBA, TSB and aggregation")),
        transform=transform,
        estimation_notes=() if varies else (exact_note(history),),
        rate=0.0,
        season=season,
        dispersion=float(squares / (known.sum() if counts else len(known))) if varies else 0.0,
        unit=_unit(known) if counts else None,
    )
    return log.attach(fit.apply(history))


def _followed(history: History, method: str, season: Floats) -> tuple[Floats, float]:
    """The one-step forecasts and the latest rate. Gaps, and zeros before the first sale, are skipped."""
    values, factors = history.values, season[(history.offset + np.arange(len(history))) % len(season)]
    sales = np.flatnonzero(np.nan_to_num(values))
    if not len(sales):
        return np.zeros(len(values)), 0.0
    # A few usual intervals of zeros are kept, or a new product would seem to sell in every period.
    start = max(sales[0] - _KEPT_INTERVALS * (len(values) - sales[0]) // len(sales), 0) if len(sales) > 1 else 0
    used = ~np.isnan(values) & (np.arange(len(values)) >= start)
    pace = min(np.sqrt(12 / (history.per_year() or 12)), 1)  # shorter periods get smaller smoothing constants
    shares = _SHARES if method == "combination" else {method: 1.0}
    rates = np.sum([share * RATES[name]((values / factors)[used], pace) for name, share in shares.items()], axis=0)
    fitted = rates[np.r_[0, np.cumsum(used)[:-1]]] * factors
    return np.where(np.arange(len(values)) >= start, fitted, np.nan), float(rates[-1])


def _season(history: History, log: Log) -> Floats:
    """Factors by calendar position, shrunk towards 1, where an overdispersed chi-squared test finds a season."""
    rhythm, known = rhythm_of(history), ~np.isnan(history.values)
    values, positions = history.values[known], history.offset + np.flatnonzero(known)
    dispersion, season = values.var() / values.mean(), np.ones(1)
    cycles = (rhythm.day, rhythm.week) if rhythm and rhythm.week > 1 else (history.period,)
    for cycle in (one for one in cycles if 1 < one <= len(values) / 2):
        base = np.resize(season, cycle)
        expected = np.bincount(positions % cycle, minlength=cycle) * base * values.sum() / base[positions % cycle].sum()
        totals, seen = np.bincount(positions % cycle, values, cycle), expected > 0
        statistic, freedom = (
            float(np.sum((totals - expected)[seen] ** 2 / expected[seen]) / dispersion),
            int(seen.sum()) - 1,
        )
        if chdtrc(freedom, statistic) < _SIGNIFICANT:
            shrinkage = min(1 - freedom / statistic, 0.98)
            season = base * (1 + shrinkage * (np.divide(totals, expected, out=np.ones(cycle), where=seen) - 1))
            log.decide("Season", f"{cycle} periods", "Sales fall at some times of it more than chance would give.")
    return season


def _unit(known: Floats) -> float:
    """What sales come in multiples of; or, where there is no such thing, a small part of a usual sale."""
    sales = known[known > 0]
    smallest, fine = float(sales.min()), float(np.median(sales)) / _UNITS_IN_A_USUAL_SALE
    if (sales % 1 == 0).all() and sales.max() < 1e15:
        return max(float(np.gcd.reduce(sales.astype(np.int64))) if len(sales) > 5 else 1.0, np.floor(fine))
    return max(smallest, fine) if np.allclose(sales / smallest, np.round(sales / smallest)) else fine
