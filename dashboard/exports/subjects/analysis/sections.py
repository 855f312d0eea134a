"""Write an analysis up as a document."""

from collections.abc import Sequence

from dashboard import __version__
from dashboard.charts.future.comparison import overlay_chart
from dashboard.charts.future.forecast import forecast_chart, recent_start
from dashboard.charts.future.periods import periods_chart
from dashboard.charts.history.effects import with_effects
from dashboard.charts.history.findings import with_findings
from dashboard.charts.history.series import series_chart
from dashboard.charts.traces import numbers
from dashboard.data.series import Dataset
from dashboard.exports.document import Document, Section
from dashboard.exports.subjects.analysis import key_figures, tables
from dashboard.exports.subjects.analysis.command_line import command_line
from dashboard.exports.subjects.analysis.findings import finding_sections
from dashboard.exports.subjects.analysis.leaderboard import leaderboard_remarks, leaderboard_table
from dashboard.exports.subjects.analysis.periods import period_notes, period_title
from dashboard.exports.subjects.analysis.record import whole_record
from dashboard.exports.subjects.drivers.sections import driver_sections
from dashboard.exports.subjects.target.sections import target_sections
from dashboard.exports.table import filled
from dashboard.modelling.description.decomposition import decompose
from dashboard.modelling.effects.listing import effects
from dashboard.modelling.methods.arima.backshift import written_out
from dashboard.modelling.methods.arima.model import ArimaFit
from dashboard.modelling.methods.catalogue import METHODS
from dashboard.planning import narrative
from dashboard.planning.analysis import Analysis
from dashboard.planning.comparison.leaderboard import Leaderboard
from dashboard.planning.figures.by_period import by_period
from dashboard.planning.projection import Trial
from dashboard.planning.trust.assessment import trust

_OVERLAID = 4


def compose(
    dataset: Dataset,
    analysis: Analysis,
    source: Sequence[str] = ("FILE",),
    board: Leaderboard | None = None,
    notes: Sequence[str] = (),
    searched: Sequence[Section] = (),
) -> Document:
    """`source` is how the command line names the data: the file and any reading options. `notes` join the caveats.

    `searched` are the sections on a search for drivers, where one was made.
    """
    spec, series = analysis.spec.changed(series=analysis.series.name), analysis.series
    record = whole_record(dataset, analysis)
    sections = [
        _forecast(analysis),
        Section(key="trust", title="How far to trust it", paragraphs=tuple(trust(analysis).sentences)),
        *finding_sections(analysis),
        *([_holdout(analysis, analysis.holdout)] if analysis.holdout else []),
        *driver_sections(analysis),
        *searched,
        *target_sections(analysis),
        *([_comparison(analysis, board)] if board else []),
        _history(analysis, dataset),
        _method(analysis),
    ]
    caveats = [*(note for note in notes if note not in record["notes"]), *_caveats(analysis)]
    said = {paragraph for section in sections for paragraph in section.paragraphs}
    return Document(
        release=__version__,
        title=analysis.title,
        span=narrative.span(analysis),
        headline=narrative.outlook(analysis),
        figures=key_figures.of_forecast(analysis),
        sections=tuple(sections),
        caveats=tuple(caveat for caveat in dict.fromkeys(caveats) if caveat not in said),
        command=command_line(spec, [*source, "--compare"] if board else source),
        settings=tuple(spec.to_pairs()),
        record=record,
        calendar=series.timeline.to_json(),
        values=tuple(numbers(series.values)),
    )


def _sentences(*sentences: str | None) -> tuple[str, ...]:
    return tuple(filter(None, sentences))


def _forecast(analysis: Analysis) -> Section:
    if longer := by_period(analysis):
        title = period_title(longer)
        figure = periods_chart(longer, analysis.axis_title, narrative.level_words(analysis))
    else:
        title = f"The next {analysis.series.timeline.frequency.count(analysis.selection.horizon)}"
        figure = forecast_chart(analysis, recent_start(analysis), tested=False)
    return Section(
        key="forecast",
        title=title,
        paragraphs=_sentences(narrative.outlook(analysis), narrative.overrides(analysis), narrative.why_flat(analysis)),
        figure=figure,
        tables=tables.future_tables(analysis),
    )


def _holdout(analysis: Analysis, holdout: Trial) -> Section:
    return Section(
        key="holdout",
        title="How it did when tested",
        paragraphs=(narrative.track_test(analysis), *tables.undefined_reasons(holdout)),
        figure=forecast_chart(analysis, recent_start(analysis), ahead=False),
        figures=key_figures.of_holdout(analysis, holdout),
        tables={"Accuracy": tables.accuracy_table(tables.holdout_trials(analysis))},
    )


def _comparison(analysis: Analysis, board: Leaderboard) -> Section:
    entries = [standing.entry for standing in board.standings[:_OVERLAID]]
    return Section(
        key="comparison",
        title="Beside other methods",
        paragraphs=(board.summary, *leaderboard_remarks(board)),
        figure=overlay_chart(analysis.labelled, {one.title: one.forecast.value for one in entries if one.forecast}),
        tables={"Leaderboard": leaderboard_table(board)},
    )


def _history(analysis: Analysis, dataset: Dataset) -> Section:
    series, fit = analysis.series, analysis.fit
    parts = decompose(fit.transform.forward(fit.history.values), fit.history.period)
    return Section(
        key="history",
        title="The series so far",
        paragraphs=_sentences(
            narrative.character(analysis, parts, measured=False),
            dataset.credit and f"Source: {dataset.credit}",
        ),
        figure=with_findings(
            with_effects(series_chart(analysis.labelled, 0), series, effects(fit)), series, analysis.findings
        ),
        figures=key_figures.of_history(analysis),
        tables=filled({"Events and calendar effects": tables.effect_table(fit)}),
    )


def _method(analysis: Analysis) -> Section:
    fit, summary = analysis.fit, METHODS[analysis.spec.method].summary
    how = f"The model is {fit.label}" + ("." if isinstance(fit, ArimaFit) else f": {summary[0].lower()}{summary[1:]}.")
    if analysis.holdout:
        again = "fitted" if analysis.holdout.fit.label == fit.label else "chosen"
        how += f" It was chosen and tested without the holdout, and then {again} again on all the data."
    if fit.spec.bands == "calibrated":
        how += " The band is calibrated on the errors that the method made in the past."
    criteria = ", ".join(f"{name} {value}" for name, value in tables.criteria_figures(fit).items())
    named = {
        "Coefficients": tables.coefficient_table(fit),
        "Checks": tables.check_table(analysis),
        "How it was chosen": tables.decision_table(fit),
    }
    return Section(
        key="method",
        title="Method",
        paragraphs=_sentences(how, ";  ".join(written_out(fit)) if isinstance(fit, ArimaFit) else None, criteria),
        tables=filled(named),
    )


def _caveats(analysis: Analysis) -> list[str]:
    caveats = [
        *analysis.notes,
        *period_notes(analysis),
        *(f"{check.headline} ({check.evidence})." for check in analysis.diagnosis.concerns),
    ]
    if analysis.fit.spec.bands != "calibrated":
        caveats.append("The band takes the model as right. Bands like this tend to be somewhat too narrow.")
    return [*caveats, "The forecast carries past patterns forward. It cannot foresee a new policy, a shock or a break."]
