"""A test answers part of a question, a check answers the question, and the checks make one verdict."""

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
class Check:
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
    """`checks` are of the model's assumptions. `recent_error` says how noisy the series is, and so has no vote."""

    checks: tuple[Check, ...]
    recent_error: Check | None = None

    @property
    def tests(self) -> list[Test]:
        return [test for check in (*self.checks, self.recent_error) if check for test in check.tests]

    @property
    def concerns(self) -> list[Check]:
        """The worst first."""
        flagged = [check for check in self.checks if check.verdict in (Verdict.CHECK, Verdict.POOR)]
        return sorted(flagged, key=lambda check: (check.verdict != Verdict.POOR, check.minor))

    @property
    def verdict(self) -> Verdict:
        """Among so many tests one will often fail by chance, so a single minor concern still leaves a model Good."""
        if any(check.verdict == Verdict.POOR for check in self.checks):
            return Verdict.POOR
        untested = self.checks[0].verdict == Verdict.NOT_TESTED
        weight = sum(0.5 if check.minor else 1 for check in self.concerns)
        return Verdict.CHECK if untested or weight >= 1 else Verdict.GOOD

    @property
    def summary(self) -> str:
        headlines = [check.headline for check in self.concerns]
        if self.verdict == Verdict.GOOD:
            return "The model passes its checks." + "".join(
                f" One small point: {h[0].lower()}{h[1:]}." for h in headlines
            )
        return " ".join(f"{headline}." for headline in headlines or [self.checks[0].headline])
