"""Fit, test and forecast one series."""

import argparse
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from dashboard.cli.options import add_fields, add_file, add_since, dataset_from, earlier_dataset, given
from dashboard.cli.output import Formats, as_csv, as_json
from dashboard.data.reading import ReadOptions
from dashboard.data.series import Dataset
from dashboard.exports.subjects.analysis.command_line import source_words
from dashboard.planning.comparison.settings import Scheme
from dashboard.planning.spec import AnalysisSpec

if TYPE_CHECKING:
    from dashboard.exports.document import Section
    from dashboard.planning.analysis import Analysis


def add_options(parser: argparse.ArgumentParser) -> None:
    add_file(parser)
    add_since(parser)
    parser.add_argument("--compare", action="store_true", help="add the leaderboard of methods to html and xlsx")
    add_fields(parser, "model options", AnalysisSpec)
    add_fields(parser, "backtests of the leaderboard", Scheme)


def run(arguments: argparse.Namespace) -> Formats:
    spec, dataset = given(arguments, AnalysisSpec), dataset_from(arguments)

    from dashboard.exports.formats.csv import remarks, tidy_rows
    from dashboard.exports.subjects.analysis.record import whole_record
    from dashboard.exports.subjects.analysis.text import forecast_text
    from dashboard.modelling.warm_up import announcing_compilation
    from dashboard.planning.pipeline import analyse

    with announcing_compilation():
        analysis = analyse(dataset, spec)
        changes = _changes(arguments, dataset, analysis)
        record = whole_record(dataset, analysis) | changes
    return {
        "table": lambda: forecast_text(analysis, record["notes"], changes),
        "json": lambda: as_json(record),
        "csv": lambda: as_csv(tidy_rows([record]), remarks(record)),
        **document_formats(arguments, dataset, analysis, record["notes"], changes=changes),
    }


def _changes(arguments: argparse.Namespace, dataset: Dataset, analysis: "Analysis") -> dict[str, Any]:
    if not arguments.since:
        return {}
    from dashboard.jobs.since import forecast_since

    return forecast_since(earlier_dataset(arguments, dataset), analysis)


def document_formats(
    arguments: argparse.Namespace,
    dataset: Dataset,
    analysis: "Analysis",
    notes: Sequence[str],
    searched: Sequence["Section"] = (),
    changes: dict[str, Any] | None = None,
) -> Formats:
    """The report and the workbook, for any command that ends in one analysis."""

    def make(ending: str) -> str | bytes:
        from dashboard.exports.document import Heading
        from dashboard.exports.formats.catalogue import FORMATS
        from dashboard.exports.subjects.analysis.sections import compose
        from dashboard.exports.subjects.changes.sections import with_changes
        from dashboard.planning.comparison.entries import make_entry, standard_specs
        from dashboard.planning.comparison.leaderboard import rank

        board = None
        if arguments.compare:
            specs = dict.fromkeys([*standard_specs(dataset, analysis.spec), analysis.spec])
            board = rank(make_entry(dataset, spec, given(arguments, Scheme)) for spec in specs)
        source = source_words(arguments.file, given(arguments, ReadOptions), arguments.add)
        document = with_changes(compose(dataset, analysis, source, board, notes, searched), changes or {})
        content = FORMATS[ending].make(document, Heading())
        return content.decode() if ending == "html" else content

    return {ending: partial(make, ending) for ending in ("xlsx", "html")}
