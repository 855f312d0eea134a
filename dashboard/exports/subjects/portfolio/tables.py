"""A portfolio's record as tables, defined once for the page, the terminal and the workbook."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from dashboard.data.timeline import Timeline
from dashboard.exports.formats.excel import Column, Kind
from dashboard.exports.subjects.portfolio.plan import plan_columns
from dashboard.exports.subjects.portfolio.record import Record
from dashboard.exports.table import Table
from dashboard.modelling.methods.catalogue import METHODS
from dashboard.modelling.words import UNDEFINED, number, percent
from dashboard.planning.portfolio.totals.three_ways import WAYS

_LIMITS = ("value", "lower", "upper")


@dataclass(frozen=True)
class Sheet:
    """Rows of full numbers, with the kind of each column. Columns of text come first."""

    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Any]]

    def as_text(self) -> Table:
        rows = [
            [cell_text(value, one.kind, one.places) for one, value in zip(self.columns, row, strict=True)]
            for row in self.rows
        ]
        return Table(
            [one.head for one in self.columns], rows, sum(one.kind in ("text", "date") for one in self.columns)
        )


def cell_text(value: Any, kind: Kind, places: int | None = None) -> str:
    if value is None or isinstance(value, str):
        return UNDEFINED if value is None else value
    if kind in ("percent", "share"):
        return percent(value) if kind == "percent" else percent(100 * value, 0)
    return number(value, {"count": 0, "ratio": 2}.get(kind, places))


def _sheet(title: str, entries: Sequence[Record], **columns: tuple[str, Kind]) -> Sheet:
    """Each column is named after its key in the entries."""
    heads = [Column(*column) for column in columns.values()]
    return Sheet(title, heads, [[entry.get(key) for key in columns] for entry in entries])


def _titled(entries: Sequence[Record]) -> list[Record]:
    return [one | {key: METHODS[one[key]].title for key in ("method", "other") if key in one} for one in entries]


def results_by_method(record: Record) -> Iterator[tuple[str, Record]]:
    for run in (record, *record.get("versus", [])):
        yield from ((run["method"], result) for result in run["results"])


def review_sheets(review: Record) -> dict[str, Sheet]:
    name: tuple[str, Kind] = ("Series", "text")
    return {
        "concerns": _sheet(
            "Concerns", review.get("concerns", []), name=name, text=("Concern", "text"), share=("Weight", "percent")
        ),
        "key": _sheet(
            "Key series",
            review["key"],
            name=name,
            group=("Group", "text"),
            error=("Holdout error", "percent"),
            share=("Weight in group", "percent"),
            times=("Times the average", "ratio"),
        ),
        "far": _sheet(
            "Far from last year",
            review["far"],
            name=name,
            model=("Model", "text"),
            change=("Change on last year", "percent"),
        ),
        "failed": _sheet("Failed", review["failed"], name=name, reason=("Reason", "text")),
    }


def standings_sheet(standings: Sequence[Record]) -> Sheet:
    return _sheet(
        "Methods",
        _titled(standings),
        group=("Group", "text"),
        method=("Method", "text"),
        series=("Series", "count"),
        mean_mape=("Mean MAPE", "percent"),
        median_mape=("Median MAPE", "percent"),
        mean_mase=("Mean MASE", "ratio"),
        median_mase=("Median MASE", "ratio"),
        wins=("Wins", "share"),
    )


def agreements_sheet(agreements: Sequence[Record]) -> Sheet:
    return _sheet(
        "Agreement",
        _titled(agreements),
        group=("Group", "text"),
        method=("Forecasts of", "text"),
        other=("Band of", "text"),
        inside=("Inside the band", "share"),
        overlap=("Bands overlap", "share"),
    )


def common_sheets(common: Record) -> tuple[Sheet, Sheet]:
    costs = [
        one | {"cost": 100 * (one["common"] / one["best"] - 1) if one["best"] else None} for one in common["series"]
    ]
    models = _sheet(
        "Common orders",
        common["models"],
        label=("ARIMA", "text"),
        terms=("Terms", "count"),
        mase=("Pooled MASE", "ratio"),
        best_for=("Best for", "count"),
    )
    return models, _sheet(
        "Cost by series",
        costs,
        name=("Series", "text"),
        best_model=("Its own best", "text"),
        common=("Common", "ratio"),
        best=("Own best", "ratio"),
        automatic=("Automatic", "ratio"),
        cost=("Cost", "percent"),
    )


def totals_accuracy_sheet(totals: Sequence[Record]) -> Sheet:
    entries = [
        way[test]["accuracy"] | {"test": title, "way": WAYS[way["method"]]}
        for test, title in (("backtest", "Backtests"), ("holdout", "Holdout"))
        for way in totals
        if way[test]
    ]
    return _sheet(
        "Accuracy of the total",
        entries,
        test=("Test", "text"),
        way=("Way", "text"),
        mse=("MSE", "number"),
        mae=("MAE", "number"),
        mpe=("MPE", "percent"),
        mape=("MAPE", "percent"),
        width=("Band width", "number"),
        coverage=("Coverage", "share"),
    )


def totals_sheet(totals: Sequence[Record], periods: Sequence[str] = ()) -> Sheet:
    """By ISO date, unless the periods' labels are given."""
    heads = [Column(head, "number") for way in totals for head in (WAYS[way["method"]], "Lower", "Upper")]
    dates = periods or [row["date"] for row in totals[0]["forecast"]]
    rows = [
        [date, *(way["forecast"][step][key] for way in totals for key in _LIMITS)] for step, date in enumerate(dates)
    ]
    return Sheet("Total", [Column("Period", "date"), *heads], rows)


def hierarchy_rows(record: Record) -> Iterator[list[Any]]:
    """Name, depth, way, date, value and limits, for every node."""
    dates = [row["date"] for row in record["totals"][0]["forecast"]]
    for node in record["hierarchy"]["nodes"]:
        for way in WAYS:
            for step in zip(dates, *(node[way][key] for key in _LIMITS), strict=True):
                yield [node["name"], node["depth"], way, *step]


def future_periods(record: Record) -> list[str]:
    """The labels of the periods for which the total is forecast."""
    tree, steps = record["hierarchy"], len(record["totals"][0]["forecast"])
    return Timeline.from_json(tree["timeline"]).labels(range(len(tree["actual"]), len(tree["actual"]) + steps))


def plan_sheets(plan: Record) -> list[Sheet]:
    heads: dict[str, tuple[str, Kind]] = {
        key: (head, "text")
        for key, head in {"name": "Row", "when": "Period", "change": "Change", "reason": "Reason"}.items()
    }
    return [Sheet("Plan", *plan_columns(plan)), _sheet("Adjustments of the plan", plan["changes"], **heads)]


def analysis_sheets(record: Record, *, iso_dates: bool = False) -> list[Sheet]:
    """Those that have any rows."""
    sheets = []
    if totals := record.get("totals"):
        sheets += [totals_sheet(totals, () if iso_dates else future_periods(record)), totals_accuracy_sheet(totals)]
    sheets += plan_sheets(record["plan"]) if "plan" in record else []
    sheets += review_sheets(record["review"]).values()
    if comparison := record.get("comparison"):
        sheets += [standings_sheet(comparison["standings"]), agreements_sheet(comparison["agreements"])]
    if common := record.get("common"):
        sheets += common_sheets(common)
    return [sheet for sheet in sheets if sheet.rows]


def summaries(record: Record) -> list[str]:
    return [
        record[part]["summary"] for part in ("hierarchy", "plan", "review", "comparison", "common") if part in record
    ]
