"""The moves of a stepwise search: one term added, dropped or taken to the other side."""

from typing import NamedTuple

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.modelling.methods.arima.kernel.polynomials import to_partials
from dashboard.modelling.methods.arima.selection.draft import Draft
from dashboard.modelling.orders import Terms


class Term(NamedTuple):
    """`block` is ar, ma, sar or sma. A seasonal lag is counted in cycles."""

    block: str
    lag: int

    @property
    def name(self) -> str:
        return f"{self.block}{self.lag}"


def removable(terms: Terms) -> list[Term]:
    """Any ordinary lag, and the last of each seasonal factor."""
    blocks = terms.blocks.items()
    return [Term(block, lag) for block, lags in blocks for lag in (lags[-1:] if block.startswith("s") else lags)]


def mirror(term: Term, terms: Terms) -> Term | None:
    block = {"ar": "ma", "ma": "ar", "sar": "sma", "sma": "sar"}[term.block]
    lags = terms.blocks[block]
    free = len(lags) == term.lag - 1 if block.startswith("s") else term.lag not in lags
    return Term(block, term.lag) if free else None


def with_term(terms: Terms, term: Term) -> Terms:
    return _from_blocks(terms.blocks | {term.block: tuple(sorted((*terms.blocks[term.block], term.lag)))})


def without_term(terms: Terms, term: Term) -> Terms:
    return _from_blocks(terms.blocks | {term.block: tuple(lag for lag in terms.blocks[term.block] if lag != term.lag)})


def _from_blocks(blocks: dict[str, tuple[int, ...]]) -> Terms:
    return Terms(blocks["ar"], blocks["ma"], len(blocks["sar"]), len(blocks["sma"]))


def carried_over(model: Draft, terms: Terms) -> Floats:
    """The model's coefficients as a start for other terms, in the optimiser's coordinates."""
    known = dict(zip(model.terms.names, model.optimum.coefficients, strict=True))
    point = np.array([known.get(name, 0.0) for name in terms.names])
    ar, ma, seasonal_ar, _ = terms.sizes
    for block, part in (("ar", point[: ar if ar == terms.p else 0]), ("sar", point[ar + ma : ar + ma + seasonal_ar])):
        if len(part):
            partials, stationary = to_partials(terms.factors(point)[block])
            part[:] = np.arctanh(np.clip(partials, -0.99, 0.99)) if stationary else 0.0
    return point
