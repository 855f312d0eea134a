"""Fit, test and forecast one series."""

import argparse

from dashboard.cli.options import add_fields, add_file, dataset_from, given
from dashboard.cli.output import Formats, as_csv, as_json
from dashboard.planning.spec import AnalysisSpec


def add_options(parser: argparse.ArgumentParser) -> None:
    add_file(parser)
    add_fields(parser, "model options", AnalysisSpec)


def run(arguments: argparse.Namespace) -> Formats:
    spec, dataset = given(arguments, AnalysisSpec), dataset_from(arguments)

    from dashboard.exports.records import forecast_record
    from dashboard.exports.tables import tidy_rows
    from dashboard.exports.text import forecast_text
    from dashboard.modelling.warm_up import announcing_compilation
    from dashboard.planning.analysis import analyse

    with announcing_compilation():
        analysis = analyse(dataset, spec)
        record = forecast_record(analysis)
    notes = [*dataset.notes, *analysis.notes]
    if spec.series is None and len(dataset.series) > 1:
        notes.insert(
            0, f"This is the first of the file's {len(dataset.series):,} series. Choose another with --series."
        )
    record["notes"] = notes
    return {
        "table": lambda: forecast_text(analysis, notes),
        "json": lambda: as_json(record),
        "csv": lambda: as_csv(tidy_rows([record]), notes),
    }
