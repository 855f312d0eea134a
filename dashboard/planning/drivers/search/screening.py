"""Steps 2 to 4 of the search, by least squares on the stationary series: feedback, correlation, stepwise entry."""

from dataclasses import dataclass

import numpy as np
from statsmodels.stats.multitest import fdrcorrection

from dashboard.modelling.arrays import Floats
from dashboard.modelling.words import p_equals
from dashboard.planning.drivers.search.candidates import Candidate, Pool
from dashboard.planning.drivers.search.funnel import Fate
from dashboard.planning.drivers.search.least_squares import partial_correlations
from dashboard.planning.drivers.search.stationary import SIGNIFICANT, Stationary, feedback_test

CORRELATED, ENTER, STAY = 0.10, 0.10, 0.05
_MOST_ENTERED, _ROWS_A_DRIVER = 12, 6


@dataclass(frozen=True, eq=False)
class Screen:
    """`tests` counts every series at every lag. `fates` are of those that did not enter.

    `spared` has a note for each series that stayed in despite a hint of feedback.
    """

    entered: list[Candidate]
    correlations: dict[Candidate, float]
    tests: int
    fates: list[Fate]
    spared: dict[str, str]


def screen(pool: Pool, stationary: Stationary, *, corrected: bool) -> Screen:
    candidates = [(name, lag) for name in pool.levels for lag in pool.lags]
    if not candidates:
        return Screen([], {}, 0, [], {})
    target, controls, matrix = stationary.values[pool.rows], stationary.controls[:, pool.rows], pool.matrix(candidates)
    r, p = partial_correlations(target, matrix, controls)
    correlations = dict(zip(candidates, r.tolist(), strict=True))
    fates, spared = _feedback(pool, stationary, p.reshape(len(pool.levels), -1), corrected=corrected)
    aside, correlated = {fate.name for fate in fates}, []
    for i, (name, lag) in enumerate(candidates):
        if name in aside:
            continue
        if p[i] < CORRELATED:
            correlated.append(i)
        else:
            reason = f"Its correlation is too weak ({p_equals(p[i])}, limit {CORRELATED:.2f})."
            fates.append(Fate(name, lag, "correlation", reason, "p", float(p[i]), float(r[i])))
    room = min(_MOST_ENTERED, max((len(target) - len(controls)) // _ROWS_A_DRIVER, 1))
    inside, final = stepwise(target, matrix[correlated], controls, room)
    for place, i in enumerate(correlated):
        if place not in inside:
            reason = f"It adds too little to those that entered ({p_equals(final[place])}, limit {STAY:.2f})."
            if final[place] < STAY:
                reason = f"Stepwise regression had stopped, with {len(inside)} stronger ({p_equals(final[place])})."
            fates.append(Fate(*candidates[i], "stepwise", reason, "p", float(final[place]), float(r[i])))
    return Screen([candidates[correlated[place]] for place in inside], correlations, len(candidates), fates, spared)


def _feedback(
    pool: Pool, stationary: Stationary, p_by_lag: Floats, *, corrected: bool
) -> tuple[list[Fate], dict[str, str]]:
    """Granger's test at 5% also throws out one true driver in twenty.

    So where the search allows for the number of tests, it spares a series whose feedback would not survive that
    allowance (Benjamini and Hochberg, 1995) while its correlation with the target does.
    """
    shared = slice(pool.rows[0], pool.rows[-1] + 1)
    tests = (feedback_test(stationary, pool.at(levels, 0), pool.max_lag, shared) for levels in pool.levels.values())
    plain = [1.0 if test is None else test.p_value for test in tests]
    fates, spared = [], {}
    for name, p, adjusted, its_p in zip(pool.levels, plain, fdrcorrection(plain)[1], p_by_lag, strict=True):
        if p >= SIGNIFICANT:
            continue
        if corrected and adjusted >= SIGNIFICANT and its_p.min() < SIGNIFICANT / p_by_lag.size:
            spared[name] = (
                f"“{name}” shows a hint of feedback (Granger test, {p_equals(p)}) but stayed in the search: among "
                f"{len(p_by_lag):,} series that could be chance, and its link with the series could not."
            )
        else:
            reason = f"It follows the series (Granger test, {p_equals(p)}, limit {SIGNIFICANT:.2f})."
            fates.append(Fate(name, None, "feedback", reason, "p", p))
    return fates, spared


def stepwise(target: Floats, candidates: Floats, controls: Floats, room: int) -> tuple[list[int], Floats]:
    """The rows that stay, in their order of entry; and the p-value of adding each other row to them."""

    def p_given(rows: Floats, others: list[int]) -> Floats:
        return partial_correlations(target, rows, np.vstack([controls, candidates[others]]))[1]

    inside: list[int] = []
    seen = {frozenset(inside)}
    while len(inside) < min(room, len(candidates)):
        strength, p = partial_correlations(target, candidates, np.vstack([controls, candidates[inside]]))
        best = int(np.argmax(np.abs(strength)))
        if p[best] >= ENTER:
            break
        inside.append(best)
        while inside:
            staying = [p_given(candidates[[i]], [j for j in inside if j != i])[0] for i in inside]
            if max(staying) < STAY:
                break
            del inside[int(np.argmax(staying))]
        if frozenset(inside) in seen:  # one that enters below 0.10 and leaves above 0.05 would do so for ever
            break
        seen.add(frozenset(inside))
    return inside, p_given(candidates, inside)
