"""The key of a workbench address that leads back to a portfolio."""

from pydantic import BaseModel


class PortfolioView(BaseModel):
    portfolio: str | None = None
