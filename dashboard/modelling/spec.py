"""Everything that can be said about a model, with its limits. None means: choose it, or use the default."""

from collections.abc import Callable
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from dashboard.modelling.event_notation import OUTLIER_TYPES, format_stretch, parse_event, parse_stretch

MAX_LAG, MAX_DIFFERENCES = 60, 2
MAX_SEASONAL_ORDER, MAX_SEASONAL_DIFFERENCES = 4, 2
MAX_PERIOD, MAX_FOURIER = 9000, 26
MAX_EVENTS, _LONGEST_ENTRY = 100, 150
MOST_ORIGINS = 200
EASTER_WINDOWS = (1, 8, 15)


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


def _each(tidy: Callable[[str], str]) -> AfterValidator:
    def check(entries: tuple[str, ...]) -> tuple[str, ...]:
        if any(len(text) > _LONGEST_ENTRY for text in entries):
            raise ValueError(f"keep each to {_LONGEST_ENTRY} characters")
        return tuple(dict.fromkeys(map(tidy, entries)))

    return AfterValidator(check)


def _easter_window(days: int) -> int:
    if days and days not in EASTER_WINDOWS:
        raise ValueError("give 1, 8 or 15 days, or 0 for no Easter effect")
    return days


def _outlier_types(given: tuple[str, ...]) -> tuple[str, ...]:
    types = {name.upper() for name in given}
    if not types <= set(OUTLIER_TYPES):
        raise ValueError("give any of AO, LS and TC, or none")
    return tuple(sorted(types))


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
    "lags",
    "profile",
    "sba",
    "tsb",
    "aggregation",
]
Numbers = BeforeValidator(_split)
Order = Annotated[tuple[int, ...], Numbers, _triple("pdq", (MAX_LAG, MAX_DIFFERENCES, MAX_LAG))]
Seasonal = Annotated[
    tuple[int, ...], Numbers, _triple("PDQ", (MAX_SEASONAL_ORDER, MAX_SEASONAL_DIFFERENCES, MAX_SEASONAL_ORDER))
]
Lags = Annotated[
    tuple[Annotated[int, Field(ge=1, le=MAX_LAG)], ...], Numbers, AfterValidator(lambda lags: tuple(sorted(set(lags))))
]
Events = Annotated[tuple[str, ...], _each(lambda text: parse_event(text).text)]
Stretches = Annotated[tuple[str, ...], _each(lambda text: format_stretch(*parse_stretch(text)))]
Region = Annotated[str, Field(max_length=40), AfterValidator(lambda code: code.strip().upper())]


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
    estimation: Literal["ml", "cls", "yule-walker"] | None = Field(
        None, description="maximum likelihood, conditional least squares, or Yule-Walker for AR terms alone"
    )
    transform: Literal["auto", "none", "log", "sqrt", "boxcox"] | None = Field(
        None, description="the scale on which to fit"
    )
    power: float | None = Field(None, ge=0, le=1, description="the Box-Cox λ, from 0 to 1; estimated if not given")
    fourier: int | None = Field(None, ge=0, le=MAX_FOURIER, description="pairs of sine and cosine terms for a season")
    event: Events = Field(
        (),
        max_length=MAX_EVENTS,
        description="a spike AO:DATE, level shift LS:DATE, temporary change TC:DATE or ramp RP:FROM..TO; add any :NAME",
    )
    exclude: Stretches = Field((), max_length=MAX_EVENTS, description="periods FROM..TO to treat as missing")
    easter: Annotated[int, AfterValidator(_easter_window)] | None = Field(
        None, description="an effect of the 1, 8 or 15 days before Easter; 0 for none"
    )
    trading_days: Literal["none", "weekday", "each-day"] | None = Field(
        None, description="an effect of the days of the week in each month or quarter"
    )
    leap_year: bool | None = Field(None, description="an effect of the length of February")
    holidays: Region | None = Field(
        None, description="the public holidays of a country or a part, such as US or GB-SCT"
    )
    outliers: Annotated[tuple[str, ...], Numbers, AfterValidator(_outlier_types)] | None = Field(
        None, description="the types that regarima looks for, such as AO,LS, or none; without it AO, LS and TC"
    )
    critical: float | None = Field(
        None, ge=2.5, le=10, description="the t-statistic that makes an outlier; without it, about 3.9"
    )
    ignore: Events = Field(
        (), max_length=MAX_EVENTS, description="an outlier, as TYPE:DATE, that regarima is not to add"
    )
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
