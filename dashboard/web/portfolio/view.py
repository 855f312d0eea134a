"""The keys of a workbench address that lead back to a portfolio."""

from pydantic import BaseModel


class PortfolioView(BaseModel):
    pass
