"""The Forecast tab's switch between the series' own periods and the planner's."""

from typing import Any

from dash import html

from dashboard.planning.analysis import Analysis
from dashboard.planning.periods.calendar import Periods, longer_periods
from dashboard.planning.settings.periods import Combine, Per
from dashboard.planning.spec import MAX_HORIZON
from dashboard.web.widgets.forms import form
from dashboard.web.widgets.parts import switch_of, view_link
from dashboard.web.widgets.period_fields import combine_field, year_field
from dashboard.web.workbench.address import Address


def offered_periods(analysis: Analysis) -> list[Per]:
    """A year is not offered on the strength of six weeks."""
    return longer_periods(analysis.series.timeline, min(2 * len(analysis.series), MAX_HORIZON // 2))


def per_switch(address: Address, analysis: Analysis) -> Any:
    timeline = analysis.series.timeline
    longer = offered_periods(analysis)
    if not longer:
        return None
    titles = {None: timeline.frequency.noun} | {per: per for per in longer}
    links = [
        view_link(
            f"{title.capitalize()}s", address.changed(per=per).href, {"per": per}, current=per == address.spec.per
        )
        for per, title in titles.items()
    ]
    return switch_of("Periods", links)


def period_form(periods: Periods, combine: Combine) -> Any:
    starts = year_field(periods) if periods.per in ("quarter", "year") else None
    return html.Div(form([combine_field(combine), starts]), className="inline-forms")
