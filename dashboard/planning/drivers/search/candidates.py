"""The series that the search may test, on the periods that they all share; and why each of the others is left out."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median_low

import numpy as np

from dashboard.data.resample import align
from dashboard.data.series import Dataset, Series
from dashboard.errors import InputError
from dashboard.modelling.arrays import Floats, Ints
from dashboard.modelling.history import History
from dashboard.modelling.words import percent
from dashboard.planning.dataset.lookup import find_series
from dashboard.planning.driver_futures.paths import tolerated_delay
from dashboard.planning.driver_futures.values import bridged, span
from dashboard.planning.drivers.search.funnel import Fate
from dashboard.planning.drivers.search.least_squares import partial_out, unit_length
from dashboard.planning.drivers.search.stationary import Stationary, differenced
from dashboard.planning.settings.drivers import DriverSettings

FEWEST_ROWS = 12
MOST_SERIES = 1000
_MOST_CELLS = 4_000_000
_MOST_GAPS = 0.2
_COLLINEAR = 1 - 1e-7

Candidate = tuple[str, int]


@dataclass(frozen=True, eq=False)
class Pool:
    """Each series starts `max_lag` periods before the training data and ends with it.

    `changes` are the `levels` differenced like the target. Every test uses the training positions `rows`.
    `ended` gives the last period, by the target's positions, of each series that stops too early.
    """

    levels: dict[str, Floats]
    changes: dict[str, Floats]
    min_lag: int
    max_lag: int
    rows: Ints
    left_out: list[Fate]
    ended: dict[str, int]

    @property
    def lags(self) -> range:
        return range(self.min_lag, self.max_lag + 1)

    def at(self, values: Floats, lag: int) -> Floats:
        return values[self.max_lag - lag : len(values) - lag]

    def matrix(self, candidates: Sequence[Candidate]) -> Floats:
        columns = [self.at(self.changes[name], lag)[self.rows] for name, lag in candidates]
        return np.array(columns).reshape(len(candidates), len(self.rows))


def chosen_names(dataset: Dataset, wanted: Sequence[str]) -> set[str]:
    """Each text is a series' whole name, or else a part of any number of names. None means every series."""
    names = [series.name for series in dataset.series]
    chosen = set() if wanted else set(names)
    for text in wanted:
        matches = [text] if text in names else [name for name in names if text.strip().casefold() in name.casefold()]
        chosen.update(matches or [find_series(dataset, text).name])
    return chosen


def _usual_max_lag(training: History) -> int:
    """A seasonal cycle, but from 4 to 12 periods; fewer where the series is short."""
    return min(max(min(training.period, 12), 4), max(len(training.known) // 6, 1))


def gather(dataset: Dataset, spec: DriverSettings, target: Series, training: History, stationary: Stationary) -> Pool:
    min_lag = 1 if spec.leading else 0
    max_lag = max(_usual_max_lag(training) if spec.max_lag is None else spec.max_lag, min_lag)
    chosen, n = chosen_names(dataset, spec.candidate), len(training)
    timeline = target.timeline.shifted(training.offset - max_lag)
    present = len(target) - training.offset + max_lag
    room = min(MOST_SERIES, max(_MOST_CELLS // (n * (max_lag + 1)), 1))
    levels: dict[str, Floats] = {}
    reasons, ended = {}, {}
    for series in dataset.series:
        name = series.name
        if name == target.name or name not in chosen:
            continue
        if len(levels) >= room:
            reasons[name] = f"The search takes the first {room:,} usable series. Choose it as a candidate to test it."
        elif series.problem:
            reasons[name] = series.problem
        else:
            try:
                values = align(series, timeline, present, spec.driver_roll_up)
            except InputError as error:
                reasons[name] = str(error)
                continue
            # Only the date on which it ends is read from beyond the training data: without recent values it is no use.
            stop, past = span(values)[1], values[: max_lag + n]
            if stop and present - stop > tolerated_delay(target):
                last, early = timeline.label(stop - 1), timeline.frequency.count(present - stop)
                reasons[name] = f"It ends in {last}, {early} before the series. End the date range there to test it."
                ended[name] = stop - 1 - max_lag + training.offset
            elif fault := _too_sparse(past, max_lag + stationary.differencing.lost):
                reasons[name] = fault
            else:
                levels[name] = bridged(past, training.period)
    start = _shared_start({name: span(values)[0] for name, values in levels.items()}, n)
    for name in [name for name, values in levels.items() if span(values)[0] > start]:
        reasons[name] = (
            f"It starts in {timeline.label(span(levels.pop(name))[0])}, which would leave the others too few periods. "
            "Start the date range there to test it."
        )
    stop = min((span(values)[1] - max_lag for values in levels.values()), default=n)
    rows = np.arange(start + stationary.differencing.lost, stop)
    rows = rows[~np.isnan(stationary.values[rows])]
    changes = {name: differenced(values, stationary.differencing) for name, values in levels.items()}
    pool = Pool(levels, changes, min_lag, max_lag, rows, [], ended)
    if len(rows) < FEWEST_ROWS + len(stationary.controls) - 1:
        few = f"It is too short: lags and differencing leave {len(rows)} training periods. Try a shorter longest lag."
        unusable = dict.fromkeys(levels, few)
    else:
        unusable = _redundant(pool, stationary)
    for name in unusable:
        del levels[name], changes[name]
    pool.left_out.extend(Fate(name, None, "unusable", reason) for name, reason in (unusable | reasons).items())
    return pool


def _too_sparse(values: Floats, lost: int) -> str | None:
    first, stop = span(values)
    known = int(np.count_nonzero(~np.isnan(values)))
    if known < FEWEST_ROWS + lost:
        return f"It is too short: it has {known} values in the training periods, and needs {FEWEST_ROWS + lost}."
    missing = 1 - known / (stop - first)
    return f"{percent(100 * missing, 0)} of its values are missing." if missing > _MOST_GAPS else None


def _shared_start(starts: dict[str, int], n: int) -> int:
    """A late starter may cost the others a quarter of the periods that the typical candidate has, and no more."""
    typical = median_low(starts.values()) if starts else 0
    return max((start for start in starts.values() if start <= typical + (n - typical) // 4), default=0)


def _redundant(pool: Pool, stationary: Stationary) -> dict[str, str]:
    """Those that are constant, or are the target or an earlier candidate in another unit."""
    names = list(pool.levels)
    changes = np.vstack([stationary.values[pool.rows], pool.matrix([(name, 0) for name in names])])
    rest = partial_out(changes, stationary.controls[:, pool.rows])[0]
    alike = np.abs(unit_length(rest) @ unit_length(rest).T) > _COLLINEAR
    reasons, kept = {}, np.zeros(len(changes), dtype=bool)
    kept[0] = True
    for i, name in enumerate(names, 1):
        twins = np.flatnonzero(alike[i] & kept)
        if np.abs(rest[i]).max() <= 1e-11 * np.nanmax(np.abs(pool.levels[name])):
            flat = np.nanmin(pool.levels[name]) == np.nanmax(pool.levels[name])
            when = "in the training periods" if flat else "once differenced like the series"
            reasons[name] = f"It is constant {when}."
        elif len(twins):
            reasons[name] = f"It duplicates {f'“{names[twins[0] - 1]}”' if twins[0] else 'the series itself'}."
        else:
            kept[i] = True
    return reasons
