"""The Portfolio page's two addresses: ?data=ID sets a run up, and ?run=ID shows one. Their keys are public."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal

import dash
from pydantic import ConfigDict, Field

from dashboard.modelling.spec import MethodName
from dashboard.planning.portfolio.spec import PortfolioSpec, ReviewSettings
from dashboard.queries import href_of, pairs_in
from dashboard.web.widgets.parts import view_link

FIRST_SAMPLE = "visitor-nights"


def portfolio_path(pairs: Iterable[tuple[str, Any]]) -> str:
    return dash.get_relative_path("/portfolio") + href_of(pairs)


@dataclass(frozen=True)
class Setup:
    """The settings stay text until `spec` is asked for, so that a form with a fault in it can still be drawn."""

    data: str
    pairs: tuple[tuple[str, str], ...]

    @classmethod
    def parse(cls, query: str) -> "Setup":
        pairs = pairs_in(query)
        settings = tuple(pair for pair in pairs if pair[0] in PortfolioSpec.model_fields)
        return cls(dict(pairs).get("data", FIRST_SAMPLE), settings)

    @property
    def spec(self) -> PortfolioSpec:
        return PortfolioSpec.from_pairs(self.pairs)

    def given(self, name: str) -> list[str]:
        return [text for key, text in self.pairs if key == name]

    def href(self, without: Iterable[str] = ()) -> str:
        dropped = set(without)
        return href_of([("data", self.data), *(pair for pair in self.pairs if pair[0] not in dropped)])


class RunView(ReviewSettings):
    """What changes the picture of a run, but none of its forecasts."""

    model_config = ConfigDict(extra="ignore")

    run: str
    tab: Literal["series", "review", "methods", "totals", "plan", "common"] | None = None
    against: MethodName | None = None
    node: int = Field(0, ge=0)
    row: str | None = None
    flip: tuple[str, ...] = ()
    find: str | None = None
    edited: str | None = None
    saved: str | None = None

    @property
    def settings(self) -> ReviewSettings:
        """Only those that the address gives."""
        return ReviewSettings(**self.model_dump(include=set(ReviewSettings.model_fields), exclude_unset=True))

    def href(self, **changes: Any) -> str:
        return href_of({"run": self.run} | self.model_dump(exclude_unset=True) | changes)

    def link(self, text: str, key: str, value: str, *, current: bool = False, **more: Any) -> Any:
        return view_link(text, self.href(**{key: value}), {key: value}, current=current, **more)
