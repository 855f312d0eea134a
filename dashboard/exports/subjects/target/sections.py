"""What a target adds to the document and the terminal's text."""

from dashboard.charts.future.target import target_chart
from dashboard.exports.document import Section
from dashboard.exports.formats.terminal import wrapped
from dashboard.exports.subjects.target import tables
from dashboard.planning.analysis import Analysis
from dashboard.planning.target import sentences, simulation_sentences
from dashboard.planning.target.prospect import Prospect, prospect
from dashboard.planning.target.simulation import Simulation


def target_sections(analysis: Analysis) -> list[Section]:
    if analysis.goal is None:
        return []
    found = prospect(analysis, analysis.goal)
    if found.goal.whole:  # the simulation is of the last step, which does not decide a whole period's figure
        return [chance_section(found)]
    simulation = Simulation(found)
    simulation.advance()
    return [chance_section(found), simulation_section(simulation)]


def chance_section(found: Prospect) -> Section:
    analysis, spec = found.analysis, found.analysis.spec
    totals = bool(spec.span) or spec.budget is not None  # only on request, since the sum of a rate is meaningless
    paragraphs = (
        " ".join(filter(None, (sentences.chance(found), sentences.touch(found)))),
        sentences.pace(found),
        sentences.total(found) if totals else None,
        " ".join(filter(None, (sentences.corridor(found), *found.corridors.notes, sentences.caution(found)))),
        sentences.ADJUSTMENTS_LEFT_OUT if analysis.adjusted else None,
    )
    named = {
        "Safe values": tables.safe_table(found, totals=totals),
        "Path to the target": tables.step_table(found),
        "Corridors": tables.corridor_table(found),
    }
    return Section(
        key="target",
        title=sentences.title(found),
        paragraphs=tuple(filter(None, paragraphs)),
        figure=target_chart(found),
        tables=named,
        figures=sentences.figures(found),
    )


def simulation_section(simulation: Simulation) -> Section:
    answer = f"{simulation_sentences.answer(simulation)} {simulation_sentences.condition(simulation)}"
    return Section(
        key="target",
        title=simulation_sentences.QUESTION,
        paragraphs=(answer, *simulation_sentences.remarks(simulation)),
        tables={"If it stays in the corridor": tables.landing_table(simulation)},
    )


def section_text(section: Section) -> str:
    blocks = [section.title, *("\n".join(wrapped(paragraph)) for paragraph in section.paragraphs)]
    for title, table in section.tables.items():
        blocks.append("\n".join([title, *table.lines()]))
    return "\n\n".join(blocks)
