"""HTML files with no script and nothing to fetch, laid out for the screen and for paper."""

from collections.abc import Iterable, Sequence
from html import escape
from importlib.resources import files

from dashboard.exports.table import Table

_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_KEPT_ON_ONE_PAGE = 20


def page(title: str, body: str) -> str:
    """A whole file around `body`, which is HTML."""
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        f"<title>{escape(title)}</title>"
        f"<style>{files('dashboard.exports.formats').joinpath('report.css').read_text()}</style></head>\n"
        f"<body>{body}</body></html>"
    )


def elements(tag: str, texts: Iterable[str]) -> str:
    """Each text, escaped, in an element of its own."""
    return "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts)


def table_html(title: str, table: Table) -> str:
    def row(cells: Sequence[str], tag: str) -> str:
        left, right = cells[: table.text_columns], cells[table.text_columns :]
        words = "".join(f'<{tag} class="words">{escape(cell)}</{tag}>' for cell in left)
        return f"<tr>{words}{elements(tag, right)}</tr>"

    rows = "".join(row(cells, "td") for cells in table.rows)
    classes = "scroll together" if len(table.rows) <= _KEPT_ON_ONE_PAGE else "scroll"
    return (
        f'<div class="{classes}" tabindex="0"><table><caption>{escape(title)}</caption>'
        f"<thead>{row(table.head, 'th')}</thead><tbody>{rows}</tbody></table></div>"
    )
