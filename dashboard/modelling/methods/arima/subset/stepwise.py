"""Build a subset model one lag at a time, from the spikes in its residuals' correlograms."""

from collections.abc import Iterator

import numpy as np
from scipy.special import ndtri

from dashboard.modelling.decisions import Log
from dashboard.modelling.description.correlogram import Correlogram, correlogram
from dashboard.modelling.methods.arima.selection.draft import Draft
from dashboard.modelling.methods.arima.subset.moves import (
    Term,
    carried_over,
    mirror,
    removable,
    with_term,
    without_term,
)
from dashboard.modelling.orders import Terms
from dashboard.modelling.spec import MAX_LAG
from dashboard.modelling.words import number, p_equals

_SIGNIFICANT = 0.05
_Z = float(-ndtri(_SIGNIFICANT / 2))
_SPIKES = 3
_CLEARLY_LOWER = 2.0
_SURELY_NEEDED = 4.0
_SHORT_LAG = 2
_MOST_TERMS, _MOST_SEASONAL, _OBSERVATIONS_A_TERM = 10, 2, 8
_MOST_STEPS, _SECONDS = 25, 4.0
# An MA root may lie on the unit circle, where it undoes a difference, but not inside it.
_AR_LIMIT, _MA_LIMIT = 0.9999, 1.001


class Stepwise:
    """One search. `tried` keeps every model that was estimated and proved stationary and invertible."""

    def __init__(self, start: Draft, *, seasonal: bool) -> None:
        self.tried: dict[Terms, Draft] = {start.terms: start}
        self.model = self._start = self._origin = start
        self._seasonal, self._spent = seasonal, 0.0
        self._log, self._visited, self._openings = Log(), set[Terms](), set[Terms]()

    def run(self, log: Log) -> Draft:
        """The best first term can lead to a dead end, so the walk is repeated from each of the other first terms."""
        best, steps = self._walk()
        first = best
        while best is not self._origin and self._spent < _SECONDS:
            other, other_steps = self._walk()
            if other is self._origin:
                break
            if other.criteria.bic < best.criteria.bic - _CLEARLY_LOWER:
                best, steps = other, other_steps
        if best is not first:
            reason = f"The best first term leads to {first.name}, with a BIC of {number(first.criteria.bic, 1)}."
            log.decide("First term", "a runner-up", f"{reason} The steps below end lower.")
        log.decisions += steps.decisions
        return best

    def _walk(self) -> tuple[Draft, Log]:
        self.model, self._log, self._visited = self._start, Log(), {self._start.terms}
        while self._drop_one("Start"):
            pass
        self._origin = self.model
        for step in range(1, _MOST_STEPS + 1):
            if reason := self._step(f"Step {step}"):
                break
        else:
            reason = f"The search takes at most {_MOST_STEPS} steps."
        self._log.decide("Stop", self.model.name, reason)
        return self.model, self._log

    def _step(self, topic: str) -> str | None:
        """Add one term and tidy the rest, or give the reason to stop."""
        model, period = self.model, self.model.differencing.period
        gram = correlogram(model.residuals(), period, at_least=model.terms.size + 3)
        if gram is None:
            return "There are too few residuals for a correlogram."
        lag = gram.main_lag(period, model.terms.size)
        p_value = gram.ljung_box(lag, model.terms.size).p_value if lag else 1.0
        ljung_box = f"Ljung-Box {'passes' if p_value >= _SIGNIFICANT else 'fails'} ({p_equals(p_value)})"
        spikes = _spikes(gram, period, strict=p_value >= _SIGNIFICANT)
        if not spikes:
            return f"No spike is significant, and {ljung_box}." if lag else "No spike is significant."
        if model.terms.size >= min(_MOST_TERMS, model.spare // _OBSERVATIONS_A_TERM + 1) or self._spent > _SECONDS:
            return f"The series has room, or the search time, for no more terms. {ljung_box}."
        options = {term: with_term(model.terms, term) for side, lag in spikes for term in self._terms_for(side, lag)}
        if model is self._origin:
            options = {term: terms for term, terms in options.items() if terms not in self._openings}
        if not (term := self._take_best(options)):
            return f"No term at the remaining spikes lowers BIC. {ljung_box}."
        if model is self._origin:
            self._openings.add(self.model.terms)
        self._record(topic, f"added {term.name}", self.model.arma_t()[term.name], model)
        while self._drop_one(topic) or self._swap_one(topic):
            pass
        return None

    def _terms_for(self, side: str, lag: int) -> Iterator[Term]:
        """A spike at a whole number of cycles calls for the next seasonal term, which multiplies the others."""
        terms, period = self.model.terms, self.model.differencing.period
        order = len(terms.blocks[f"s{side}"]) + 1
        seasonal = self._seasonal and lag % period == 0 and order <= min(_MOST_SEASONAL, self.model.spare // period - 1)
        if seasonal:
            yield Term(f"s{side}", order)
        if lag not in terms.blocks[side] and lag <= MAX_LAG and not (seasonal and lag == order * period):
            yield Term(side, lag)

    def _drop_one(self, topic: str) -> bool:
        """The weakest term goes if it is no longer significant."""
        model = self.model
        statistics = model.arma_t()
        for term in sorted(removable(model.terms), key=lambda term: abs(statistics[term.name])):
            smaller = (
                self._estimated(without_term(model.terms, term))
                if abs(statistics[term.name]) < _SURELY_NEEDED
                else None
            )
            if smaller and smaller.criteria.bic < model.criteria.bic:
                self._move_to(smaller)
                self._record(topic, f"dropped {term.name}", statistics[term.name], model)
                return True
        return False

    def _swap_one(self, topic: str) -> bool:
        """A lone spike looks alike in both correlograms, and only later terms show which side it belongs to."""
        model = self.model
        mirrored = {term: mirror(term, model.terms) for term in removable(model.terms)}
        options = {old: with_term(without_term(model.terms, old), new) for old, new in mirrored.items() if new}
        if not (old := self._take_best(options)) or not (new := mirrored[old]):
            return False
        self._record(topic, f"replaced {old.name} with {new.name}", self.model.arma_t()[new.name], model)
        return True

    def _take_best(self, options: dict[Term, Terms]) -> Term | None:
        fresh = {term: self._estimated(terms) for term, terms in options.items() if terms not in self._visited}
        drafts = {term: option for term, option in fresh.items() if option}
        # Rounding lets the first of two equivalent models win in any unit.
        best = min(drafts, key=lambda term: round(drafts[term].criteria.bic, 2), default=None)
        if best is None or drafts[best].criteria.bic > self.model.criteria.bic - 0.01:
            return None
        self._move_to(drafts[best])
        return best

    def _move_to(self, model: Draft) -> None:
        self.model = model
        self._visited.add(model.terms)

    def _estimated(self, terms: Terms) -> Draft | None:
        if terms in self.tried:
            return self.tried[terms]
        if self._spent > 2 * _SECONDS:
            return None
        self._spent += self.model.sample.climb_seconds(terms)
        for start in (carried_over(self.model, terms), None):
            option = self.model.with_terms(terms, start)
            peak = option.optimum
            if peak.deviance < np.inf and peak.roots_within(_AR_LIMIT, ["ma", "sma"]) and peak.roots_within(_MA_LIMIT):
                return self.tried.setdefault(terms, option)
        return None

    def _record(self, topic: str, outcome: str, t: float, before: Draft) -> None:
        bics = (number(model.criteria.bic, 1) for model in (before, self.model))
        self._log.decide(topic, outcome, f"t = {number(t, 2)}; BIC goes from {' to '.join(bics)}.")


def _spikes(gram: Correlogram, period: int, *, strict: bool) -> list[tuple[str, int]]:
    """The largest significant spikes: of the ACF for MA lags, and of the PACF for AR lags.

    Among two dozen lags one will often pass 5% by chance. While Ljung-Box sees no pattern, a lag that is neither
    short nor seasonal must therefore pass Bonferroni's bound.
    """
    lags = np.arange(1, len(gram) + 1)
    expected = (lags <= _SHORT_LAG) | ((lags % period == 0) & (period > 1))
    limits = np.where(expected | (not strict), 1.0, -ndtri(_SIGNIFICANT / (2 * len(gram))) / _Z)
    sizes = {"ar": np.abs(gram.pacf) / gram.pacf_bounds, "ma": np.abs(gram.acf) / gram.acf_bounds}
    spikes = []
    for side, size in sizes.items():
        largest = [int(lags[i]) for i in np.argsort(-size) if size[i] > limits[i]]
        spikes += [(side, lag) for lag in largest[:_SPIKES]]
    return spikes
