"""What the workbench answers, without a browser."""

import json

from plotly.io.json import to_json_plotly

from dashboard.web.workbench.page import answer


def figures_in(node):
    if isinstance(node, dict):
        yield from [node["figure"]] if "figure" in node else figures_in(list(node.values()))
    elif isinstance(node, list):
        for child in node:
            yield from figures_in(child)


def rendered(query):
    view, problem, *_ = answer(query, None, False)
    assert problem is None
    return json.loads(to_json_plotly(view))
