"""The two things that a planner is told about a forecast's worth."""

from dataclasses import dataclass
from functools import lru_cache

from dashboard.modelling.words import counted
from dashboard.planning.analysis import Analysis
from dashboard.planning.trust.concerns import NONE, Concern, concerns
from dashboard.planning.trust.miss import Miss, miss_sentence, typical_miss


@dataclass(frozen=True, eq=False)
class Trust:
    miss: Miss
    expectation: str
    concerns: tuple[Concern, ...]

    @property
    def standing(self) -> str:
        return standing(len(self.concerns))

    @property
    def sentences(self) -> list[str]:
        return [self.expectation, *([concern.text for concern in self.concerns] or [NONE])]


def standing(count: int) -> str:
    return counted(count, "concern") if count else "No concerns"


@lru_cache(maxsize=8)
def trust(analysis: Analysis) -> Trust:
    miss = typical_miss(analysis)
    return Trust(miss, miss_sentence(analysis, miss), tuple(concerns(analysis)))
