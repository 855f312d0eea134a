"""What a target adds to the JSON and to the document."""

from typing import Any

from dashboard.exports.document import Section
from dashboard.planning.analysis import Analysis


def target_keys(analysis: Analysis) -> dict[str, Any]:
    return {}


def target_sections(analysis: Analysis) -> list[Section]:
    return []
