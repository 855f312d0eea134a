"""All that Lagwise knows of Dash beyond its documented interface. tests/web/serving/ checks each."""

import re
from typing import Any

from dash.development.base_component import Component

LAYOUT_PATH = "/_dash-layout"
_UNUSED_SCRIPTS = re.compile(r'<script src="[^"]*/dash/(deps/polyfill|dash_table/)[^"]*"></script>')


class Widget(Component):
    """A component that is `window.lagwise[kind]` in the browser, without a generated class."""

    _namespace = "lagwise"

    def __init__(self, kind: str, props: dict[str, Any]) -> None:
        self._type, self._prop_names, self._valid_wildcard_attributes = kind, list(props), []
        super().__init__()
        vars(self).update(props)  # Dash would look for a package of the namespace's name, once for each


def without_unused_scripts(page: str) -> str:
    """The polyfill slows a current browser down, and no page has a DataTable."""
    return _UNUSED_SCRIPTS.sub("", page)
