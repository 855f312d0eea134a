"""The search: its answer, its funnel, its settings and each candidate's fate."""

from typing import Any

from dash import html

from dashboard.charts.future.drivers import funnel_chart
from dashboard.data.series import Dataset
from dashboard.errors import InputError
from dashboard.exports.subjects.drivers.tables import fate_table
from dashboard.modelling.words import listed
from dashboard.planning.analysis import Analysis
from dashboard.planning.dataset.lookup import find_series
from dashboard.planning.drivers.search.candidates import chosen_names
from dashboard.planning.drivers.search.funnel import Fate, best_of_each
from dashboard.planning.drivers.search.procedure import Search, search
from dashboard.planning.drivers.search.pruning import SIGN_WORDS
from dashboard.planning.settings.driver_notation import parse_sign
from dashboard.planning.settings.drivers import MAX_CANDIDATES, MAX_DRIVER_LAG
from dashboard.web.widgets.components import Cell, chart, grid, upload
from dashboard.web.widgets.forms import count, form, select
from dashboard.web.widgets.parts import button_link, card, footnote, lead, notice, row, verdict_cell
from dashboard.web.workbench.address import Address
from dashboard.web.workbench.drivers_tab.changes import current_drivers, with_drivers
from dashboard.web.workbench.drivers_tab.editors import candidate_picker
from dashboard.web.workbench.links import switch

_MOST_ROWS = 600
_SHOWN = {"best": "Each series at its best", "close": "Near misses", "all": "Every lag"}
_CLOSE = ("stepwise", "model", "correction")
_TONES = {"selected": "Good", "feedback": "Check", "model": "Check", "correction": "Check"}
_HOW = (
    "A candidate is another series at one lag. On the training data alone, the search sets aside those that follow "
    "the series, keeps those correlated with it, enters them stepwise, adds ARIMA errors, and removes any that fail."
)


def render(address: Address, analysis: Analysis, dataset: Dataset) -> list[Any]:
    try:
        found = search(dataset, address.spec)
    except InputError as error:
        reset = address.changed(candidate=(), sign=(), max_lag=None, leading=False)
        return [notice(str(error), button_link("Reset the search", reset.href), tone="poor")]
    answer = card(
        "Which other series help?",
        chart("funnel", funnel_chart(found.funnel), "Candidates left after each step of the search", 250),
        lead(found.summary, _next_step(address, dataset, found)),
        _actions(address, dataset, found),
        footnote(found.preparation),
        *map(footnote, found.notes),
        explain=_HOW,
    )
    return [
        _ended_early(address, found),
        row(answer, _settings(address, dataset, found), shape="wide-left"),
        _fates(address, found),
    ]


def _in_use(address: Address, dataset: Dataset, found: Search) -> bool:
    spec = address.spec
    return set(current_drivers(address, dataset)) == set(found.selected) and found.applied(spec) == spec.changed(
        driver=found.drivers
    )


def _next_step(address: Address, dataset: Dataset, found: Search) -> str | None:
    if not found.selected and found.tests:
        return "You can still pick one by hand."
    if not found.selected:
        return "The table below says why." if found.fates else None
    if _in_use(address, dataset, found):
        return f"The forecast now uses this model, {found.label}."
    return f"The model would be {found.label}."


def _actions(address: Address, dataset: Dataset, found: Search) -> Any:
    if not found.selected:
        if not address.spec.driver:
            return None
        action = button_link("Remove the model's drivers", with_drivers(address, dataset, ()).href, "")
    elif _in_use(address, dataset, found):
        action = button_link("See effects and checks", address.changed(drivers="effects").href, "")
    else:
        landed = with_drivers(address, dataset, found.selected).changed(drivers="effects")
        href = Address(landed.data, found.applied(landed.spec), landed.view).href
        action = button_link("Use this driver" if len(found.selected) == 1 else "Use these drivers", href, "primary")
    return html.Div(action, className="buttons")


def _ended_early(address: Address, found: Search) -> Any:
    """Files from different sources seldom end together. Offer the latest end that brings one more series in."""
    timeline = found.series.timeline
    last = max(found.ended.values(), default=0)
    if last < len(found.series) // 2:
        return None
    names, date = [f"“{name}”" for name, end in found.ended.items() if end == last], timeline.label(last)
    who = listed(names) if len(names) <= 3 else f"{len(names):,} series"
    message = f"{who} could not be tested, for lack of values after {date}."
    shorter = address.changed(end=timeline.iso([last])[0])
    return notice(message, button_link(f"End the date range at {date}", shorter.href), tone="check")


def _settings(address: Address, dataset: Dataset, found: Search) -> Any:
    spec = address.spec
    timings = {"false": "Any lag", "true": "Leading drivers only"}
    thresholds = {"corrected": "Allow for the many tests", "plain": "Plain 5% thresholds"}
    fields = [
        count("max_lag", "Longest lag", 0, MAX_DRIVER_LAG, placeholder=found.max_lag),
        select("leading", "Timing", timings, usual="false", value=str(spec.leading).lower()),
        select("thresholds", "Strictness", thresholds, usual="corrected"),
    ]
    days = found.series.timeline.frequency.days
    if any(series.timeline.frequency.days < days for series in dataset.series):
        ways = {"mean": "Mean", "sum": "Sum", "last": "Last value"}
        fields.append(select("driver_roll_up", "Roll finer series up by", ways, usual="mean"))
    names = [series.name for series in dataset.series if series.name != found.series.name]
    chosen = chosen_names(dataset, spec.candidate)
    signs = {find_series(dataset, name).name: SIGN_WORDS[sign] for name, sign in map(parse_sign, spec.sign)}
    return card(
        "What to try",
        form(fields),
        candidate_picker(names, [name in chosen for name in names], signs, MAX_CANDIDATES),
        explain="Seventy tests at 5% find about three false drivers, so by default the drivers must also survive a "
        "correction for their number. A driver whose effect goes against its expected sign is removed.",
        aside=upload("Add a file", adds=True),
    )


def _fates(address: Address, found: Search) -> Any:
    if not found.fates:
        return None
    close = [fate for fate in found.fates if fate.stage in _CLOSE]
    fates = {"best": best_of_each(found.fates), "close": close, "all": list(found.fates)}[address.view.fate]
    shown = fates[:_MOST_ROWS]
    content = fate_table(shown)
    rows: list[list[Cell]] = [
        [_name_cell(address, fate), lag, verdict_cell(_TONES.get(fate.stage, "Note"), outcome), *rest]
        for fate, (_, lag, outcome, *rest) in zip(shown, content.rows, strict=True)
    ]
    more = f"These are the first {len(shown):,} of {len(fates):,}. The command “lagwise drivers” lists every one."
    return card(
        "Each candidate's fate",
        switch(address, "fate", "Candidates shown", _SHOWN),
        grid("Candidates", content.head, rows, content.text_columns, tall=True)
        if rows
        else footnote("There are none."),
        footnote(more if len(shown) < len(fates) else None),
        explain="Those that got furthest come first. Choose a name to see its cross-correlations and add it by hand.",
    )


def _name_cell(address: Address, fate: Fate) -> Cell:
    if fate.stage == "unusable":
        return fate.name
    return {"text": fate.name, "href": address.changed(drivers="explore", inspect=fate.name, lag=fate.lag).href}
