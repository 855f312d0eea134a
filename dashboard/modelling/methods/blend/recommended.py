"""Which blend a series gets."""

from dataclasses import replace

from dashboard.modelling.description.sparsity import is_sparse
from dashboard.modelling.fit import Fit
from dashboard.modelling.history import History
from dashboard.modelling.methods.blend.borrowing import with_related
from dashboard.modelling.methods.blend.frequent import BacktestWeighted, is_frequent
from dashboard.modelling.methods.blend.trimmed import TrimmedMean
from dashboard.modelling.methods.related.season_member import fit_season, is_young
from dashboard.modelling.methods.sparse.model import fit_sparse
from dashboard.modelling.spec import ModelSpec


def is_plain(history: History, spec: ModelSpec) -> bool:
    """Only a regression can take a transform, events, holidays or drivers."""
    return spec.transform in (None, "auto") and not (spec.event or spec.holidays or history.drivers)


def fit_recommended(history: History, spec: ModelSpec) -> Fit:
    plain, lesson, alone = is_plain(history, spec), history.lesson, replace(history, lesson=None)
    if plain and lesson and is_young(history):
        return fit_season(history, lesson.season, spec)
    if plain and is_sparse(history):
        return fit_sparse(alone, spec)
    scheme = BacktestWeighted if is_frequent(history) else TrimmedMean
    return with_related(scheme.fit(alone, spec), lesson)
