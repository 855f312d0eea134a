"""What happened to a series, as a section of a document."""

from dashboard.exports.document import Section
from dashboard.exports.table import Column, Table
from dashboard.modelling.treatment import Finding
from dashboard.planning.analysis import Analysis
from dashboard.planning.phrases import from_to
from dashboard.planning.trust.assessment import trust
from dashboard.planning.trust.sensitivity import MOST_LEADING, weighed


def when(analysis: Analysis, finding: Finding) -> str:
    if finding.at is None:
        return "Throughout"
    return from_to(analysis.series.timeline, [finding.first, finding.last])


def finding_sections(analysis: Analysis) -> list[Section]:
    """Those that move the forecast are said in full, unless a concern has them already, and the table has them all."""
    if not (found := weighed(analysis)):
        return []
    said = {concern.finding for concern in trust(analysis).concerns}
    findings = [one.finding for one in found]
    table = Table.of(
        Column("Finding", [one.title for one in findings]),
        Column("When", [when(analysis, one) for one in findings]),
        Column("Treated", ["Yes" if one.treated else "No" for one in findings]),
        Column("What was seen", [one.seen for one in findings]),
    )
    leading = tuple(one.text for one in found if one.leads and one.finding not in said)[:MOST_LEADING]
    return [
        Section(key="findings", title="What happened to the series", paragraphs=leading, tables={"Findings": table})
    ]
