"""The keys of a portfolio's JSON."""

from pydantic import Field

from dashboard.exports.record import Record, Shape, Unpromised
from dashboard.exports.subjects.analysis.shapes import Change, Forecast


class FailedSeries(Shape):
    series: Record
    error: str


class BatchResult(Shape):
    """The JSON of `lagwise batch`."""

    method: Unpromised[str]
    results: list[Forecast | FailedSeries]
    versus: Unpromised[list[Record] | None] = None
    totals: list[Record] = Field([], description="present with total")
    hierarchy: Unpromised[Record | None] = None
    common: Unpromised[Record | None] = None
    review: Unpromised[Record | None] = None
    comparison: Unpromised[Record | None] = None
    plan: Unpromised[Record | None] = None
    changes: list[Change] = Field([], description="present from a saved plan's second version on")
    notes: list[str]
