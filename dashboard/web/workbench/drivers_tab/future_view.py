"""The drivers' future, and scenarios drawn beside the base."""

from typing import Any

from dashboard.charts.future.drivers import path_chart, scenario_chart
from dashboard.data.series import Dataset
from dashboard.exports.subjects.drivers.tables import scenario_table
from dashboard.planning import narrative
from dashboard.planning.analysis import Analysis
from dashboard.planning.drivers.judging.effects import future_sources, paths_in
from dashboard.planning.drivers.scenarios import Scenario, scenario_titles, scenarios
from dashboard.planning.settings.driver_notation import parse_scenario
from dashboard.planning.settings.drivers import MAX_SCENARIOS
from dashboard.web.widgets.components import chart, table
from dashboard.web.widgets.parts import button_link, card, footnote, lead, row, switch_of, view_link
from dashboard.web.workbench.address import Address
from dashboard.web.workbench.drivers_tab.changes import no_drivers_yet
from dashboard.web.workbench.drivers_tab.editors import future_editor

_NEW = ":"  # no title has a colon
_MOST_CHARTS = 6
_MOST_BESIDE = 2  # drivers whose grid fits beside the chart


def render(address: Address, analysis: Analysis, dataset: Dataset) -> list[Any]:
    if not paths_in(analysis):
        return [no_drivers_yet(address, dataset, "sets its future and compares scenarios")]
    others, titles = scenarios(analysis), scenario_titles(analysis)
    words = [one.words for one in others] or [narrative.outlook(analysis), "To ask “what if?”, add a new scenario."]
    main = card(
        "The base and its scenarios" if others else "The base forecast",
        chart("scenarios", scenario_chart(analysis, others), f"Scenarios for {analysis.series.name}", 410),
        lead(*words),
        explain="The base is the forecast on every other tab. A scenario changes only the drivers' future, under the "
        "same model. A lagged driver cannot change the first periods.",
    )
    pictures = [
        card(path.name, chart(f"driver-{i}", path_chart(analysis, path, titles), f"The future of {path.name}", 250))
        for i, path in enumerate(paths_in(analysis)[:_MOST_CHARTS])
    ]
    both = [main, _editor(address, analysis, titles)]
    top = [row(*both)] if len(paths_in(analysis)) <= _MOST_BESIDE else both
    return [*top, _differences(analysis, others), row(*pictures)]


def _editor(address: Address, analysis: Analysis, titles: list[str]) -> Any:
    room = len(titles) < MAX_SCENARIOS
    edit = address.view.edit if address.view.edit in (*titles, _NEW if room else None) else None
    options: dict[str | None, str] = {None: "Base", **{title: title for title in titles}}
    options |= {_NEW: "+ New scenario"} if room else {}
    links = [
        view_link(text, address.changed(edit=key).href, {"edit": key}, current=key == edit)
        for key, text in options.items()
    ]
    title = None if edit is None else "" if edit == _NEW else edit
    kept = [text for text in address.spec.scenario if parse_scenario(text)[0] != title]
    delete = (
        button_link("Delete this scenario", address.changed(scenario=tuple(kept), edit=None).href) if title else None
    )
    return card(
        "The drivers' future",
        switch_of("Future to edit", links),
        future_editor(analysis, title, kept, [other for other in titles if other != title]),
        None if title == "" else footnote(*future_sources(analysis, title).values()),
        explain="Dates are the driver's own, before any lag. Grey numbers are the values in use. Type over them, or "
        "paste a block from a spreadsheet; arrow keys and Enter move between cells, and Ctrl+Enter applies.",
        aside=delete,
    )


def _differences(analysis: Analysis, others: list[Scenario]) -> Any:
    if not others:
        return None
    return card(
        "Differences from the base",
        table("Scenarios", scenario_table(analysis, others), dated=True),
        explain="Each scenario's forecast, and how far it lies above or below the base, in the series' own units.",
    )
