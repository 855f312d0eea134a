"""The shape of an ARIMA model: which lags it has, and how it is differenced."""

from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from dashboard.modelling.arrays import Floats, Ints


def up_to(order: int) -> tuple[int, ...]:
    return tuple(range(1, order + 1))


class Differencing(NamedTuple):
    d: int = 0
    seasonal_d: int = 0
    period: int = 1

    @property
    def total(self) -> int:
        return self.d + self.seasonal_d

    @property
    def lost(self) -> int:
        """The values at the start that have no difference."""
        return self.d + self.seasonal_d * self.period

    @property
    def steps(self) -> list[int]:
        return [1] * self.d + [self.period] * self.seasonal_d

    @property
    def words(self) -> str:
        parts = [("", "one difference", "two differences")[self.d]]
        parts += [("", "one seasonal difference", "two seasonal differences")[self.seasonal_d]]
        return " and ".join(filter(None, parts)) or "no differencing"

    def polynomial(self) -> Floats:
        result = np.ones(1)
        for step in self.steps:
            result = np.convolve(result, [1.0, *[0.0] * (step - 1), -1.0])
        return result

    def apply(self, values: Floats) -> Floats:
        """Difference along the last axis; the result is shorter by `lost`."""
        for step in self.steps:
            values = values[..., step:] - values[..., :-step]
        return values


class Terms(NamedTuple):
    """The AR and MA lags, and the seasonal orders. Coefficients always come in this order."""

    ar: tuple[int, ...] = ()
    ma: tuple[int, ...] = ()
    seasonal_ar: int = 0
    seasonal_ma: int = 0

    @property
    def sizes(self) -> tuple[int, int, int, int]:
        return len(self.ar), len(self.ma), self.seasonal_ar, self.seasonal_ma

    @property
    def size(self) -> int:
        return len(self.ar) + len(self.ma) + self.seasonal_ar + self.seasonal_ma

    @property
    def p(self) -> int:
        return max(self.ar, default=0)

    @property
    def q(self) -> int:
        return max(self.ma, default=0)

    @property
    def blocks(self) -> dict[str, tuple[int, ...]]:
        """Each factor's lags, the seasonal ones counted in cycles."""
        return {"ar": self.ar, "ma": self.ma, "sar": up_to(self.seasonal_ar), "sma": up_to(self.seasonal_ma)}

    @property
    def used_blocks(self) -> list[str]:
        return [block for block, lags in self.blocks.items() if lags]

    @property
    def names(self) -> list[str]:
        return [f"{block}{lag}" for block, lags in self.blocks.items() for lag in lags]

    def reach(self, period: int) -> tuple[int, int]:
        """The longest AR and MA lags once the seasonal factors are multiplied in."""
        return self.p + period * self.seasonal_ar, self.q + period * self.seasonal_ma

    @lru_cache(maxsize=1024)  # noqa: B019 - a search asks many times, and terms are small
    def layout(self, period: int) -> tuple[Ints, Ints]:
        """For the kernel: each coefficient's lag, and where the first three blocks end."""
        seasonal = [period * k for k in up_to(self.seasonal_ar) + up_to(self.seasonal_ma)]
        return np.array([*self.ar, *self.ma, *seasonal], dtype=np.int64), np.cumsum(self.sizes[:3], dtype=np.int64)

    def factors(self, coefficients: Floats) -> dict[str, Floats]:
        """Each factor as a polynomial in B, or in B to the period."""
        result, values = {}, iter(coefficients.tolist())
        for block, lags in self.blocks.items():
            if lags:
                factor = [1.0] + [0.0] * lags[-1]
                for lag in lags:
                    factor[lag] = -next(values) if "ar" in block else next(values)
                result[block] = np.array(factor)
        return result

    @lru_cache(maxsize=1024)  # noqa: B019
    def nested(self) -> tuple[tuple["Terms", int], ...]:
        """The models that lack the last lag of one block, each with the position of the coefficient it lacks."""
        fewer = (
            self._replace(ar=self.ar[:-1]),
            self._replace(ma=self.ma[:-1]),
            self._replace(seasonal_ar=self.seasonal_ar - 1),
            self._replace(seasonal_ma=self.seasonal_ma - 1),
        )
        blocks = zip(fewer, self.sizes, accumulate(self.sizes), strict=True)
        return tuple((inner, end - 1) for inner, size, end in blocks if size)


def arima_label(terms: Terms, differencing: Differencing) -> str:
    """ARIMA(0,1,1)(0,1,1)[12], with subset lags in brackets: ARIMA([1,3],1,[4])."""

    def order(lags: tuple[int, ...]) -> str:
        return str(len(lags)) if lags == up_to(len(lags)) else f"[{','.join(map(str, lags))}]"

    label = f"ARIMA({order(terms.ar)},{differencing.d},{order(terms.ma)})"
    if terms.seasonal_ar or terms.seasonal_ma or differencing.seasonal_d:
        label += f"({terms.seasonal_ar},{differencing.seasonal_d},{terms.seasonal_ma})[{differencing.period}]"
    return label
