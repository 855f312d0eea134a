"""The report: one HTML file with no script and nothing to fetch, laid out for the screen and for paper."""

from html import escape

from dashboard.charts.still.svg import to_svg
from dashboard.data.timeline import Timeline
from dashboard.exports.document import Document, Heading, Section
from dashboard.exports.formats.html import elements, page, table_html


def report(document: Document, heading: Heading) -> str:
    forecast, holdout = document.section("forecast"), document.section("holdout")
    conclusion = [*(forecast.paragraphs if forecast else ()), *(holdout.paragraphs[:1] if holdout else ())]
    aim = target.paragraphs[:1] if (target := document.section("target")) else ()
    about = [document.title if heading.name else "", document.span[0].upper() + document.span[1:], heading.issued]
    figures = "".join(
        f"<div><dt>{escape(name)}</dt><dd>{escape(value)}</dd></div>" for name, value in document.figures.items()
    )
    body = [
        f"<header><h1>{escape(heading.name or document.title)}</h1>",
        f'<p class="soft">{escape(" · ".join(filter(None, about)))}</p></header><main>',
        f"<p>{escape(heading.note)}</p>" if heading.note else "",
        *(f'<p class="conclusion">{escape(paragraph)}</p>' for paragraph in (" ".join(conclusion), *aim)),
        f"<dl>{figures}</dl>",
        *(section_html(section, document.timeline) for section in document.sections if section.key != "method"),
        f'<section class="together"><h2>Caveats</h2><ul>{elements("li", document.caveats)}</ul></section>',
        *(section_html(section, document.timeline) for section in document.sections if section.key == "method"),
        f'<section class="together"><h2>To reproduce it</h2><pre>{escape(document.command)}</pre></section></main>',
        f"<footer>Made with Lagwise {escape(document.release)}</footer>",
    ]
    return page(f"{heading.name or document.title}: forecast", "".join(body))


def section_html(section: Section, timeline: Timeline) -> str:
    """The forecast's sentences already open the report."""
    text = "" if section.key == "forecast" else elements("p", section.paragraphs)
    picture = to_svg(section.figure, timeline, section.title) if section.figure else ""
    tables = "".join(table_html(title, table) for title, table in section.tables.items())
    return f'<section><div class="together"><h2>{escape(section.title)}</h2>{text}{picture}</div>{tables}</section>'
