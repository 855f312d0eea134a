"""The `lagwise` command. Each command imports what it needs when it runs, so that reading a file starts quickly."""

import argparse
import json
import os
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, Literal, NoReturn, get_args, get_origin

from pydantic import BaseModel

from dashboard import __version__
from dashboard.data.reading import ReadOptions
from dashboard.data.series import Dataset
from dashboard.errors import InputError, validated
from dashboard.exports.plain import printable, to_csv
from dashboard.planning.spec import AnalysisSpec

Formats = dict[str, Callable[[], str]]


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message[0].upper()}{message[1:]}. See “{self.prog} --help”.")


def main(argv: Sequence[str] | None = None) -> int:
    try:
        arguments = _parser().parse_args(argv)
        if formats := arguments.run(arguments):
            _write(formats, arguments.format, arguments.output)
    except InputError as error:
        print(printable(str(error)), file=sys.stderr)
        return 2
    except BrokenPipeError:  # the reader has seen enough, as with `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return 130
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="lagwise", description="Forecast time series with ARIMA.", allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"lagwise {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, run: Callable[[Any], Formats | None], purpose: str) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=purpose, description=purpose.capitalize() + ".", allow_abbrev=False)
        added.set_defaults(run=run)
        return added

    def file_command(name: str, run: Callable[[Any], Formats], purpose: str) -> argparse.ArgumentParser:
        added = command(name, run, purpose)
        added.add_argument("file", metavar="FILE", help="a text file or workbook; - for standard input")
        added.add_argument("--format", choices=("table", "json", "csv"), help="default: by --output's ending, or table")
        added.add_argument("--output", type=Path, metavar="PATH", help="write here instead of to standard output")
        added.add_argument("--add", action="append", default=[], metavar="FILE", help="more series, aligned by date")
        _add_fields(added, "reading options", ReadOptions)
        if run is not _read:
            _add_fields(added, "model options", AnalysisSpec)
        return added

    serve = command("serve", _serve, "serve the workbench")
    serve.add_argument("--host", help="the address to listen on (default: 127.0.0.1)")
    serve.add_argument("--port", type=int, help="the port to listen on (default: 8050)")
    file_command("read", _read, "list the series in a file")
    file_command("forecast", _forecast, "fit, test and forecast one series")
    batch = file_command("batch", _batch, "forecast every series in a file")
    batch.add_argument("--jobs", type=int, default=os.cpu_count() or 1, metavar="N", help="processes to use")
    return parser


def _add_fields(parser: argparse.ArgumentParser, title: str, model: type[BaseModel]) -> None:
    """An option for each field. Values stay text here: the model validates them."""
    group = parser.add_argument_group(title)
    for name, field in model.model_fields.items():
        kinds = (field.annotation, *get_args(field.annotation))
        choices = [choice for kind in kinds if get_origin(kind) is Literal for choice in get_args(kind)]
        how: dict[str, Any] = {"metavar": "|".join(choices) or name.split("_")[-1].upper()}
        if bool in kinds:
            how = {"action": argparse.BooleanOptionalAction}
        elif any(kind == tuple[str, ...] for kind in kinds):
            how["action"] = "append"
        group.add_argument(f"--{name.replace('_', '-')}", help=(field.description or "").replace("%", "%%"), **how)


def _given(arguments: argparse.Namespace, model: type[BaseModel]) -> dict[str, Any]:
    return {name: value for name, value in vars(arguments).items() if name in model.model_fields and value is not None}


def _dataset(arguments: argparse.Namespace) -> Dataset:
    from dashboard.data.reader import read

    dataset = read(*_content(arguments.file), validated(ReadOptions, _given(arguments, ReadOptions)))
    for path in arguments.add:
        from dashboard.data.combine import combine

        dataset = combine(dataset, read(*_content(path)))
    return dataset


def _content(path: str) -> tuple[bytes, str]:
    """One byte past the limit is enough for the reader to refuse a file."""
    from dashboard.data.limits import MAX_FILE_BYTES

    if path == "-":
        return sys.stdin.buffer.read(MAX_FILE_BYTES + 1), "Standard input"
    try:
        with Path(path).open("rb") as file:
            return file.read(MAX_FILE_BYTES + 1), Path(path).name
    except OSError as error:
        raise InputError(f"“{path}” cannot be opened: {error.strerror}. Check the path.") from None


def _serve(arguments: argparse.Namespace) -> None:
    from dashboard.settings import Settings
    from dashboard.web.serve import serve

    serve(Settings.from_environment(host=arguments.host, port=arguments.port))


def _read(arguments: argparse.Namespace) -> Formats:
    from dashboard.exports.listing import dataset_record, dataset_rows, dataset_text

    dataset = _dataset(arguments)
    return {
        "table": lambda: dataset_text(dataset),
        "json": lambda: _json(dataset_record(dataset)),
        "csv": lambda: _csv(dataset_rows(dataset), dataset.notes),
    }


def _forecast(arguments: argparse.Namespace) -> Formats:
    spec, dataset = validated(AnalysisSpec, _given(arguments, AnalysisSpec)), _dataset(arguments)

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
        "json": lambda: _json(record),
        "csv": lambda: _csv(tidy_rows([record]), notes),
    }


def _batch(arguments: argparse.Namespace) -> Formats:
    spec, dataset = validated(AnalysisSpec, _given(arguments, AnalysisSpec)), _dataset(arguments)
    if arguments.jobs < 1:
        raise InputError("--jobs must be at least 1.")

    from dashboard.exports.records import batch_record
    from dashboard.exports.tables import tidy_rows
    from dashboard.exports.text import batch_text
    from dashboard.modelling.warm_up import warm_up
    from dashboard.planning.batch import batch_names, run_batch

    warm_up()
    results = _with_progress(run_batch(dataset, spec, arguments.jobs), len(batch_names(dataset, spec)))
    record = batch_record(results, dataset.notes)
    return {
        "table": lambda: batch_text(record),
        "json": lambda: _json(record),
        "csv": lambda: _csv(tidy_rows(record["results"]), dataset.notes),
    }


def _with_progress(results: Iterable[Any], total: int) -> Iterable[Any]:
    for done, result in enumerate(results, 1):
        if sys.stderr.isatty() or done % 100 == 0 or done == total:
            end = "\r" if sys.stderr.isatty() and done < total else "\n"
            print(f"{done:,} of {total:,} series", end=end, file=sys.stderr, flush=True)
        yield result


def _json(record: dict[str, Any]) -> str:
    return json.dumps(record, allow_nan=False)


def _csv(rows: Iterable[Any], notes: Iterable[str]) -> str:
    """CSV has no place for notes, so they go to standard error."""
    for note in notes:
        print(printable(note), file=sys.stderr)
    return to_csv(rows).removesuffix("\n")


def _write(formats: Formats, name: str | None, path: Path | None) -> None:
    ending = path.suffix.lower().removeprefix(".") if path else ""
    text = formats[name or (ending if ending in formats else "table")]() + "\n"
    if path is None:
        encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
        sys.stdout.write(text.encode(encoding, "replace").decode(encoding))
        sys.stdout.flush()
        return
    try:
        path.write_text(text, encoding="utf-8")
    except OSError as error:
        raise InputError(f"“{path}” cannot be written: {error.strerror}. Choose another path.") from None
