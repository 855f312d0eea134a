"""The options that commands share, and the data set and specification that they describe."""

import argparse
import sys
from functools import partial
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel

from dashboard.data.combine import combine
from dashboard.data.limits import MAX_FILE_BYTES
from dashboard.data.reader import read
from dashboard.data.reading import ReadOptions
from dashboard.data.rereading import options_like
from dashboard.data.series import Dataset
from dashboard.data.sources.container import is_workbook
from dashboard.errors import InputError, Model, validated
from dashboard.exports.subjects.analysis.command_line import SAMPLE_PREFIX, flag
from dashboard.jobs.sandbox import run_apart

_FORMATS = ("table", "json", "csv", "xlsx", "html")


def add_file(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a text file or workbook; - for standard input; or sample:airline")
    parser.add_argument("--format", choices=_FORMATS, help="default: by the ending of --output, or table")
    parser.add_argument("--output", type=Path, metavar="PATH", help="write here instead of to standard output")
    parser.add_argument("--add", action="append", default=[], metavar="FILE", help="more series, aligned by date")
    add_fields(parser, "reading options", ReadOptions)


def add_fields(parser: argparse.ArgumentParser, title: str, model: type[BaseModel]) -> None:
    """An option for each field. Values stay text here: the model validates them."""
    group = parser.add_argument_group(title)
    for name, field in model.model_fields.items():
        if model is not ReadOptions and name in ReadOptions.model_fields:  # one option serves both
            continue
        kinds = (field.annotation, *get_args(field.annotation))
        choices = [choice for kind in kinds if get_origin(kind) is Literal for choice in get_args(kind)]
        how: dict[str, Any] = {"metavar": "|".join(choices) or name.split("_")[-1].upper()}
        if bool in kinds:
            how = {"action": argparse.BooleanOptionalAction}
        elif get_origin(field.annotation) is tuple:
            how["action"] = "append"
        group.add_argument(flag(name), help=(field.description or "").replace("%", "%%"), **how)


def given(arguments: argparse.Namespace, model: type[Model]) -> Model:
    values = {
        name: value for name, value in vars(arguments).items() if name in model.model_fields and value is not None
    }
    return validated(model, values)


def dataset_from(arguments: argparse.Namespace, *, rolls_up: bool = False) -> Dataset:
    dataset = _read(arguments.file, given(arguments, ReadOptions), rolls_up=rolls_up)
    for path in arguments.add:
        dataset = combine(dataset, _read(path, ReadOptions()))
    return dataset


def add_since(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--since", metavar="OLD_FILE", help="say what changed since the forecast of this earlier file")


def earlier_dataset(arguments: argparse.Namespace, newer: Dataset) -> Dataset:
    """It is read with the same options, and where it is a list of records, by the same periods."""
    options = given(arguments, ReadOptions)
    listed = newer.reading is not None and newer.reading.records is not None
    dataset = _read(arguments.since, next(options_like(newer, options)) if listed else options)
    for path in arguments.add:
        dataset = combine(dataset, _read(path, ReadOptions()))
    return dataset


def _read(path: str, options: ReadOptions, *, rolls_up: bool = False) -> Dataset:
    if not path.startswith(SAMPLE_PREFIX):
        content, name = _content(path)
        reading = partial(read, content, name, options, rolls_up=rolls_up)
        return run_apart(reading) if is_workbook(content) else reading()
    from dashboard.data.samples import SAMPLES, sample

    if (key := path.removeprefix(SAMPLE_PREFIX)) not in SAMPLES:
        raise InputError(f"There is no sample called “{key}”. Choose from {', '.join(SAMPLES)}.")
    return sample(key)


def _content(path: str) -> tuple[bytes, str]:
    """One byte past the limit is enough for the reader to refuse a file."""
    if path == "-":
        return sys.stdin.buffer.read(MAX_FILE_BYTES + 1), "Standard input"
    try:
        with Path(path).open("rb") as file:
            return file.read(MAX_FILE_BYTES + 1), Path(path).name
    except OSError as error:
        raise InputError(f"“{path}” cannot be opened: {error.strerror}. Check the path.") from None
