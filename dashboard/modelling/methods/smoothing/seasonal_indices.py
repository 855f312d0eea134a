"""Classical seasonal indices: each season's average ratio to, or difference from, a centred moving average."""

from dataclasses import dataclass

import numpy as np
import scipy

from dashboard.modelling.arrays import Floats, Ints, known_means
from dashboard.modelling.decisions import Log
from dashboard.modelling.fit import Coefficient
from dashboard.modelling.history import History, filled_in, interpolated

LONG_PERIOD = 24


@dataclass(frozen=True, eq=False)
class Indices:
    """`values[k]` belongs to the calendar positions k, k + period and so on. `parameters` were estimated for them."""

    values: Floats
    multiplicative: bool = False
    parameters: int = 0

    def at(self, start: int, count: int) -> Floats:
        return self.values[(start + np.arange(count)) % len(self.values)]

    def remove(self, values: Floats, start: int) -> Floats:
        indices = self.at(start, len(values))
        return values / indices if self.multiplicative else values - indices

    def restore(self, values: Floats, start: int) -> Floats:
        indices = self.at(start, len(values))
        return values * indices if self.multiplicative else values + indices

    def coefficients(self, start: int) -> tuple[Coefficient, ...]:
        """Numbered from the season of position `start`. A long season's would fill pages, so they are not listed."""
        shown = self.at(start, len(self.values)) if 1 < len(self.values) <= LONG_PERIOD else ()
        return tuple(Coefficient(f"season{k}", float(index), kind="season") for k, index in enumerate(shown, 1))


NO_SEASON = Indices(np.zeros(1))


def season_measurable(history: History, log: Log) -> bool:
    """A season can be told from the trend only once it has come round twice."""
    period, count = history.period, len(history.known)
    if period > 1 and count < 2 * period:
        log.notes.append(
            f"{count:,} values are too few to learn a season of {period} periods, so none is modelled. "
            f"That takes at least {2 * period:,}."
        )
    return period > 1 and count >= 2 * period


def seasonal_indices(values: Floats, period: int, *, multiplicative: bool, start: int = 0) -> Indices:
    """From two cycles or more. `start` is the calendar position of the first value."""
    filled = (filled_in if multiplicative else interpolated)(values, period)
    weights = np.ones(period) if period % 2 else np.r_[0.5, np.ones(period - 1), 0.5]
    trend = (np.convolve if period <= LONG_PERIOD else scipy.signal.fftconvolve)(filled, weights / period, "valid")
    inside = np.arange(len(trend)) + period // 2
    swings = filled[inside] / trend - 1 if multiplicative else filled[inside] - trend
    seasons = (start + inside) % period
    means = known_means(seasons, swings, period)
    means, parameters = (means, period - 1) if period <= LONG_PERIOD else _smoothed(means, swings, seasons)
    if multiplicative:
        # Smoothing may overshoot beside a sharp peak, and an index must stay above zero.
        ratios = 1 + np.maximum(means, swings.min())
        return Indices(ratios / ratios.mean(), True, parameters)
    return Indices(means - means.mean(), False, parameters)


def _smoothed(means: Floats, swings: Floats, seasons: Ints) -> tuple[Floats, int]:
    """A long season is seen too few times to trust each index: keep the harmonics that stand out from the noise."""
    period, spectrum = len(means), np.fft.rfft(means)
    power = np.abs(spectrum) ** 2
    # Most harmonics hold noise alone, and their power is exponential, so its median gives the noise's mean.
    noise = np.median(power[1:]) / np.log(2)
    if len(swings) >= 2 * period:
        within = np.sum((swings - means[seasons]) ** 2) / (len(swings) - period)
        noise = within * period**2 / len(swings)
    kept = power > noise * np.log(len(swings))  # BIC's penalty for a sine and a cosine
    kept[0] = True
    return np.fft.irfft(spectrum * kept, period), min(2 * int(kept[1:].sum()), period - 1)
