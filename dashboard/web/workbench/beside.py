"""The recommended forecast, beside that of any other method.

The browser asks for it once the chart is drawn, by an address without the current model. A changed order therefore
neither waits for it nor asks again.
"""

from typing import Any

import dash
import flask

from dashboard.charts import theme
from dashboard.charts.over_time import line
from dashboard.errors import InputError
from dashboard.planning import narrative
from dashboard.planning.analysis import Analysis
from dashboard.web import context, long_addresses
from dashboard.web.widgets.components import widget
from dashboard.web.workbench.address import Address, View

routes = flask.Blueprint("beside", __name__)
_MUCH_BETTER, _FEWEST_TESTED = 0.6, 4


def forecast_beside(address: Address, analysis: Analysis, chart: Any) -> Any:
    """`chart` with the recommended forecast as a quiet line, and a sentence if that did much better on the holdout."""
    if address.spec.method == "combination":
        return chart
    offered = address.recommended()
    asked = Address(
        address.data,
        offered.spec.without_target().changed(
            adjust=(), year_starts=1, combine=None, horizon=analysis.selection.horizon
        ),
        View(),
    )
    scores = analysis.holdout.accuracy if analysis.holdout else None
    tested = scores is not None and scores.count >= _FEWEST_TESTED
    return widget(
        "Beside",
        url=dash.get_relative_path("/recommended") + asked.href,
        chart=chart.to_plotly_json()["props"],
        speaks_below=_MUCH_BETTER * (scores["mae"] or 0) if scores and tested else 0,
        ours=narrative.miss_words(scores) if scores else "",
        href=offered.href,
    )


@routes.get("/recommended")
def _recommended() -> dict[str, Any]:
    try:
        address = Address.parse(long_addresses.of_request())
        analysis = context.analysis(context.dataset(address.data), address.recommended().spec)
    except InputError:  # the page itself says why, if the user goes there
        return {}
    forecast, holdout = analysis.forecast, analysis.holdout
    style = {"dash": "dash", "width": 1.6, "dots": len(forecast.value) == 1}
    trace = line(analysis.series.timeline, forecast.positions[0], forecast.value, "Recommended", theme.QUIET, **style)
    return {
        "trace": trace | {"legendrank": 6},
        "error": holdout and holdout.accuracy["mae"],
        "miss": holdout and narrative.miss_words(holdout.accuracy),
    }
