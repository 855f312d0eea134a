"""The part of an analysis' specification that concerns drivers."""

from pydantic import BaseModel, Field

MAX_DRIVERS = 30


class DriverSettings(BaseModel):
    driver: tuple[str, ...] = Field((), max_length=MAX_DRIVERS, description="another series as NAME or NAME:LAG")
