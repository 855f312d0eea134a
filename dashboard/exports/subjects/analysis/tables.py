"""An analysis as tables of display text, for the page and the terminal alike."""

from collections.abc import Iterable

from dashboard.exports.table import MEASURES, Table, measure_text
from dashboard.modelling.effects.listing import effects
from dashboard.modelling.fit import Fit
from dashboard.modelling.quality.diagnostics.verdicts import Test
from dashboard.modelling.words import UNDEFINED, decimals_for, number, p_value
from dashboard.planning import narrative
from dashboard.planning.adjustments import parse_adjustment
from dashboard.planning.analysis import Analysis
from dashboard.planning.projection import Trial


def coefficient_table(fit: Fit) -> Table:
    rows = []
    for row in fit.coefficients:
        places = 4 if row.kind == "arma" else max(decimals_for(row.estimate), decimals_for(row.se or 0, 2))
        interval = " to ".join(number(limit, places) for limit in row.interval() or ()) or UNDEFINED
        estimate, se = number(row.estimate, places), number(row.se, places)
        rows.append((row.name, estimate, se, number(row.z, 2), p_value(row.p_value), interval))
    return Table(("Term", "Estimate", "Std. error", "z", "p", "95% interval"), rows)


def effect_table(fit: Fit) -> Table:
    rows = [(effect.name, effect.sentence, p_value(effect.p_value)) for effect in effects(fit)]
    return Table(("Effect", "Size", "p"), rows, text_columns=2)


def decision_table(fit: Fit) -> Table:
    return Table(("Step", "Choice", "Why"), [(step.topic, step.outcome, step.reason) for step in fit.decisions], 3)


def criteria_figures(fit: Fit) -> dict[str, str]:
    names = {"loglik": "Log-likelihood", "aic": "AIC", "aicc": "AICc", "bic": "BIC"}
    return {names[key]: number(value, 2) for key, value in fit.criteria.row().items()} if fit.criteria else {}


def test_table(tests: Iterable[Test]) -> Table:
    rows = [
        (
            test.name,
            str(test.verdict),
            _statistic(test.statistic),
            str(test.freedom or UNDEFINED),
            p_value(test.p_value),
        )
        for test in tests
    ]
    return Table(("Test", "Verdict", "Statistic", "df", "p"), rows, text_columns=2)


def _statistic(value: float | None) -> str:
    return number(value, 0 if isinstance(value, int) else 3)


def accuracy_table(trials: dict[str, Trial]) -> Table:
    rows = [
        (short, meaning, *(measure_text(name, trial.accuracy[name]) for trial in trials.values()))
        for name, (short, meaning) in MEASURES.items()
        if all(name in trial.accuracy.values for trial in trials.values())
    ]
    return Table(("Measure", "Meaning", *trials), rows, text_columns=2)


def holdout_trials(analysis: Analysis) -> dict[str, Trial]:
    trials = {"This model": analysis.holdout} if analysis.holdout else {}
    if analysis.holdout and analysis.holdout.hindsight:
        trials["With hindsight of drivers"] = analysis.holdout.hindsight
    return trials | ({analysis.yardstick.fit.label: analysis.yardstick} if analysis.yardstick else {})


def undefined_reasons(holdout: Trial) -> list[str]:
    return [f"{MEASURES[name][0]} is undefined because {why}." for name, why in holdout.accuracy.undefined.items()]


def forecast_table(analysis: Analysis) -> Table:
    forecast, places, level = analysis.forecast, narrative.decimals(analysis), narrative.level_words(analysis)
    labels = analysis.series.timeline.labels(forecast.positions)
    rows = [
        (label, *(number(value, places) for value in values))
        for label, *values in zip(labels, forecast.value, forecast.lower, forecast.upper, strict=True)
    ]
    head = ("Period", "Forecast", f"Lower {level}", f"Upper {level}")
    if analysis.adjusted is None:
        return Table(head, rows)
    adjusted = (number(value, places) for value in analysis.adjusted.value)
    return Table((*head, "Adjusted"), [(*row, value) for row, value in zip(rows, adjusted, strict=True)])


def adjustment_table(analysis: Analysis) -> Table:
    changes = map(parse_adjustment, analysis.spec.adjust)
    return Table(
        ("Periods", "Change", "Reason"),
        [(one.when(analysis.series.timeline), one.words, one.reason) for one in changes],
        3,
    )


def holdout_table(analysis: Analysis, holdout: Trial) -> Table:
    outcome, places = holdout.outcome, narrative.decimals(analysis)
    labels = analysis.series.timeline.labels(holdout.projection.positions)
    parts = (outcome.actual, outcome.value, outcome.errors, outcome.lower, outcome.upper)
    rows = []
    for label, inside, *values in zip(labels, outcome.inside, *parts, strict=True):
        cells = [number(value, places) for value in values]
        rows.append((label, *cells, UNDEFINED if cells[0] == UNDEFINED else "Inside" if inside else "Miss"))
    return Table(("Period", "Actual", "Forecast", "Error", "Lower", "Upper", "Band"), rows)
