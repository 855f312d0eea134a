"""A page that needs no asset, for someone who has not been let in."""

from html import escape

import flask

_STYLE = """
:root { color-scheme: light dark; }
body { display: grid; place-items: center; min-height: 90vh; margin: 0; background: light-dark(#f4f6f9, #10151e);
  color: light-dark(#1b2636, #e6ebf3); font: 15px/1.5 Inter, system-ui, sans-serif; }
main { box-sizing: border-box; width: min(24rem, 92vw); padding: 1.75rem; border-radius: 12px;
  border: 1px solid light-dark(#e1e6ed, #2b3546); background: light-dark(#fff, #181f2b); overflow-wrap: anywhere; }
h1 { margin: 0 0 1rem; font-size: 1.4rem; letter-spacing: -0.02em; }
p { color: light-dark(#a61e52, #ff9abe); }
form { display: grid; gap: 0.5rem; }
input, button { padding: 0.5rem 0.7rem; border: 1px solid light-dark(#c5cdd8, #435066); border-radius: 7px;
  background: none; font: inherit; }
button { margin-top: 0.5rem; border: 0; background: #1a63bd; color: #fff; font-weight: 600; cursor: pointer; }
"""


def plain_page(title: str, problem: str = "", status: int = 200, form: str = "") -> flask.Response:
    """`form` is HTML."""
    message = f'<p role="alert">{escape(problem)}</p>' if problem else ""
    return flask.Response(plain_html(title, message + form), status, mimetype="text/html")


def plain_html(title: str, body: str) -> str:
    return (
        '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8"><link rel="icon" href="data:,">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(title)} · Lagwise</title><style>{_STYLE}</style></head>"
        f"<body><main><h1>Lagwise</h1>{body}</main></body></html>"
    )
