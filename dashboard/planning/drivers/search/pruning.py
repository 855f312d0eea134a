"""Step 6 of the search: remove one driver at a time, and model the errors again, until every one holds up."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from dashboard.modelling.history import Driver, History
from dashboard.modelling.methods.arima.selection.draft import Draft
from dashboard.modelling.orders import Differencing
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.words import number, p_equals
from dashboard.planning.drivers.search.candidates import Candidate, Pool
from dashboard.planning.drivers.search.error_model import in_levels, whitened, with_errors
from dashboard.planning.drivers.search.funnel import Fate, Stage
from dashboard.planning.drivers.search.least_squares import inflation_factors, two_sided
from dashboard.planning.drivers.search.multiple_testing import forward_p_values, holm
from dashboard.planning.drivers.search.screening import STAY, Screen
from dashboard.planning.drivers.search.stationary import differenced

MOST_INFLATION = 10
SIGN_WORDS = {1: "positive", -1: "negative"}


def term(candidate: Candidate) -> str:
    return f"{candidate[0]}:{candidate[1]}"


@dataclass(frozen=True, eq=False)
class Pruning:
    """`signs` are those that the user expects, by series. `history` is the training data, without drivers."""

    history: History
    spec: ModelSpec
    pool: Pool
    screen: Screen
    signs: Mapping[str, int]
    corrected: bool

    def run(self, differencing: Differencing) -> tuple[Draft | None, list[Fate]]:
        """The final model, and the fate of each that entered. A removed driver never returns, so there is no cycle."""
        inside, fates = list(self.screen.entered), list[Fate]()
        first = int(self.pool.rows[0]) - differencing.lost if inside else 0
        while inside:
            model = with_errors(self._with(inside, first), self.spec, differencing)
            if (fault := self._fault(model, inside)) is None:
                evidence = self._evidence(model, inside)
                if (fault := self._chance(evidence)) is None:
                    return self._simplified(model, inside), fates + self._selected(evidence)
            fates.append(fault)
            inside = [one for one in inside if one != (fault.name, fault.lag)]
        return None, fates

    def _with(self, inside: list[Candidate], first: int) -> History:
        """The same observations whichever drivers are in."""
        pool = self.pool
        drivers = tuple(Driver(term(one), pool.at(pool.levels[one[0]], one[1])) for one in inside)
        return replace(self.history, drivers=drivers).window(first, int(pool.rows[-1]) + 1)

    def _fate(self, one: Candidate, stage: Stage, reason: str, measure: str, figure: float) -> Fate:
        return Fate(*one, stage, reason, measure, float(figure), self.screen.correlations[one])

    def _fault(self, model: Draft, inside: list[Candidate]) -> Fate | None:
        p = _p_values(model, inside)
        weakest = max(inside, key=p.__getitem__)
        if p[weakest] >= STAY:
            reason = f"It is not significant with ARIMA errors ({p_equals(p[weakest])}, limit {STAY:.2f})."
            return self._fate(weakest, "model", reason, "p", p[weakest])
        factors = dict(zip(inside, _inflation(model), strict=True))
        if inflated := [one for one in inside if factors[one] > MOST_INFLATION]:
            worst = max(inflated, key=p.__getitem__)
            reason = f"It overlaps with other drivers (VIF {number(factors[worst], 1)}, limit {MOST_INFLATION})."
            return self._fate(worst, "model", reason, "vif", factors[worst])
        for one in sorted(inside, key=p.__getitem__, reverse=True):
            slope = model.equation.slopes[term(one)]
            expected = self.signs.get(one[0]) or (1 if self.screen.correlations[one] > 0 else -1)
            if slope * expected < 0:
                reason = f"It has the wrong sign ({number(slope, digits=3)}, expected {SIGN_WORDS[expected]})."
                return self._fate(one, "model", reason, "coefficient", slope)
        return None

    def _evidence(self, model: Draft, inside: list[Candidate]) -> dict[Candidate, float]:
        """Each driver's p-value, corrected if asked. The slower test is made only where all pass the quicker one."""
        p = _p_values(model, inside)
        if not self.corrected:
            return p
        adjusted = holm({term(one): p[one] for one in inside}, self.screen.tests)
        if max(adjusted.values()) < STAY and not model.sample.exact:
            stepped = forward_p_values(model, self.screen.tests, STAY)
            adjusted = {name: max(value, stepped.get(name, max(stepped.values()))) for name, value in adjusted.items()}
        return {one: adjusted[term(one)] for one in sorted(inside, key=p.__getitem__, reverse=True)}

    def _chance(self, evidence: dict[Candidate, float]) -> Fate | None:
        weakest = max(evidence, key=evidence.__getitem__)
        if evidence[weakest] < STAY:
            return None
        reason = (
            f"Among {self.screen.tests:,} candidates, one as good could be chance "
            f"(corrected {p_equals(evidence[weakest])}, limit {STAY:.2f})."
        )
        return self._fate(weakest, "correction", reason, "p", evidence[weakest])

    def _selected(self, evidence: dict[Candidate, float]) -> list[Fate]:
        kind = "corrected " if self.corrected else ""
        return [
            self._fate(one, "selected", f"It passes every step ({kind}{p_equals(p)}).", "p", p)
            for one, p in evidence.items()
        ]

    def _simplified(self, model: Draft, inside: list[Candidate]) -> Draft:
        """Without a difference or a drift that the drivers have made needless, so long as they all still hold up."""
        if (fewer := in_levels(model)) and not self._fault(fewer, inside):
            model = fewer
        if not model.sample.exact and abs(model.slope_t().get("drift", np.inf)) < 2:
            level = whitened(model.changed(constant=False))
            if not self._fault(level, inside):
                model = level
        return model


def _p_values(model: Draft, inside: list[Candidate]) -> dict[Candidate, float]:
    """1 for a driver that the fit dropped, and 0 for those of a fit that leaves no error."""
    if model.sample.exact:
        return {one: float(term(one) not in model.equation.slopes) for one in inside}
    t, freedom = model.slope_t(), max(model.spare, 1)
    correction = np.sqrt(freedom / model.criteria.observations)  # the maximum-likelihood variance is biased low
    p = two_sided(correction * np.array([t.get(term(one), 0.0) for one in inside]), freedom)
    return dict(zip(inside, p.tolist(), strict=True))


def _inflation(model: Draft) -> list[float]:
    n = len(model.history)
    columns = differenced(np.array([driver.values[:n] for driver in model.history.drivers]), model.differencing)
    return inflation_factors(columns[:, ~np.isnan(columns.sum(axis=0))]).tolist()
