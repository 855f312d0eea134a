"""The search for drivers, from a data set and a specification to a model and the fate of every candidate."""

from dataclasses import dataclass
from functools import lru_cache

from dashboard.data.series import Dataset, Series
from dashboard.modelling.decisions import Log
from dashboard.modelling.exclusion import without_excluded
from dashboard.modelling.history import History
from dashboard.modelling.methods.arima.selection.automatic import choose_scale
from dashboard.modelling.methods.arima.selection.transform_choice import settle_transform
from dashboard.modelling.methods.arima.structure import model_label
from dashboard.modelling.regressors.settings import EFFECT_SETTINGS
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.words import counted, listed
from dashboard.planning.dataset.lookup import driver_text, find_series
from dashboard.planning.drivers.identity import identity_warning
from dashboard.planning.drivers.search.candidates import Candidate, gather
from dashboard.planning.drivers.search.funnel import Fate, Level, furthest_first, levels
from dashboard.planning.drivers.search.pruning import Pruning
from dashboard.planning.drivers.search.remarks import on_a_model, on_candidates, on_finding_nothing, preparation
from dashboard.planning.drivers.search.screening import screen
from dashboard.planning.drivers.search.stationary import Stationary, make_stationary
from dashboard.planning.selection import select
from dashboard.planning.settings.driver_notation import parse_sign
from dashboard.planning.spec import AnalysisSpec

_LONGEST_HISTORY = 2000
_DATA_SETTINGS = ("start", "end", "gaps", "roll_up", "roll_up_by", "holdout", "period", "exclude", "driver_roll_up")
_SEARCH_SETTINGS = ("candidate", "max_lag", "leading", "sign", "thresholds")


@dataclass(frozen=True, eq=False)
class Search:
    """`model` has the orders and transform that go with the `selected` drivers, and is None without any.

    `drivers` are the same as entries of the specification.
    `ended` gives the last position of each series that was left out for stopping too early.
    """

    series: Series
    selected: tuple[Candidate, ...]
    drivers: tuple[str, ...]
    model: ModelSpec | None
    label: str | None
    fates: tuple[Fate, ...]
    max_lag: int
    min_lag: int
    tests: int
    corrected: bool
    preparation: str
    ended: dict[str, int]
    notes: tuple[str, ...]

    @property
    def funnel(self) -> list[Level]:
        return levels(self.fates, self.max_lag + 1 - self.min_lag, corrected=self.corrected)

    @property
    def summary(self) -> str:
        if not self.tests:
            why = "none of the other series could be tested" if self.fates else "there is no other series to test"
            return f"No driver was found, because {why}."
        lags = f"lags {self.min_lag} to {self.max_lag}" if self.max_lag > self.min_lag else f"lag {self.max_lag}"
        series = self.tests // (self.max_lag + 1 - self.min_lag)
        tested = f"{counted(self.tests, 'candidate')} tested ({series:,} series at {lags})"
        if not self.selected:
            return f"No driver helps: of {tested}, none passes every step. The series' own past is the best guide."
        found = listed([f"“{name}” {lag_words(self.series, lag)}" for name, lag in self.selected])
        verb = "passes" if len(self.selected) == 1 else "pass"
        return f"Of {tested}, {len(self.selected)} {verb} every step: {found}."

    def applied(self, spec: AnalysisSpec) -> AnalysisSpec:
        """The specification with the drivers, orders and transform that were found."""
        if self.model:
            spec = spec.with_model(self.model.changed(bands=spec.bands))
        return spec.changed(driver=self.drivers)


def lag_words(series: Series, lag: int, side: str = "earlier") -> str:
    frequency = series.timeline.frequency
    return f"{frequency.count(lag)} {side}" if lag else f"in the same {frequency.noun}"


def search(dataset: Dataset, spec: AnalysisSpec) -> Search:
    """It reads the training data, the transform, effects and its own settings; not drivers, orders or the horizon."""
    question = _question(dataset, spec).changed(**{name: getattr(spec, name) for name in _SEARCH_SETTINGS})
    found, better = _search(dataset, _with_scale(dataset, question))
    if question.transform == "auto" and better:
        # A scale chosen without the drivers may not be the one on which they act.
        again = _search(dataset, _with_scale(dataset, question).changed(transform=better))[0]
        return again if again.selected else found
    return found


def prepared(dataset: Dataset, spec: AnalysisSpec) -> tuple[Series, History, Stationary]:
    """The target, its training data and their stationary form, as the search sees them."""
    return _prepared(dataset, _with_scale(dataset, _question(dataset, spec)))


def _question(dataset: Dataset, spec: AnalysisSpec) -> AnalysisSpec:
    """Only what bears on the answer, so that other changes find it in the cache."""
    kept = {name: getattr(spec, name) for name in (*_DATA_SETTINGS, *EFFECT_SETTINGS, "fourier", "power")}
    transform = spec.transform or ("auto" if spec.order is None else "none")
    return AnalysisSpec().changed(series=find_series(dataset, spec.series).name, transform=transform, **kept)


def _training(dataset: Dataset, question: AnalysisSpec) -> tuple[Series, History]:
    selection = select(dataset, question.changed(sign=()))
    training = without_excluded(selection.training, question)
    length = max(_LONGEST_HISTORY, 4 * training.period)
    return selection.series, training.window(max(len(training) - length, 0), len(training))


@lru_cache(maxsize=32)
def _with_scale(dataset: Dataset, question: AnalysisSpec) -> AnalysisSpec:
    scale = choose_scale(_training(dataset, question)[1], question, Log())[0]
    return question.changed(transform=scale.transform, power=scale.power, fourier=scale.fourier)


@lru_cache(maxsize=16)
def _prepared(dataset: Dataset, question: AnalysisSpec) -> tuple[Series, History, Stationary]:
    series, training = _training(dataset, question)
    return series, training, make_stationary(training, question)


@lru_cache(maxsize=16)
def _search(dataset: Dataset, question: AnalysisSpec) -> tuple[Search, str | None]:
    """On a settled scale. Also gives another transform, if one suits the drivers better."""
    series, training, stationary = _prepared(dataset, question)
    corrected = question.thresholds == "corrected"
    signs = {find_series(dataset, name).name: sign for name, sign in map(parse_sign, question.sign)}
    pool = gather(dataset, question, series, training, stationary)
    screened = screen(pool, stationary, corrected=corrected)
    spec = ModelSpec().changed(**{name: getattr(question, name) for name in ModelSpec.model_fields})
    model, fates = Pruning(training, spec, pool, screened, signs, corrected).run(stationary.differencing)
    fates_in_order = furthest_first([*fates, *screened.fates, *pool.left_out])
    selected = tuple((fate.name, fate.lag or 0) for fate in fates_in_order if fate.stage == "selected")
    notes = [note for name, note in screened.spared.items() if name in dict(selected)]
    notes += on_a_model(model, selected) if model else on_finding_nothing(training, stationary, pool)
    same_period = {name: pool.at(pool.levels[name], 0) for name, lag in selected if not lag}
    if warning := identity_warning(training.values, same_period):
        notes.insert(0, f"{warning} Search for leading drivers only (--leading).")
    notes += on_candidates(training, pool)
    result = Search(
        series=series,
        selected=selected,
        drivers=tuple(driver_text(dataset, *one) for one in selected),
        model=model.spec if model else None,
        label=model_label(model.spec, training.period, len(selected)) if model else None,
        fates=fates_in_order,
        max_lag=pool.max_lag,
        min_lag=pool.min_lag,
        tests=screened.tests,
        corrected=corrected,
        preparation=preparation(training, stationary, pool),
        ended=pool.ended,
        notes=tuple(notes),
    )
    if model is None:
        return result, None
    seasonal_d = model.differencing.seasonal_d
    better = settle_transform(model.history, spec.changed(transform="auto", power=None), seasonal_d, Log()).transform
    return result, better if better != spec.transform else None
