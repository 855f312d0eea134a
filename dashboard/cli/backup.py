"""Copy the database to one file. It is safe while the server runs."""

import argparse
import sys
from pathlib import Path


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("path", type=Path, metavar="PATH", help="a new file, or a folder to put a dated one in")


def run(arguments: argparse.Namespace) -> None:
    from datetime import UTC, datetime

    from dashboard.settings import Settings
    from dashboard.storage.upkeep import back_up

    path = arguments.path
    target = path / f"lagwise-{datetime.now(UTC):%Y%m%d-%H%M%S}.sqlite" if path.is_dir() else path
    back_up(Settings.from_environment().data_dir, target)
    print(f"Backed up to {target}", file=sys.stderr)
