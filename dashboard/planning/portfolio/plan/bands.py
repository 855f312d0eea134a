"""The band of a row's figure for a longer period, from those of its steps and how their errors carry on."""

from collections.abc import Sequence

import numpy as np

from dashboard.modelling.arrays import Floats
from dashboard.planning.periods.quantity import weights
from dashboard.planning.portfolio.plan.basis import Basis, Line
from dashboard.planning.portfolio.plan.launches import launch_band
from dashboard.planning.settings.periods import Combine


def reaches(
    basis: Basis, adjusted: Floats, lines: Sequence[Line], stretches: Sequence[range], combine: Combine, level: float
) -> Floats:
    """How far the band reaches below the figure and above it, for each line and stretch."""
    steps = basis.values.shape[1] - basis.known
    shares = np.zeros((steps, len(stretches)))
    for at, stretch in enumerate(stretches):
        ahead = np.array(stretch) >= basis.known
        shares[np.array(stretch)[ahead] - basis.known, at] = weights(len(stretch), combine)[ahead]
    parts = np.array([np.zeros((3, steps)) if line.band is None else line.band for line in lines], float).reshape(
        len(lines), 3, steps
    )
    squares = _of_sums(parts[:, :2].transpose(1, 0, 2), parts[:, 2], shares)
    for new in (line for line in basis.parts if line.launch):
        figures = adjusted[new.parts.start, basis.known :] @ shares
        holding = np.array([new.parts.start in line.parts for line in lines])
        squares[:, holding] += (np.array(launch_band(new, figures, level)) - figures)[:, None] ** 2
    return np.sqrt(squares)


def _of_sums(widths: Floats, memory: Floats, shares: Floats) -> Floats:
    """Squared. Each period's innovation is in every later error, by the psi weights that `memory` has."""
    scaled = widths / np.maximum(np.sqrt(np.cumsum(memory**2, axis=1)), 1e-300)
    squares, steps = np.zeros((*widths.shape[:2], shares.shape[1])), len(shares)
    for start in range(steps):
        squares += ((scaled[..., start:] * memory[:, : steps - start]) @ shares[start:]) ** 2
    return squares
