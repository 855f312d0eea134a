"""What the API takes and answers. An answer may have more keys than these, but never fewer."""

from typing import Any, Literal

from pydantic import BaseModel, Field

from dashboard.planning.portfolio.spec import PortfolioSpec
from dashboard.planning.spec import AnalysisSpec
from dashboard.storage.jobs import State


class _OnData(BaseModel):
    data: str = Field(description="the id of an uploaded data set, or a sample's, such as airline")


class ForecastRequest(AnalysisSpec, _OnData):
    """The options of `lagwise forecast`, with _ for -."""


class BatchRequest(PortfolioSpec, _OnData):
    """The options of `lagwise batch`, with _ for -."""


class SaveRequest(ForecastRequest):
    """A forecast to make and save. A name that was used before gets a new version."""

    name: str
    note: str = ""


class ReadSeries(BaseModel):
    name: str
    frequency: str
    dates: list[str]
    values: list[float | None]


class DataSet(BaseModel):
    """The JSON of `lagwise read`, and the id to use as `data`."""

    id: str
    series: list[ReadSeries]
    notes: list[str]


class SeriesFacts(BaseModel):
    name: str
    frequency: str
    period: int
    n: int


class Coefficient(BaseModel):
    name: str
    estimate: float
    se: float | None
    p_value: float | None


class Outlier(BaseModel):
    type: Literal["AO", "LS", "TC"]
    date: str


class FittedModel(BaseModel):
    method: str
    label: str
    order: list[int] | None
    seasonal: list[int] | None
    transform: str
    loglik: float | None
    aic: float | None
    aicc: float | None
    bic: float | None
    coefficients: list[Coefficient]
    outliers: list[Outlier]


class Diagnostic(BaseModel):
    name: str
    statistic: float | None
    p_value: float | None
    verdict: str


class _Period(BaseModel):
    date: str
    value: float = Field(description="the statistical forecast")
    lower: float
    upper: float


class FuturePeriod(_Period):
    adjusted: float | None = Field(None, description="present when the forecast has adjustments")
    reason: str | None = None


class LongerPeriod(BaseModel):
    label: str
    first: str = Field(alias="from")
    last: str = Field(alias="to")
    value: float = Field(description="of the actuals already in it and the forecast of the rest")
    lower: float
    upper: float
    so_far: float | None
    adjusted: float | None
    change: float | None = Field(description="on the period before, in per cent")
    on_a_year: float | None


class HoldoutPeriod(_Period):
    actual: float | None


class Holdout(BaseModel):
    rows: list[HoldoutPeriod]
    accuracy: dict[str, float | None]


class Finding(BaseModel):
    kind: str
    first: str = Field(alias="from")
    last: str = Field(alias="to")
    text: str
    treated: bool
    key: str = Field(description="what `accept` and `overrule` know it by")


class Concern(BaseModel):
    kind: str
    text: str


class Trust(BaseModel):
    typical_miss: float | None = Field(description="the expected absolute error, in per cent of the forecast")
    typical_amount: float | None = Field(description="the same for one period, in the series' units")
    concerns: list[Concern]


class Forecast(BaseModel):
    """The JSON of `lagwise forecast`."""

    series: SeriesFacts
    model: FittedModel
    diagnostics: list[Diagnostic]
    holdout: Holdout | None
    forecast: list[FuturePeriod]
    periods: list[LongerPeriod] = Field([], description="present with per")
    findings: list[Finding] = Field([], description="absent from versions that were saved without them")
    trust: Trust | None = None
    notes: list[str]


class FailedSeries(BaseModel):
    series: dict[str, Any]
    error: str


class BatchResult(BaseModel):
    """The JSON of `lagwise batch`."""

    results: list[Forecast | FailedSeries]
    totals: list[dict[str, Any]] = []
    notes: list[str]


class Batch(BaseModel):
    id: str
    state: State
    done: int
    total: int
    seconds_left: float | None
    waiting: bool = Field(description="it has got no further for ten seconds")
    failure: str | None = Field(description="why the run as a whole failed")


class SavedItem(BaseModel):
    id: str
    name: str
    kind: Literal["analysis", "portfolio"]
    version: int = Field(description="the latest")
    saved: str
    note: str


class SavedList(BaseModel):
    saved: list[SavedItem]


class Fault(BaseModel):
    status: int
    message: str


class Error(BaseModel):
    error: Fault
