"""How to backtest, as keys of the address and options of the command line."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from dashboard.modelling.spec import MOST_ORIGINS


class Scheme(BaseModel):
    model_config = ConfigDict(frozen=True)

    window: Literal["expanding", "sliding"] = Field("expanding", description="what each backtest learns from")
    origins: int | None = Field(None, ge=2, le=MOST_ORIGINS, description="how many backtests; without it, 6 or 10")
    first_origin: str | None = Field(
        None, max_length=80, description="the first period that a backtest forecasts; without origins, each from there"
    )
