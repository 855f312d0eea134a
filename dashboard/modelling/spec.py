"""Everything that can be said about a model, with its limits. None means: choose it, or use the default."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

MAX_LAG, MAX_DIFFERENCES = 60, 2
MAX_SEASONAL_ORDER, MAX_SEASONAL_DIFFERENCES = 4, 2
MAX_PERIOD, MAX_FOURIER = 9000, 26


def _split(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    return [] if value.strip() == "none" else value.replace(",", " ").strip("() ").split()


def _triple(names: str, limits: tuple[int, int, int]) -> AfterValidator:
    def check(values: tuple[int, ...]) -> tuple[int, ...]:
        if len(values) != 3:
            raise ValueError(f"give three whole numbers, {','.join(names)}, such as 0,1,1")
        for name, value, limit in zip(names, values, limits, strict=True):
            if not 0 <= value <= limit:
                raise ValueError(f"{name} must be from 0 to {limit}")
        return values

    return AfterValidator(check)


MethodName = Literal[
    "arima",
    "subset",
    "regarima",
    "holt-winters",
    "ets",
    "theta",
    "sama",
    "naive",
    "seasonal-naive",
    "drift",
    "combination",
]
Numbers = BeforeValidator(_split)
Order = Annotated[tuple[int, ...], Numbers, _triple("pdq", (MAX_LAG, MAX_DIFFERENCES, MAX_LAG))]
Seasonal = Annotated[
    tuple[int, ...], Numbers, _triple("PDQ", (MAX_SEASONAL_ORDER, MAX_SEASONAL_DIFFERENCES, MAX_SEASONAL_ORDER))
]
Lags = Annotated[
    tuple[Annotated[int, Field(ge=1, le=MAX_LAG)], ...], Numbers, AfterValidator(lambda lags: tuple(sorted(set(lags))))
]


class ModelSpec(BaseModel):
    """Each field is also a key of the page's address and an option of the command line."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    method: MethodName = Field("arima", description="the forecasting method")
    order: Order | None = Field(None, description="p,d,q; without it the orders and the transform are chosen")
    seasonal: Seasonal | None = Field(None, description="the seasonal orders P,D,Q")
    period: int | None = Field(None, ge=1, le=MAX_PERIOD, description="periods in a seasonal cycle")
    ar_lags: Lags | None = Field(None, description="only these AR lags, such as 1,3,10")
    ma_lags: Lags | None = Field(None, description="only these MA lags, such as 4")
    constant: bool | None = Field(None, description="a mean, or with one difference a drift")
    transform: Literal["auto", "none", "log", "sqrt", "boxcox"] | None = Field(
        None, description="the scale on which to fit"
    )
    power: float | None = Field(None, ge=0, le=1, description="the Box-Cox λ, from 0 to 1; estimated if not given")
    fourier: int | None = Field(None, ge=0, le=MAX_FOURIER, description="pairs of sine and cosine terms for a season")
    trend: Literal["none", "additive", "damped"] | None = Field(None, description="the trend of a smoothing method")
    season: Literal["none", "additive", "multiplicative"] | None = Field(
        None, description="the season of a smoothing method"
    )
    alpha: float | None = Field(None, ge=0, le=1, description="how fast the level adapts; estimated if not given")
    beta: float | None = Field(None, ge=0, le=1, description="how fast the trend adapts; estimated if not given")
    gamma: float | None = Field(None, ge=0, le=1, description="how fast the season adapts; estimated if not given")
    phi: float | None = Field(None, ge=0.8, le=1, description="the share of a damped trend that lasts each period")
    bands: Literal["model", "calibrated"] | None = Field(
        None, description="forecast bands from the model's theory, or calibrated on its past errors"
    )

    def changed(self, **changes: Any) -> Self:
        """A copy with changes that the program made, and that so need no validation."""
        return self.model_copy(update=changes)
