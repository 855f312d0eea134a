"""The running record of an automatic choice."""

from dataclasses import dataclass, field, replace
from typing import TypeVar

from dashboard.modelling.fit import Decision, Fit

AnyFit = TypeVar("AnyFit", bound=Fit)


@dataclass
class Log:
    """Decisions explain the choice to whoever asks. Notes are what every user must be told."""

    decisions: list[Decision] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def decide(self, topic: str, outcome: str, reason: str) -> None:
        self.decisions.append(Decision(topic, outcome, reason))

    def attach(self, fit: AnyFit) -> AnyFit:
        return replace(fit, decisions=(*self.decisions, *fit.decisions), choice_notes=(*self.notes, *fit.choice_notes))
