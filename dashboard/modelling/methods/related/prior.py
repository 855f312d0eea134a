"""What one series may expect of its season, from the profiles of others: group seasonal indices (Withycombe, 1989).

Each profile is weighted by how well it has followed the series' own values, and by the keys that the two share.
"""

import numpy as np

from dashboard.modelling.arrays import Floats, Ints
from dashboard.modelling.lesson import WANDERS, Season, Source
from dashboard.modelling.methods.related.habits import Habits, habits_on_logs, known_mean
from dashboard.modelling.methods.related.scale import floors_of, with_a_floor

FEWEST_TEACHERS = 3
_TEMPERING = 0.5  # of the likelihood, since neighbouring values are not independent
_MOST_VALUES_COUNTED = 12
_AXES, _SHARE_APART = 4, 0.3
_AMPLITUDE_SPREAD, _LEAST_APART = 0.2, 0.01  # against the profile: as a multiple of it, and of its variance
_GROWTH_KEPT, _GROWTH_SPREAD_KEPT = 0.85, 0.5
_LEAST_NOISE_VARIANCE, _WANDER_UNSEEN = 0.3, 0.25
_SIGNIFICANT, _TWIN_CORRELATION, _SHARE_WITH_TWINS, _MOST_COMPARED = 0.01, 0.7, 0.05, 300
_RAYLEIGH = 3.0  # the statistic of his test for a common direction, which is about 1 for unrelated shapes
_LARGEST = 30
_DECIMALS, _TINY = 6, 1e-10


def share_a_season(habits: Habits, seasons: Ints, cycle: int) -> bool:
    """Several have a clear season much like another's; or their average has one, which the noise of each may hide."""
    clear = habits.profiles[habits.chance_of_no_season < _SIGNIFICANT]
    if len(clear) >= max(FEWEST_TEACHERS, _SHARE_WITH_TWINS * len(habits.profiles)):
        likeness = np.atleast_2d(np.corrcoef(clear[:: -(-len(clear) // _MOST_COMPARED)]))
        np.fill_diagonal(likeness, 0)
        if np.count_nonzero(likeness.max(axis=1) > _TWIN_CORRELATION) >= FEWEST_TEACHERS:
            return True
    shapes = habits.profiles / (np.linalg.norm(habits.profiles, axis=1, keepdims=True) + _TINY)
    if len(shapes) * np.sum(shapes.mean(axis=0) ** 2) < _RAYLEIGH:
        return False
    # By their signs, so that no single series with a strong season can speak for all.
    agreement = known_mean(np.sign(habits.irregular).T)
    average = habits_on_logs(agreement[None], seasons, habits.profiles.shape[1], cycle)
    return bool(average.chance_of_no_season[0] < _SIGNIFICANT / 10)


def key_strength(habits: Habits, groups: Ints) -> float:
    """The share of the differences between the profiles that a key explains (adjusted R²)."""
    profiles = habits.profiles * habits.reliability[:, None]
    _, groups, counts = np.unique(groups, return_inverse=True, return_counts=True)
    if not 1 < len(counts) < len(groups) or not (total := float(profiles.var(axis=0, ddof=1).sum())):
        return 0.0
    means = np.array([np.bincount(groups, column) for column in profiles.T]).T / counts[:, None]
    return max(1 - float(np.sum((profiles - means[groups]) ** 2)) / (len(groups) - len(counts)) / total, 0.0)


def weights_for(own: Floats, seasons: Ints, habits: Habits, nearness: Floats) -> Floats:
    """`own` are the series' latest values, in these `seasons`. A precise profile counts for more than a noisy one."""
    weights = np.log(nearness / (habits.variance + np.sort(habits.variance)[len(nearness) // 2] + _TINY))
    known, floor = ~np.isnan(own), float(floors_of(own))
    if (count := int(known.sum())) > 1:
        expected = (habits.profiles * habits.reliability[:, None])[:, seasons[known]]
        left = np.log(own[known] + floor) - (with_a_floor(expected) if floor else expected)
        misfit = left.var(axis=1) / 2 + np.mean(np.diff(left) ** 2, axis=1) / 4
        evidence = (count - 1) / 2 * min(_MOST_VALUES_COUNTED / count, 1)
        weights -= _TEMPERING * evidence * np.log(misfit + _TINY)
    weights = np.exp(weights - weights.max())
    return weights / weights.sum()


def season_from(habits: Habits, weights: Floats, nearness: Floats, source: Source, cycle: int) -> Season:
    profiles = habits.profiles * habits.reliability[:, None]
    mean, sure = weights @ profiles, profiles * np.sqrt(habits.reliability)[:, None]
    scatter = (sure - weights @ sure) * np.sqrt(weights / max(1 - float(weights @ weights), 0.3))[:, None]
    variances, directions = np.linalg.eigh(scatter.T @ scatter + _AMPLITUDE_SPREAD**2 * np.outer(mean, mean))
    sizes = np.sqrt(np.maximum(variances[::-1], 0))
    axes = (sizes[:, None] * directions.T[::-1])[:_AXES]
    apart = (np.sum(sizes[_AXES:] ** 2) + _SHARE_APART * np.sum(scatter**2)) / len(mean) + _LEAST_APART * mean.var()

    # Likeness of season says less about growth and noise, so those are taken from a wider circle.
    wider = (weights + nearness / nearness.sum()) / 2
    order = np.argsort(habits.growth)
    growth = habits.growth[order][np.searchsorted(np.cumsum(wider[order]), 0.5)]
    noises = np.log(habits.noise + _TINY)
    numbers = {
        "profile": mean.clip(-_LARGEST, _LARGEST),
        "axes": axes.clip(-_LARGEST, _LARGEST),
        "noise": wider @ noises,
        "noise_spread": np.sqrt(wider @ (noises - wider @ noises) ** 2 + _LEAST_NOISE_VARIANCE).clip(max=3),
        "wander": _wander(habits, wider, _GROWTH_KEPT * growth, cycle),
        "growth": _GROWTH_KEPT * growth,
        "growth_spread": _GROWTH_SPREAD_KEPT * wider @ np.abs(habits.growth - growth),
    }
    rounded = {name: np.asarray(value).round(_DECIMALS).tolist() for name, value in numbers.items()}
    return Season(source=source, apart=float(f"{min(apart, _LARGEST):.6g}"), **rounded)


def _wander(habits: Habits, weights: Floats, growth: float, cycle: int) -> Floats:
    """Each series votes by the ratio of the variance of its change over a cycle to that over a period."""
    ratios = np.nan_to_num(known_mean((habits.yearly - cycle * growth) ** 2) / (habits.noise + _TINY), nan=1)
    expected = (2 + cycle * np.array(WANDERS)) / (2 + np.array(WANDERS))
    votes = np.abs(np.log((ratios[:, None] + _TINY) / expected)).argmin(axis=1)
    shares = np.bincount(votes, weights, len(WANDERS)).astype(float)
    return (1 - _WANDER_UNSEEN) * shares + _WANDER_UNSEEN / len(WANDERS)
