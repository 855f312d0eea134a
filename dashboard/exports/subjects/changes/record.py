"""What changed, as JSON. These keys are public."""

from dashboard.exports.record import Record
from dashboard.exports.subjects.analysis.shapes import Change
from dashboard.planning.versions.causes import Comparison, Moved
from dashboard.planning.versions.explaining import Explanation, explain
from dashboard.planning.versions.hindsight import Lead


def change_keys(comparison: Comparison | None, earlier: str) -> Record:
    """A row for each row of either version, and each period still to come that both reach."""
    if comparison is None or (quoted := comparison.quoted) is None:
        return {"changes": []}
    ahead = [one for one in comparison.periods if one.columns.stop > comparison.new.basis.known]
    by_period = [comparison.moved(one, comparison.rows) for one in ahead]
    changes = [_change(moved) for row in zip(*by_period, strict=True) for moved in row]
    return {"changes": changes, "changed": explanation_record(explain(comparison, comparison.rows[0], quoted, earlier))}


def explanation_record(explanation: Explanation) -> Record:
    return _change(explanation.moved) | {
        "summary": explanation.sentence,
        "movers": list(map(_change, explanation.movers)),
    }


def _change(moved: Moved) -> Record:
    return Change.record(moved, label=moved.period.label, first=moved.period.first)


def lead_record(lead: Lead) -> Record:
    return {"lead": lead.lead, "count": lead.count, **lead.errors, "bias": lead.biases}
