"""An analysis as tables."""

from collections.abc import Iterable, Sequence

import numpy as np

from dashboard.exports.measures import MEASURES, measure_text
from dashboard.exports.subjects.analysis.periods import period_table, period_title
from dashboard.exports.table import Column, Table, columns_of, filled, intervals
from dashboard.modelling.arrays import Floats
from dashboard.modelling.effects.listing import effects
from dashboard.modelling.fit import Fit
from dashboard.modelling.quality.diagnostics.verdicts import Test
from dashboard.modelling.words import UNDEFINED, decimals_for, number
from dashboard.planning import narrative
from dashboard.planning.adjustments import parse_adjustment
from dashboard.planning.analysis import Analysis
from dashboard.planning.figures.by_period import by_period
from dashboard.planning.projection import Trial


def coefficient_table(fit: Fit) -> Table:
    terms, estimates, errors, spans = fit.coefficients, [], [], []
    for term in terms:
        places = 4 if term.kind == "arma" else max(decimals_for(term.estimate), decimals_for(term.se or 0, 2))
        estimates.append(number(term.estimate, places))
        errors.append(number(term.se, places))
        spans.append(" to ".join(number(limit, places) for limit in term.interval() or ()) or UNDEFINED)
    return Table.of(
        Column("Term", [term.name for term in terms]),
        Column("Estimate", [term.estimate for term in terms], "number").shown_as(estimates),
        Column("Std. error", [term.se for term in terms], "number").shown_as(errors),
        *columns_of(terms, z=("z", "ratio"), p_value=("p", "p")),
        intervals("95% interval", [term.interval() for term in terms], spans, "number"),
    )


def effect_table(fit: Fit) -> Table:
    return Table.of(*columns_of(effects(fit), name="Effect", sentence="Size", p_value=("p", "p")))


def decision_table(fit: Fit) -> Table:
    return Table.of(*columns_of(fit.decisions, topic="Step", outcome="Choice", reason="Why"))


def check_table(analysis: Analysis) -> Table:
    checks = list(filter(None, (*analysis.diagnosis.checks, analysis.diagnosis.recent_error)))
    return Table.of(
        Column("Check", [check.headline for check in checks]),
        Column("Verdict", [str(check.verdict) for check in checks]),
        Column("Evidence", [check.evidence for check in checks]),
    )


def criteria_figures(fit: Fit) -> dict[str, str]:
    names = {"loglik": "Log-likelihood", "aic": "AIC", "aicc": "AICc", "bic": "BIC"}
    return {names[key]: number(value, 2) for key, value in fit.criteria.row().items()} if fit.criteria else {}


def test_table(tests: Sequence[Test]) -> Table:
    statistics, freedoms = [test.statistic for test in tests], [test.freedom for test in tests]
    texts = [number(value, 0 if isinstance(value, int) else 3) for value in statistics]
    return Table.of(
        Column("Test", [test.name for test in tests]),
        Column("Verdict", [str(test.verdict) for test in tests]),
        Column("Statistic", statistics, "number").shown_as(texts),
        Column("df", freedoms, "count").shown_as([str(count or UNDEFINED) for count in freedoms]),
        Column("p", [test.p_value for test in tests], "p"),
    )


def accuracy_table(trials: dict[str, Trial]) -> Table:
    names = [name for name in MEASURES if all(name in trial.accuracy.values for trial in trials.values())]
    scores = []
    for title, trial in trials.items():
        texts = [measure_text(name, trial.accuracy[name]) for name in names]
        scores.append(Column(title, [trial.accuracy[name] for name in names], "number").shown_as(texts))
    return Table.of(
        Column("Measure", [MEASURES[name][0] for name in names]),
        Column("Meaning", [MEASURES[name][1] for name in names]),
        *scores,
    )


def holdout_trials(analysis: Analysis) -> dict[str, Trial]:
    trials = {"This model": analysis.holdout} if analysis.holdout else {}
    if analysis.holdout and analysis.holdout.hindsight:
        trials["With hindsight of drivers"] = analysis.holdout.hindsight
    return trials | ({analysis.yardstick.fit.label: analysis.yardstick} if analysis.yardstick else {})


def undefined_reasons(holdout: Trial) -> list[str]:
    return [f"{MEASURES[name][0]} is undefined because {why}." for name, why in holdout.accuracy.undefined.items()]


def dated_amounts(analysis: Analysis, positions: range, amounts: Iterable[tuple[str, Floats]]) -> list[Column]:
    """The periods, and then columns in the series' units."""
    places, periods = narrative.decimals(analysis), Column("Period", analysis.series.timeline.labels(positions))
    return [periods, *(Column(head, values.tolist(), "number", places) for head, values in amounts)]


def forecast_table(analysis: Analysis) -> Table:
    forecast, level = analysis.forecast, narrative.level_words(analysis)
    amounts = {"Forecast": forecast.value, f"Lower {level}": forecast.lower, f"Upper {level}": forecast.upper}
    if analysis.adjusted:
        amounts["Adjusted"] = analysis.adjusted.value
    return Table.of(*dated_amounts(analysis, forecast.positions, amounts.items()))


def adjustment_table(analysis: Analysis) -> Table:
    changes = [parse_adjustment(text) for text in analysis.spec.adjust]
    periods = Column("Periods", [one.when(analysis.series.timeline) for one in changes])
    return Table.of(periods, *columns_of(changes, words="Change", reason="Reason"))


def future_tables(analysis: Analysis) -> dict[str, Table]:
    """The forecast by any longer periods and by the series' own, and any adjustments."""
    named = {period_title(longer): period_table(analysis, longer)} if (longer := by_period(analysis)) else {}
    return filled(named | {"Forecast": forecast_table(analysis), "Adjustments": adjustment_table(analysis)})


def holdout_table(analysis: Analysis, holdout: Trial) -> Table:
    outcome = holdout.outcome
    amounts = {"Actual": outcome.actual, "Forecast": outcome.value, "Error": outcome.errors}
    amounts |= {"Lower": outcome.lower, "Upper": outcome.upper}
    band = np.where(outcome.inside, "Inside", "Miss")
    band[np.isnan(outcome.actual)] = UNDEFINED
    return Table.of(
        *dated_amounts(analysis, holdout.projection.positions, amounts.items()), Column("Band", band.tolist())
    )
