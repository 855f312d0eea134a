"""The shape of a smoothing model: its trend, its season and the kind of its errors."""

from typing import Literal, NamedTuple

from dashboard.modelling.methods.smoothing.kernel import ALPHA, BETA, GAMMA, PHI

Trend = Literal["none", "additive", "damped"]
Season = Literal["none", "additive", "multiplicative"]

_LETTERS = {"none": "N", "additive": "A", "damped": "Ad", "multiplicative": "M"}


class Form(NamedTuple):
    """`relative` errors are proportional to the forecast; the others keep one size."""

    trend: Trend = "none"
    season: Season = "none"
    relative: bool = False

    @property
    def multiplicative(self) -> bool:
        return self.season == "multiplicative"

    @property
    def constants(self) -> dict[str, int]:
        """The smoothing constants that this form has, with their places in the kernel's point."""
        used = (True, self.trend != "none", self.season != "none", self.trend == "damped")
        places = {"alpha": ALPHA, "beta": BETA, "gamma": GAMMA, "phi": PHI}
        return {name: place for (name, place), wanted in zip(places.items(), used, strict=True) if wanted}

    def label(self, method: str) -> str:
        """ETS(M,Ad,M), or Holt-Winters (damped trend, multiplicative season)."""
        if method == "ets":
            return f"ETS({'M' if self.relative else 'A'},{_LETTERS[self.trend]},{_LETTERS[self.season]})"
        return f"Holt-Winters ({self.trend} trend, {self.season} season)".replace("none", "no")
