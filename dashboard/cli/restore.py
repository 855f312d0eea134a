"""Put a backup in the database's place, keeping what was there beside it."""

import argparse
import sys
from pathlib import Path


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("path", type=Path, metavar="PATH", help="a file made by lagwise backup")


def run(arguments: argparse.Namespace) -> None:
    from dashboard.settings import Settings
    from dashboard.storage.upkeep import restore

    kept = restore(arguments.path, Settings.from_environment().data_dir)
    print(f"Restored. What it replaced is in {kept}" if kept else "Restored.", file=sys.stderr)
