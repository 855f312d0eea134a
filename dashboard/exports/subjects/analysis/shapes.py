"""The keys of a forecast's JSON."""

from typing import Literal

from pydantic import Field

from dashboard.exports.record import Record, Shape, Unpromised

Measures = dict[str, float | None]


class SeriesFacts(Shape):
    name: str
    frequency: str
    period: int
    n: int


class Coefficient(Shape):
    name: str
    estimate: float
    se: float | None
    p_value: float | None


class Outlier(Shape):
    type: Literal["AO", "LS", "TC"]
    date: str


class FittedModel(Shape):
    method: str
    label: str
    order: list[int] | None
    seasonal: list[int] | None
    transform: str
    power: Unpromised[float | None]
    loglik: float | None
    aic: float | None
    aicc: float | None
    bic: float | None
    coefficients: list[Coefficient]
    outliers: list[Outlier]
    effects: Unpromised[list[Record]]
    members: Unpromised[list[str]]
    decisions: Unpromised[list[Record]]


class Diagnostic(Shape):
    name: str
    statistic: float | None
    df: Unpromised[int | None]
    p_value: float | None
    verdict: str


class HoldoutPeriod(Shape):
    date: str
    actual: float | None
    value: float = Field(description="the statistical forecast")
    lower: float
    upper: float


class Holdout(Shape):
    model: Unpromised[str]
    rows: list[HoldoutPeriod]
    accuracy: Measures
    undefined: Unpromised[dict[str, str]]
    with_actual_drivers: Unpromised[Measures | None] = None
    yardstick: Unpromised[Record | None]


class FuturePeriod(Shape):
    date: str
    value: float = Field(description="the statistical forecast")
    lower: float
    upper: float
    adjusted: float | None = Field(None, description="present when the forecast has adjustments")
    reason: str | None = None


class LongerPeriod(Shape):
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


class Finding(Shape):
    kind: str
    first: str = Field(alias="from")
    last: str = Field(alias="to")
    text: str
    treated: bool
    key: str = Field(description="what `accept` and `overrule` know it by")


class Concern(Shape):
    kind: str
    text: str


class Trust(Shape):
    typical_miss: float | None = Field(description="the expected absolute error, in per cent of the forecast")
    typical_amount: float | None = Field(description="the same for one period, in the series' units")
    text: Unpromised[str | None]
    concerns: list[Concern]


class Borrowed(Shape):
    text: str
    count: int = Field(description="how many series the season is from")
    profile: list[float] = Field(description="each season against the average, from January, week 1 or Monday")
    season_weight: float
    pooled_weight: float
    source: Unpromised[Record]


class Change(Shape):
    name: str
    label: str
    first: str = Field(alias="from")
    was: float
    now: float
    causes: dict[str, float] = Field(description="series, revisions, actuals, drivers, model and adjustments")


class Forecast(Shape):
    """The JSON of `lagwise forecast`."""

    series: SeriesFacts
    model: FittedModel
    verdict: Unpromised[str]
    diagnostics: list[Diagnostic]
    level: Unpromised[float]
    bands: Unpromised[str]
    holdout: Holdout | None
    forecast: list[FuturePeriod]
    per: Unpromised[str | None] = None
    combine: Unpromised[str | None] = None
    past_periods: Unpromised[list[Record] | None] = None
    periods: list[LongerPeriod] = Field([], description="present with per")
    findings: list[Finding] = Field([], description="absent from versions that were saved without them")
    borrowed: Borrowed | None = Field(None, description="present when related series have a part in the forecast")
    trust: Trust | None = None
    changes: list[Change] = Field([], description="present from a saved forecast's second version on")
    notes: list[str]
