"""The Identify tab: difference the training data until it is steady, and read its correlograms."""

from typing import Any

from dash import html

from dashboard.charts.history.correlograms import correlogram_chart
from dashboard.charts.history.series import single_line
from dashboard.modelling.arrays import Floats
from dashboard.modelling.decisions import Log
from dashboard.modelling.description.correlogram import Correlogram, correlogram
from dashboard.modelling.description.identification import (
    ADF_LAGS,
    adf_table,
    lags_in_model,
    read_correlogram,
    schemes,
    toggled,
)
from dashboard.modelling.description.stationarity import TestResult
from dashboard.modelling.effects.listing import arima_in
from dashboard.modelling.history import interpolated
from dashboard.modelling.methods.arima.selection.differencing import choose_differencing
from dashboard.modelling.methods.arima.selection.long_seasons import seasonal_arima_suits
from dashboard.modelling.methods.arima.structure import structure, with_structure
from dashboard.modelling.orders import Differencing
from dashboard.modelling.spec import ModelSpec
from dashboard.modelling.words import UNDEFINED, number, p_equals, p_value
from dashboard.planning.analysis import Analysis
from dashboard.web.widgets.components import Cell, chart, grid
from dashboard.web.widgets.parts import card, footnote, lead, link_cell, row, verdict_cell
from dashboard.web.workbench.address import Address
from dashboard.web.workbench.links import editable_model

_SIGNIFICANT = 0.05
_LONGEST_TESTED = 3000


def render(address: Address, analysis: Analysis) -> list[Any]:
    fit = analysis.holdout.fit if analysis.holdout else analysis.fit
    history, period = fit.history, fit.history.period
    # The scale is that of the orders in the controls, where these values allow it.
    shown = arima_in(analysis.fit) or analysis.fit
    transform = shown.transform if shown.transform.allows(history.values) else fit.transform
    values = transform.apply(history)
    suggested = choose_differencing(values, period, None if seasonal_arima_suits(history) else 0, Log())
    plain = ModelSpec().changed(transform=transform.name, power=fit.spec.power)
    model = editable_model(analysis) or with_structure(plain, structure(plain, period)[0], suggested)
    differencing = structure(model, period)[1]
    differenced = differencing.apply(values)
    gram = correlogram(differenced, period)

    title = (
        " with ".join([transform.words or "the series", differencing.words]).capitalize().replace("box-cox", "Box-Cox")
    )
    picture = single_line(
        analysis.series.timeline,
        history.offset + differencing.lost,
        differenced,
        "Change" if differencing.total else "Value",
    )
    which = "Training data only: the holdout is not looked at." if analysis.holdout else "All the data."
    main = card(
        title,
        chart("differenced", picture, title, 170),
        _correlograms(address, model, gram, period) if gram else None,
        lead(read_correlogram(gram, differencing) if gram else "Too little variation is left for a correlogram."),
        footnote("Click a bar to add its term, or to remove it. Blue bars are in the model.") if gram else None,
        aside=html.Span(which, className="footnote"),
    )
    recent = values[-_LONGEST_TESTED:]
    unit_root = _unit_root(differencing.apply(interpolated(recent, period)))
    tests = row(unit_root, _white_noise(gram, period), shape="wide-left") if gram else unit_root
    return [main, _schemes(address, model, recent, differencing, suggested, cut=len(recent) < len(values)), tests]


def _correlograms(address: Address, model: ModelSpec, gram: Correlogram, period: int) -> Any:
    terms, differencing = structure(model, period)

    def one(name: str, kind: str, *, partial: bool) -> Any:
        present, actions = lags_in_model(terms, period, ar=partial), {}
        for lag in range(1, len(gram) + 1):
            if changed := toggled(terms, lag, period, ar=partial):
                href = address.with_arima(with_structure(model, changed, differencing)).href
                actions[lag] = href, f"Click to {'remove' if lag in present else 'add'} this {kind} term"
        picture = correlogram_chart(gram, period, partial=partial, in_model=present, actions=actions)
        caption = html.H3(f"{name}: spikes suggest {kind} terms", className="caption")
        return html.Div([caption, chart(name.lower(), picture, f"{name} of the differenced series", 215)])

    return row(one("ACF", "MA", partial=False), one("PACF", "AR", partial=True))


def _schemes(
    address: Address, model: ModelSpec, values: Floats, current: Differencing, suggested: Differencing, *, cut: bool
) -> Any:
    found, terms, rows = schemes(values, current.period), structure(model, current.period)[0], []
    for scheme in found:
        differencing = scheme.differencing
        changed = with_structure(model, terms, differencing).changed(constant=not differencing.total)
        name = f"d = {differencing.d}" + (f", D = {differencing.seasonal_d}" if current.period > 1 else "")
        marks = [mark for mark, which in (("In use", current), ("Suggested", suggested)) if differencing == which]
        rows.append(
            [
                link_cell(name, address.with_arima(changed).href),
                ", ".join(marks).capitalize(),
                number(scheme.deviation),
                _steady(scheme.adf, when_small=True),
                _steady(scheme.kpss, when_small=False),
            ]
        )
    marked = [i for i, scheme in enumerate(found) if scheme.differencing == current]
    head = ["Scheme (click to apply)", "Status", "Standard deviation", "ADF", "KPSS"]
    return card(
        "Ways to difference",
        grid("Ways to difference", head, rows, 2, marked=marked),
        footnote((cut and f"The tests use the latest {_LONGEST_TESTED:,} periods.") or None),
        explain="Take the least differencing that makes the series steady (stationary). A standard deviation that "
        "rises again means one difference too many. The suggestion comes from the season's strength and KPSS.",
    )


def _steady(test: TestResult | None, *, when_small: bool) -> Cell:
    """ADF's null is a wandering series and KPSS's a steady one, whose table only runs from 0.01 to 0.10."""
    if test is None:
        return UNDEFINED
    steady = (test.p_value < _SIGNIFICANT) == when_small
    evidence = p_equals(test.p_value)
    if not when_small and not 0.01 < test.p_value < 0.1:
        evidence = "p > 0.10" if steady else "p < 0.01"
    return verdict_cell("Good" if steady else "Check", f"{'Steady' if steady else 'Wanders'}, {evidence}")


def _unit_root(differenced: Floats) -> Any:
    tests = adf_table(differenced)
    rows = [
        [str(lags), *(f"{number(t.statistic, 2)} ({p_equals(t.p_value)})" if t else UNDEFINED for t in across)]
        for lags, *across in zip(ADF_LAGS, *tests.values(), strict=True)
    ]
    explain = "The augmented Dickey-Fuller statistic for the series as differenced now. A p under 0.05 says steady."
    return card("Is it steady now? (ADF)", grid("ADF tests", ["Lags", *tests], rows), explain=explain)


def _white_noise(gram: Correlogram, period: int) -> Any:
    tests = [gram.ljung_box(lag) for lag in gram.test_lags(period) or [len(gram)]]
    rows = [[str(test.lag), number(test.statistic, 2), str(test.freedom), p_value(test.p_value)] for test in tests]
    patterned = min(test.p_value for test in tests) < _SIGNIFICANT
    reading = "There is a pattern for AR and MA terms to model." if patterned else "It looks like pure noise already."
    return card(
        "Is anything left to model? (white noise)",
        grid("White-noise check", ["To lag", "Ljung-Box Q", "df", "p"], rows),
        html.P(reading),
        explain="A p under 0.05 says that the differenced series is not yet pure noise.",
    )
