"""Detect outliers, patches of them and level shifts. What each is called, and whether it matters, is decided elsewhere.

Every departure has one shape: a patch of additive outliers, each with its own dummy, and perhaps a level shift. As in
Chen and Liu (1993), the strongest is taken first, and all are fitted again with the pilot estimated without them.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dpotrf, dtrtrs
from scipy.special import ndtri, stdtr

from dashboard.modelling.arrays import Flags, Floats
from dashboard.modelling.findings.detection.pilot import Evidence, Pilot

# Penalties on the fall in the sum of squares, in error variances; by chance alone it falls by 1 for each dummy. A patch
# that has begun is likely to go on, so its later outliers are penalised less.
_FIRST_OUTLIER_PENALTIES, _LATER_OUTLIER_PENALTY, _SHIFT_PENALTY = (6.0, 6.0, 4.0), 2.5, 12.0
# A patch of three or more seldom ends at just the old level, so a level shift with it is penalised this much less.
_SHIFT_DISCOUNT = 6.0
# Critical values of z. The last value is one test and not a search, so it needs less. So does a mere candidate.
_CRITICAL, _CRITICAL_AT_THE_END, _CRITICAL_FOR_A_CANDIDATE = 4.0, 2.6, 3.2
_LONGEST_END = 3  # a patch at the end that is longer is a level shift
_SCANNED_LENGTHS = (1, 2, 3, 4, 6, 9)
# Days are full of small departures, of which only the largest few could be findings.
_MOST, _MOST_WHEN_FREQUENT, _VALUES_FOR_EACH, _FALSE_STARTS = 10, 3, 8, 2
_EARLIER, _LATER = 3, 2  # periods either side of the likeliest start that are tried as well
_ORDINARY_SIGMAS = 3.0


class Shape(NamedTuple):
    """The values from `start` up to `stop` are additive outliers. With `shifts`, there is a level shift at `start`."""

    start: int
    stop: int
    shifts: bool

    def effects(self, length: int) -> Floats:
        time = np.arange(length)
        rows = [time == at for at in range(self.start, self.stop)]
        if self.shifts:
            rows.insert(0, time >= self.start)
        return np.array(rows, dtype=float).reshape(-1, length)


@dataclass(frozen=True, eq=False)
class Departure:
    """On the pilot's scale: how far each outlier is from the earlier pattern, and the level `shift` after them.

    `z` is the evidence as a normal deviate, and `sigma` the standard deviation of the innovations.
    """

    start: int
    stop: int
    deviations: Floats
    shift: float
    z: float
    sigma: float

    @property
    def shape(self) -> Shape:
        return Shape(self.start, self.stop, bool(self.shift))


def departures(pilot: Pilot, allowed: Floats, earlier: Sequence[Departure] = ()) -> list[Departure]:
    """In order of date. `allowed` are other effects, one a row, that are known to be there.

    The search starts from the long ones that an `earlier` one found, since step by step it can miss their far end.
    """
    n = len(pilot.values)
    # Nothing has followed the last value, so it is set aside and judged last. It could otherwise pass for a new level.
    last = Shape(n - 1, n, False)
    seeds = [one.shape for one in earlier if one.stop - one.start > _LONGEST_END and one.stop < n - 1]
    shapes = _searched(pilot, np.vstack([allowed, last.effects(n)]), seeds)

    def without(shape: Shape | None) -> Evidence:
        return pilot.evidence.given(np.vstack([allowed, *(one.effects(n) for one in shapes if one != shape)]))

    if _z(pilot, without(None), last) >= _CRITICAL_AT_THE_END:
        shapes = _with_the_end(shapes, pilot, allowed)
    z = {shape: _z(pilot, without(shape), shape) for shape in shapes}
    kept = [one for one in shapes if z[one] >= (_CRITICAL_AT_THE_END if one.stop == n else _CRITICAL)]
    sigma, kept_z = without(None).sigma, [z[shape] for shape in kept]
    kept = [_trimmed(one, *sizes, sigma, n) for one, sizes in zip(kept, _measured(kept, pilot, allowed), strict=True)]
    return [
        Departure(one.start, one.stop, *sizes, own_z, sigma)
        for one, sizes, own_z in zip(kept, _measured(kept, pilot, allowed), kept_z, strict=True)
    ]


def _searched(pilot: Pilot, allowed: Floats, shapes: list[Shape]) -> list[Shape]:
    """Those that end before the last value."""
    n, tried, false_starts = len(pilot.values), list[Shape](), 0
    longest = max(min(round(2 * max(pilot.history.per_year() or 12, 2)), n // 3, 120), 1)
    known = ~np.isnan(pilot.history.values)

    def without(shape: Shape | None) -> Evidence:
        return pilot.evidence.given(np.vstack([allowed, *(one.effects(n) for one in shapes if one != shape)]))

    def room(at: int, shape: Shape | None = None) -> range:
        others = [one for one in shapes if one != shape]
        start = max((max(one.stop, one.start + 1) for one in others if one.start <= at), default=0)
        return range(start, min((one.start for one in others if one.start > at), default=n - 1))

    def fit_each_again() -> None:
        for place, one in enumerate(shapes):
            evidence, sigma = without(one), without(None).sigma
            shapes[place] = _best_shape(evidence, known, one.start, room(one.start, one), longest, sigma) or one
        shapes[:] = _joined(sorted(shapes), pilot, allowed, longest)

    pilot.estimate(np.vstack([allowed, pilot.effects]))
    fit_each_again()
    most = _MOST_WHEN_FREQUENT if (pilot.history.per_year() or 12) > 100 else _MOST
    for _ in range(min(most, n // _VALUES_FOR_EACH + 1) + _FALSE_STARTS):
        evidence = without(None)
        at = _likeliest_start(evidence, [*shapes, *tried])
        if at is None or false_starts > _FALSE_STARTS:
            break
        tried.append(Shape(at, at + 1, False))
        shape = _best_shape(evidence, known, at, room(at), longest, evidence.sigma)
        if shape is None or _z(pilot, evidence, shape) < _CRITICAL_FOR_A_CANDIDATE:
            tried, false_starts = [*tried, shape or tried[-1]], false_starts + 1
            continue
        shapes.append(shape)
        pilot.estimate(np.vstack([allowed, *(one.effects(n) for one in shapes)]))
        fit_each_again()
    return shapes


def _with_the_end(shapes: list[Shape], pilot: Pilot, allowed: Floats) -> list[Shape]:
    """The last value is out of line. It stands alone, unless it carries on a departure that reaches up to it."""
    n, known = len(pilot.values), np.flatnonzero(~np.isnan(pilot.history.values))
    last, before = Shape(n - 1, n, False), int(known[-2])
    if not shapes or shapes[-1].stop + shapes[-1].shifts <= before:
        return [*shapes, last]
    *earlier, latest = shapes
    (deviations, shift), ((own,), _) = _measured([*shapes, last], pilot, allowed)[-2:]
    previous, final = shift or float(deviations[-1]), shift + float(own)
    if previous * final < 0:
        return [*shapes, last]
    latest = _trimmed(latest, deviations, shift, pilot.evidence.given(allowed).sigma, n)
    brief = np.count_nonzero(known >= latest.start) <= _LONGEST_END
    if brief and not 0.7 < final / previous < 1.3:  # it is still on the move
        return [*earlier, Shape(latest.start, n, False)]
    return [*earlier, Shape(latest.start, before if brief else n - 1, True)]


@cache
def _penalties(count: int, shifts: bool = False) -> Floats:
    """Of the level shift, if there is one, and then of each outlier."""
    penalties = np.r_[_FIRST_OUTLIER_PENALTIES, np.full(count, _LATER_OUTLIER_PENALTY)][:count]
    if shifts:
        penalties = np.r_[_SHIFT_PENALTY, penalties]
        penalties[3:4] -= _SHIFT_DISCOUNT
    return penalties


def _trimmed(shape: Shape, deviations: Floats, shift: float, sigma: float, length: int) -> Shape:
    """Without ordinary values at either end, which a long stretch picks up by chance."""
    left, unsettled = (np.flatnonzero(np.abs(deviations - level) > _ORDINARY_SIGMAS * sigma) for level in (0.0, shift))
    first = int(left[0]) if len(left) else len(deviations)
    if shape.stop == length:
        return shape._replace(start=min(shape.start + first, length - 1))
    stop = max(int(unsettled[-1]) + 1 if len(unsettled) else 0, first)
    return Shape(shape.start + first, shape.start + stop, shape.shifts) if shape.shifts or stop > first else shape


def _likeliest_start(evidence: Evidence, taken: list[Shape]) -> int | None:
    """By the t-statistic of a level shift, or of a temporary one, which is one level shift less a later one."""
    shifts = np.cumsum(evidence.spikes[::-1], axis=0)[::-1]
    n, squares, products = len(shifts), np.einsum("ij,ij->i", shifts, shifts), shifts @ evidence.errors
    gains = np.where(squares > 1e-6, products**2 / np.maximum(squares, 1e-6), 0)
    for length in (one for one in _SCANNED_LENGTHS if one < n / 2):
        shared = np.einsum("ij,ij->i", shifts[:-length], shifts[length:])
        norms = squares[:-length] + squares[length:] - 2 * shared
        own = np.where(norms > 1e-6, (products[:-length] - products[length:]) ** 2 / np.maximum(norms, 1e-6), 0)
        gains[:-length] = np.maximum(gains[:-length], own)
    gains /= evidence.sigma**2
    gains[gains <= _CRITICAL_FOR_A_CANDIDATE**2] = 0
    for shape in taken:
        gains[shape.start : max(shape.stop, shape.start + 1)] = 0
    return int(np.argmax(gains.round(6))) if gains.any() else None


def _best_shape(evidence: Evidence, known: Flags, near: int, room: range, longest: int, sigma: float) -> Shape | None:
    """Every length from each nearby start, with and without a level shift. One Cholesky factor scores them all."""
    best, most, last_but_one = None, 0.0, int(np.flatnonzero(known)[-2])
    for start in range(max(near - _EARLIER, room.start), min(near + _LATER + 1, room.stop)):
        if not known[start]:
            continue
        outliers = evidence.spikes[start : min(start + longest, room.stop)]
        for shifts in (False, True) if start > 1 else (False,):
            rows = np.vstack([evidence.spikes[start:].sum(axis=0), outliers]) if shifts else outliers
            factor = dpotrf(rows @ rows.T + 1e-8 * np.eye(len(rows)), lower=True)[0]
            gains = (dtrtrs(factor, rows @ evidence.errors, lower=True)[0] / sigma) ** 2
            scores = np.cumsum(gains - _penalties(len(outliers), shifts))
            if shifts:  # a new level needs a value there besides the last
                scores = scores[: last_but_one - start + 1]
            if scores.max() > most + 1e-6:
                best, most = Shape(start, start + int(scores.argmax()) + 1 - shifts, shifts), float(scores.max())
    return best


def _z(pilot: Pilot, evidence: Evidence, shape: Shape) -> float:
    """The penalised t-statistic as a normal deviate. Sigma is that of all the errors, or the local one if larger."""
    after = evidence.given(shape.effects(len(pilot.values)))
    if after.freedom < 1:
        return 0.0
    lost, reach = pilot.differencing.lost, max(min(pilot.history.period, 24), 10)
    first, stop = max(shape.start - lost, 0), max(shape.stop - lost, shape.start - lost + 1, 0)
    nearby = np.concatenate((after.errors[max(first - reach, 0) : first], after.errors[stop : stop + reach]))
    sigma = max(after.sigma, after.sigma_among(nearby) if len(nearby) > 5 else 0)
    gain = (evidence.errors @ evidence.errors - after.errors @ after.errors) / sigma**2
    spare = gain - _penalties(after.parameters - evidence.parameters)[1:].sum()
    return float(-ndtri(max(stdtr(after.freedom, -np.sqrt(max(spare, 0))), 1e-300)))


def _measured(shapes: list[Shape], pilot: Pilot, allowed: Floats) -> list[tuple[Floats, float]]:
    """The outliers' sizes and the level shift of each, estimated together."""
    if not shapes:
        return []
    effects = [shape.effects(len(pilot.values)) for shape in shapes]
    sizes = np.split(pilot.evidence.given(allowed).sizes(np.vstack(effects)), np.cumsum([len(one) for one in effects]))
    return [
        (own[1:] + own[0], float(own[0])) if shape.shifts else (own, 0.0)
        for shape, own in zip(shapes, sizes, strict=False)
    ]


def _joined(shapes: list[Shape], pilot: Pilot, allowed: Floats, longest: int) -> list[Shape]:
    """A level shift that another soon takes back is one departure, and so are two that touch."""
    sizes = _measured(shapes, pilot, allowed)
    for place, (first, second) in enumerate(pairwise(shapes)):
        there, back = sizes[place][1], sizes[place + 1][1]
        undone = there * back < 0 and 0.4 < abs(back / there) < 2 and second.stop - first.start <= longest
        if undone or (first.stop >= second.start and second.stop - first.start <= longest):
            whole = Shape(first.start, second.stop, abs(there + back) > 0.2 * max(abs(there), abs(back)))
            return _joined([*shapes[:place], whole, *shapes[place + 2 :]], pilot, allowed, longest)
    return shapes
