"""One row of the leaderboard: a specification with its holdout test, its backtest and its forecast."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace

from dashboard.data.series import Dataset
from dashboard.errors import InputError
from dashboard.modelling.description.sparsity import is_sparse
from dashboard.modelling.methods.blend.frequent import is_frequent
from dashboard.modelling.methods.catalogue import METHODS, USERS_KNOWLEDGE, under_method
from dashboard.modelling.methods.fit_cache import sharing_fits
from dashboard.modelling.methods.smoothing.model import CONSTANTS, typed_constants
from dashboard.modelling.quality.accuracy import Accuracy
from dashboard.modelling.quality.backtest import Backtest, Plan, Source, backtest, make_plan
from dashboard.modelling.spec import MethodName, ModelSpec
from dashboard.planning.comparison.settings import Scheme
from dashboard.planning.pipeline import analyse
from dashboard.planning.projection import Projection
from dashboard.planning.selection import Selection, select
from dashboard.planning.spec import AnalysisSpec

STANDARD_METHODS: tuple[MethodName, ...] = (
    *("combination", "arima", "ets", "holt-winters", "theta", "sama"),
    *("seasonal-naive", "naive", "drift"),
)
_FOR_SPARSE: tuple[MethodName, ...] = ("sba", "tsb", "aggregation")
_FOR_FREQUENT: tuple[MethodName, ...] = ("lags", "profile")


def plan_for(selection: Selection, scheme: Scheme) -> Plan:
    series, sliding = selection.series, scheme.window == "sliding"
    first = series.timeline.locate(scheme.first_origin) if scheme.first_origin else None
    return make_plan(
        series.values, selection.history.period, selection.horizon, count=scheme.origins, sliding=sliding, first=first
    )


EXPANDING = Scheme()


@dataclass(frozen=True, eq=False)
class Entry:
    """`spec` loads the row into the controls, and `label` names the model that makes its forecast.

    `failure` says why there is no backtest, and if there is no `forecast` either, why the model could not be fitted.
    `namesakes` counts the entries before it that have the same title.
    """

    spec: AnalysisSpec
    label: str
    forecast: Projection | None = None
    holdout: Accuracy | None = None
    backtest: Backtest | None = None
    failure: str | None = None
    namesakes: int = 0

    @property
    def title(self) -> str:
        """The method's name, or where orders or a form were typed, the model's."""
        spec = self.spec
        parts = [self.label if is_typed(spec) else METHODS[spec.method].title]
        parts += [f"{name} {value:g}" for name, value in typed_constants(spec).items()]
        if spec.bands:
            parts.append(f"{spec.bands} bands")
        title = ", ".join(parts)
        return f"{title} ({self.namesakes + 1})" if self.namesakes else title


def is_typed(spec: AnalysisSpec) -> bool:
    """Whether any part of the model's form has been chosen for it."""
    choices = set(ModelSpec.model_fields) - USERS_KNOWLEDGE - {"method", "period", "bands", *CONSTANTS}
    return bool(spec.driver or spec.model_dump(include=choices, exclude_defaults=True))


def told_apart(entries: Iterable[Entry]) -> list[Entry]:
    """With no title used twice."""
    seen, distinct = Counter[str](), []
    for entry in entries:
        title = replace(entry, namesakes=0).title
        distinct.append(replace(entry, namesakes=seen[title]))
        seen[title] += 1
    return distinct


def method_spec(spec: AnalysisSpec, method: MethodName) -> AnalysisSpec:
    return spec.with_model(under_method(spec, method)).changed(driver=())


def standard_specs(dataset: Dataset, spec: AnalysisSpec) -> list[AnalysisSpec]:
    """Each standard method, and those made for this kind of series, on the same data and horizon."""
    history = select(dataset, spec.changed(driver=())).history
    own = _FOR_SPARSE if is_sparse(history) else _FOR_FREQUENT if is_frequent(history) else ()
    methods = (*STANDARD_METHODS[:2], *own, *STANDARD_METHODS[2:])
    return [method_spec(spec, one) for one in methods if history.period > 1 or one not in ("seasonal-naive", "sama")]


def on_same_data(spec: AnalysisSpec, pinned: AnalysisSpec) -> AnalysisSpec:
    """A pinned model and its drivers on the data and horizon of `spec`, so that it shares the others' origins."""
    return spec.with_model(pinned).changed(driver=pinned.driver, exclude=spec.exclude)


def run_backtest(selection: Selection, spec: AnalysisSpec, plan: Plan, source: Source | None = None) -> Backtest:
    """Without a `source`, each origin has the drivers as they could have been forecast then."""
    source = source or selection.as_known(plan.origins[0], plan.horizon)
    return backtest(source, selection.series.values, spec, plan, level=spec.level, mean=spec.point == "mean")


@sharing_fits()
def make_entry(dataset: Dataset, spec: AnalysisSpec, scheme: Scheme = EXPANDING) -> Entry:
    """It depends on nothing but its arguments. A model that fails is an entry with its reason."""
    try:
        analysis = analyse(dataset, spec)
    except InputError as error:
        return Entry(spec, METHODS[spec.method].title, failure=str(error))
    holdout = analysis.holdout.accuracy if analysis.holdout else None
    entry = Entry(spec, analysis.fit.label, analysis.forecast, holdout)
    try:
        return replace(entry, backtest=run_backtest(analysis.selection, spec, plan_for(analysis.selection, scheme)))
    except InputError as error:
        return replace(entry, failure=str(error))
