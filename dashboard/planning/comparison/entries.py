"""One row of the leaderboard: a specification with its holdout test, its backtest and its forecast."""

from dataclasses import dataclass, replace

from dashboard.data.series import Dataset
from dashboard.errors import InputError
from dashboard.modelling.accuracy import Accuracy
from dashboard.modelling.backtest import Backtest, Plan, backtest, make_plan
from dashboard.modelling.methods import METHODS
from dashboard.modelling.spec import MethodName, ModelSpec
from dashboard.planning.analysis import Projection, analyse
from dashboard.planning.selection import Selection, select
from dashboard.planning.spec import AnalysisSpec

STANDARD_METHODS: tuple[MethodName, ...] = (
    *("combination", "arima", "ets", "holt-winters", "theta", "sama"),
    *("seasonal-naive", "naive", "drift"),
)


@dataclass(frozen=True)
class Scheme:
    """How to backtest. Without `origins`, their number suits the length of the series."""

    sliding: bool = False
    origins: int | None = None

    def plan(self, selection: Selection) -> Plan:
        values, period = selection.series.values, selection.history.period
        return make_plan(values, period, selection.horizon, count=self.origins, sliding=self.sliding)


EXPANDING = Scheme()


@dataclass(frozen=True, eq=False)
class Entry:
    """`spec` loads the row into the controls, and `label` names the model that makes its forecast.

    `failure` says why there is no backtest, and if there is no `forecast` either, why the model could not be fitted.
    """

    spec: AnalysisSpec
    label: str
    forecast: Projection | None = None
    holdout: Accuracy | None = None
    backtest: Backtest | None = None
    failure: str | None = None
    notes: tuple[str, ...] = ()

    @property
    def title(self) -> str:
        """The method's name, or where orders or a form were typed, the model's."""
        spec = self.spec
        typed = spec.model_dump(
            include=set(ModelSpec.model_fields) - {"method", "period", "exclude"}, exclude_defaults=True
        )
        return self.label if typed or spec.driver else METHODS[spec.method].title


def standard_specs(dataset: Dataset, spec: AnalysisSpec) -> list[AnalysisSpec]:
    """Each standard method, left to its own choices, on the same data, exclusions and horizon."""
    seasonal = select(dataset, spec.changed(driver=())).history.period > 1
    return [
        spec.with_model(ModelSpec(method=method, exclude=spec.exclude)).changed(driver=())
        for method in STANDARD_METHODS
        if seasonal or method not in ("seasonal-naive", "sama")
    ]


def on_same_data(spec: AnalysisSpec, pinned: AnalysisSpec) -> AnalysisSpec:
    """A pinned model and its drivers on the data and horizon of `spec`, so that it shares the others' origins."""
    return spec.with_model(pinned).changed(driver=pinned.driver)


def run_backtest(selection: Selection, spec: AnalysisSpec, plan: Plan) -> Backtest:
    actual = selection.series.values
    return backtest(selection.before, actual, spec, plan, level=spec.level, mean=spec.point == "mean")


def make_entry(dataset: Dataset, spec: AnalysisSpec, scheme: Scheme = EXPANDING) -> Entry:
    """It depends on nothing but its arguments. A model that fails is an entry with its reason."""
    try:
        analysis = analyse(dataset, spec)
    except InputError as error:
        return Entry(spec, METHODS[spec.method].title, failure=str(error))
    holdout = analysis.holdout.accuracy if analysis.holdout else None
    entry = Entry(spec, analysis.fit.label, analysis.forecast, holdout, notes=analysis.notes)
    try:
        entry = replace(entry, backtest=run_backtest(analysis.selection, spec, scheme.plan(analysis.selection)))
    except InputError as error:
        return replace(entry, failure=str(error))
    if analysis.fit.history.drivers:
        note = "The backtests use the drivers' actual values, which a real forecast would not have had."
        return replace(entry, notes=(*entry.notes, note))
    return entry
