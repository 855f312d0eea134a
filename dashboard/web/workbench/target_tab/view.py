"""The keys of the address that only the Target tab reads."""

from typing import Literal

from pydantic import BaseModel


class TargetView(BaseModel):
    """`coefficients` says what the simulation does with them in each run."""

    target: Literal["chance", "corridor", "simulation"] = "chance"
    coefficients: Literal["kept", "reestimated"] = "kept"
