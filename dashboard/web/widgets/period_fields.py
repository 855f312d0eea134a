"""The fields that make the planner's periods and adjust them, for the workbench and the portfolio alike."""

from dashboard.modelling.words import MONTH_NAMES
from dashboard.planning.periods.calendar import Periods, year_openings
from dashboard.planning.settings.periods import COMBINED
from dashboard.web.widgets.forms import Field, amount, select, text


def combine_field(value: str, *, disabled: bool = False) -> Field:
    options = {key: words.capitalize() for key, words in COMBINED.items()}
    return select("combine", "Show the", options, value=value, disabled=disabled)


def year_field(periods: Periods) -> Field | None:
    options = {month: MONTH_NAMES[month - 1] for month in year_openings(periods.timeline)}
    return select("year_starts", "Year starts in", options, value=periods.year_starts) if len(options) > 1 else None


def adjustment_fields(example: str) -> list[Field]:
    return [
        select("how", "Change", {"percent": "By per cent", "amount": "By an amount", "value": "To a value"}),
        amount("size", "Size", required=True, placeholder="−5"),
        text("reason", "Reason", required=True, maxLength=120, placeholder=example),
    ]
