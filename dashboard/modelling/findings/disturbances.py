"""What is found by measuring a series against its pilot: calendar effects, and episodes of each kind."""

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.modelling.description.sparsity import is_sparse
from dashboard.modelling.findings.detection.departures import Departure, departures
from dashboard.modelling.findings.detection.episode import Episode
from dashboard.modelling.findings.detection.pilot import Pilot, pilot_for
from dashboard.modelling.findings.detection.screening import worth_a_look
from dashboard.modelling.findings.kinds.calendar_effects import calendar_effects, calendar_forms, effect_rows
from dashboard.modelling.findings.kinds.level_change import level_change
from dashboard.modelling.findings.kinds.shock import shock
from dashboard.modelling.findings.kinds.stray import stray
from dashboard.modelling.findings.kinds.suspect_last import suspect_last
from dashboard.modelling.history import History, filled_in
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.treatment import Finding, Treatment

_FEWEST = 5
_STEPPED = 0.5  # the share of values that repeat the one before, in a series that moves by steps
# The cost grows with the square of the length, so a long series is looked at in overlapping stretches, latest first.
_STRETCH, _CYCLES, _MOST_STRETCHES = 300, 5, 8
_COMES_BACK = 0.7  # a level shift under this share of the peak makes a shock
_WIDE = 5  # the largest value over the smallest, beyond which one gross error could decide the scale
_MANY_A_YEAR = 100  # with so many values, one pass sees a shock plainly enough


def disturbances(history: History, spec: ModelSpec) -> list[Finding]:
    known = np.flatnonzero(~np.isnan(history.values))
    if len(known) < _FEWEST or not np.ptp(history.known):
        return []
    if is_sparse(history):  # a value of any size is then ordinary
        return []
    size = max(_STRETCH, _CYCLES * min(history.period, 60))
    notable = worth_a_look(history)

    def belongs(one: Finding, edge: int, newer: int) -> bool:
        first, last = one.first - history.offset, one.last - history.offset
        return edge <= first < newer and bool(notable[first : last + 1].any())

    stop, found, newer = int(known[-1]) + 1, list[Finding](), len(history)
    for _ in range(_MOST_STRETCHES):
        start = max(stop - size, int(known[0]))
        # What begins in the overlap is left to the earlier stretch, which has seen what came before it.
        edge = start + size // 6 if start > known[0] else 0
        latest = not found and stop > known[-1]
        seen = _in_stretch(history, spec, start, stop, latest=latest) if notable[edge : min(stop, newer)].any() else []
        seen = [one for one in seen if one.at is None or belongs(one, edge, newer)]
        found, history = [*found, *seen], Treatment(tuple(seen)).prepare(history)
        if not edge:
            break
        stop, newer = start + size // 2, edge
    return found


def _in_season(history: History) -> History:
    """With gaps for the seasons that are always zero, which would make the series seem calmer than it is."""
    seasons, values = np.arange(len(history)) % history.period, history.values
    busy = np.bincount(seasons, np.nan_to_num(values) != 0)[seasons] > 0
    return history if len(history) < 2 * history.period else history.with_values(np.where(busy, values, np.nan))


def _in_stretch(history: History, spec: ModelSpec, start: int, stop: int, *, latest: bool) -> list[Finding]:
    part = _in_season(history).window(start, stop)
    stop = start + int(np.flatnonzero(~np.isnan(part.values)).max(initial=0)) + 1
    part = part.window(0, stop - start)
    if len(part.known) < max(_FEWEST, len(part) / 5) or not np.ptp(part.known):
        return []
    found: list[Departure] = []
    # Masking: a shock distorts the pilot that it is measured against, and hides the calendar. So there are two passes.
    wide = bool(part.known.max() > _WIDE * part.known.min() > 0)
    for again in (False, True):
        so_far = _rows(found, len(part))
        pilot = pilot_for(part, spec, so_far, plainest=wide and not again)
        forms = calendar_forms(pilot, spec, so_far) if latest else {}
        if forms:
            pilot.estimate(np.vstack([effect_rows(part, forms), so_far]))
        found = departures(pilot, effect_rows(part, forms), found)
        if not (found or wide) or (history.per_year() or 12) > _MANY_A_YEAR:
            break
    episodes = [_episode(history, pilot, start, one) for one in found]
    stepped = np.mean(np.diff(part.known) == 0) > _STEPPED
    named = [_named(one, stepped=bool(stepped), cut=one.stop == stop and not one.is_last) for one in episodes]
    return [*calendar_effects(history, pilot, forms, _rows(found, len(part))), *filter(None, named)]


def _rows(found: list[Departure], length: int) -> Floats:
    return np.vstack([np.empty((0, length)), *(one.shape.effects(length) for one in found)])


def _episode(history: History, pilot: Pilot, start: int, departure: Departure) -> Episode:
    filled = filled_in(history.values, history.period)
    with np.errstate(divide="ignore", invalid="ignore"):  # beyond the pilot's stretch, values may not suit its scale
        values = np.nan_to_num(pilot.scale.forward(filled), nan=pilot.values.min(), neginf=pilot.values.min())
    yearly = pilot.seasonal and (history.per_year() or 0) < 2 * history.period
    return Episode(history, start + departure.start, start + departure.stop, departure, pilot.scale, values, yearly)


def _named(episode: Episode, *, stepped: bool, cut: bool) -> Finding | None:
    """A price or a policy rate stays put and then moves. Its steps are its pattern."""
    shift, length = episode.departure.shift, episode.stop - episode.start
    if cut:
        return None
    if episode.is_last:
        return None if stepped and episode.ratio(episode.expected, episode.actual) < 2 else suspect_last(episode)
    if length == 1 and not shift:
        return stray(episode)
    if stepped:
        return None
    # After a collapse, even a doubling is little beside the fall.
    doubled = episode.peak_deviation < shift < 0 and episode.ratio(episode.actual, episode.levels[1]) > 2
    if length and (doubled or shift / (episode.peak_deviation or shift) < _COMES_BACK):
        return shock(episode)
    return level_change(episode) if shift and not episode.only_a_bend else None
