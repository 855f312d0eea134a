"""The same method on more and on less of the history."""

from functools import lru_cache, partial
from typing import Any

from dashboard.charts.future.comparison import overlay_chart
from dashboard.exports.measures import measure_text
from dashboard.modelling.words import UNDEFINED, number
from dashboard.planning.analysis import Analysis
from dashboard.planning.comparison.windows import WindowResult, compare_windows, standard_windows, try_window
from dashboard.web import context
from dashboard.web.widgets.components import Cell, chart, grid, progress
from dashboard.web.widgets.parts import button_link, card, footnote, lead, link_cell
from dashboard.web.workbench.address import Address
from dashboard.web.workbench.compare_tab.field import in_time

_try_window = lru_cache(maxsize=32)(try_window)


def render(address: Address, analysis: Analysis) -> list[Any]:
    """The windows are parts of the whole series, so that applying one does not change the others."""
    dataset, whole = context.dataset(address.data), address.spec.changed(start=None)
    windows = standard_windows(dataset, whole)
    found = compare_windows(in_time(partial(_try_window, dataset, whole), windows))
    results, done = found.results, len(found.results) == len(windows)
    forecasts = {one.window.title: one.forecast.value for one in results if one.forecast}
    apply = None
    if done and found.best and found.best.window.spec != address.spec:
        apply = button_link("Use the best", address.with_spec(found.best.window.spec).href, "small primary")
    main = card(
        "Does older history help?",
        chart("windows", overlay_chart(analysis.labelled, forecasts), "Forecasts from each length of history", 280),
        lead(found.summary) if done else progress("Backtesting each length", len(results), len(windows)),
        explain="Old data steadies the estimates, but misleads if the series has changed its ways.",
        aside=apply,
    )
    head = ["History (click to apply)", "From", "Model", "Periods", "Backtest MAPE", "MAE", "Coverage", "Band width"]
    marked = [i for i, one in enumerate(results) if one.window.spec == address.spec]
    table = grid("Lengths of history", head, [_row(address, one) for one in results], 3, marked=marked)
    failures = footnote(*(f"{one.window.title}: {one.failure}" for one in results if one.failure))
    return [main, card("Side by side", table, failures)]


def _row(address: Address, result: WindowResult) -> list[Cell]:
    window, test = result.window, result.backtest
    scores = [measure_text(name, test.accuracy[name]) if test else UNDEFINED for name in ("mape", "mae", "coverage")]
    title = link_cell(window.title, address.with_spec(window.spec).href)
    return [title, window.since, result.label or UNDEFINED, f"{window.length:,}", *scores, number(result.band_width)]
