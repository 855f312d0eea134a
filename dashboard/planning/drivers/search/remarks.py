"""What a reader should know about a search, beyond its answer."""

from collections.abc import Iterator, Sequence

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.modelling.history import History
from dashboard.modelling.methods.arima.selection.draft import Draft
from dashboard.modelling.words import p_equals
from dashboard.planning.drivers.search.candidates import Candidate, Pool
from dashboard.planning.drivers.search.error_model import is_white
from dashboard.planning.drivers.search.least_squares import partial_out
from dashboard.planning.drivers.search.stationary import Stationary
from dashboard.planning.phrases import first_few

_FEW_PERIODS = 30
_OUTLIER, _SHOCK = 9, 20  # median absolute deviations; nine are six standard deviations of normal errors


def preparation(training: History, stationary: Stationary, pool: Pool) -> str:
    adf = stationary.tests.adf
    state = "is stationary" if stationary.tests.adf_rejects else "is taken to be stationary"
    opening = f"On {stationary.scale}, with" if stationary.scale else "With"
    evidence = f" (ADF, {p_equals(adf.p_value)})" if adf else ""
    words = f"{opening} {stationary.differencing.words}, the series {state}{evidence}."
    if pool.levels:
        first, last = (training.label(int(at)) for at in pool.rows[[0, -1]])
        words += (
            f" Every candidate was differenced alike and tested on the same {len(pool.rows):,} training periods, "
            f"{first} to {last}."
        )
    return words


def on_a_model(model: Draft, selected: Sequence[Candidate]) -> Iterator[str]:
    if not any(lag for _, lag in selected):
        yield (
            "Nothing that was found moves ahead of the series, so it helps a forecast only as far as its own future "
            "can be known."
        )
    if not is_white(model):
        yield "No AR and MA terms that were tried leave errors without a pattern, so the best by BIC are used."
    if not model.sample.exact:
        yield from _outlier(model.history, model.residuals())


def on_finding_nothing(training: History, stationary: Stationary, pool: Pool) -> Iterator[str]:
    if not pool.levels or stationary.tests.adf is None:  # nothing was tested, or the series does not vary
        return
    if len(pool.rows) < _FEW_PERIODS:
        yield f"With only {len(pool.rows)} periods to test on, none but a very strong driver could pass."
    rest = np.full(len(training), np.nan)
    rest[pool.rows] = partial_out(stationary.values[pool.rows], stationary.controls[:, pool.rows])[0]
    yield from _outlier(training, rest)


def on_candidates(training: History, pool: Pool) -> Iterator[str]:
    """One shock, such as unemployment's in 2020, outweighs all the other periods of a least-squares test."""
    shocks = {name: _first_outlier(pool.matrix([(name, 0)])[0], _SHOCK) for name in pool.levels}
    named = [f"“{name}” in {training.label(int(pool.rows[at]))}" for name, at in shocks.items() if at is not None]
    if named:
        yield (
            f"One huge move can decide a candidate's tests: {first_few(named)}. Exclude those periods to see whether "
            "it does."
        )


def _outlier(history: History, errors: Floats) -> Iterator[str]:
    if (at := _first_outlier(errors, _OUTLIER)) is not None:
        yield (
            f"{history.label(at)} is far out of line, which can hide a driver or fake one. If you know why, mark it "
            "as an event or exclude it."
        )


def _first_outlier(values: Floats, deviations: float) -> int | None:
    """The first, since differencing repeats it later. A dummy variable, whose MAD is zero, has none."""
    distance = np.abs(values - np.nanmedian(values))
    usual = np.nanmedian(distance)
    far = np.flatnonzero(distance > deviations * usual)
    return int(far[0]) if len(far) and usual > 1e-9 * np.nanmax(distance) else None
