"""What the planner says of how series are related."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

_MOST_PAIRS, _LONGEST = 2000, 1000


def _one_or_more(given: Any) -> Any:
    return [given] if isinstance(given, str) else given


Names = Annotated[tuple[Annotated[str, Field(min_length=1, max_length=_LONGEST)], ...], BeforeValidator(_one_or_more)]


class RelatedSettings(BaseModel):
    """They describe the series rather than a model of it, and so outlive a change of method."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    borrow: Literal["auto", "none"] | None = Field(
        None, description="whether to learn from related series; without it auto for combination, else none"
    )
    like: Names = Field(
        (), max_length=_MOST_PAIRS, description="the series whose season to follow; in a batch NEW=OLD; repeat it"
    )
    replaces: Names = Field(
        (), max_length=_MOST_PAIRS, description="a series that this one succeeds; in a batch NEW=OLD; repeat it"
    )
