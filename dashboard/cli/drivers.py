"""Search a file's other series for drivers, and forecast with them."""

import argparse

from dashboard.cli.forecast import add_options, document_formats
from dashboard.cli.options import dataset_from, given
from dashboard.cli.output import Formats, as_csv, as_json
from dashboard.planning.spec import AnalysisSpec

__all__ = ["add_options", "run"]


def run(arguments: argparse.Namespace) -> Formats:
    spec, dataset = given(arguments, AnalysisSpec), dataset_from(arguments)

    from dashboard.exports.formats.csv import remarks
    from dashboard.exports.subjects.analysis.record import whole_record
    from dashboard.exports.subjects.analysis.text import forecast_text
    from dashboard.exports.subjects.drivers.record import driver_rows, search_keys
    from dashboard.exports.subjects.drivers.sections import search_sections
    from dashboard.exports.subjects.drivers.text import drivers_text
    from dashboard.modelling.warm_up import announcing_compilation
    from dashboard.planning.drivers.study import study

    with announcing_compilation():
        result = study(dataset, spec)
        parts = result.analysis, result.search, result.comparison
        record = whole_record(dataset, result.analysis) | search_keys(*parts)
    notes = record["notes"] = [*result.notes, *record["notes"]]
    searched = search_sections(result.search, result.comparison)
    return {
        "table": lambda: f"{drivers_text(*parts)}\n{forecast_text(result.analysis, notes)}",
        "json": lambda: as_json(record),
        "csv": lambda: as_csv(driver_rows(record), remarks(record)),
        **document_formats(arguments, dataset, result.analysis, notes, searched),
    }
