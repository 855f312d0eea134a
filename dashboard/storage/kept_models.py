"""Models that a person has settled on for particular series, to be used in their later portfolio runs."""

from collections.abc import Iterable
from dataclasses import dataclass

from dashboard.data.series import Series
from dashboard.storage.database import Database


@dataclass(frozen=True)
class Kept:
    """`model` is the model's part of a workbench address."""

    model: str
    label: str


def _identity(series: Series) -> tuple[str, str]:
    return series.name, series.timeline.frequency.name


def keep_model(database: Database, owner: str, series: Series, kept: Kept) -> None:
    row = (owner, *_identity(series), kept.model, kept.label)
    database.write("REPLACE INTO kept_models VALUES (?, ?, ?, ?, ?)", *row)


def forget_model(database: Database, owner: str, series: Series) -> None:
    query = "DELETE FROM kept_models WHERE owner = ? AND series = ? AND frequency = ?"
    database.write(query, owner, *_identity(series))


def kept_models(database: Database, owner: str, among: Iterable[Series]) -> dict[str, Kept]:
    """By the series' names."""
    rows = database.rows("SELECT * FROM kept_models WHERE owner = ?", owner)
    kept = {(row["series"], row["frequency"]): Kept(row["model"], row["label"]) for row in rows}
    return {series.name: kept[_identity(series)] for series in among if _identity(series) in kept}
