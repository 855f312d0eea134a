"""The cards on how earlier versions have done: actuals outside their band, and whether adjusting helped."""

from typing import Any

from dash import html

from dashboard.modelling.words import counted, decimals_for, number, percent, signed_percent
from dashboard.planning.phrases import from_to
from dashboard.planning.portfolio.plan.basis import Line
from dashboard.planning.versions.hindsight import FORECASTS, Hindsight, Verdict
from dashboard.planning.versions.value_added import FEWEST_TO_JUDGE, Tally, on_adjustments, on_forecasts, tallies
from dashboard.web.widgets.components import Cell, grid
from dashboard.web.widgets.parts import card, footnote, row, verdict_cell

_MOST_SURPRISES, _MOST_VERDICTS = 50, 500
_EFFECTS = {1: ("Good", "Helped"), -1: ("Poor", "Did harm"), 0: ("Note", "No change")}
_TONES = {"They help": "Good", "They do harm": "Poor"}


def surprises_card(hindsight: Hindsight) -> Any:
    """The month's review begins here."""
    if len(hindsight.standing) < 2:
        return None
    found, basis, level = hindsight.surprises(), hindsight.latest.basis, hindsight.standing[-2].level
    if not found:
        return footnote(f"Every new actual fell inside its {level:g}% band.")
    rows = []
    for one in found[:_MOST_SURPRISES]:
        actual, planned, lower, upper = (
            number(value, decimals_for(max(abs(one.actual), abs(one.upper)), 3))
            for value in (one.actual, one.forecast, one.lower, one.upper)
        )
        name: Cell = {"text": one.row, "branch": {"name": one.row, "depth": 0, "bare": True}}
        side = "Above" if one.actual > one.forecast else "Below"
        rows.append(
            [
                name,
                basis.timeline.label(one.column),
                verdict_cell("Check", side),
                actual,
                planned,
                f"{lower} to {upper}",
                percent(one.weight),
            ]
        )
    head = ["Row", "Period", "Outside", "Actual", "Plan", f"{level:g}% band", "Miss, of the total"]
    return card(
        "Review these first",
        html.Div(grid("Outside the band", head, rows, 3, tall=True), className="short-table"),
        footnote(
            f"{counted(len(found), 'new actual')} fell outside the band,",
            f"in a plan of {counted(len(basis.lines), 'row')}.",
            f"Chance alone puts about {100 - level:g} in 100 there.",
        ),
    )


def value_added_cards(hindsight: Hindsight, line: Line) -> list[Any]:
    if not (leads := hindsight.leads(line)):
        return []
    verdicts, frequency = hindsight.verdicts(line), hindsight.latest.basis.timeline.frequency
    by_lead: list[list[Cell]] = [
        [frequency.count(one.lead), f"{one.count:,}"]
        + [
            {"text": percent(one.errors[name]), "aside": f"bias {signed_percent(one.biases[name])}"}
            for name in FORECASTS
        ]
        for one in leads
    ]
    head = ["Ahead", "Figures", "Naive", "Statistical", "Adjusted"]
    where = f" in {line.name}" if line.depth else ""
    record = card(
        f"Errors by lead time{where}",
        html.P(on_forecasts(leads[0], frequency.count(leads[0].lead))),
        grid("Forecast value added", head, by_lead, dated=True),
        explain="All three are scored on the same figures of the lowest series: the absolute errors, in per cent of "
        "the actuals. A bias above zero means that the forecast ran high. Of several versions on the same actuals the "
        "last counts.",
    )
    if not verdicts:
        return [record]
    by_kind = tallies(verdicts)
    helped = card(
        f"Did adjusting help{where}?",
        html.P(on_adjustments(by_kind[0])),
        _kinds(by_kind) if len(verdicts) > 1 else None,
        explain="Each is scored on its own row, over the periods that have happened. Studies find that small and "
        f"upward ones tend to do harm. No verdict is given on fewer than {FEWEST_TO_JUDGE}.",
    )
    return [row(helped, record), card("Each adjustment", _each(hindsight, verdicts))]


def _kinds(by_kind: list[Tally]) -> Any:
    kinds: list[list[Cell]] = [
        [
            one.title,
            verdict_cell(_TONES[one.verdict], one.verdict) if one.verdict in _TONES else one.verdict,
            *(f"{count:,}" for count in (one.count, one.helped, one.harmed)),
            _on_the_miss(one.gain),
        ]
        for one in by_kind
    ]
    return grid("Adjustments by kind", ["Adjustments", "Verdict", "Count", "Helped", "Harmed", "The miss"], kinds, 2)


def _each(hindsight: Hindsight, verdicts: list[Verdict]) -> Any:
    timeline, each = hindsight.latest.basis.timeline, list[list[Cell]]()
    for one in sorted(verdicts, key=lambda one: -one.when.stop)[:_MOST_VERDICTS]:
        values = (
            number(value, decimals_for(one.actual or one.final)) for value in (one.actual, one.statistical, one.final)
        )
        each.append([one.row, from_to(timeline, one.when), one.reason, verdict_cell(*_EFFECTS[one.effect]), *values])
    head = ["Row", "Period", "Reason", "Effect", "Actual", "Statistical", "Adjusted"]
    return html.Div(grid("Adjustments scored", head, each, 4, tall=True), className="short-table")


def _on_the_miss(gain: float | None) -> str:
    return f"{number(1 - gain / 100, 1)} times" if gain and gain <= -100 else signed_percent(gain and -gain)
