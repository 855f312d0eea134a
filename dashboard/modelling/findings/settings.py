"""The part of a specification that says which findings are treated, and sets limits by hand."""

from typing import Annotated, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator

from dashboard.modelling.spec import MAX_EVENTS, Numbers

KINDS = (
    *("suspect-last", "stray", "shock", "level-change", "launch", "ended", "closed"),
    *("never-negative", "share", "running-total", "compound", "trading-days", "easter"),
)
_LARGEST, _LONGEST_KEY = 1e100, 60


def _kinds(given: tuple[str, ...]) -> tuple[str, ...]:
    if not set(given) <= {"all", *KINDS}:
        raise ValueError(f"give all, none, or any of {', '.join(KINDS)}")
    return ("all",) if "all" in given else tuple(dict.fromkeys(given))


def _keys(given: tuple[str, ...]) -> tuple[str, ...]:
    if any(key.partition("@")[0] not in KINDS or len(key) > _LONGEST_KEY for key in given):
        raise ValueError(f"write KIND or KIND@DATE, such as stray@2024-03, where KIND is one of {', '.join(KINDS)}")
    return tuple(dict.fromkeys(given))


Keys = Annotated[tuple[str, ...], AfterValidator(_keys)]


class FindingSettings(BaseModel):
    """They describe the series rather than a model of it, and so outlive a change of method."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    treat: Annotated[tuple[str, ...], Numbers, AfterValidator(_kinds)] | None = Field(
        None, description="the findings to treat: all, none or KIND,KIND; without it all for combination, else none"
    )
    accept: Keys = Field((), max_length=MAX_EVENTS, description="one finding to treat, as KIND or KIND@DATE")
    overrule: Keys = Field(
        (), max_length=MAX_EVENTS, description="one finding to leave untreated, as KIND or KIND@DATE"
    )
    at_least: float | None = Field(None, ge=-_LARGEST, le=_LARGEST, description="the lowest that a forecast may be")
    at_most: float | None = Field(None, ge=-_LARGEST, le=_LARGEST, description="the highest that a forecast may be")

    @model_validator(mode="after")
    def _limits_in_order(self) -> Self:
        if self.at_least is not None and self.at_most is not None and self.at_least > self.at_most:
            raise ValueError(f"At least {self.at_least:g} is above at most {self.at_most:g}. Swap them.")
        return self
