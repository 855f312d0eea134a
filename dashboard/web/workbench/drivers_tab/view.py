"""The keys of the address that only the Drivers tab reads."""

from typing import Literal

from pydantic import BaseModel, Field

from dashboard.planning.settings.drivers import MAX_DRIVER_LAG


class DriversView(BaseModel):
    """`inspect` is a series to look at by hand, at `lag`; `edit` is the title of a scenario, or : for a new one."""

    drivers: Literal["search", "explore", "effects", "future"] = "search"
    fate: Literal["best", "close", "all"] = "best"
    inspect: str | None = None
    lag: int | None = Field(None, ge=0, le=MAX_DRIVER_LAG)
    edit: str | None = None
