"""Does staying in the corridor get us there?"""

from functools import lru_cache
from typing import Any

from dashboard.charts.future.target import landing_chart
from dashboard.exports.subjects.target.tables import landing_table
from dashboard.planning.target import simulation_sentences as sentences
from dashboard.planning.target.prospect import Prospect
from dashboard.planning.target.simulation import RUNS, Simulation
from dashboard.web.widgets.components import chart, progress, table
from dashboard.web.widgets.parts import card, footnote, lead, notice
from dashboard.web.workbench.address import Address
from dashboard.web.workbench.links import switch

_SECONDS_AN_ANSWER = 0.5
_HELP = (
    f"In each of {RUNS:,} runs, every period before the target's date is drawn evenly within the corridor. Those "
    "values are added to the series, as many of the oldest are dropped, and the model forecasts the last step."
)
_simulation = lru_cache(maxsize=4)(Simulation)


def render(address: Address, prospect: Prospect) -> list[Any]:
    simulation = _simulation(prospect, reestimate=address.view.coefficients == "reestimated")
    how = switch(
        address, "coefficients", "In each run", {"kept": "Keep the coefficients", "reestimated": "Re-estimate"}
    )
    if not simulation.advance(_SECONDS_AN_ANSWER):
        waiting = progress("Runs", simulation.done, simulation.total)
        return [card(sentences.QUESTION, waiting, explain=_HELP, aside=how)]
    chosen = sentences.chosen(simulation)
    drawn = chosen.forecasts if prospect.goal.steps > 1 else None
    main = card(
        sentences.QUESTION,
        lead(sentences.answer(simulation)),
        notice(sentences.condition(simulation), tone="check"),
        None if drawn is None else chart("landing", landing_chart(prospect, drawn), "The runs' forecasts", 240),
        explain=_HELP,
        aside=how,
    )
    each = card(
        "For each path and corridor",
        table("If it stays in the corridor", landing_table(simulation), marked=[simulation.landings.index(chosen)]),
        footnote(
            *sentences.remarks(simulation), None if prospect.shape != "line" else "Give a waypoint to add a parabola."
        ),
        explain="The share of the runs' forecasts that come within 5% and 10% of the target, and their mean absolute "
        "percentage error (MAPE) from it. The marked row is the one drawn above.",
    )
    return [main, each]
