"""What the drivers do, whether the model's assumptions hold, and whether it beats models without them."""

from typing import Any

from dash import html

from dashboard.data.series import Dataset
from dashboard.exports.subjects.drivers.tables import comparison_table, effect_table
from dashboard.modelling.quality.diagnostics.verdicts import Check, Verdict
from dashboard.planning.analysis import Analysis
from dashboard.planning.drivers.judging.checklist import checklist
from dashboard.planning.drivers.judging.effects import effects, paths_in
from dashboard.planning.drivers.judging.with_and_without import CAVEAT, compare
from dashboard.web.widgets.components import grid, table
from dashboard.web.widgets.parts import card, compact, footnote, lead, link_cell, tone_of
from dashboard.web.workbench.address import Address
from dashboard.web.workbench.drivers_tab.changes import no_drivers_yet
from dashboard.web.workbench.links import look_at


def render(address: Address, analysis: Analysis, dataset: Dataset) -> list[Any]:
    if not paths_in(analysis):
        return [no_drivers_yet(address, dataset, "states its effect, checks the model and tests whether it helps")]
    onward = look_at("Set their future", address, "drivers", "future", className="button small")
    sizes = card(
        "What each driver does",
        *(lead(effect.words) for effect in effects(analysis)),
        table("Effects", effect_table(analysis)),
        footnote(
            "From the fit to all the data, with the other drivers held still. Moving together is not proof of cause."
        ),
        explain="The model is a regression with ARIMA errors, so each effect is that of the driver's level on the "
        "series' level, for as long as the driver stays there.",
        aside=onward,
    )
    return [sizes, _checklist(checklist(analysis)), _comparison(address, dataset), _known(address, analysis)]


def _known(address: Address, analysis: Analysis) -> Any:
    paths, rows = paths_in(analysis), []
    for path in paths:
        others = tuple(one.name for one in paths if one.known != (one is path))
        switch = link_cell("It is not" if path.known else "It is known in advance", address.changed(known=others).href)
        rows.append([path.name, "Its actual values" if path.known else "Its own forecast from each date", switch])
    return card(
        "Which drivers are known in advance?",
        grid("Known in advance", ["Driver", "Tests use", ""], rows, 3),
        explain="A price that you set, or a calendar, is known before the period comes. Tests may then use its actual "
        "values. Any other driver has to be forecast, and so it is in the holdout and the backtests.",
    )


def _checklist(checks: tuple[Check, ...]) -> Any:
    if not checks:
        return None
    held = sum(check.verdict == Verdict.GOOD for check in checks)
    return card(
        "All six assumptions hold" if held == len(checks) else f"Assumptions: {held} of 6 hold",
        html.Div([_check(check) for check in checks], className="drivers-checks"),
        footnote("Checked on all the data. The search sees only the training data, so its figures can differ."),
        explain="A model with drivers can be trusted when all six hold. Expected signs can be set under Search.",
    )


def _check(check: Check) -> Any:
    verdict = "" if check.verdict == Verdict.GOOD else f" ({check.verdict})"
    words = [
        html.Strong(f"{check.topic}{verdict}"),
        html.P(f"{check.headline}. {check.advice}".strip()),
        footnote(check.evidence),
    ]
    return html.Div(html.Div(compact(words)), className=f"check-line {tone_of(check.verdict)}")


def _comparison(address: Address, dataset: Dataset) -> Any:
    comparison = compare(dataset, address.spec)
    if comparison is None:
        return None
    return card(
        "Do the drivers improve the forecast?",
        lead(comparison.summary),
        table("With and without drivers", comparison_table(comparison), marked=[0]) if comparison.contenders else None,
        footnote(*(one.remark for one in comparison.contenders), CAVEAT),
        explain="ARIMAX is this model; ARIMA and SAMA have no drivers. Each forecasts from the same past dates "
        "(rolling backtests). Go by the first row: a planner does not know the drivers' future. Lower BIC is better.",
    )
