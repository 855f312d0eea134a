"""The Target tab: set a value and a date, and see the chance of it, the path to it and what keeping to that gives."""

from collections.abc import Callable
from typing import Any

from dash import html

from dashboard.charts.future.forecast import forecast_chart, recent_start
from dashboard.planning import narrative
from dashboard.planning.analysis import Analysis
from dashboard.planning.goal import asks_for_target
from dashboard.planning.periods.calendar import Periods
from dashboard.planning.periods.quantity import usual_combine
from dashboard.planning.target.prospect import Prospect, prospect
from dashboard.web.widgets.components import chart
from dashboard.web.widgets.parts import button_link, card, footnote, lead
from dashboard.web.workbench.address import Address
from dashboard.web.workbench.links import switch
from dashboard.web.workbench.periods import period_form
from dashboard.web.workbench.target_tab import chance_view, corridor_view, simulation_view
from dashboard.web.workbench.target_tab.forms import target_form

_VIEWS: dict[str, tuple[str, Callable[[Address, Prospect], list[Any]]]] = {
    "chance": ("The chance", chance_view.render),
    "corridor": ("Path and corridor", corridor_view.render),
    "simulation": ("Staying in the corridor", simulation_view.render),
}
_HELP = (
    "The target is for the value in one period, or for a longer period's total. Automatic means at most for a "
    "value below the latest actual one, and "
    "otherwise at least. A waypoint bends the path into a parabola, as when things must get worse before they get "
    "better; it does not change the chance."
)


def render(address: Address, analysis: Analysis) -> list[Any]:
    spec, goal, links = address.spec, analysis.goal, []
    if goal is None and spec.span:
        links.append(button_link("Clear the total's span", address.changed(span=None).href))
    if asks_for_target(spec):
        links.append(button_link("Remove target", address.with_spec(spec.without_target()).href))
    bar = html.Div([target_form(analysis), html.Div(links, className="buttons")], className="target-bar")
    made = None
    if goal and spec.of:
        made = period_form(Periods(goal.series.timeline, spec.of, spec.year_starts), usual_combine(goal.series, spec))
    setting = card("Your target", bar, explain=_HELP, aside=made)
    if goal is None:
        return [setting, _invitation(analysis)]
    titles = {key: title for key, (title, _) in _VIEWS.items() if key != "simulation" or not goal.whole}
    address = address if address.view.target in titles else address.changed(target="chance")
    views = switch(address, "target", "About the target", titles)
    content = _VIEWS[address.view.target][1](address, prospect(analysis, goal))
    return [setting, html.Div(views, className="views"), *content]


def _invitation(analysis: Analysis) -> Any:
    picture = forecast_chart(analysis, recent_start(analysis), tested=False)
    return card(
        "Will we get there?",
        chart("target", picture, f"Forecast of {analysis.series.name}", 320),
        lead(narrative.outlook(analysis), "Give a value and a date above to see the chance of meeting them."),
        footnote("Save the analysis with its target, and the Saved page will tell whether new actuals are on track."),
    )
