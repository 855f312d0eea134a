"""Forecast every series in a file, and add them up."""

import argparse
from collections.abc import Iterator, Sequence
from typing import Any

from dashboard.cli.options import add_fields, add_file, add_since, dataset_from, earlier_dataset, given
from dashboard.cli.output import Formats, as_csv, as_json, with_progress
from dashboard.errors import InputError
from dashboard.planning.portfolio.spec import PortfolioSpec


def add_options(parser: argparse.ArgumentParser) -> None:
    add_file(parser)
    add_since(parser)
    add_fields(parser, "model and portfolio options", PortfolioSpec)
    parser.add_argument("--jobs", type=int, metavar="N", help="processes to use (default: one for each core)")


def run(arguments: argparse.Namespace) -> Formats:
    spec, dataset = given(arguments, PortfolioSpec), dataset_from(arguments)
    if arguments.jobs is not None and arguments.jobs < 1:
        raise InputError("--jobs must be at least 1.")

    from dashboard.exports.subjects.portfolio.files import (
        portfolio_page,
        portfolio_rows,
        portfolio_text,
        portfolio_workbook,
    )
    from dashboard.jobs.direct import assemble, pieces_of
    from dashboard.jobs.since import batch_since
    from dashboard.planning.portfolio.run.preparation import plan
    from dashboard.settings import Settings

    settings, portfolio = Settings.from_environment(), plan(dataset, spec)
    earlier = earlier_dataset(arguments, dataset) if arguments.since else None

    def run_all(tasks: Sequence[Any]) -> Iterator[Any]:
        return with_progress(pieces_of(tasks, arguments.jobs or settings.job_processes, settings.scheduler), len(tasks))

    record = assemble(portfolio, run_all(portfolio.tasks))
    record |= batch_since(earlier, portfolio, record, run_all) if earlier else {}
    return {
        "table": lambda: portfolio_text(record),
        "json": lambda: as_json(record),
        "csv": lambda: as_csv(portfolio_rows(record), record["notes"]),
        "html": lambda: portfolio_page(record, dataset.name),
        "xlsx": lambda: portfolio_workbook(record),
    }
