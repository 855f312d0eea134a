"""Every method and pinned model, ranked on backtests."""

from functools import partial
from typing import Any

from dashboard.charts.comparison import overlay_chart
from dashboard.exports.comparison import leaderboard_table
from dashboard.planning.analysis import Analysis
from dashboard.planning.comparison.entries import Entry
from dashboard.planning.comparison.leaderboard import Leaderboard, rank
from dashboard.web.parts import card, footnote, lead, link_cell
from dashboard.web.widgets import Cell, chart, grid, progress
from dashboard.web.workbench.address import Address
from dashboard.web.workbench.compare_tab.field import entry, field, in_time, pin_of, pinned, scheme_form

_DRAWN = 4


def render(address: Address, analysis: Analysis) -> list[Any]:
    specs = field(address)
    entries = in_time(partial(entry, address), reversed(specs.values()))[::-1]  # the quick methods are listed last
    board, done = rank(entries), len(entries) == len(specs)
    tests = [one.backtest for one in entries if one.backtest]
    main = card(
        "Which forecast to trust",
        chart("overlay", _overlay(address, analysis, entries, board), "The methods' forecasts", 300),
        lead(board.summary) if done else progress("Backtesting the methods", len(entries), len(specs)),
        explain="The best few are drawn. Click a name in the legend to show or hide it.",
    )
    how = None
    if tests:
        reach = analysis.series.timeline.frequency.count(tests[0].plan.horizon)
        how = f"Each method is chosen and fitted afresh at {len(tests[0].rounds)} past dates, and forecasts {reach}."
    return [
        main,
        card(
            "Leaderboard",
            _table(address, board),
            footnote(how, "Click a method to load it. The shaded row is the one in the controls."),
            footnote(*(f"{one.title}: {one.failure}" for one in entries if one.failure)),
            scheme_form(address, len(tests[0].rounds) if tests else None),
            explain="Ranked by the mean absolute error over all backtests, because a single holdout is partly luck. "
            "Coverage is the share of actual values inside the band. Pin a model to keep it here as you try others.",
        ),
    ]


def _overlay(address: Address, analysis: Analysis, entries: list[Entry], board: Leaderboard) -> Any:
    leaders = [standing.entry for standing in board.standings[:_DRAWN]]
    wanted = {*address.view.pin, pin_of(address.spec)}
    hidden = [one.title for one in entries if one not in leaders and pin_of(one.spec) not in wanted]
    return overlay_chart(analysis.series, {one.title: one.forecast.value for one in entries if one.forecast}, hidden)


def _table(address: Address, board: Leaderboard) -> Any:
    content, rows, marked = leaderboard_table(board), [], []
    for place, (standing, (position, title, *figures)) in enumerate(zip(board.standings, content.rows, strict=True)):
        spec = standing.entry.spec
        marked += [place] if spec == address.spec else []
        rows.append([position, link_cell(title, address.with_spec(spec).href), *figures, _pin(address, standing.entry)])
    return grid("Leaderboard", [*content.head, ""], rows, content.text_columns, marked=marked)


def _pin(address: Address, one: Entry) -> Cell:
    pin = pin_of(one.spec)
    if pin in address.view.pin:
        return link_cell("Unpin", address.changed(pin=tuple(other for other in address.view.pin if other != pin)).href)
    return link_cell("Pin", pinned(address, one.spec).href) if one.title == one.label and "&" in pin else ""
