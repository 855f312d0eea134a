"""List the series in a file."""

import argparse

from dashboard.cli.options import add_file, dataset_from
from dashboard.cli.output import Formats, as_csv, as_json


def add_options(parser: argparse.ArgumentParser) -> None:
    add_file(parser)


def run(arguments: argparse.Namespace) -> Formats:
    from dashboard.exports.subjects.dataset.record import dataset_record, dataset_rows, dataset_text

    dataset = dataset_from(arguments, rolls_up=True)

    def as_file(ending: str) -> str | bytes:
        from dashboard.exports.subjects.dataset.files import dataset_page, dataset_workbook

        return dataset_page(dataset) if ending == "html" else dataset_workbook(dataset)

    return {
        "table": lambda: dataset_text(dataset),
        "json": lambda: as_json(dataset_record(dataset)),
        "csv": lambda: as_csv(dataset_rows(dataset), dataset.notes),
        "xlsx": lambda: as_file("xlsx"),
        "html": lambda: as_file("html"),
    }
