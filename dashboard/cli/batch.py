"""Forecast every series in a file."""

import argparse
import os

from dashboard.cli.options import add_fields, add_file, dataset_from, given
from dashboard.cli.output import Formats, as_csv, as_json, with_progress
from dashboard.errors import InputError
from dashboard.planning.spec import AnalysisSpec


def add_options(parser: argparse.ArgumentParser) -> None:
    add_file(parser)
    add_fields(parser, "model options", AnalysisSpec)
    parser.add_argument("--jobs", type=int, default=os.cpu_count() or 1, metavar="N", help="processes to use")


def run(arguments: argparse.Namespace) -> Formats:
    spec, dataset = given(arguments, AnalysisSpec), dataset_from(arguments)
    if arguments.jobs < 1:
        raise InputError("--jobs must be at least 1.")

    from dashboard.exports.records import batch_record
    from dashboard.exports.tables import tidy_rows
    from dashboard.exports.text import batch_text
    from dashboard.modelling.warm_up import warm_up
    from dashboard.planning.batch import batch_names, run_batch

    warm_up()
    results = with_progress(run_batch(dataset, spec, arguments.jobs), len(batch_names(dataset, spec)))
    record = batch_record(results, dataset.notes)
    return {
        "table": lambda: batch_text(record),
        "json": lambda: as_json(record),
        "csv": lambda: as_csv(tidy_rows(record["results"]), dataset.notes),
    }
