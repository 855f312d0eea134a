"""An analysis as a record. Its keys are in shapes.py."""

import numpy as np

from dashboard.charts.traces import numbers
from dashboard.data.series import Dataset
from dashboard.exports.record import Record, picked
from dashboard.exports.subjects.analysis import shapes
from dashboard.exports.subjects.analysis.periods import period_notes, recent_periods
from dashboard.exports.subjects.drivers.record import driver_keys
from dashboard.exports.subjects.target.record import target_keys
from dashboard.modelling.effects.listing import effects, outlier_records
from dashboard.modelling.findings.choice import key_of
from dashboard.modelling.fit import Fit
from dashboard.modelling.methods.arima.model import ArimaFit
from dashboard.modelling.methods.blend.combination import CombinationFit
from dashboard.modelling.treatment import Finding
from dashboard.planning.analysis import Analysis
from dashboard.planning.figures.by_period import Row, by_period
from dashboard.planning.projection import Trial
from dashboard.planning.related.words import Borrowed
from dashboard.planning.trust.assessment import trust

_KEYS_OF_PAST_PERIODS = ("label", "from", "to", "value", "change")


def forecast_record(analysis: Analysis) -> Record:
    series, fit, diagnosis = analysis.series, analysis.fit, analysis.diagnosis
    frequency = series.timeline.frequency.name
    record = shapes.Forecast.record(
        series=shapes.SeriesFacts.record(series, frequency=frequency, period=fit.history.period, n=len(series)),
        model=_model(fit),
        verdict=str(diagnosis.verdict),
        diagnostics=[
            shapes.Diagnostic.record(test, df=test.freedom, verdict=str(test.verdict)) for test in diagnosis.tests
        ],
        level=analysis.spec.level,
        bands=fit.spec.bands or "model",
        holdout=_holdout(analysis, analysis.holdout) if analysis.holdout else None,
        forecast=_future(analysis),
        **_longer_periods(analysis),
        findings=[_finding(analysis, one) for one in analysis.findings],
        **({"borrowed": _borrowed(analysis.borrowed)} if analysis.borrowed else {}),
        trust=_trust(analysis),
        notes=[*analysis.notes, *period_notes(analysis)],
    )
    notes = record.pop("notes")  # they come last, after the keys of other subjects
    return record | driver_keys(analysis) | target_keys(analysis) | {"notes": notes}


def whole_record(dataset: Dataset, analysis: Analysis) -> Record:
    """With the notes on the file as well: what the command line and the API answer."""
    notes = [*dataset.notes, *analysis.notes, *period_notes(analysis)]
    if analysis.spec.series is None and len(dataset.series) > 1:
        notes.insert(
            0, f"This is the first of the file's {len(dataset.series):,} series. Choose another with --series."
        )
    return forecast_record(analysis) | {"notes": notes}


def _model(fit: Fit) -> Record:
    arima = isinstance(fit, ArimaFit)
    return shapes.FittedModel.record(
        fit,
        method=fit.spec.method,
        order=list(fit.spec.order or ()) if arima else None,
        seasonal=list(fit.spec.seasonal or ()) if arima else None,
        transform=fit.transform.name,
        power=fit.transform.power,
        **(fit.criteria.row() if fit.criteria else dict.fromkeys(("loglik", "aic", "aicc", "bic"))),
        coefficients=[shapes.Coefficient.record(term) for term in fit.coefficients],
        outliers=outlier_records(fit),
        effects=[picked(effect, "name", "date") | {"description": effect.sentence} for effect in effects(fit)],
        members=[member.label for member in fit.members] if isinstance(fit, CombinationFit) else [],
        decisions=[picked(step, "topic", "outcome", "reason") for step in fit.decisions],
    )


def _borrowed(borrowed: Borrowed) -> Record:
    source, profile = borrowed.season.source, np.exp(borrowed.season.profile)
    return shapes.Borrowed.record(
        borrowed, count=source.count, profile=numbers(profile / profile.mean()), source=source.model_dump(mode="json")
    )


def _holdout(analysis: Analysis, trial: Trial) -> Record:
    past, yardstick = trial.projection, analysis.yardstick
    dates = analysis.series.timeline.iso(past.positions)
    return shapes.Holdout.record(
        model=trial.fit.label,
        rows=shapes.HoldoutPeriod.records(dates, numbers(trial.outcome.actual), past.value, past.lower, past.upper),
        accuracy=trial.accuracy.values,
        undefined=trial.accuracy.undefined,
        **({"with_actual_drivers": trial.hindsight.accuracy.values} if trial.hindsight else {}),
        yardstick=yardstick and {"method": yardstick.fit.spec.method, "accuracy": yardstick.accuracy.values},
    )


def _future(analysis: Analysis) -> list[Record]:
    future, adjusted = analysis.forecast, analysis.adjusted
    columns = analysis.series.timeline.iso(future.positions), future.value, future.lower, future.upper
    if adjusted is None:
        return shapes.FuturePeriod.records(*columns)
    return shapes.FuturePeriod.records(*columns, adjusted.value, [reason or None for reason in adjusted.reasons])


def _longer_periods(analysis: Analysis) -> Record:
    if (table := by_period(analysis)) is None:
        return {}
    past = [{key: row[key] for key in _KEYS_OF_PAST_PERIODS} for row in map(_longer_period, recent_periods(table))]
    ahead = [_longer_period(row) for row in table.ahead]
    return {"per": table.periods.per, "combine": table.combine, "past_periods": past, "periods": ahead}


def _longer_period(row: Row) -> Record:
    first, last = row.period.first.isoformat(), row.period.last.isoformat()
    return shapes.LongerPeriod.record(row, label=row.period.label, first=first, last=last, **row.figure._asdict())


def _finding(analysis: Analysis, finding: Finding) -> Record:
    first, last = analysis.series.timeline.iso([finding.first, finding.last])
    return shapes.Finding.record(finding, first=first, last=last, key=key_of(finding, analysis.selection.history))


def _trust(analysis: Analysis) -> Record:
    found = trust(analysis)
    concerns = [shapes.Concern.record(one) for one in found.concerns]
    return shapes.Trust.record(
        typical_miss=found.miss.share, typical_amount=found.miss.amount, text=found.expectation, concerns=concerns
    )
