"""Transforms that steady the variance. Each knows its inverse."""

from dataclasses import dataclass

import numpy as np
from scipy.special import boxcox, inv_boxcox

from dashboard.errors import InputError
from dashboard.modelling.arrays import Flags, Floats
from dashboard.modelling.history import History

_WORDS = {"none": "", "log": "logs", "sqrt": "square roots"}
# Box-Cox takes 1 from each powered value, which leaves nothing of a very small one.
_SMALLEST_POWERED = 1e-10


@dataclass(frozen=True)
class Transform:
    """A member of the power family: none (power 1), sqrt (1/2), log (0), or Box-Cox with a power from 0 to 1."""

    name: str
    power: float

    @property
    def words(self) -> str:
        return _WORDS.get(self.name, f"Box-Cox values (λ = {self.power:.2f})")

    def label(self, model: str) -> str:
        """The model's name with its scale: Theta on logs."""
        return f"{model} on {self.words}" if self.words else model

    def allows(self, values: Floats) -> bool:
        return not self._outside(values).any()

    def _outside(self, values: Floats) -> Flags:
        if self.name == "none":
            return np.zeros(0, dtype=bool)
        return values < 0 if self.name == "sqrt" else values <= 0

    def apply(self, history: History) -> Floats:
        """The history on the model's scale, or a refusal that names the first value in the way."""
        outside = np.flatnonzero(self._outside(history.values))
        if len(outside):
            needs = "no negative values" if self.name == "sqrt" else "values above zero"
            others = f", and {len(outside) - 1:,} more are like it" if len(outside) > 1 else ""
            name = {"sqrt": "square root", "boxcox": "Box-Cox"}.get(self.name, self.name)
            remedy = "the square root or no transform" if history.known.min() >= 0 else "no transform"
            raise InputError(
                f"The {name} transform needs {needs}, but {history.label(int(outside[0]))} is "
                f"{history.values[outside[0]]:g}{others}. Use {remedy}, or a date range without it."
            )
        if self.name == "boxcox" and (size := history.known.max()) ** self.power < _SMALLEST_POWERED:
            raise InputError(
                f"Values as small as {size:.1e} lose their digits under a Box-Cox power of {self.power:g}. "
                "Use a smaller unit, or the log or the square root."
            )
        return self.forward(history.values)

    def forward(self, values: Floats) -> Floats:
        if self.name == "none":
            return values
        return np.sqrt(values) if self.name == "sqrt" else boxcox(values, self.power)

    def inverse(self, values: Floats) -> Floats:
        """Anything below the image of zero comes back as zero, so that the limits of a band stay in order."""
        if self.name == "none":
            return values
        if self.name == "sqrt":
            return np.maximum(values, 0) ** 2
        return inv_boxcox(np.maximum(values, -1 / self.power) if self.power else values, self.power)

    def log_jacobian(self, values: Floats) -> float:
        """What to add to a likelihood on the model's scale to make it one of the original values."""
        if self.name == "none":
            return 0.0
        return float((self.power - 1) * np.log(values).sum() - (np.log(2) * len(values) if self.name == "sqrt" else 0))


NONE, SQRT, LOG = Transform("none", 1.0), Transform("sqrt", 0.5), Transform("log", 0.0)


def named_transform(name: str | None, power: float | None = None) -> Transform:
    """The transform of a specification in which it has been settled."""
    if name == "boxcox" and power is not None:
        return Transform("boxcox", power)
    return {"log": LOG, "sqrt": SQRT}.get(name or "none", NONE)
