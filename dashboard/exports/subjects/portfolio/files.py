"""A portfolio's record as a whole file: text for a terminal, a web page, tidy CSV rows, or an Excel workbook."""

from collections.abc import Iterator, Sequence
from html import escape

from dashboard import __version__
from dashboard.charts.future.plan import path_chart
from dashboard.charts.future.portfolio import total_chart
from dashboard.charts.still.svg import to_svg
from dashboard.data.timeline import Timeline
from dashboard.exports.document import Section
from dashboard.exports.formats.csv import COLUMNS, Row, remarks, tidy_entries
from dashboard.exports.formats.excel import Workbook
from dashboard.exports.formats.html import elements, page, table_html
from dashboard.exports.formats.report import section_html
from dashboard.exports.formats.terminal import block, note_lines, wrapped
from dashboard.exports.record import Record
from dashboard.exports.subjects.changes.sections import MOVERS, change_section, movers_table
from dashboard.exports.subjects.portfolio import tables
from dashboard.exports.subjects.portfolio.plan_sheet import add_plan_sheet
from dashboard.exports.table import Column, Table, columns_of, filled
from dashboard.modelling.methods.catalogue import METHODS
from dashboard.planning.portfolio.totals.three_ways import WAYS

_OF_THE_PLAN = ("Plan", "New items", "Adjustments of the plan")


def _keys(record: Record) -> list[str]:
    return list(dict.fromkeys(key for result in record["results"] for key in result.get("keys", ())))


def _series_tables(record: Record) -> dict[str, Table]:
    return filled({"Series": tables.series_table(record), "Notes on series": tables.series_notes_table(record)})


def plan_sections(record: Record) -> list[Section]:
    """What a report opens on, and the slides are made of."""
    if not (plan := record.get("plan")):
        return []
    figure, about = path_chart(plan["path"]), (plan["summary"],)
    sections = [Section(key="plan", title="The plan", paragraphs=about, figure=figure, figures=plan["figures"])]
    if changed := record.get("changed"):
        sections.append(change_section(changed, filled({MOVERS: movers_table(changed)})))
    return sections


def portfolio_page(record: Record, name: str) -> str:
    """The conclusions come first, and the long tables last."""
    opening = plan_sections(record)
    said = {paragraph for section in opening for paragraph in section.paragraphs}
    conclusions = "".join(
        f'<p class="conclusion">{escape(one)}</p>' for one in tables.summaries(record) if one not in said
    )
    notes, named = elements("li", record["notes"]), tables.conclusion_tables(record) | _series_tables(record)
    tree = record.get("hierarchy", {})
    planned = [table_html(title, named.pop(title)) for title in _OF_THE_PLAN if title in named]
    body = [
        f'<header><h1>{escape(name)}</h1><p class="soft">A portfolio of {len(record["results"]):,} series</p></header>',
        "<main>",
        *(section_html(section, Timeline.from_json(tree["timeline"])) for section in opening),
        *planned,
        "<h2>How it was forecast</h2>" if planned else "",
        to_svg(total_chart(record), Timeline.from_json(tree["timeline"]), tree["name"])
        if tree and "plan" not in record
        else "",
        conclusions,
        f"<h2>Notes</h2><ul>{notes}</ul>" if notes else "",
        "<h2>Tables</h2>",
        *(table_html(title, table) for title, table in named.items()),
        f"</main><footer>Made with Lagwise {__version__}</footer>",
    ]
    return page(f"{name}: portfolio", "".join(body))


def portfolio_text(record: Record) -> str:
    lines: list[str] = []
    for title, table in (_series_tables(record) | tables.conclusion_tables(record)).items():
        lines += block(title, table.lines())
    return "\n".join(lines + wrapped(*tables.summaries(record)) + note_lines(record["notes"]))


def portfolio_rows(record: Record) -> Iterator[Row]:
    """The columns of a single forecast, then the method and the keys. A sum's `part` is never "forecast"."""
    keys, head = _keys(record), [*COLUMNS, "method"]
    yield [*head, *(f"{key} (key)" if key in head else key for key in keys)]
    for entry in _entries(record):
        yield [*map(entry.get, head), *map(entry.get("keys", {}).get, keys)]


def _entries(record: Record) -> Iterator[Record]:
    for method, result in tables.results_by_method(record):
        for entry in tidy_entries(result):
            yield entry | {"method": method, "keys": result.get("keys", {})}
    for entry in tables.hierarchy_entries(record):
        yield entry | {"part": "hierarchy" if entry["depth"] else "total"}
    if (plan := record.get("plan")) and (plan["changes"] or plan["launches"]):
        for line in plan["rows"]:
            for period, plain, adjusted in zip(plan["periods"], line["statistical"], line["adjusted"], strict=True):
                yield {
                    "series": line["name"],
                    "part": "plan",
                    "date": period["from"],
                    "value": plain,
                    "adjusted": adjusted,
                }


def portfolio_workbook(record: Record) -> bytes:
    workbook, results = Workbook(), [result for _, result in tables.results_by_method(record)]
    findings = [" ".join(finding["text"] for finding in one.get("findings", ())) for one in results]
    notes = [one.get("error") or " ".join(remarks(one | {"findings": []})) for one in results]
    about = [*_key_columns(results, _keys(record)), Column("Findings", findings), Column("Notes", notes)]
    workbook.add_sheet("Series", [*tables.series_table(record).columns, *about])
    workbook.add_sheet("Forecasts", _period_columns(record, "forecast"))
    workbook.add_sheet("Holdout", _period_columns(record, "holdout"))
    for title, table in tables.conclusion_tables(record).items():
        if title == "Plan":
            add_plan_sheet(workbook, record["plan"], table.columns)
        else:
            workbook.add_sheet(title, table.columns)
    if nodes := [entry | {"way": WAYS[entry["method"]]} for entry in tables.hierarchy_entries(record)]:
        about = columns_of(nodes, series="Name", depth=("Depth", "count"), way="Way", date=("Period", "date"))
        workbook.add_sheet("Hierarchy", about + tables.band_columns(nodes))
    workbook.add_sheet("Notes", [Column("Note", [*tables.summaries(record), *record["notes"]])])
    return workbook.content()


def _key_columns(entries: Sequence[Record], keys: Sequence[str]) -> list[Column]:
    return [Column(key, [entry.get("keys", {}).get(key) for entry in entries]) for key in keys]


def _period_columns(record: Record, part: str) -> list[Column]:
    entries = [entry for entry in _entries(record) if entry["part"] == part]
    columns = [
        Column("Series", [entry["series"] for entry in entries]),
        *_key_columns(entries, _keys(record)),
        Column("Method", [METHODS[entry["method"]].title for entry in entries]),
        Column("Period", [entry["date"] for entry in entries], "date"),
        *tables.band_columns(entries),
    ]
    return columns + columns_of(entries, actual=("Actual", "number")) if part == "holdout" else columns
