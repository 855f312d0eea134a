"""What a series knows of the rest of its data set: worked out from it, or packed to travel without it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from pydantic import BaseModel, Field

from dashboard.data.series import Dataset, Series
from dashboard.data.timeline import Timeline
from dashboard.errors import InputError
from dashboard.modelling.history import History
from dashboard.modelling.lesson import Lesson, Stop
from dashboard.modelling.methods.related.following import as_far_as_it_follows, can_borrow
from dashboard.modelling.methods.related.prior import FEWEST_TEACHERS
from dashboard.modelling.methods.related.scale import cycle_to_borrow, season_count
from dashboard.planning.dataset.lookup import find_series
from dashboard.planning.dataset.panel import Panel, side_by_side
from dashboard.planning.dataset.shaping import shaped, shaped_if_possible
from dashboard.planning.dataset.vintages import is_vintage
from dashboard.planning.related.lessons import Pupil
from dashboard.planning.related.pairs import Pair, linked, pairs_for
from dashboard.planning.related.stops import lives_in
from dashboard.planning.related.succession import require_one_calendar
from dashboard.planning.spec import AnalysisSpec


class Packed(BaseModel):
    """A series' `context`. Each lesson is under the date of the last period that it was learnt from."""

    frequency: str = ""
    last: str = ""
    asked: bool = False
    stop: Stop | None = None
    lessons: dict[str, Lesson | None] = Field({}, max_length=500)


NOTHING_KNOWN: dict[str, Any] = {}


@dataclass(frozen=True, eq=False)
class Knowledge:
    """`series` is as the analysis sees it. With a context, nothing is learnt from the data set."""

    dataset: Dataset
    series: Series
    spec: AnalysisSpec

    @property
    def asked(self) -> bool:
        told = bool(self.like) or (self._packed is not None and self._packed.asked)
        return self.spec.borrow == "auto" or (told and self.spec.borrow is None)

    @property
    def borrows(self) -> bool:
        return self.asked or (self.spec.borrow is None and self.spec.method == "combination")

    def told(self, history: History) -> History:
        """The history with what is known as of its end."""
        if self.borrows:
            history = replace(history, lesson=_checked(self._lesson(history), history, asked=self.asked))
        return replace(history, stop=self.stop) if history.end == len(self.series) else history

    def packed(self, histories: Iterable[History], *, nameless: bool) -> dict[str, Any]:
        """The context with which the series needs no other, for these parts of its history."""
        lessons = {one.iso(len(one) - 1): self._lesson(one) for one in histories}
        if nameless:
            lessons = {date: lesson and lesson.nameless() for date, lesson in lessons.items()}
        timeline, stop = self.series.timeline, None if self._is_said_to_end else self.stop
        last = timeline.iso([len(self.series) - 1])[0]
        packed = Packed(frequency=timeline.frequency.name, last=last, asked=self.asked, stop=stop, lessons=lessons)
        return packed.model_dump(mode="json", exclude_defaults=True)

    @cached_property
    def stop(self) -> Stop | None:
        if self._is_said_to_end:
            return Stop(behind=0, ended=True, sure=True, said=True, successor=self._successor)
        timeline = self.series.timeline
        if self.spec.driver:  # the rows below its end are then its drivers' future
            return None
        if self._packed:
            return self._packed.stop if self._packed.last == timeline.iso([len(self.series) - 1])[0] else None
        if (panel := self.panel) is None or (row := lives_in(panel).rows.get(self.series.name)) is None:
            return None
        return lives_in(panel).stop_of(row)

    @cached_property
    def suggestion(self) -> Pair | None:
        """A succession that this series may be part of, if the planner has named none."""
        if self._packed or self.replacements or (panel := self.panel) is None:
            return None
        return next((pair for pair in lives_in(panel).successions if self.series.name in pair), None)

    @cached_property
    def panel(self) -> Panel | None:
        return family(self.dataset, self.spec, self.series.timeline)

    @cached_property
    def replacements(self) -> list[Pair]:
        return linked(pairs_for(self.dataset, self.spec.replaces, self.series.name), self.series.name)

    @property
    def _is_said_to_end(self) -> bool:
        return self.spec.discontinued or bool(self._successor)

    @property
    def _successor(self) -> str:
        return next((new for new, old in self.replacements if old == self.series.name), "")

    @cached_property
    def like(self) -> list[str]:
        """The names of the series that it is to follow."""
        name = self.series.name
        return [old for new, old in pairs_for(self.dataset, self.spec.like, name) if new == name]

    @cached_property
    def _packed(self) -> Packed | None:
        if self.series.context is None:
            return None
        packed, frequency = Packed.model_validate(self.series.context), self.series.timeline.frequency.name
        return packed if packed.frequency == frequency else Packed()

    def _lesson(self, history: History) -> Lesson | None:
        if not len(history) or cycle_to_borrow(history) != self.series.timeline.frequency.period:
            return None
        if self._packed and not self.like:
            lessons, date = self._packed.lessons, history.iso(len(history) - 1)
            return lessons.get(max((one for one in lessons if one <= date), default=""))
        pupil = self._pupil
        try:
            return pupil.lesson(history) if pupil else None
        except InputError:  # a test may start too early for the series that it follows
            if history.end == len(self.series):
                raise
            return None

    @cached_property
    def _pupil(self) -> Pupil | None:
        like = [shaped(find_series(self.dataset, old), self.spec.changed(start=None)) for old in self.like]
        require_one_calendar([self.series, *like])
        if (panel := self.panel) is None or (not like and len(panel.series) <= FEWEST_TEACHERS):
            return None
        own = {self.series.name, *(name for pair in self.replacements for name in pair)}
        start, chosen = panel.offset_of(self.series.timeline), side_by_side(like) if like else None
        return Pupil(panel, start, self.series.keys, own, chosen, self.spec.holidays)


def _checked(lesson: Lesson | None, history: History, *, asked: bool) -> Lesson | None:
    """A series whose own values speak against the season of the others borrows nothing from them, unless told to."""
    if lesson is None or not can_borrow(history):
        return None
    if len(lesson.season.profile) != season_count(history):
        return None
    live = history.window(int(np.argmax(np.nan_to_num(history.values) != 0)), len(history))
    season = lesson.season if lesson.season.source.chosen else as_far_as_it_follows(live, lesson.season)
    return lesson.model_copy(update={"season": season, "asked": asked}) if season else None


def family(dataset: Dataset, spec: AnalysisSpec, timeline: Timeline) -> Panel | None:
    """The data set's series that have these periods, whole but for any end to the date range."""
    shaping = (spec.end, spec.gaps, spec.roll_up, spec.roll_up_by)
    return _family(dataset, shaping, timeline.calendar) if len(dataset.series) > 1 else None


@lru_cache(maxsize=4)
def _family(dataset: Dataset, settings: tuple[Any, ...], calendar: Timeline) -> Panel | None:
    shaping = AnalysisSpec().changed(**dict(zip(("end", "gaps", "roll_up", "roll_up_by"), settings, strict=True)))
    sound = (one for one in dataset.series if not one.problem and not is_vintage(one.name))
    alike = [one for one in shaped_if_possible(sound, shaping) if one.timeline.calendar == calendar]
    try:
        return side_by_side(alike, gaps_as_zero=shaping.gaps == "zero") if len(alike) > 1 else None
    except InputError:  # too large to set side by side
        return None
