"""The fields that make the planner's periods and adjust them, for the workbench and the portfolio alike."""

from collections.abc import Iterable
from typing import Any

from dashboard.modelling.words import MONTH_NAMES
from dashboard.planning.settings.periods import COMBINED


def combine_field(value: str) -> dict[str, Any]:
    options = {key: words.capitalize() for key, words in COMBINED.items()}
    return {"name": "combine", "label": "Show the", "options": options, "value": value}


def year_field(months: Iterable[int], value: int) -> dict[str, Any]:
    options = {str(month): MONTH_NAMES[month - 1] for month in months}
    return {"name": "year_starts", "label": "Year starts in", "options": options, "value": str(value)}


def adjustment_fields(example: str) -> list[dict[str, Any]]:
    ways = {"percent": "By per cent", "amount": "By an amount", "value": "To a value"}
    return [
        {"name": "how", "label": "Change", "options": ways},
        {"name": "size", "label": "Size", "type": "number", "step": "any", "required": True, "placeholder": "−5"},
        {"name": "reason", "label": "Reason", "required": True, "maxLength": 120, "placeholder": example},
    ]
