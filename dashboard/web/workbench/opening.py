"""The first visit's forecast as plain HTML, to be read while the page's scripts load. The live chart replaces it."""

from functools import cache
from html import escape

from dashboard.charts import theme
from dashboard.charts.future.forecast import forecast_chart, recent_start
from dashboard.charts.still.svg import to_svg
from dashboard.planning import narrative
from dashboard.web import context
from dashboard.web.workbench.address import Address

_CHART_SIZE = 990, 390  # the live chart's, on a laptop
_DARK = "".join(
    f'[data-mantine-color-scheme="dark"] #opening [{paint}="{light}"]{{{paint}:{dark}}}'
    for light, dark in theme.DARK.items()
    for paint in ("fill", "stroke")
)


@cache
def opening() -> str:
    """Only for the bare address: any other may need a long fit, which must not hold the page up."""
    address = Address.parse("")
    analysis = context.analysis(context.dataset(address.data), address.spec)
    name, timeline = analysis.series.name, analysis.series.timeline
    picture = to_svg(forecast_chart(analysis, recent_start(analysis)), timeline, f"Forecast of {name}", *_CHART_SIZE)
    return (
        f'<div id="opening" style="font-family:{escape(theme.FONT)}"><style>{_DARK}</style>'
        '<div class="masthead"><span class="brand">Lagwise</span></div>'
        f"<strong>{escape(name)}</strong><p>{escape(analysis.fit.label)}</p><p>Loading the controls…</p>"
        f"<figure><b>The next {timeline.frequency.count(analysis.selection.horizon)}</b>{picture}"
        f"<figcaption>{escape(narrative.outlook(analysis))} {escape(narrative.track_test(analysis))}</figcaption>"
        "</figure></div>"
    )
