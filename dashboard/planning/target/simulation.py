"""Does staying in the corridor get us there? The answer is conditional, and never the chance of meeting the target."""

import time
from collections.abc import Generator, Iterator
from dataclasses import dataclass
from threading import Lock

import numpy as np

from dashboard.errors import InputError
from dashboard.modelling.arrays import Floats
from dashboard.planning.target.last_step import Forecaster, as_recorded, keeping, reestimating
from dashboard.planning.target.prospect import Prospect

RUNS = 1000
_SEED = 20_250_602
_BATCH = 50


@dataclass(frozen=True, eq=False)
class Landing:
    """Where the last step's forecasts fell, for one path and corridor; or the `problem` that stood in the way.

    Shares are from 0 to 1 and `mape` is in per cent. With a target of zero there is no MAPE, and the shares are of
    forecasts within 5% and 10% of the goal's size.
    """

    shape: str
    quantile: float
    forecasts: Floats | None = None
    within_5: float | None = None
    within_10: float | None = None
    mape: float | None = None
    mae: float | None = None
    median: float | None = None
    problem: str | None = None


class Simulation:
    """It can be run a little at a time, since re-estimating thousands of times takes longer than a page may."""

    def __init__(self, prospect: Prospect, *, reestimate: bool = False) -> None:
        self.prospect, self.reestimate = prospect, reestimate
        self.landings: list[Landing] = []
        self.done, self.total = 0, RUNS * len(prospect.shapes) * len(prospect.corridors.widths)
        self._work, self._lock = self._steps(), Lock()

    def advance(self, seconds: float = np.inf) -> bool:
        """Work for about this long, and say whether it is finished."""
        deadline = time.monotonic() + seconds
        with self._lock:
            return all(time.monotonic() < deadline for _ in self._work)

    def _steps(self) -> Iterator[None]:
        # Every case uses the same random numbers, so that they differ by their corridors alone.
        shares = np.random.default_rng(_SEED).random((RUNS, self.prospect.goal.steps - 1))
        fit = self.prospect.analysis.fit
        for shape, path in self.prospect.shapes.items():
            for quantile in self.prospect.corridors.widths:
                try:
                    runs = self._draw(path, quantile, shares)
                    forecaster = as_recorded(reestimating if self.reestimate else keeping, fit, runs)
                    forecasts = yield from self._forecast(forecaster, runs)
                    self.landings.append(self._landing(shape, quantile, forecasts))
                except InputError as error:
                    self.landings.append(Landing(shape, quantile, problem=str(error)))
                self.done = RUNS * len(self.landings)

    def _draw(self, path: Floats, quantile: float, shares: Floats) -> Floats:
        lower, upper = (limit[:-1] for limit in self.prospect.corridors.around(path, quantile))
        if not self.prospect.analysis.fit.transform.allows(lower):
            raise InputError("The corridor reaches zero or below, where this model cannot go. Use no transform.")
        return lower + shares * (upper - lower)

    def _forecast(self, forecaster: Forecaster, runs: Floats) -> Generator[None, None, Floats]:
        size = 1 if self.reestimate else _BATCH
        different = runs if runs.shape[1] else runs[:1]  # a target one period ahead leaves nothing to draw
        parts = []
        for first in range(0, len(different), size):
            with np.errstate(over="ignore"):
                parts.append(forecaster(different[first : first + size]))
            self.done += len(parts[-1])
            yield
        return np.resize(np.concatenate(parts), len(runs))

    def _landing(self, shape: str, quantile: float, forecasts: Floats) -> Landing:
        if not (np.abs(forecasts) < 1e150).all():
            raise InputError("The model gives no forecast after such values. Try a simpler one.")
        goal = self.prospect.goal
        misses = np.abs(forecasts - goal.aim.value)
        return Landing(
            shape=shape,
            quantile=quantile,
            forecasts=forecasts,
            within_5=float(np.mean(misses <= 0.05 * goal.size)),
            within_10=float(np.mean(misses <= 0.10 * goal.size)),
            mape=100 * float(misses.mean()) / goal.size if goal.aim.value else None,
            mae=float(misses.mean()),
            median=float(np.median(forecasts)),
        )
