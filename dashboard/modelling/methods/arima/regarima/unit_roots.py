"""How much to difference, from the AR roots of small models fitted to the series (after Gómez and Maravall, 2001)."""

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.modelling.decisions import Log
from dashboard.modelling.methods.arima.estimation.maximum_likelihood import Estimator
from dashboard.modelling.methods.arima.estimation.sample import prepare
from dashboard.modelling.orders import Differencing, Terms
from dashboard.modelling.regressors.columns import Regressor
from dashboard.modelling.words import number

_FIRST_LIMIT, _LATER_LIMIT = 0.96, 0.88
_CANCELLING = 0.1


def find_unit_roots(values: Floats, period: int, seasonal_d: int | None, log: Log) -> Differencing:
    """`seasonal_d` is None when D is to be chosen too. There are at most two differences, one of them seasonal."""
    seasonal = int(seasonal_d is None)
    found, evidence = Differencing(0, seasonal_d or 0, period), []
    # A pure autoregression shows the plain unit roots. One that an MA term half hides needs a mixed model.
    terms, limit = Terms((1, 2), (), seasonal, 0), _FIRST_LIMIT
    while found.total < 2:
        roots = _ar_roots(values, terms, found)
        near = {
            block: root for block, root in roots.items() if root > limit and not (block == "sar" and found.seasonal_d)
        }
        if near:
            block = max(near, key=near.__getitem__)
            kind = "a seasonal" if block == "sar" else "an ordinary"
            evidence.append(f"With {found.words} there is {kind} AR root of {number(near[block], 3)}, above {limit}.")
            found = found._replace(seasonal_d=1) if block == "sar" else found._replace(d=found.d + 1)
        elif limit == _LATER_LIMIT:
            evidence.append(f"With {found.words}, no AR root above {limit} stands clear of its MA root.")
            break
        terms, limit = Terms((1,), (1,), seasonal, seasonal), _LATER_LIMIT
    outcome = f"d = {found.d}, D = {found.seasonal_d}" if seasonal else f"d = {found.d}"
    log.decide("Differencing", outcome, " ".join(evidence) or "The seasonal differences given leave room for no more.")
    return found


def _ar_roots(values: Floats, terms: Terms, differencing: Differencing) -> dict[str, float]:
    """The largest real inverse root of each AR factor, unless its MA factor all but cancels it."""
    trend = Regressor("", "constant", np.arange(len(values), dtype=float) ** differencing.total)
    sample = prepare(values, [trend], differencing)
    if sample.exact or sample.observations < terms.size + 4:
        return {}
    factors = terms.factors(Estimator(sample).climb(terms, np.zeros(terms.size), tolerance=1e-2).coefficients)
    roots = {}
    for ar, ma in (("ar", "ma"), ("sar", "sma")):
        if ar in factors:
            root = max((float(root.real) for root in np.roots(factors[ar]) if abs(root.imag) < 0.05), default=0.0)
            if ma not in factors or abs(root + factors[ma][1]) > _CANCELLING:
                roots[ar] = root
    return roots
