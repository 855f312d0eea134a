"""The Model tab: what was estimated, and whether it is adequate."""

from typing import Any

import numpy as np
from dash import html

from dashboard.charts.future.comparison import overlay_chart
from dashboard.charts.history.correlograms import correlogram_chart
from dashboard.charts.history.residuals import histogram_chart, quantile_chart, residual_chart, roots_chart
from dashboard.exports.subjects.analysis import tables
from dashboard.modelling.arrays import Floats
from dashboard.modelling.description.correlogram import correlogram
from dashboard.modelling.fit import Fit
from dashboard.modelling.forecast import Forecast
from dashboard.modelling.methods.arima.backshift import written_out
from dashboard.modelling.methods.arima.model import ArimaFit
from dashboard.modelling.methods.blend.combination import CombinationFit
from dashboard.modelling.methods.naive import NaiveFit
from dashboard.modelling.quality.diagnostics.checks import diagnose
from dashboard.modelling.quality.diagnostics.verdicts import Diagnosis, Verdict
from dashboard.modelling.words import number, percent
from dashboard.planning import narrative
from dashboard.planning.analysis import Analysis
from dashboard.planning.figures.headline import quoted_step
from dashboard.web.widgets.components import Cell, chart, grid, table
from dashboard.web.widgets.parts import (
    button_link,
    card,
    figures,
    footnote,
    lead,
    link_cell,
    row,
    stack,
    tone_of,
    verdict_cell,
)
from dashboard.web.workbench.address import Address
from dashboard.web.workbench.effects import effects_table
from dashboard.web.workbench.links import switch

_MOST_CORRELATED = 12
_ENTANGLED = 0.9
_LONGEST_NAME_BESIDE_CHECKS = 8


def render(address: Address, analysis: Analysis) -> list[Any]:
    tested = analysis.holdout.fit if analysis.holdout and address.view.fit == "training" else None
    fit, diagnosis = (tested, diagnose(tested)) if tested else (analysis.fit, analysis.diagnosis)
    fits = {"all": "Fitted to all the data", "training": "Without the holdout"}
    which = (
        switch(address, "fit", "Which fit", fits) if analysis.holdout else html.Span(fits["all"], className="footnote")
    )
    errors = None if np.isnan(fit.residuals).all() else residual_chart(analysis.series.timeline, fit)
    advice = diagnosis.concerns[0].advice if diagnosis.verdict != Verdict.GOOD and diagnosis.concerns else None
    main = card(
        "The model's errors",
        errors and chart("residuals", errors, "Residuals over time", 190),
        lead(diagnosis.summary if advice is None else f"{diagnosis.concerns[0].headline}.", advice),
        explain="Residuals: how far each value was from the model's forecast of it, one period ahead. They should "
        "look like noise, with about 1 in 20 outside the shade.",
        aside=which,
    )
    estimates = _members(address, fit, analysis) if isinstance(fit, CombinationFit) else _coefficients(fit)
    checks, band = _checks(diagnosis), _band(address, analysis, fit)
    wide = any(len(term.name) > _LONGEST_NAME_BESIDE_CHECKS for term in fit.coefficients)
    listed, member = effects_table(address, fit), fit.arima if isinstance(fit, CombinationFit) else None
    asides = [part for part in (_correlations(fit), _runners_up(address, fit)) if part is not None]
    return [
        main,
        *([estimates, row(checks, band)] if wide else [row(estimates, checks, shape="wide-left"), band]),
        _coefficients(member, f"Coefficients of its member {member.label}") if member else None,
        None if listed is None else card("Events and calendar effects", listed),
        _decisions(fit),
        *_residual_charts(fit),
        row(_tests(diagnosis), stack(*asides) if asides else None),
    ]


def _members(address: Address, fit: CombinationFit, analysis: Analysis) -> Any:
    horizon, places = analysis.selection.horizon, narrative.decimals(analysis)

    def restored(forecast: Forecast) -> Floats:
        return fit.treatment.restore(fit.history, forecast).median

    step = quoted_step(analysis)
    parts, last = fit.contributions(horizon), fit.history.label(len(fit.history) + step)
    rows = [
        [
            _member_cell(address, part.fit),
            percent(100 * part.weight, 0),
            number(restored(part.forecast)[step], places),
        ]
        for part in parts
    ]
    lines = {"Blend": restored(fit.forecast(horizon))} | {
        part.name[0].upper() + part.name[1:]: restored(part.forecast) for part in parts
    }
    picture = overlay_chart(analysis.labelled.window(0, fit.history.end), lines)
    return card(
        "Members of the blend",
        chart("members", picture, "The members' forecasts", 280),
        grid("Members", ["Member (click to open)", "Weight", last], rows),
        explain="Each is weighted by its errors in backtests on this series. ARIMA is fitted to the latest values, "
        "less the year and holidays."
        if fit.scheme.backtested
        else "In each period the highest and the lowest of four forecasts are set aside, and the others averaged. "
        "A member's weight is its average share over the periods forecast.",
    )


def _member_cell(address: Address, member: Fit) -> Cell:
    if isinstance(member, NaiveFit) or member.spec.method == "combination":  # not offered as methods of their own
        return member.label
    opened = address.with_method(member.spec.method).changed(treat=address.spec.as_arima().treat)
    return link_cell(member.label, opened.changed(transform=address.spec.transform).href)


def _band(address: Address, analysis: Analysis, fit: Fit) -> Any:
    projection = analysis.holdout.projection if analysis.holdout and fit is analysis.holdout.fit else analysis.forecast
    calibrate = button_link("Calibrate it", address.changed(bands="calibrated").href)
    return card(
        "Where the band comes from",
        html.P(projection.distribution.basis),
        explain="On real series, a band from theory alone holds less often than it says. Calibrating mends that.",
        aside=None if fit.spec.bands == "calibrated" else calibrate,
    )


def _coefficients(fit: Fit, title: str = "Coefficients") -> Any:
    criteria = tables.criteria_figures(fit)
    return card(
        title,
        table("Coefficients", tables.coefficient_table(fit)) if fit.coefficients else html.P("This model has none."),
        html.P("\n".join(written_out(fit)), className="equation") if isinstance(fit, ArimaFit) else None,
        figures(criteria) if criteria else None,
        footnote(
            "B steps one period back, and ε is the unforeseen part." if isinstance(fit, ArimaFit) else None,
            "Lower criteria are better, but only between fits with the same data, transform and differencing."
            if criteria
            else None,
        ),
        explain="A term with p under 0.05 is clearly not zero. MA terms are added, as in R and statsmodels.",
    )


def _checks(diagnosis: Diagnosis) -> Any:
    items = []
    for check in filter(None, (*diagnosis.checks, diagnosis.recent_error)):
        advice = "" if check.verdict == Verdict.GOOD else f" {check.advice}"
        tone = tone_of(check.verdict) if check is not diagnosis.recent_error else "note apart"
        words = [html.Strong(check.headline), html.Div(f"{check.evidence}.{advice}", className="footnote")]
        items.append(html.Div(html.Div(words), className=f"check-line {tone}", title=check.advice))
    return card(
        "Checks of the model's assumptions",
        html.Div(items),
        explain="Poor: a clear pattern in an ARIMA model's errors, or no convergence. "
        "Check: one other main concern, or two small ones, such as shape, size or needless terms. Otherwise Good. "
        "The last line, X-11-ARIMA's rule of 15%, says how noisy the series is and has no part in the verdict.",
        aside=html.Span(str(diagnosis.verdict), className=f"chip tone {tone_of(diagnosis.verdict)}"),
    )


def _residual_charts(fit: Fit) -> list[Any]:
    period = fit.history.period
    gram = correlogram(fit.residuals, period)
    if gram is None:
        return []

    def picture(name: str, title: str, figure: Any, explain: str) -> Any:
        return card(title, chart(name, figure, title, 220), explain=explain)

    spike = "A bar beyond the shade is a pattern that the model missed."
    if isinstance(fit, ArimaFit):
        spike += " An {} term at that lag may catch it."
    acf, pacf = (correlogram_chart(gram, period, partial=partial) for partial in (False, True))
    roots = None
    if isinstance(fit, ArimaFit) and fit.equation.terms.size:
        stable = "A stable model has every point inside the circle. Seasonal factors are shown as polynomials in Bˢ."
        roots = picture("roots", "Inverse roots", roots_chart(fit.equation), stable)
    return [
        row(
            picture("residual-acf", "ACF of the errors", acf, spike.format("MA")),
            picture("residual-pacf", "PACF of the errors", pacf, spike.format("AR")),
        ),
        row(
            picture("histogram", "Histogram", histogram_chart(fit.residuals), "The curve is the bell shape."),
            picture("quantiles", "Q-Q plot", quantile_chart(fit.residuals), "Bell-shaped errors lie along the line."),
            roots,
            shape="thirds",
        ),
    ]


def _tests(diagnosis: Diagnosis) -> Any:
    content = tables.test_table(diagnosis.tests)
    rows = [[name, verdict_cell(verdict), *rest] for name, verdict, *rest in content.rows]
    explain = (
        "Ljung-Box and Box-Pierce look for a pattern, with one degree of freedom (df) fewer for each AR or MA term. "
        "Jarque-Bera, Kolmogorov-Smirnov, Geary and kurtosis test the bell shape; White and ARCH, a steady size."
    )
    return card("All tests", grid("Tests", content.head, rows, content.text_columns), explain=explain)


def _correlations(fit: Fit) -> Any:
    if not isinstance(fit, ArimaFit):
        return None
    kept = [i for i, term in enumerate(fit.coefficients) if term.se][:_MOST_CORRELATED]
    if len(kept) < 2:
        return None
    names, spread = [fit.coefficients[i].name for i in kept], fit.covariance[np.ix_(kept, kept)]
    matrix = spread / np.outer(*[np.sqrt(np.diag(spread))] * 2)
    rows = [[name, *(number(value, 2) for value in line)] for name, line in zip(names, matrix, strict=True)]
    explain = f"Two estimates correlated beyond ±{_ENTANGLED} are doing the same job, and one can probably go."
    return card("Correlations of the estimates", grid("Correlations", ["Term", *names], rows), explain=explain)


def _runners_up(address: Address, fit: Fit) -> Any:
    if len(fit.alternatives) < 2:
        return None
    best, criterion = fit.alternatives[0].score, "BIC" if fit.spec.method == "regarima" else "AICc"
    rows = [
        [
            link_cell(other.label, address.with_model(other.spec).href),
            number(other.score, 2),
            number(other.score - best, 2),
        ]
        for other in fit.alternatives
    ]
    return card(
        "The automatic choice and its runners-up",
        grid("Runners-up", ["Model (click to apply)", criterion, "Behind by"], rows, marked=[0]),
        explain="Scored without the holdout. Models within about 2 of the best fit as well as it does.",
    )


def _decisions(fit: Fit) -> Any:
    return card("How it was chosen", table("Decisions", tables.decision_table(fit))) if fit.decisions else None
