"""Sums of parts that have gaps, start late or stop early."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from dashboard.data.reading import quoted
from dashboard.modelling.arrays import Flags, Floats
from dashboard.modelling.quality.backtest import least_training
from dashboard.planning.dataset.panel import Panel
from dashboard.planning.phrases import NAMED, first_few

_NEGLIGIBLE_SHARE = 0.02
_LEVEL_SHIFT = 3  # times the sum's median absolute change


class Adder:
    """No later value fills an earlier period. In a `confirmed` period, the file's total shows that none is missing.

    A part that stops has `ended` if the file's total does without it, or if it is `judged` to have. Where there is no
    judgement, it has once it is more than a cycle behind.
    """

    def __init__(self, panel: Panel, values: Floats, confirmed: Flags, judged: Mapping[str, bool]) -> None:
        self.panel, self.confirmed, self.frequency = panel, confirmed, panel.timeline.frequency
        absent = np.isnan(values)
        self.before = np.logical_and.accumulate(absent, axis=1)
        self.after = np.logical_and.accumulate(absent[:, ::-1], axis=1)[:, ::-1]
        behind = self.after.sum(axis=1)
        long_gone = zip(panel.series, behind > max(self.frequency.period, 2), strict=True)
        self.ended = ((behind > 0) & confirmed[-1]) | [judged.get(one.name, gone) for one, gone in long_gone]
        silent = np.logical_and.accumulate((absent | (values == 0))[:, ::-1], axis=1)[:, ::-1]
        zero = absent & (confirmed | self.before | (silent & self.ended[:, None]))
        self.filled = np.where(zero, 0, pd.DataFrame(values).T.ffill().to_numpy().T)
        self.unknown = absent & ~zero

    def total(self, parts: Sequence[int]) -> Floats:
        """Unknown where more than a little is missing, as long as that leaves enough to forecast from."""
        rows = list(parts)
        total = np.where(self.before[rows].all(axis=0), np.nan, self.filled[rows].sum(axis=0))
        sizes = np.abs(self.filled[rows])
        doubtful = (sizes * self.unknown[rows]).sum(axis=0) > _NEGLIGIBLE_SHARE * sizes.sum(axis=0)
        doubtful[: self._last_level_shift(rows, total)] = True
        enough = (~doubtful & ~np.isnan(total)).sum() >= least_training(self.frequency.period) + self.frequency.horizon
        return np.where(doubtful, np.nan, total) if enough else total

    def estimated(self, parts: Sequence[int]) -> tuple[int, ...]:
        return tuple(np.flatnonzero(self.unknown[list(parts)].any(axis=0)).tolist())

    def _last_level_shift(self, rows: list[int], total: Floats) -> int:
        """The last start of a part that makes the sum jump. One that is small, or split off another, does not."""
        starts, known = self.before[rows].sum(axis=1), total[~np.isnan(total)]
        lags = [lag for lag in (1, self.frequency.period) if lag < len(known)]
        usual = min((np.median(np.abs(known[lag:] - known[:-lag])) for lag in lags), default=0)
        for start in np.unique(starts)[:0:-1]:
            entering = abs(self.filled[rows, start][starts == start].sum())
            large = entering > max(_NEGLIGIBLE_SHARE * abs(total[start]), _LEVEL_SHIFT * usual)
            if large and abs(total[start] - total[start - 1]) > entering / 2 and not self.confirmed[start - 1]:
                return int(start)
        return 0

    def notes(self, total: Floats) -> list[str]:
        notes = []
        starts, ends = self.before.sum(axis=1), (~self.after).sum(axis=1) - 1
        if (new := starts > starts.min()).any():
            notes.append(f"Parts that start late add nothing before their first value: {self._named(new, starts)}.")
        if self.ended.any():
            notes.append(f"Parts that have ended count as zero afterwards: {self._named(self.ended, ends)}.")
        if (late := self.after[:, -1] & ~self.ended).any():
            notes.append(f"Parts that are behind are forecast on from their last value: {self._named(late, ends)}.")
        if (gaps := self.unknown & ~self.after).any():
            names = [self.panel.series[row].name for row in np.flatnonzero(gaps.any(axis=1))]
            notes.append(
                f"Parts are missing in {self.panel.periods(gaps.any(axis=0))}: {quoted(names, NAMED)}. "
                "Where little is missing from a sum, each counts at its last known value."
            )
        if (unknown := np.isnan(total) & ~self.before.all(axis=0)).any():
            notes.append(f"So much is missing in {self.panel.periods(unknown)} that the total is left unknown there.")
        return notes

    def _named(self, which: Flags, positions: np.ndarray) -> str:
        def name(row: int) -> str:
            return f"{quoted([self.panel.series[row].name])} ({self.panel.timeline.label(positions[row])})"

        return first_few(np.flatnonzero(which).tolist(), name)
