"""Everything that is said of a target, worked out once for an analysis."""

from dataclasses import dataclass
from functools import lru_cache

from dashboard.modelling.arrays import Floats
from dashboard.planning.analysis import Analysis
from dashboard.planning.goal import Goal
from dashboard.planning.target.chance import Chances, chances
from dashboard.planning.target.corridor import Corridors, corridors
from dashboard.planning.target.pace import Pace, pace
from dashboard.planning.target.path import SHAPED, shapes


@dataclass(frozen=True, eq=False)
class Prospect:
    """`path` is the one of `shapes` that the planner expects."""

    analysis: Analysis
    goal: Goal
    shapes: dict[str, Floats]
    path: Floats
    corridors: Corridors
    chances: Chances
    pace: Pace

    @property
    def shape(self) -> str:
        return list(self.shapes)[-1]

    @property
    def expected(self) -> float:
        """The forecast of what the target is set on."""
        return self.goal.outcome(self.analysis.forecast.value)

    @property
    def corridor(self) -> tuple[Floats, Floats]:
        """The one that judges new actuals."""
        return self.corridors.around(self.path, self.analysis.spec.corridor)


@lru_cache(maxsize=4)
def prospect(analysis: Analysis, goal: Goal) -> Prospect:
    spec, fit = analysis.spec, analysis.fit
    paths = shapes(goal, analysis.forecast.value, follows=spec.path == SHAPED)
    path = list(paths.values())[-1]
    return Prospect(
        analysis=analysis,
        goal=goal,
        shapes=paths,
        path=path,
        corridors=corridors(fit, min(float(shape.min()) for shape in paths.values()), spec),
        chances=chances(goal, analysis.forecast.distribution, path, spec.budget),
        pace=pace(goal, fit, path),
    )
