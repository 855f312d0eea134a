"""Whether a series may be added up over time, and the figure of a stretch of it."""

import re

import numpy as np

from dashboard.data.series import Series
from dashboard.modelling.arrays import Floats
from dashboard.modelling.findings.kinds.bounds import suggested
from dashboard.modelling.findings.settings import FindingSettings
from dashboard.modelling.history import History, filled_in
from dashboard.planning.settings.periods import Combine
from dashboard.planning.spec import CommonSpec

_RATE = (
    r"%|\b(?:per ?cent(?:age)?|pct|rates?|ratio|index|indices|cpi|prices?|average|avg|mean|median|yield|margin|score"
    r"|temp(?:erature)?|ppm|concentration|inflation|growth|per (?!day|week|month|quarter|year|annum)\w+"
    r"|taux|tasa|taxa|prix|precio|preço|indice|índice)\b|(?:quote|preis|index)\b"
)
_STOCK = (
    r"\b(?:balances?|stocks?|inventory|level|population|residents|headcount|staff|employees|employment|unemploy\w+"
    r"|payrolls|fte|beneficiaries|recipients|caseload|subscribers|members|enrol\w+|debt|outstanding|assets|reserves"
    r"|backlog|cash|mrr|arr|readings?|active \w+"
    r"|waiting|in force|on hand|capacity|money supply|saldo|effectifs?)\b|bestand\b"
)
_NOT_A_FLOW = re.compile(f"{_RATE}|{_STOCK}")
_MOVEMENT = re.compile(
    r"\b(?:new|added|lost|sold|sales|purchases?|paid|received|receipts|withdrawals|(?:in|out)?flows?)\b"
)


def stated_combine(spec: CommonSpec) -> Combine | None:
    """What the user has said, outright or by how the series is rolled up. The sum is only a roll-up's default."""
    return spec.combine or (spec.roll_up_by if spec.roll_up and spec.roll_up_by != "sum" else None)


def usual_combine(series: Series, spec: CommonSpec) -> Combine:
    """What the user has said; or else the sum, unless the name or the values show a rate or a stock."""
    if stated := stated_combine(spec):
        return stated
    kinds = {one.kind for one in suggested(History(series.values, name=series.name), FindingSettings())}
    if "running-total" in kinds and "running-total" not in spec.overrule:
        return "last"
    return "mean" if "share" in kinds or names_no_flow(series.name) else "sum"


def names_no_flow(name: str) -> bool:
    words = name.casefold().replace("_", " ")
    return bool(re.search(_RATE, words) if _MOVEMENT.search(words) else _NOT_A_FLOW.search(words))


def weights(count: int, combine: Combine) -> Floats:
    """Of each of a stretch's values in its figure."""
    if combine == "last":
        return np.r_[np.zeros(count - 1), 1.0]
    return np.full(count, 1 / count if combine == "mean" else 1.0)


def without_gaps(series: Series, combine: Combine) -> Floats:
    """Bridged, or a missing month would pass for a fall. A working day without a value is a day off."""
    if series.timeline.frequency.unit == "business-day" and combine == "sum":
        return np.nan_to_num(series.values)
    return filled_in(series.values, series.timeline.frequency.period)


def actual_over(series: Series, stretch: range, combine: Combine) -> float:
    values = without_gaps(series, combine)[max(stretch.start, 0) : stretch.stop]
    return float(weights(len(values), combine) @ values)
