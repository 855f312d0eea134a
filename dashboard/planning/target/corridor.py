"""The corridor: a path plus and minus a quantile of the model's residuals, on the model's own scale."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.modelling.fit import Fit
from dashboard.modelling.transforms import NONE, Transform
from dashboard.modelling.words import counted, listed
from dashboard.planning.settings.target import TargetSettings
from dashboard.planning.target.tail import FEWEST_EXCEEDANCES, Tail, exceedances, fit_tail

QUANTILES = (0.5, 0.7, 0.9)


@dataclass(frozen=True)
class Width:
    """How far the corridor reaches each way, in the units of the residuals."""

    quantile: float
    reach: float
    source: Literal["empirical", "pareto"]


@dataclass(frozen=True, eq=False)
class Corridors:
    """`errors` are the residuals whose quantiles were taken. They are shares of the forecast where `relative`."""

    transform: Transform
    relative: bool
    errors: Floats
    signed: bool
    widths: dict[float, Width]
    tail: Tail | None
    notes: tuple[str, ...]

    def around(self, path: Floats, quantile: float) -> tuple[Floats, Floats]:
        centre = self.transform.forward(path)
        reach = self.widths[quantile].reach * (np.abs(centre) if self.relative else 1)
        return self.transform.inverse(centre - reach), self.transform.inverse(centre + reach)


def corridors(fit: Fit, lowest: float, settings: TargetSettings) -> Corridors:
    """For paths that go no lower than `lowest`."""
    transform, relative, residuals, notes = fit.transform, fit.relative_residuals, fit.residuals, []
    if lowest < 0 and (relative or transform.name != "none"):
        transform, relative = NONE, False
        residuals = (fit.history.values - fit.fitted)[np.isfinite(residuals)]
        notes.append("The path goes below zero, where the model's scale ends, so the corridor is in the series' units.")
    residuals = residuals[np.isfinite(residuals)]
    signed = settings.residuals == "signed"
    if signed and np.quantile(residuals, settings.corridor) <= 0:
        signed = False
        notes.append(
            f"The signed residuals' {settings.corridor:g} quantile is not above zero, so absolute residuals are used."
        )
    errors = residuals if signed else np.abs(residuals)
    tail = fit_tail(errors, settings.threshold) if settings.tail == "pareto" else None
    if settings.tail == "pareto" and tail is None:
        count = len(exceedances(errors, settings.threshold)[1])
        notes.append(
            f"With {counted(count, 'residual')} over the threshold, there are too few for a Pareto fit, which needs "
            f"{FEWEST_EXCEEDANCES}. The empirical quantiles are used."
        )
    widths = {quantile: _width(errors, tail, quantile) for quantile in sorted({*QUANTILES, settings.corridor})}
    if empty := [quantile for quantile, width in widths.items() if signed and width.reach <= 0]:
        notes.append(
            f"There is no corridor at {listed(empty)}, where the signed residuals' quantile is not above zero."
        )
    if widths[settings.corridor].source == "empirical" and (1 - settings.corridor) * len(errors) < 1 - 1e-9:
        notes.append(f"The {settings.corridor:g} quantile of only {counted(len(errors), 'residual')} is a rough guide.")
    kept = {quantile: width for quantile, width in widths.items() if quantile not in empty}
    return Corridors(transform, relative, errors, signed, kept, tail, tuple(notes))


def _width(errors: Floats, tail: Tail | None, quantile: float) -> Width:
    if tail and tail.covers(quantile) and tail.quantile(quantile) > 0:
        return Width(quantile, tail.quantile(quantile), "pareto")
    return Width(quantile, float(np.quantile(errors, quantile)), "empirical")
