"""What the API takes and answers. An answer may have more keys than are described, but never fewer."""

from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from dashboard.exports.record import Shape
from dashboard.exports.subjects.dataset.record import ReadData
from dashboard.planning.portfolio.plan.settings import PlanSettings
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


class SavePlanRequest(PlanSettings):
    """A finished batch to save, with the options of its plan. A name that was used before gets a new version."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    name: str
    run: str = Field(description="the batch's id")
    note: str = ""


class UpdateRequest(_OnData):
    """A newer file, or only its new rows, that has been uploaded."""


class Lead(Shape):
    """Each is the sum of absolute errors over the lowest series, in per cent of the sum of their actuals."""

    lead: int
    count: int
    naive: float | None
    statistical: float | None
    final: float | None
    bias: dict[str, float | None] = Field(description="the same with the errors' signs: above zero, it ran high")


class TrackRecord(Shape):
    leads: list[Lead]
    adjustments: list[dict[str, Any]] = Field(description="how many helped and did harm, by direction, size and reason")


class DataSet(ReadData):
    """The JSON of `lagwise read`, and the id to use as `data`."""

    id: str


class Batch(Shape):
    id: str
    state: State
    done: int
    total: int
    seconds_left: float | None
    waiting: bool = Field(description="it has got no further for ten seconds")
    failure: str | None = Field(description="why the run as a whole failed")


class SavedItem(Shape):
    id: str
    name: str
    kind: Literal["analysis", "portfolio"]
    version: int = Field(description="the latest")
    saved: str
    note: str


class SavedList(Shape):
    saved: list[SavedItem]


class Fault(Shape):
    status: int
    message: str


class Error(Shape):
    error: Fault
