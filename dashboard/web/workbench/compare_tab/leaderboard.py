"""Every method and pinned model, ranked on backtests."""

from collections.abc import Collection
from functools import partial
from typing import Any

from dashboard.charts.future.comparison import overlay_chart
from dashboard.exports.subjects.analysis.leaderboard import leaderboard_remarks, leaderboard_table
from dashboard.modelling.methods.catalogue import METHODS
from dashboard.modelling.spec import MethodName
from dashboard.planning.analysis import Analysis
from dashboard.planning.comparison.entries import Entry, method_spec, told_apart
from dashboard.planning.comparison.leaderboard import Leaderboard, rank
from dashboard.planning.spec import AnalysisSpec
from dashboard.web.widgets.components import Cell, chart, grid, progress
from dashboard.web.widgets.forms import form
from dashboard.web.widgets.parts import button_link, card, footnote, lead, link_cell
from dashboard.web.workbench.address import Address
from dashboard.web.workbench.compare_tab.field import entry, field, in_time, pin_of, pinned, scheme_fields, standard

_DRAWN = 4
_SLOWER_METHODS: tuple[MethodName, ...] = ("regarima", "subset")


def render(address: Address, analysis: Analysis) -> list[Any]:
    specs = field(address)
    # The quick methods are listed last.
    entries = told_apart(in_time(partial(entry, address), reversed(specs.values()))[::-1])
    board, done = rank(entries), len(entries) == len(specs)
    tests = [one.backtest for one in entries if one.backtest]
    main = card(
        "Which forecast to trust",
        chart("overlay", _overlay(address, analysis, entries, board), "The methods' forecasts", 300),
        lead(board.summary) if done else progress("Backtesting the methods", len(entries), len(specs)),
        explain="The best few are drawn. Click a name in the legend to show or hide it.",
    )
    how, loss = None, "squared" if tests and tests[0].accuracy.sparse else "absolute"
    if tests:
        reach = analysis.series.timeline.frequency.count(tests[0].plan.horizon)
        how = f"Each method is chosen and fitted afresh at {len(tests[0].rounds)} past dates, and forecasts {reach}."
    return [
        main,
        card(
            "Leaderboard",
            _table(address, board),
            footnote(how, "Click a method to load it. The shaded row follows the controls; pin it to keep it."),
            footnote(*leaderboard_remarks(board)),
            form(scheme_fields(address, len(tests[0].rounds) if tests else None)),
            explain=f"Ranked by the mean {loss} error over all backtests, because a single holdout is partly luck. "
            "Coverage is the share of actual values inside the band. A model whose orders you picked has a head start, "
            "since you had seen the values that it is tested on.",
            aside=_offers(address, specs) or None,
        ),
    ]


def _offers(address: Address, specs: Collection[str]) -> list[Any]:
    slower = [method_spec(address.spec, method) for method in _SLOWER_METHODS]
    absent = [spec for spec in slower if pin_of(spec) not in specs]
    return [button_link(f"Add {METHODS[spec.method].title}", pinned(address, spec).href) for spec in absent]


def _overlay(address: Address, analysis: Analysis, entries: list[Entry], board: Leaderboard) -> Any:
    leaders = (pin_of(standing.entry.spec) for standing in board.standings[:_DRAWN])
    wanted = {*leaders, *address.view.pin, pin_of(address.spec)}
    hidden = [one.title for one in entries if pin_of(one.spec) not in wanted]
    return overlay_chart(analysis.labelled, {one.title: one.forecast.value for one in entries if one.forecast}, hidden)


def _table(address: Address, board: Leaderboard) -> Any:
    content, always, rows, marked = leaderboard_table(board), standard(address), [], []
    for place, (standing, (position, title, *figures)) in enumerate(zip(board.standings, content.rows, strict=True)):
        spec = standing.entry.spec
        marked += [place] if spec == address.spec else []
        rows.append([position, link_cell(title, address.with_spec(spec).href), *figures, _pin(address, spec, always)])
    return grid("Leaderboard", [*content.head, ""], rows, content.text_columns, marked=marked)


def _pin(address: Address, spec: AnalysisSpec, always: Collection[str]) -> Cell:
    pin = pin_of(spec)
    if pin in address.view.pin:
        return link_cell("Unpin", address.changed(pin=tuple(other for other in address.view.pin if other != pin)).href)
    return "" if pin in always else link_cell("Pin", pinned(address, spec).href)
