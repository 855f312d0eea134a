"""What changed, as tables and as a section of a report or of slides."""

from collections.abc import Sequence

from dashboard.charts.future.plan import CAUSE_TITLES, waterfall
from dashboard.exports.document import Document, Section
from dashboard.exports.record import Record
from dashboard.exports.table import Column, Table, columns_of, filled
from dashboard.modelling.words import decimals_for, number
from dashboard.planning.phrases import plus

TITLE, MOVERS = "What changed", "Rows that moved most"


def change_table(changes: Sequence[Record]) -> Table:
    """With a column for each cause that has had any effect."""
    places = decimals_for(max((abs(one["now"]) for one in changes), default=1))
    columns = columns_of(changes, name="Row", label="Period")
    columns += columns_of(changes, was=("Was", "number", places), now=("Now", "number", places))
    columns.append(Column("Change", [one["now"] - one["was"] for one in changes], "number", places))
    for cause, title in CAUSE_TITLES.items():
        if any(amounts := [one["causes"][cause] for one in changes]):
            columns.append(Column(title, amounts, "number", places))
    return Table.of(*columns)


def movers_table(changed: Record) -> Table:
    movers = changed["movers"]
    places = decimals_for(max((abs(one["now"]) for one in movers), default=1), 3)
    changes = [one["now"] - one["was"] for one in movers]
    main = [CAUSE_TITLES[max(one["causes"], key=lambda cause: abs(one["causes"][cause]))] for one in movers]
    signed = Column("Change", changes, "number", places).shown_as([plus(one) + number(one, places) for one in changes])
    now = columns_of(movers, now=("Now", "number", places))
    return Table.of(*columns_of(movers, name="Series"), Column("Main cause", main), *now, signed)


def change_tables(record: Record) -> dict[str, Table]:
    return filled({TITLE: change_table(record.get("changes", ()))})


def change_figures(changed: Record) -> dict[str, str]:
    places, change = decimals_for(max(abs(changed["was"]), abs(changed["now"]))), changed["now"] - changed["was"]
    label = changed["label"]
    return {
        f"{label} was": number(changed["was"], places),
        "It is now": number(changed["now"], places),
        "Change": plus(change) + number(change, places),
    }


def change_section(changed: Record, tables: dict[str, Table]) -> Section:
    figure = waterfall(changed) if any(changed["causes"].values()) else None
    return Section(
        key="changes",
        title=TITLE,
        paragraphs=(changed["summary"],),
        figure=figure,
        tables=tables,
        figures=change_figures(changed),
    )


def with_changes(document: Document, keys: Record) -> Document:
    """After the forecast's own section."""
    first, *rest = document.sections
    added = [change_section(keys["changed"], change_tables(keys))] if "changed" in keys else []
    return document.model_copy(update={"record": document.record | keys, "sections": (first, *added, *rest)})
