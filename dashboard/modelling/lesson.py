"""What one series knows of the others in its data set, as of one date. It holds none of their values."""

from typing import Annotated, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

WANDERS = (0.02, 0.1, 0.5, 3.0, 30.0)
"""How far a level may wander: the variance of its step, in times that of the noise around it."""
# A lesson may arrive in a file, so its sizes are bounded.
Effect = Annotated[float, Field(ge=-50, le=50)]
Effects = Annotated[tuple[Effect, ...], Field(max_length=366)]
Size = Annotated[float, Field(ge=0, le=2500)]


class _Part(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class Source(_Part):
    """How many series the season is from: of one `group`, if `wholly` or mostly so; or those that the user `named`."""

    count: int
    group: str = ""
    wholly: bool = True
    chosen: bool = False
    named: tuple[str, ...] = ()

    def nameless(self) -> "Source":
        return Source(count=self.count, chosen=self.chosen)


class Season(_Part):
    """A normal prior on the logs of a series: of its seasonal effects, its growth in a period and its noise.

    The effects have the mean `profile`. Their covariance is the sum of the outer products of the `axes`, plus the
    variance `apart` for each by itself. `noise` is the log of the variance of a period's change.
    `wander` has the chance of each of `WANDERS`.
    """

    source: Source
    profile: Annotated[Effects, Field(min_length=2)]
    axes: Annotated[tuple[Effects, ...], Field(max_length=8)]
    apart: Size
    growth: Effect
    growth_spread: Size
    noise: Effect
    noise_spread: Annotated[float, Field(ge=0, le=10)]
    wander: Annotated[tuple[Annotated[float, Field(gt=0, le=1)], ...], Field(min_length=5, max_length=5)]

    @model_validator(mode="after")
    def _of_one_length(self) -> Self:
        if any(len(axis) != len(self.profile) for axis in self.axes):
            raise ValueError("an axis is not as long as the profile")
        return self


class Pooled(_Part):
    """An autoregression fitted to `count` series at once, and the `weight` that it earned in backtests on them."""

    count: int
    coefficients: Annotated[dict[Annotated[int, Field(ge=1, le=60)], Effect], Field(min_length=1)]
    weight: Annotated[float, Field(ge=0, le=0.5)]


class Occasions(_Part):
    """For daily data, on logs: the effects of holidays and Easter by name, and of each day of the `year`."""

    region: str | None
    slopes: tuple[tuple[str, Effect], ...]
    sundays: Annotated[Effects, Field(min_length=7, max_length=7)]
    year: Annotated[Effects, Field(min_length=365, max_length=365)] | None


class Lesson(_Part):
    """Methods other than the recommended one use it only if that was `asked` for."""

    season: Season
    pooled: Pooled | None = None
    occasions: Occasions | None = None
    asked: bool = False

    def nameless(self) -> "Lesson":
        source = self.season.source.nameless()
        return self.model_copy(update={"season": self.season.model_copy(update={"source": source})})


class Stop(_Part):
    """A series has no values for the last so many periods of its file, or the user has `said` that it ends.

    It has `ended`, or else is late; and that is `sure`, or else a question for the user.
    """

    behind: Annotated[int, Field(ge=0, le=1_000_000)]
    ended: bool
    sure: bool
    faded: bool = False
    said: bool = False
    successor: str = ""
