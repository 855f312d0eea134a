"""A portfolio's record as tables."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from dashboard.data.frequency import UNDATED, frequency_named
from dashboard.data.timeline import Timeline
from dashboard.exports.formats.csv import remarks
from dashboard.exports.record import Record
from dashboard.exports.subjects.changes.sections import change_tables
from dashboard.exports.subjects.portfolio.plan import launch_table, plan_columns
from dashboard.exports.table import Column, Table, columns_of, filled
from dashboard.modelling.methods.catalogue import METHODS
from dashboard.modelling.words import UNDEFINED
from dashboard.planning.portfolio.review.scores import FAILED
from dashboard.planning.portfolio.totals.three_ways import WAYS
from dashboard.planning.trust.assessment import standing

_EVERY_DAY = "1111111"


def _table(entries: Sequence[Record], **heads: str | tuple[str, str]) -> Table:
    return Table.of(*columns_of(entries, **heads))


def _titled(entries: Sequence[Record]) -> list[Record]:
    return [one | {key: METHODS[one[key]].title for key in ("method", "other") if key in one} for one in entries]


def results_by_method(record: Record) -> Iterator[tuple[str, Record]]:
    for run in (record, *record.get("versus", [])):
        yield from ((run["method"], result) for result in run["results"])


def series_table(record: Record) -> Table:
    entries = [_series_entry(method, result) for method, result in results_by_method(record)]
    dates = Column("Next period", [entry.get("date") for entry in entries], "date")
    return Table.of(
        *columns_of(entries, name="Series", method="Method", model="Model", trust="Trust"),
        dates.shown_as([entry.get("period", UNDEFINED) for entry in entries]),
        *columns_of(entries, value=("Forecast", "number"), miss=("Typical miss", "percent")),
        *columns_of(entries, mape=("MAPE", "percent"), mase=("MASE", "ratio"), coverage=("Coverage", "share")),
    )


def _series_entry(method: str, result: Record) -> Record:
    entry = {"name": result["series"]["name"], "method": METHODS[method].title}
    if "error" in result:
        return entry | {"trust": FAILED}
    entry |= result["forecast"][0] | {"model": result["model"]["label"], "period": _first_period(result)}
    if result["holdout"]:
        entry |= result["holdout"]["accuracy"]
    if trust := result.get("trust"):
        return entry | {"trust": standing(len(trust["concerns"])), "miss": trust["typical_miss"]}
    return entry | {"trust": result["verdict"]}  # a run that was stored without the trust


def _first_period(result: Record) -> str:
    frequency, date = frequency_named(result["series"]["frequency"]), result["forecast"][0]["date"]
    return date if frequency == UNDATED else Timeline(frequency, datetime.fromisoformat(date), week=_EVERY_DAY).label(0)


def series_notes_table(record: Record) -> Table:
    entries = [
        {"name": result["series"]["name"], "method": METHODS[method].title, "notes": " ".join(said)}
        for method, result in results_by_method(record)
        if (said := remarks(result))
    ]
    return _table(entries, name="Series", method="Method", notes="Notes")


def review_tables(review: Record) -> dict[str, Table]:
    return {
        "Concerns": _table(review.get("concerns", []), name="Series", text="Concern", share=("Weight", "percent")),
        "Key series": _table(
            review["key"],
            name="Series",
            group="Group",
            error=("Holdout error", "percent"),
            share=("Weight in group", "percent"),
            times=("Times the average", "ratio"),
        ),
        "Far from last year": _table(
            review["far"], name="Series", model="Model", change=("Change on last year", "percent")
        ),
        "Failed": _table(review["failed"], name="Series", reason="Reason"),
    }


def standings_table(standings: Sequence[Record]) -> Table:
    return _table(
        _titled(standings),
        group="Group",
        method="Method",
        series=("Series", "count"),
        mean_mape=("Mean MAPE", "percent"),
        median_mape=("Median MAPE", "percent"),
        mean_mase=("Mean MASE", "ratio"),
        median_mase=("Median MASE", "ratio"),
        wins=("Wins", "share"),
    )


def agreements_table(agreements: Sequence[Record]) -> Table:
    return _table(
        _titled(agreements),
        group="Group",
        method="Forecasts of",
        other="Band of",
        inside=("Inside the band", "share"),
        overlap=("Bands overlap", "share"),
    )


def common_orders_table(common: Record) -> Table:
    return _table(
        common["models"],
        label="ARIMA",
        terms=("Terms", "count"),
        mase=("Pooled MASE", "ratio"),
        best_for=("Best for", "count"),
    )


def common_cost_table(common: Record) -> Table:
    return _table(
        [one | {"cost": 100 * (one["common"] / one["best"] - 1) if one["best"] else None} for one in common["series"]],
        name="Series",
        best_model="Its own best",
        common=("Common", "ratio"),
        best=("Own best", "ratio"),
        automatic=("Automatic", "ratio"),
        cost=("Cost", "percent"),
    )


def totals_accuracy_table(totals: Sequence[Record]) -> Table:
    entries = [
        way[test]["accuracy"] | {"test": title, "way": WAYS[way["method"]]}
        for test, title in (("backtest", "Backtests"), ("holdout", "Holdout"))
        for way in totals
        if way[test]
    ]
    return _table(
        entries,
        test="Test",
        way="Way",
        mse=("MSE", "number"),
        mae=("MAE", "number"),
        mpe=("MPE", "percent"),
        mape=("MAPE", "percent"),
        width=("Band width", "number"),
        coverage=("Coverage", "share"),
    )


def band_columns(rows: Sequence[Record], head: str = "Forecast") -> list[Column]:
    return columns_of(rows, value=(head, "number"), lower=("Lower", "number"), upper=("Upper", "number"))


def _totals_table(record: Record) -> Table:
    totals = record["totals"]
    dates = Column("Period", [row["date"] for row in totals[0]["forecast"]], "date")
    ways = [column for way in totals for column in band_columns(way["forecast"], WAYS[way["method"]])]
    return Table.of(dates.shown_as(future_periods(record)), *ways)


def hierarchy_entries(record: Record) -> Iterator[Record]:
    """One for every node, way of adding up, and future period."""
    dates = [row["date"] for row in record["totals"][0]["forecast"]] if "totals" in record else []
    for node in record.get("hierarchy", {}).get("nodes", ()):
        for way in WAYS:
            for step, date in enumerate(dates):
                limits = {key: node[way][key][step] for key in ("value", "lower", "upper")}
                yield {"series": node["name"], "depth": node["depth"], "method": way, "date": date, **limits}


def future_periods(record: Record) -> list[str]:
    """The labels of the periods for which the total is forecast."""
    tree, steps = record["hierarchy"], len(record["totals"][0]["forecast"])
    return Timeline.from_json(tree["timeline"]).labels(range(len(tree["actual"]), len(tree["actual"]) + steps))


def conclusion_tables(record: Record) -> dict[str, Table]:
    """Those that are made of several series' results, and have any rows."""
    named = {}
    if totals := record.get("totals"):
        named["Total"] = _totals_table(record)
        named["Accuracy of the total"] = totals_accuracy_table(totals)
    if plan := record.get("plan"):
        named["Plan"] = Table.of(*plan_columns(plan))
        named["New items"] = launch_table(plan["launches"], plan["level"])
        named["Adjustments of the plan"] = _table(
            plan["changes"], name="Row", when="Period", change="Change", reason="Reason"
        )
    named |= change_tables(record) | review_tables(record["review"])
    if comparison := record.get("comparison"):
        named["Methods"] = standings_table(comparison["standings"])
        named["Agreement"] = agreements_table(comparison["agreements"])
    if common := record.get("common"):
        named["Common orders"] = common_orders_table(common)
        named["Cost by series"] = common_cost_table(common)
    return filled(named)


def summaries(record: Record) -> list[str]:
    return [
        record[part]["summary"]
        for part in ("hierarchy", "plan", "changed", "review", "comparison", "common")
        if part in record
    ]
