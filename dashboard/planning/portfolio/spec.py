"""The one specification of a portfolio: the command line's options, the page's form and what is stored with a job."""

from math import isfinite
from typing import Annotated, Self, get_args

from pydantic import AfterValidator, ConfigDict, Field, field_validator

from dashboard.modelling.findings.settings import FindingSettings
from dashboard.modelling.spec import MOST_ORIGINS, MethodName, ModelSpec
from dashboard.planning.portfolio.plan.settings import PlanSettings
from dashboard.planning.settings.drivers import DriverSettings
from dashboard.planning.settings.related import Names
from dashboard.planning.spec import AnalysisSpec, CommonSpec
from dashboard.queries import from_query, keys_in, query_of

KEPT_FIELDS = (*ModelSpec.model_fields, *DriverSettings.model_fields, *FindingSettings.model_fields, "start", "gaps")
"""What a kept model settles for its series. The end, holdout, horizon and level stay those of the portfolio."""


def split_cost(text: str) -> tuple[str, float]:
    label, _, amount = text.rpartition("=")
    try:
        cost = float(amount)
    except ValueError:
        cost = 0
    if not label.strip() or not isfinite(cost) or cost <= 0:
        raise ValueError(f"write “{text[:60]}” as a name, = and a plain number above zero, such as North=1250.50")
    return label.strip(), cost


def kept_query(spec: AnalysisSpec) -> str:
    """A model as it stands in the workbench's address."""
    return query_of(pair for pair in spec.to_pairs() if pair[0] in KEPT_FIELDS)


def kept_model(query: str) -> AnalysisSpec:
    return from_query(AnalysisSpec, query, KEPT_FIELDS)


def _methods(names: tuple[str, ...]) -> tuple[str, ...]:
    if not set(names) <= set(get_args(MethodName)):
        raise ValueError(f"give any of {', '.join(get_args(MethodName))}")
    return tuple(dict.fromkeys(names))


class ReviewSettings(PlanSettings):
    """How finished forecasts are read. These can change without forecasting again."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    group: str | None = Field(None, description="the key that groups series for review and comparison, or 'none'")
    key_error: float = Field(10, ge=0, description="the holdout error, in per cent, above which a series may be key")
    key_weight: float = Field(1.5, ge=0, description="the weight, in times its group's average, that makes it key")
    far: float = Field(25, ge=0, description="the change on last year, in per cent, that is worth a look")
    leave_out: int = Field(0, ge=0, description="how many series with extreme errors to leave out of the comparison")


class PortfolioSpec(ReviewSettings, CommonSpec):
    series: str | None = Field(None, description="only the series with this in their names")
    where: tuple[str, ...] = Field(
        (), description="only series with KEY=VALUE or Series=NAME; or with != for all but those; repeat it for more"
    )
    versus: Annotated[tuple[str, ...], AfterValidator(_methods)] = Field(
        (), description="another method to run and compare; repeat it for more"
    )
    keep: tuple[str, ...] = Field((), description="one series' own model, such as 'North?order=0,1,1&transform=log'")
    cost: tuple[str, ...] = Field((), description="a unit cost as NAME=NUMBER, for a series or for a key's value")
    ended: Names = Field((), description="a series that will not come back, so its forecast is zero; repeat it")
    late: Names = Field((), description="a series that has stopped only because its figures are late; repeat it")
    total: bool = Field(False, description="forecast the total directly, bottom-up and by MinT")
    by: tuple[str, ...] = Field((), description="a key that makes a level of subtotals, from the top down; or 'none'")
    existing_total: tuple[str, ...] = Field(
        (), description="a series that is a total of others, if it is not recognised; or 'none' if all are parts"
    )
    common: bool = Field(False, description="rank ARIMA orders that all the series could share")
    backtests: int = Field(5, ge=1, le=MOST_ORIGINS, description="past dates from which to test totals and orders")
    first_origin: str | None = Field(None, max_length=80, description="the first period that a backtest forecasts")

    @field_validator("cost")
    @classmethod
    def _check_costs(cls, costs: tuple[str, ...]) -> tuple[str, ...]:
        for text in costs:
            split_cost(text)
        return costs

    @field_validator("keep")
    @classmethod
    def _check_kept(cls, kept: tuple[str, ...]) -> tuple[str, ...]:
        for text in kept:
            name, _, query = text.rpartition("?")
            if not name or not keys_in(query).keys() <= set(KEPT_FIELDS):
                raise ValueError("write a series' name, ? and its model's settings, such as North?order=0,1,1")
            kept_model(query)
        return kept

    @property
    def methods(self) -> tuple[str, ...]:
        """The main method first."""
        return tuple(dict.fromkeys((self.method, *self.versus)))

    @property
    def kept(self) -> dict[str, str]:
        return {name: query for name, _, query in (text.rpartition("?") for text in self.keep)}

    def reviewed(self, settings: ReviewSettings) -> Self:
        """With those of the settings that were given."""
        return self.changed(**settings.model_dump(exclude_unset=True))

    def analysis(self, name: str, method: str, kept: str | None = None) -> AnalysisSpec:
        """The specification of one series. Other methods than the main one make their own choices."""
        spec = AnalysisSpec().changed(**{field: getattr(self, field) for field in CommonSpec.model_fields})
        if method != self.method:
            plain = ModelSpec().changed(method=method, exclude=self.exclude, bands=self.bands)
            spec = spec.with_model(plain).without_drivers()
        if kept is not None:
            own = kept_model(kept)
            shared = {"start", "gaps", "period", "treat", "at_least", "at_most"} - own.model_fields_set
            spec = spec.changed(**{field: getattr(own, field) for field in KEPT_FIELDS if field not in shared})
        if name in self.ended:
            spec = spec.changed(discontinued=True)
        elif name in self.late:
            spec = spec.changed(overrule=(*spec.overrule, "ended"))
        return spec.changed(series=name)
