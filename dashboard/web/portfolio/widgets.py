"""The Python side of the components in assets/portfolio.js."""

from collections.abc import Mapping, Sequence
from typing import Any

from dashboard.web.widgets.components import Cell, widget


def picker(name: str, label: str, explain: str, options: Mapping[str, str], unpicked: str, **more: Any) -> Any:
    """Tick boxes for a key of the address that repeats. `unpicked` says what it means to tick none."""
    return widget(
        "Picker", name=name, label=label, help=explain, options=list(options.items()), unpicked=unpicked, **more
    )


def run_progress(url: str, first: Mapping[str, Any]) -> Any:
    return widget("RunProgress", url=url, first=first)


def run_grid(url: str, state: str, head: Sequence[str], text_columns: int, filters: Mapping[str, int]) -> Any:
    """It fetches its own rows, and only those that are new to it."""
    shape = {"head": head, "text_columns": text_columns, "filters": list(filters.items())}
    return widget("RunGrid", url=url, state=state, label="Series", **shape)


def long_grid(
    label: str, head: Sequence[str], rows: Sequence[Sequence[Cell]], text_columns: int, marked: Sequence[int] = ()
) -> Any:
    """With a search box, once there are too many rows to take in."""
    shape = {"text_columns": text_columns, "marked": marked, "tall": True, "filters": [] if len(rows) > 30 else None}
    return widget("Table", label=label, head=head, rows=rows, **shape)
