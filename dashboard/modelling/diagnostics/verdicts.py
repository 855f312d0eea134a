"""A test answers part of a question, a finding answers the question, and the findings make one verdict."""

from dataclasses import dataclass
from enum import StrEnum


class Verdict(StrEnum):
    GOOD = "Good"
    CHECK = "Check"
    POOR = "Poor"
    NOT_TESTED = "Not tested"


@dataclass(frozen=True)
class Test:
    name: str
    statistic: float | None
    p_value: float | None
    verdict: Verdict
    freedom: int | None = None


@dataclass(frozen=True)
class Finding:
    """`headline` is the answer in plain words, and `evidence` the statistician's. A minor one weighs half."""

    topic: str
    verdict: Verdict
    headline: str
    evidence: str
    advice: str
    tests: tuple[Test, ...] = ()
    minor: bool = False


@dataclass(frozen=True)
class Diagnosis:
    findings: tuple[Finding, ...]

    @property
    def concerns(self) -> list[Finding]:
        """The worst first."""
        flagged = [finding for finding in self.findings if finding.verdict in (Verdict.CHECK, Verdict.POOR)]
        return sorted(flagged, key=lambda finding: (finding.verdict != Verdict.POOR, finding.minor))

    @property
    def verdict(self) -> Verdict:
        """Among so many tests one will often fail by chance, so a single minor concern still leaves a model Good."""
        if any(finding.verdict == Verdict.POOR for finding in self.findings):
            return Verdict.POOR
        untested = self.findings[0].verdict == Verdict.NOT_TESTED
        weight = sum(0.5 if finding.minor else 1 for finding in self.concerns)
        return Verdict.CHECK if untested or weight >= 1 else Verdict.GOOD

    @property
    def summary(self) -> str:
        headlines = [finding.headline for finding in self.concerns]
        if self.verdict == Verdict.GOOD:
            return "The model passes its checks." + "".join(
                f" One small point: {h[0].lower()}{h[1:]}." for h in headlines
            )
        return " ".join(f"{headline}." for headline in headlines or [self.findings[0].headline])
