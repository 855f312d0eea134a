"""How far to trust a forecast, as JSON and as a section of a document. The keys are public."""

from typing import Any

from dashboard.exports.document import Section
from dashboard.planning.analysis import Analysis
from dashboard.planning.trust.assessment import trust


def trust_record(analysis: Analysis) -> dict[str, Any]:
    found = trust(analysis)
    return {
        "typical_miss": found.miss.share,
        "typical_amount": found.miss.amount,
        "text": found.expectation,
        "concerns": [{"kind": concern.kind, "text": concern.text} for concern in found.concerns],
    }


def trust_section(analysis: Analysis) -> Section:
    return Section(key="trust", title="How far to trust it", paragraphs=tuple(trust(analysis).sentences))
