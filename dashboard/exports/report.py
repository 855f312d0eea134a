"""The report: one HTML file with no script and nothing to fetch, laid out for the screen and for paper."""

from collections.abc import Sequence
from html import escape
from importlib.resources import files

from dashboard.charts.svg import to_svg
from dashboard.exports.document import Document, Heading, Section
from dashboard.exports.tables import Table

_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_KEPT_ON_ONE_PAGE = 20


def report(document: Document, heading: Heading) -> str:
    forecast, holdout = document.section("forecast"), document.section("holdout")
    finding = [*(forecast.paragraphs if forecast else ()), *(holdout.paragraphs[:1] if holdout else ())]
    aim = target.paragraphs[:1] if (target := document.section("target")) else ()
    about = [document.title if heading.name else "", document.span[0].upper() + document.span[1:], heading.issued]
    figures = "".join(
        f"<div><dt>{escape(name)}</dt><dd>{escape(value)}</dd></div>" for name, value in document.figures.items()
    )
    caveats = "".join(f"<li>{escape(caveat)}</li>" for caveat in document.caveats)
    body = [
        f"<header><h1>{escape(heading.name or document.title)}</h1>",
        f'<p class="soft">{escape(" · ".join(filter(None, about)))}</p></header><main>',
        f"<p>{escape(heading.note)}</p>" if heading.note else "",
        *(f'<p class="finding">{escape(paragraph)}</p>' for paragraph in (" ".join(finding), *aim)),
        f"<dl>{figures}</dl>",
        *(_section(document, section) for section in document.sections if section.key != "method"),
        f'<section class="together"><h2>Caveats</h2><ul>{caveats}</ul></section>',
        *(_section(document, section) for section in document.sections if section.key == "method"),
        f'<section class="together"><h2>To reproduce it</h2><pre>{escape(document.command)}</pre></section></main>',
        f"<footer>Made with Lagwise {escape(document.release)}</footer>",
    ]
    return page(f"{heading.name or document.title}: forecast", "".join(body))


def page(title: str, body: str) -> str:
    """A whole file around `body`, which is HTML."""
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        f"<title>{escape(title)}</title>"
        f"<style>{files('dashboard.exports').joinpath('report.css').read_text()}</style></head>\n"
        f"<body>{body}</body></html>"
    )


def _section(document: Document, section: Section) -> str:
    """The forecast's sentences already open the report."""
    paragraphs = () if section.key == "forecast" else section.paragraphs
    text = "".join(f"<p>{escape(paragraph)}</p>" for paragraph in paragraphs)
    picture = to_svg(section.figure, document.timeline, section.title) if section.figure else ""
    tables = "".join(table_html(title, table) for title, table in section.tables.items())
    return f'<section><div class="together"><h2>{escape(section.title)}</h2>{text}{picture}</div>{tables}</section>'


def table_html(title: str, table: Table) -> str:
    def row(cells: Sequence[str], tag: str) -> str:
        kinds = [' class="words"' * (i < table.text_columns) for i in range(len(table.head))]
        return (
            "<tr>"
            + "".join(f"<{tag}{kind}>{escape(cell)}</{tag}>" for kind, cell in zip(kinds, cells, strict=True))
            + "</tr>"
        )

    rows = "".join(row(cells, "td") for cells in table.rows)
    together = " together" * (len(table.rows) <= _KEPT_ON_ONE_PAGE)
    return (
        f'<div class="scroll{together}" tabindex="0"><table><caption>{escape(title)}</caption>'
        f"<thead>{row(table.head, 'th')}</thead><tbody>{rows}</tbody></table></div>"
    )
