"""What the columns of a list of records are good for: adding up, averaging, or splitting by."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from dashboard.data.cells.vocabulary import Floats, Ints, Kind
from dashboard.data.cells.words import CODES, EVENTS, ITEMS, folded_words, is_about_time, mentions, words_in
from dashboard.data.tables.blocks import Block
from dashboard.data.tables.labels import count_combinations

_MONEY = folded_words(
    "sales revenue revenues turnover amount amt total value paid payment spend gross net subtotal income premium "
    "netto brutto "
    "donation umsatz betrag summe nettowert wert erlös montant ventes importe ventas valor importo omzet bedrag belopp "
    "kwota wartość tutar сумма выручка 金额 销售额 金額 売上"
)
_QUANTITY = folded_words("quantity qty units volume pieces count menge anzahl quantité cantidad aantal количество 数量")
_SIDE_LINE = folded_words("tax vat cost costs shipping freight fee fees profit mwst steuer")
_OF_AN_EVENT = folded_words(
    "duration seconds secs minutes mins min csat nps stars wait age score rating priority satisfaction dauer"
)
_NOT_TO_ADD = _OF_AN_EVENT | folded_words(
    "price prices unitprice discount rate ratio pct percent percentage margin each per avg average mean msrp "
    "depth mag temp temperature lat latitude lon lng longitude balance "
    "preis einzelpreis rabatt prix remise precio descuento prezzo sconto prijs korting cena цена скидка 单价 単価"
)
_NUMBERS_A_THING = (
    CODES
    | ITEMS
    | folded_words(
        "number num ref reference postcode phone account ean line item pos position werk nummer numero номер 编号 番号"
    )
)
_WHOLE_LINE, _PRICE = folded_words("total extended gesamt"), folded_words("price preis prix precio")
_MOST_SPLITS, _MOST_COLUMNS = 2000, 200


@dataclass(frozen=True)
class Columns:
    """`numeric` are those of numbers that are no part of the date."""

    block: Block
    headings: list[str]
    numeric: list[int]

    @cached_property
    def _distinct(self) -> dict[int, Ints]:
        others = [column for column in range(self.block.grid.width) if column not in self.block.axis.columns]
        return {column: pd.unique(self.codes(column)) for column in others[:_MOST_COLUMNS]}

    def codes(self, column: int) -> Ints:
        return self.block.grid.codes[self.block.axis.rows, column]

    def _is_identifier(self, column: int) -> bool:
        """By its heading; or, whatever that says, by long whole numbers of one length that fill a narrow range."""
        heading, numbers = self.headings[column], self.block.grid.vocabulary.numbers[self._distinct[column]]
        numbers = numbers[~np.isnan(numbers)]
        if (numbers % 1).any():
            return False
        words = words_in(heading)
        named = words[-1:] and (
            words[-1] in _NUMBERS_A_THING | EVENTS or words[-1].endswith(("number", "nummer", "nr"))
        )
        if (named and not (words[-1] in _MONEY | {"sale"} and len(words) == 1)) or "#" in heading:
            return True
        narrow = len(numbers) > 5 and numbers.min() >= 10_000 and np.ptp(numbers) < 0.05 * numbers.min()
        counts_up = _count_off(numbers, len(self.codes(column)))
        return bool((narrow or counts_up) and not _says(heading, _MONEY | _QUANTITY | _NOT_TO_ADD))

    @cached_property
    def measures(self) -> list[int]:
        """Numbers that measure something, the likeliest main amount first."""

        def rank(column: int) -> tuple[bool, ...]:
            heading = self.headings[column]
            money, side_line = _says(heading, _MONEY), _says(heading, _SIDE_LINE)
            fractional = bool((np.nan_to_num(self.block.grid.vocabulary.numbers[self._distinct[column]]) % 1).any())
            doubtful = side_line or self.repeats_on_each_line(column)
            return not self.adds_up(column), doubtful, not money, not _says(heading, _QUANTITY), not fractional

        own = [column for column in self.numeric if column in self._distinct]
        return sorted(
            (one for one in own if not self._is_identifier(one) and not is_about_time(self.headings[one])), key=rank
        )

    def adds_up(self, column: int) -> bool:
        heading = self.headings[column]
        whole_line = _says(heading, _WHOLE_LINE) and _says(heading, _PRICE)
        return whole_line or ("%" not in heading and not _says(heading, _NOT_TO_ADD))

    def repeats_on_each_line(self, column: int) -> bool:
        """Whether it belongs to a whole order, of which the rows are the lines."""
        rows = len(self.block.axis.rows)
        return len(self._distinct.get(column, ())) > 10 and any(
            _says(self.headings[order], EVENTS)
            and not _says(self.headings[order], _MONEY)
            and len(self._distinct[column]) <= len(distinct) < 0.8 * rows
            and count_combinations([self.codes(order), self.codes(column)], rows) == len(distinct)
            and count_combinations([self.codes(one) for one in (order, *self.numeric)], rows) > len(distinct)
            for order, distinct in self._distinct.items()
        )

    @property
    def has_named_amount(self) -> bool:
        return any(self.adds_up(one) and _says(self.headings[one], _MONEY | _QUANTITY) for one in self.measures)

    @cached_property
    def has_words(self) -> bool:
        return any(
            (self.block.grid.vocabulary.kinds[distinct] == Kind.TEXT).any() for distinct in self._distinct.values()
        )

    @property
    def may_be_events(self) -> bool:
        """Readings of an instrument come at odd times too, but are neither added up nor counted."""
        if self.has_named_amount or not self.has_words:
            return self.has_named_amount
        return (
            any(self.adds_up(one) or _says(self.headings[one], _OF_AN_EVENT) for one in self.measures)
            or not self.measures
        )

    @property
    def has_no_figures(self) -> bool:
        """Nothing but words, and numbers that count the rows off."""
        numbers = (self.block.grid.numbers(self.block.axis.rows, column) for column in self.numeric)
        return not self.measures and all(self.has_words and _count_off(pd.unique(one), len(one)) for one in numbers)

    @cached_property
    def numbers_its_events(self) -> bool:
        """Whether a column such as "Order no" has a value for every few rows, each of them on one date."""
        rows = self.block.axis.rows
        moments = pd.factorize(self.block.axis.stamps.moments[rows].astype("datetime64[D]").astype(np.int64))[0]
        return any(
            _says(self.headings[column], EVENTS)
            and column not in self.measures
            and len(distinct) > len(rows) / 25 + 5
            and (self.block.grid.vocabulary.kinds[distinct] != Kind.DATE).all()
            and count_combinations([self.codes(column), moments], len(rows)) <= 1.1 * len(distinct)
            for column, distinct in self._distinct.items()
        )

    @cached_property
    def splits(self) -> dict[int, list[str]]:
        """The labels of each column that sorts the records into a manageable number of groups."""
        vocabulary, most = self.block.grid.vocabulary, min(max(len(self.block.axis.rows) / 3, 2), _MOST_SPLITS)
        return {
            column: sorted(vocabulary.texts[distinct].tolist())
            for column, distinct in self._distinct.items()
            if 1 < len(distinct) <= most
            and column not in self.measures
            and (vocabulary.kinds[distinct] != Kind.DATE).all()
        }


def _count_off(distinct: Floats, rows: int) -> bool:
    return bool(len(distinct) > 0.9 * rows > 10 and np.ptp(distinct) < 1.2 * len(distinct))


def _says(heading: str, words: frozenset[str]) -> bool:
    """Databases run words together, as in PRICEEACH."""
    long = tuple(word for word in words if len(word) >= 5)
    return mentions(heading, words) or any(word.startswith(long) or word.endswith(long) for word in words_in(heading))
