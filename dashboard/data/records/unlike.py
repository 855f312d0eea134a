"""Records that must not be added together: money in and money out, several currencies, both sides of a ledger."""

import numpy as np

from dashboard.data.cells.words import fold, folded_words, mentions
from dashboard.data.records.columns import Columns

_DIRECTIONS = [
    frozenset(pair.split("/"))
    for pair in folded_words(
        "debit/credit dr/cr d/c in/out income/expense deposit/withdrawal inflow/outflow receipt/payment buy/sell "
        "soll/haben s/h einnahme/ausgabe debe/haber ingreso/gasto recette/dépense af/bij"
    )
]
_CURRENCY = folded_words("currency ccy curr währung waehrung devise moneda valuta waluta валюта 币种 通貨")
_ACCOUNT = folded_words("account konto compte cuenta conto rekening счет")
_CONVERTED = folded_words("local base home reporting converted usd eur gbp chf")


def _is_all_about(pair: frozenset[str], kinds: set[str]) -> bool:
    """C and D among other letters are grades."""
    return pair == kinds or (pair <= kinds and min(map(len, pair)) > 2)


def telling_apart(columns: Columns, amount: int) -> tuple[int, str] | None:
    """The column that the records have to be split by, and why."""
    amounts = np.nan_to_num(columns.block.grid.numbers(columns.block.axis.rows, amount))
    balanced = abs(amounts.sum()) < 1e-6 * np.abs(amounts).sum()
    for column, labels in columns.splits.items():
        heading, kinds = columns.headings[column], {fold(label) for label in labels}
        if amounts.min() >= 0 and any(_is_all_about(pair, kinds) for pair in _DIRECTIONS):
            return column, "it has money both in and out, without signs"
        if mentions(heading, _CURRENCY) and all(labels) and not mentions(columns.headings[amount], _CONVERTED):
            return column, "its amounts are in several currencies"
        if balanced and mentions(heading, _ACCOUNT):
            return column, "its entries cancel one another"
    return None
