"""Results as JSON-ready records. These keys are public: add to them, but never rename or remove one."""

from collections.abc import Iterable
from math import isfinite
from typing import Any

from dashboard.data.series import Dataset
from dashboard.exports.subjects.analysis.findings import finding_records
from dashboard.exports.subjects.analysis.periods import period_keys, period_notes
from dashboard.exports.subjects.analysis.trust import trust_record
from dashboard.exports.subjects.drivers.record import driver_keys
from dashboard.exports.subjects.target.record import target_keys
from dashboard.modelling.arrays import Floats
from dashboard.modelling.effects.listing import effects, outlier_records
from dashboard.modelling.fit import Fit
from dashboard.modelling.methods.arima.model import ArimaFit
from dashboard.modelling.methods.blend.combination import CombinationFit
from dashboard.planning.analysis import Analysis
from dashboard.planning.projection import Projection, Trial

Record = dict[str, Any]


def _finite(values: Iterable[float]) -> list[float | None]:
    return [float(value) if isfinite(value) else None for value in values]


def forecast_record(analysis: Analysis) -> Record:
    series, diagnosis = analysis.series, analysis.diagnosis
    return {
        "series": {
            "name": series.name,
            "frequency": series.timeline.frequency.name,
            "period": analysis.fit.history.period,
            "n": len(series),
        },
        "model": model_record(analysis.fit),
        "verdict": str(diagnosis.verdict),
        "diagnostics": [
            {
                "name": test.name,
                "statistic": test.statistic,
                "df": test.freedom,
                "p_value": test.p_value,
                "verdict": str(test.verdict),
            }
            for test in diagnosis.tests
        ],
        "level": analysis.spec.level,
        "bands": analysis.fit.spec.bands or "model",
        "holdout": _holdout_record(analysis, analysis.holdout) if analysis.holdout else None,
        "forecast": _future_rows(analysis),
        **period_keys(analysis),
        "findings": finding_records(analysis),
        "trust": trust_record(analysis),
        **driver_keys(analysis),
        **target_keys(analysis),
        "notes": [*analysis.notes, *period_notes(analysis)],
    }


def whole_record(dataset: Dataset, analysis: Analysis) -> Record:
    """With the notes on the file as well: what the command line and the API answer."""
    notes = [*dataset.notes, *analysis.notes, *period_notes(analysis)]
    if analysis.spec.series is None and len(dataset.series) > 1:
        notes.insert(
            0, f"This is the first of the file's {len(dataset.series):,} series. Choose another with --series."
        )
    return forecast_record(analysis) | {"notes": notes}


def model_record(fit: Fit) -> Record:
    arima = isinstance(fit, ArimaFit)
    return {
        "method": fit.spec.method,
        "label": fit.label,
        "order": list(fit.spec.order or ()) if arima else None,
        "seasonal": list(fit.spec.seasonal or ()) if arima else None,
        "transform": fit.transform.name,
        "power": fit.transform.power,
        **(fit.criteria.row() if fit.criteria else dict.fromkeys(("loglik", "aic", "aicc", "bic"))),
        "coefficients": [
            {"name": row.name, "estimate": row.estimate, "se": row.se, "p_value": row.p_value}
            for row in fit.coefficients
        ],
        "outliers": outlier_records(fit),
        "effects": [
            {"name": effect.name, "date": effect.date, "description": effect.sentence} for effect in effects(fit)
        ],
        "members": [member.label for member in fit.members] if isinstance(fit, CombinationFit) else [],
        "decisions": [{"topic": step.topic, "outcome": step.outcome, "reason": step.reason} for step in fit.decisions],
    }


def _holdout_record(analysis: Analysis, holdout: Trial) -> Record:
    yardstick = analysis.yardstick
    return {
        "model": holdout.fit.label,
        "rows": _rows(analysis, holdout.projection, holdout.outcome.actual),
        "accuracy": holdout.accuracy.values,
        "undefined": holdout.accuracy.undefined,
        **({"with_actual_drivers": holdout.hindsight.accuracy.values} if holdout.hindsight else {}),
        "yardstick": yardstick and {"method": yardstick.fit.spec.method, "accuracy": yardstick.accuracy.values},
    }


def _future_rows(analysis: Analysis) -> list[Record]:
    """`value` is always the statistical forecast. With adjustments, `adjusted` stands beside it."""
    rows = _rows(analysis, analysis.forecast)
    if analysis.adjusted is None:
        return rows
    changes = zip(rows, analysis.adjusted.value.tolist(), analysis.adjusted.reasons, strict=True)
    return [row | {"adjusted": value, "reason": reason or None} for row, value, reason in changes]


def _rows(analysis: Analysis, projection: Projection, actual: Floats | None = None) -> list[Record]:
    columns: dict[str, list[Any]] = {"date": analysis.series.timeline.iso(projection.positions)}
    if actual is not None:
        columns["actual"] = _finite(actual)
    columns |= {name: getattr(projection, name).tolist() for name in ("value", "lower", "upper")}
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
