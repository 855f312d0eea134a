"""What a tab shows when its part of the run was not asked for, or is not ready."""

from typing import Any

from dash import html

from dashboard.web.portfolio.run import Run
from dashboard.web.widgets.parts import button_link, card, footnote, lead


def not_asked_for(title: str, what: str, button: str, href: str) -> list[Any]:
    return [card(title, lead(what), html.P(button_link(button, href, "primary")))]


def not_ready(title: str) -> list[Any]:
    return [card(title, lead("This needs every series, so it appears when the run has finished."))]


def so_far(run: Run) -> Any:
    return None if run.finished else footnote(f"This rests on the {len(run.main_scores):,} series forecast so far.")
