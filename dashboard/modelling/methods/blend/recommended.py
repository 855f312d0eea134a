"""Which blend a series gets."""

from dashboard.modelling.description.sparsity import is_sparse
from dashboard.modelling.fit import Fit
from dashboard.modelling.history import History
from dashboard.modelling.methods.blend.frequent import BacktestWeighted, is_frequent
from dashboard.modelling.methods.blend.trimmed import TrimmedMean
from dashboard.modelling.methods.sparse.model import fit_sparse
from dashboard.modelling.spec import ModelSpec


def fit_recommended(history: History, spec: ModelSpec) -> Fit:
    """Only a regression can take a transform, events, holidays or drivers, so with those a sparse series gets one."""
    plain = spec.transform in (None, "auto") and not (spec.event or spec.holidays or history.drivers)
    if plain and is_sparse(history):
        return fit_sparse(history, spec)
    scheme = BacktestWeighted if is_frequent(history) else TrimmedMean
    return scheme.fit(history, spec)
