"""The keys of the address that only the Compare tab reads."""

from typing import Literal

from pydantic import Field

from dashboard.planning.comparison.settings import Scheme

MOST_PINS = 8


class CompareView(Scheme):
    """A pin is the query of a model's own settings. `first` and `second` are a method's name, or a pin."""

    compare: Literal["methods", "backtests", "orders", "history"] = "methods"
    pin: tuple[str, ...] = Field((), max_length=MOST_PINS)
    first: str | None = None
    second: str | None = None
    measure: Literal["mape", "mad"] = "mape"
    criterion: Literal["aicc", "aic", "bic"] = "aicc"
    vary: Literal["ordinary", "seasonal"] = "ordinary"
    most: int | None = Field(None, ge=1, le=6)
