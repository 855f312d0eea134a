"""Putting series from several tables, sheets or files into one data set, under distinct names."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePath

import numpy as np

from dashboard.data.assemble import check_length
from dashboard.data.cells.words import MONTHS, words_in
from dashboard.data.frequency import DAILY
from dashboard.data.series import Dataset, Series
from dashboard.data.tables.labels import joined, numbered
from dashboard.data.tables.table import check_series_count


def combine(first: Dataset, second: Dataset) -> Dataset:
    """Add a second file. The first one's names stay as they are; each series keeps its dates, and `align` uses them."""
    check_series_count(len(first.series) + len(second.series))
    taken = [series.name for series in first.series]
    clashes = set(taken) & {series.name for series in second.series}
    source = PurePath(second.name).stem
    wanted = [f"{series.name} ({source})" if series.name in clashes else series.name for series in second.series]
    names = numbered(taken + wanted)[len(taken) :]
    added = [replace(series, name=name) for series, name in zip(second.series, names, strict=True)]
    renamed = ", with its name after those whose names were taken" if clashes else ""
    notes = (
        f"{len(added):,} series from {second.name} added{renamed}.",
        *(f"{second.name}: {note}" for note in second.notes),
    )
    credit = " ".join(dict.fromkeys(filter(None, (first.credit, second.credit))))
    return replace(first, series=(*first.series, *added), notes=(*first.notes, *notes), credit=credit)


def gather(tables: Sequence[tuple[str, Sequence[Series]]]) -> tuple[list[Series], list[str]]:
    """The series of one file, from tables that each have a title."""
    listed = [(title, series) for title, found in tables for series in found]
    longest = {series.name: series for _, series in sorted(listed, key=lambda entry: len(entry[1]))}
    listed = [(title, _on_the_calendar_of(longest[series.name], series)) for title, series in listed]
    namesakes: defaultdict[tuple[str, str], list[int]] = defaultdict(list)
    for place, (_, series) in enumerate(listed):
        namesakes[series.name, series.timeline.frequency.name].append(place)
    kept, notes = {}, []
    for places in namesakes.values():
        titles = {listed[place][0] for place in places}
        continued = len(titles) == len(places) > 1 and len({_subject(title) for title in titles}) == 1
        if continued and (whole := _end_to_end([listed[place][1] for place in places])):
            kept[places[0]] = ("", whole)
            notes.append("Tables with the same headings and different periods were joined end to end.")
        else:
            kept |= {place: listed[place] if len(titles) > 1 else ("", listed[place][1]) for place in places}
    titled = [kept[place] for place in sorted(kept)]
    check_series_count(len(titled))
    names = [joined(title, series.name) for title, series in titled]
    frequencies = [series.timeline.frequency.name for _, series in titled]
    stacked = Counter(name for name, _ in set(zip(names, frequencies, strict=True)))
    names = [f"{name} ({each})" if stacked[name] > 1 else name for name, each in zip(names, frequencies, strict=True)]
    if len(set(names)) < len(names):
        notes.append("Some series have the same name, and were numbered.")
    return [replace(series, name=name) for (_, series), name in zip(titled, numbered(names), strict=True)], notes


def _on_the_calendar_of(main: Series, piece: Series) -> Series:
    """One date has no spacing of its own, so a table that has only begun takes that of its namesake."""
    if len(piece) > 1 or piece.timeline.frequency != DAILY or not main.timeline.dated:
        return piece
    return replace(piece, timeline=main.timeline.shifted(int(main.timeline.positions(piece.timeline.dates([0]))[0])))


def _subject(title: str) -> tuple[str, ...]:
    """What a title says apart from its period: "Sales 2023" and "Sales 2024" are one subject, gold and oil are two."""
    return tuple(word for word in words_in(title) if word not in MONTHS)


def _end_to_end(pieces: list[Series]) -> Series | None:
    """One series from pieces that follow one another, such as a sheet for each year. None if they overlap."""
    pieces = sorted(pieces, key=lambda piece: piece.timeline.origin)
    first, values = pieces[0], [pieces[0].values]
    length = len(first)
    for piece in pieces[1:]:
        start = int(first.timeline.positions(piece.timeline.dates([0]))[0])
        if start < length or first.timeline.shifted(start) != piece.timeline:
            return None
        check_length(first.name, first.timeline, 0, start + len(piece))
        values += [np.full(start - length, np.nan), piece.values]
        length = start + len(piece)
    whole = np.concatenate(values)
    check_length(first.name, first.timeline, int(np.isfinite(whole).sum()), length)
    notes = tuple(dict.fromkeys(note for piece in pieces for note in piece.notes))
    return replace(first, values=whole, notes=notes, problem=next((p.problem for p in pieces if p.problem), None))
