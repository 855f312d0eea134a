"""The Python side of the components in assets/.

Each is one component however much it shows. Dash pays for every component in an answer, and a view with the
library's graphs and grids cannot be redrawn as fast as an order is changed.
"""

import time
from collections.abc import Collection, Sequence
from typing import Any

import dash
from dash.development.base_component import Component

from dashboard.charts import theme
from dashboard.data.limits import MAX_FILE_BYTES
from dashboard.exports.table import Table
from dashboard.web.serving.dash_internals import Widget

Cell = str | dict[str, Any]
TOO_LARGE = (
    f"The file is larger than {MAX_FILE_BYTES >> 20} MB, the most that can be read. "
    "Remove the sheets, columns or years that you do not need."
)


def widget(kind: str, **props: Any) -> Any:
    return Widget(kind, props)


def as_one(view: Any) -> Any:
    """Plain elements and widgets, none of which a callback reads or writes, drawn without Dash's bookkeeping."""
    return widget("Tree", tree=view) if isinstance(view, Component) else view


def chart(name: str, figure: theme.Figure, label: str, height: int = 250, picks: str | None = None) -> Any:
    """`name` is unique on the page. With `picks`, a click writes its date into the form field of that name."""
    return widget(
        "Chart", name=name, figure=figure, label=label, height=height, picks=picks, config=theme.CONFIG, dark=theme.DARK
    )


def grid(
    label: str,
    head: Sequence[str],
    rows: Sequence[Sequence[Cell]],
    text_columns: int = 1,
    *,
    marked: Collection[int] = (),
    dated: bool = False,
    tall: bool = False,
) -> Any:
    """With `dated`, the first column is periods in order. That kind, and a `tall` one, scrolls inside itself."""
    shape = {"text_columns": text_columns, "marked": list(marked), "dated": dated, "tall": tall or dated}
    return widget("Table", label=label, head=head, rows=rows, **shape)


def table(label: str, content: Table, **options: Any) -> Any:
    return grid(label, content.head, content.rows, content.text_columns, **options)


def progress(label: str, done: int, total: int) -> Any:
    """While this is on the page, the workbench asks for its view again."""
    return widget("Progress", label=label, done=done, total=total, asked=time.time())


def actions(page: str, *, signed_in: bool) -> Any:
    """The masthead's Save, Share, Export and Present, as far as they apply to the page."""
    return widget("Actions", page=page, signed_in=signed_in, root=dash.get_relative_path("/"))


def slides(title: str, each: Sequence[dict[str, Any]], back: str) -> Any:
    return widget("Slides", title=title, slides=each, back=back, config=theme.CONFIG, dark=theme.DARK)


def upload(
    label: str,
    hint: str = "",
    *,
    adds: bool = False,
    command: str | None = None,
    kind: str = "",
    drops: bool = False,
    **fixed: str,
) -> Any:
    """The file starts a new data set, and may be dropped anywhere; with `adds` it joins the open one.

    With `command`, its id goes to that command as `file`, along with `fixed`; it too may take the page's `drops`.
    """
    starts = not adds and not command
    look = {
        "className": "drop" if starts else "button small" if adds else f"button {kind}",
        "takes_drops": starts or drops,
    }
    then = {"adds": adds, "command": command and {"command": command, **fixed}}
    url = dash.get_relative_path("/upload")
    return widget("Upload", label=label, hint=hint, url=url, limit=MAX_FILE_BYTES, too_large=TOO_LARGE, **then, **look)
