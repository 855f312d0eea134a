"""A saved plan's page: the answer, what to review, what changed, the plan itself, and how adjusting has done."""

from collections.abc import Mapping
from typing import Any

from dashboard.errors import InputError
from dashboard.storage.saved import Saved, Version
from dashboard.web import context
from dashboard.web.plan import view
from dashboard.web.plan.showing import Showing
from dashboard.web.saved import history
from dashboard.web.saved.changes import changes_card
from dashboard.web.saved.plan_updating import carried_over, update_in_hand
from dashboard.web.saved.value_added import surprises_card, value_added_cards
from dashboard.web.widgets.parts import card, footnote, lead, place


def cards(item: Saved, version: Version, keys: Mapping[str, str], search: str) -> list[Any]:
    showing, mine = Showing.of_version(item, version, search), item.owner == context.visitor()
    in_hand = update_in_hand(item, keys) if showing.editable else None
    try:
        row = showing.row
    except InputError as error:
        return [in_hand, card("The run", lead(version.summary), footnote(str(error)))]
    lapsed, notes = carried_over(version) if mine else (None, None)
    hindsight = history.hindsight(item, version)
    table, *adjusting = view.details(showing, showing.run)
    answer, asked = view.answer(showing)
    review = [asked, hindsight and surprises_card(hindsight), changes_card(item, version, keys)]
    scored = value_added_cards(hindsight, row) if hindsight else []
    return [place(in_hand, lapsed), answer, place(*review), table, place(notes), *adjusting, *scored]
