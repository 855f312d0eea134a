"""The chance of meeting a target, the path to it and the corridor around that path."""

import argparse
import sys

from dashboard.cli import forecast
from dashboard.cli.options import dataset_from, given
from dashboard.cli.output import Formats, as_csv, as_json
from dashboard.errors import InputError
from dashboard.planning.spec import AnalysisSpec

_SECONDS_BETWEEN_REPORTS = 3


def add_options(parser: argparse.ArgumentParser) -> None:
    forecast.add_options(parser)
    parser.add_argument("--reestimate", action="store_true", help="estimate the model again in every simulated run")


def run(arguments: argparse.Namespace) -> Formats:
    spec = given(arguments, AnalysisSpec)
    if spec.value is None or not spec.date:
        raise InputError("A target needs a value and a date. Give both, as in --value 9 --date 2025-06.")
    dataset, spec = dataset_from(arguments), spec.changed(of=spec.of or spec.per)

    from dashboard.exports.formats.csv import remarks, tidy_rows
    from dashboard.exports.subjects.analysis.record import whole_record
    from dashboard.exports.subjects.analysis.text import forecast_text
    from dashboard.exports.subjects.target.record import simulation_record, target_rows
    from dashboard.exports.subjects.target.sections import chance_section, section_text, simulation_section
    from dashboard.modelling.warm_up import announcing_compilation
    from dashboard.planning.goal import goal_for
    from dashboard.planning.pipeline import analyse
    from dashboard.planning.target.prospect import prospect
    from dashboard.planning.target.simulation import Simulation

    goal = goal_for(dataset, spec)
    with announcing_compilation():
        analysis = analyse(dataset, spec)
        record = whole_record(dataset, analysis)
    notes = record["notes"] = [*record["notes"], *record["target"]["notes"]]

    def simulated() -> Simulation:
        simulation = Simulation(prospect(analysis, goal), reestimate=arguments.reestimate)
        while not simulation.advance(_SECONDS_BETWEEN_REPORTS):
            print(f"{simulation.done:,} of {simulation.total:,} runs", file=sys.stderr, flush=True)
        return simulation

    def text() -> str:
        sections = [chance_section(prospect(analysis, goal))]
        if not goal.whole:
            sections.append(simulation_section(simulated()))
        return "\n\n".join([*map(section_text, sections), forecast_text(analysis, notes)])

    def json() -> str:
        simulation = None if goal.whole else simulation_record(simulated())
        return as_json(record | {"target": record["target"] | {"simulation": simulation}})

    caveats = list(notes)
    if arguments.reestimate:
        caveats.append("The simulation here keeps the coefficients: --reestimate is for table and json.")
    return {
        "table": text,
        "json": json,
        "csv": lambda: as_csv(tidy_rows([record], target_rows(record)), remarks(record)),
        **forecast.document_formats(arguments, dataset, analysis, caveats),
    }
