"""Drivers, their search and scenarios as JSON keys and CSV rows. The keys are public."""

from collections.abc import Iterator

from dashboard.exports.formats.csv import COLUMNS, Row, tidy_rows
from dashboard.exports.record import Record, picked, rows_of
from dashboard.planning.analysis import Analysis
from dashboard.planning.driver_futures.paths import DriverPath
from dashboard.planning.driver_futures.values import Source
from dashboard.planning.drivers.judging.checklist import checklist
from dashboard.planning.drivers.judging.effects import effects, paths_in, terms
from dashboard.planning.drivers.judging.with_and_without import Comparison
from dashboard.planning.drivers.scenarios import Scenario, scenarios
from dashboard.planning.drivers.search.procedure import Search

_CSV_EXTRAS = ("name", "lag", "outcome", "figure", "detail")


def driver_keys(analysis: Analysis) -> Record:
    """What a forecast record gains from its drivers. Nothing without any."""
    if not paths_in(analysis):
        return {}
    return {
        "effects": [
            {
                "name": effect.term.name,
                "lag": effect.term.lag,
                "step": effect.step,
                "change": effect.change,
                "unit": "percent" if effect.in_percent else "series",
                "words": effect.words,
            }
            for effect in effects(analysis)
        ],
        "sources": [_source_record(path, None) for path in paths_in(analysis)],
        "scenarios": [_scenario_record(analysis, scenario) for scenario in scenarios(analysis)],
        "checklist": [
            {"name": one.topic, "verdict": str(one.verdict), "finding": one.headline, "evidence": one.evidence}
            for one in checklist(analysis)
        ],
    }


def search_keys(analysis: Analysis, found: Search | None, comparison: Comparison | None) -> Record:
    """What `lagwise drivers` adds to a forecast record. Without a search, the drivers were given by hand."""
    return {
        "selected": [picked(term, "name", "lag") for term in terms(analysis) if term.coefficient],
        "funnel": found and _funnel_record(found),
        **{key: [] for key in ("effects", "sources", "scenarios", "checklist")},
        **driver_keys(analysis),
        "comparison": comparison and _comparison_record(comparison),
    }


def _source_record(path: DriverPath, scenario: str | None) -> Record:
    course, future = path.course(scenario), path.observed.future
    values = [
        {"date": date, "value": float(course.values[at]), "source": Source(course.sources[at]).name.lower()}
        for date, at in zip(path.observed.timeline.iso(future), future, strict=True)
    ]
    return {"name": path.name, "words": path.words(scenario), "model": course.model, "values": values}


def _scenario_record(analysis: Analysis, scenario: Scenario) -> Record:
    future, dates = scenario.projection, analysis.series.timeline.iso(scenario.projection.positions)
    rows = rows_of(
        date=dates, value=future.value, lower=future.lower, upper=future.upper, difference=scenario.difference
    )
    changed = [path for path in paths_in(analysis) if path.name in scenario.assumptions]
    return {
        "name": scenario.title,
        "words": scenario.words,
        "sources": [_source_record(path, scenario.title) for path in changed],
        "forecast": rows,
    }


def _funnel_record(found: Search) -> Record:
    keys = ("name", "lag", "stage", "reason", "measure", "figure", "correlation")
    return {
        **picked(found, "summary", "preparation", "max_lag", "tests"),
        "thresholds": "corrected" if found.corrected else "plain",
        "stages": [{"name": level.title, "left": level.left} for level in found.funnel],
        "candidates": [picked(fate, *keys) for fate in found.fates],
    }


def _comparison_record(comparison: Comparison) -> Record:
    models = [
        {
            "name": one.title,
            "drivers": one.drivers,
            "bic": one.bic,
            "accuracy": one.backtest and one.backtest.accuracy.values,
            "remark": one.remark,
        }
        for one in comparison.contenders
    ]
    return {"summary": comparison.summary, "models": models}


def driver_rows(record: Record) -> Iterator[Row]:
    """The forecast's tidy rows, then rows for the keys of `search_keys`."""
    extras = (row | {"series": record["series"]["name"]} for row in _extra_rows(record))
    return tidy_rows([record], extras, [*COLUMNS, *_CSV_EXTRAS])


def _extra_rows(record: Record) -> Iterator[Record]:
    for effect in record["effects"]:
        if effect["change"] is not None:
            yield effect | {"part": "selected", "figure": effect["change"], "detail": effect["words"]}
    for source in record["sources"]:
        for row in source["values"]:
            yield row | {"part": "driver", "name": source["name"], "outcome": row["source"]}
    for scenario in record["scenarios"]:
        for row in scenario["forecast"]:
            yield row | {"part": "scenario", "name": scenario["name"], "figure": row["difference"]}
    for one in record["checklist"]:
        yield one | {"part": "checklist", "outcome": one["verdict"], "detail": f"{one['finding']} ({one['evidence']})"}
    for one in record["comparison"]["models"] if record["comparison"] else ():
        miss = one["accuracy"] and one["accuracy"]["mae"]
        yield one | {"part": "backtest", "outcome": one["drivers"], "figure": miss, "detail": one["remark"]}
    for fate in record["funnel"]["candidates"] if record["funnel"] else ():
        yield fate | {"part": "candidate", "outcome": fate["stage"], "detail": fate["reason"]}
