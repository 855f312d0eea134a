"""The keys of the address that only the Drivers tab reads."""

from pydantic import BaseModel


class DriversView(BaseModel):
    pass
