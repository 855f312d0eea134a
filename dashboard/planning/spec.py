"""The one specification of an analysis: the page's address, the command line's options and the cache key."""

from collections.abc import Iterable
from typing import Literal, Self

from pydantic import Field

from dashboard import queries
from dashboard.data.reading import RollUp
from dashboard.modelling.findings.settings import FindingSettings
from dashboard.modelling.spec import ModelSpec
from dashboard.planning.adjustments import MAX_ADJUSTMENTS, AdjustmentText
from dashboard.planning.naming import NamingSettings
from dashboard.planning.settings.drivers import DriverSettings
from dashboard.planning.settings.periods import PeriodSettings
from dashboard.planning.settings.related import RelatedSettings
from dashboard.planning.settings.target import TargetSettings
from dashboard.planning.settings.vintages import VintageSettings

MAX_HORIZON = 2000
MIN_LEVEL, MAX_LEVEL = 50, 99.9
ONE_SERIES_FIELDS = {**TargetSettings.model_fields, **VintageSettings.model_fields}


class CommonSpec(PeriodSettings, DriverSettings, RelatedSettings, FindingSettings, ModelSpec):
    """What can be said of one series or of a whole portfolio."""

    series: str | None = Field(None, description="the series' name, or a part of it that only one has")
    start: str | None = Field(None, description="the first period to use")
    end: str | None = Field(None, description="the last period to use")
    gaps: Literal["keep", "zero", "interpolate"] = Field("keep", description="what to do with missing values")
    roll_up: RollUp | None = Field(None, description="turn the series into longer periods")
    roll_up_by: Literal["sum", "mean", "last"] = Field("sum", description="how to roll the series up")
    holdout: int | None = Field(None, ge=0, description="periods at the end kept back to test the model")
    horizon: int | None = Field(None, ge=1, le=MAX_HORIZON, description="periods to forecast")
    level: float = Field(95, ge=MIN_LEVEL, le=MAX_LEVEL, description="the band's coverage in per cent")
    point: Literal["median", "mean"] = Field("median", description="which to report after a transform")
    adjust: tuple[AdjustmentText, ...] = Field(
        (),
        max_length=MAX_ADJUSTMENTS,
        description="override periods, as DATE[..DATE]:CHANGE:REASON, where CHANGE is like =500, +20 or -5%",
    )

    def without_drivers(self) -> Self:
        return self.changed(**DriverSettings().model_dump())

    @classmethod
    def from_pairs(cls, pairs: Iterable[tuple[str, str]]) -> Self:
        return queries.from_pairs(cls, pairs)

    def to_pairs(self) -> queries.Pairs:
        return queries.to_pairs(self)

    def to_query(self, names: Iterable[str]) -> dict[str, list[str]]:
        """The texts of each of these fields; none for a field at its default."""
        pairs = self.to_pairs()
        return {name: [text for key, text in pairs if key == name] for name in names}


class AnalysisSpec(NamingSettings, VintageSettings, TargetSettings, CommonSpec):
    discontinued: bool = Field(False, description="the series has ended, whatever its values: forecast zero")

    def with_model(self, model: ModelSpec) -> Self:
        """The same data and horizon under another model, which is fitted to all of it."""
        settings = {name: getattr(model, name) for name in ModelSpec.model_fields if name != "period"}
        return self.changed(**settings, **VintageSettings().model_dump())

    def as_arima(self) -> Self:
        """From the blend to its ARIMA member, which has its findings treated. Any other method stays as it is."""
        if self.method != "combination":
            return self
        return self.changed(method="arima", treat=("all",) if self.treat is None else self.treat)

    def without_target(self) -> Self:
        return self.changed(**TargetSettings().model_dump())
