"""The `lagwise` command. Each command imports what it needs when it runs, so that reading a file starts quickly."""

import argparse
import atexit
import gc
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from dashboard import __version__
from dashboard.cli import backup, batch, drivers, forecast, read, restore, serve, target
from dashboard.cli.output import write
from dashboard.errors import InputError
from dashboard.exports.formats.terminal import printable

COMMANDS = {
    "serve": serve,
    "read": read,
    "forecast": forecast,
    "batch": batch,
    "drivers": drivers,
    "target": target,
    "backup": backup,
    "restore": restore,
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message[0].upper()}{message[1:]}. See “{self.prog} --help”.")


def main(argv: Sequence[str] | None = None) -> int:
    if argv is None:  # run as a program, where collecting garbage would take a quarter of a short run
        gc.set_threshold(100_000)
        atexit.register(gc.freeze)
    try:
        arguments = _parser().parse_args(argv)
        if formats := arguments.run(arguments):
            write(formats, arguments.format, arguments.output)
    except InputError as error:
        print(printable(str(error)), file=sys.stderr)
        return 2
    except BrokenPipeError:  # the reader has seen enough, as with `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return 130
    return 0


def _parser() -> argparse.ArgumentParser:
    """A command is a module with a docstring, `add_options(parser)` and `run(arguments)`."""
    parser = _Parser(prog="lagwise", description="Forecast time series with ARIMA.", allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"lagwise {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, module in COMMANDS.items():
        command = commands.add_parser(name, help=module.__doc__, description=module.__doc__, allow_abbrev=False)
        command.set_defaults(run=module.run)
        module.add_options(command)
    return parser
