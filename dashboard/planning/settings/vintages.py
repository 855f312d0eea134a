"""The part of an analysis' specification that holds its model still while new actuals come in."""

from pydantic import BaseModel, Field


class VintageSettings(BaseModel):
    choose_to: str | None = Field(
        None,
        max_length=80,
        description="choose the model on the data up to this period, then estimate it on the rest too",
    )
    estimate_to: str | None = Field(
        None, max_length=80, description="estimate on the data up to this period, and keep those coefficients after it"
    )
