"""A saved item's versions, read as the forecasts that were issued."""

from functools import lru_cache
from typing import Any

import numpy as np
from pydantic import BaseModel, Field

from dashboard.data.series import Series
from dashboard.data.timeline import Timeline
from dashboard.planning.monitoring.issued import Issue, IssuedRecord, Ledger, ledger
from dashboard.storage import saved
from dashboard.storage.database import Database


class _Issued(BaseModel):
    """The part of a document that is needed here. Passing over its charts and tables makes reading quick."""

    title: str
    record: IssuedRecord
    calendar: dict[str, Any]
    values: list[float | None] = Field(min_length=1)


@lru_cache(maxsize=256)
def issue_of(database: Database, saved_id: str, number: int) -> Issue | None:
    """A version never changes. One that came in a file may have been damaged, and is then None."""
    try:
        stored = _Issued.model_validate_json(saved.document_of(database, saved_id, number) or "")
        series = Series(stored.title, np.array(stored.values, dtype=float), Timeline.from_json(stored.calendar))
    except (ValueError, KeyError, TypeError):
        return None
    return Issue(number, series, stored.record) if np.isfinite(series.values[-1]) else None


def ledger_of(database: Database, saved_id: str, numbers: tuple[int, ...]) -> Ledger | None:
    issues = [issue for number in numbers if (issue := issue_of(database, saved_id, number))]
    return ledger(issues) if issues else None
