"""Search a file's other series for drivers, and forecast with them."""

from dashboard.cli.forecast import add_options, run

__all__ = ["add_options", "run"]
