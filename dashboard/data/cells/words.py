"""The words that tables use for time, totals and codes, in the main European and East Asian languages.

Words are written as `fold` leaves them, in lower case without accents. Numerals and initials are in capitals.
"""

import re
import unicodedata
from functools import lru_cache


def fold(text: str) -> str:
    if text.isascii():
        return text.lower()
    bare = "".join(char for char in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(char))
    return unicodedata.normalize("NFC", bare)


def folded_words(text: str) -> frozenset[str]:
    return frozenset(fold(text).split())


_MONTH_NAMES = (
    "january januar jänner janvier enero gennaio janeiro januari tammikuu styczeń stycznia leden ledna január ianuarie "
    "ocak gener январь января січень ιανουάριος ιανουαρίου",
    "february februar février febrero febbraio fevereiro februari helmikuu luty lutego únor února februarie şubat "
    "febrer февраль февраля лютий φεβρουάριος φεβρουαρίου",
    "march märz maerz mrz mars marzo março maart mrt marts maaliskuu marzec marca březen března március martie marec "
    "maret март марта березень μάρτιος μαρτίου",
    "april avril abril aprile huhtikuu kwiecień kwietnia duben dubna április aprilie nisan апрель апреля "
    "квітень απρίλιος απριλίου",
    "may mai mayo maggio maio mei maj toukokuu maja květen května május mayıs mayis maig май мая травень μάιος μαΐου",
    "june juni juin junio giugno junho kesäkuu czerwiec czerwca červen června június iunie haziran juny июнь июня "
    "червень ιούνιος ιουνίου",
    "july juli juillet julio luglio julho heinäkuu lipiec lipca červenec července július iulie temmuz juliol июль "
    "июля липень ιούλιος ιουλίου",
    "august août agosto augustus augusti elokuu sierpień sierpnia srpen srpna augusztus ağustos август августа "
    "agustus серпень αύγουστος αυγούστου",
    "september septembre septiembre setiembre settembre setembro syyskuu wrzesień września září szeptember septembrie "
    "eylül setembre сентябрь сентября вересень σεπτέμβριος σεπτεμβρίου",
    "october oktober octobre octubre ottobre outubro lokakuu październik października říjen října octombrie ekim "
    "октябрь октября жовтень οκτώβριος οκτωβρίου",
    "november novembre noviembre novembro marraskuu listopad listopada listopadu noiembrie kasım kasim ноябрь ноября "
    "листопад νοέμβριος νοεμβρίου",
    "december dezember décembre diciembre dicembre dezembro desember joulukuu grudzień grudnia prosinec prosince "
    "decembrie aralık aralik desembre декабрь декабря грудень δεκέμβριος δεκεμβρίου",
)


def _month_numbers() -> dict[str, int]:
    """Each name, and each abbreviation of three to six letters that fits only one month."""
    abbreviated: dict[str, set[int]] = {}
    full = {name: month for month, names in enumerate(_MONTH_NAMES, 1) for name in folded_words(names)}
    for name, month in full.items():
        for length in (3, 4, 5, 6):
            abbreviated.setdefault(name[:length], set()).add(month)
    return {start: min(months) for start, months in abbreviated.items() if len(months) == 1} | full | {"mar": 3}


MONTHS = _month_numbers()
WEEKDAYS = folded_words(
    "monday tuesday wednesday thursday friday saturday sunday mon tue tues wed thu thur thurs fri sat sun "
    "montag dienstag mittwoch donnerstag freitag samstag sonntag mo di mi do fr sa so "
    "lundi mardi mercredi jeudi vendredi samedi dimanche lunes martes miércoles jueves viernes sábado domingo "
    "lunedì martedì mercoledì giovedì venerdì sabato domenica "
    "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag"
)
ORDINALS = {
    word: number
    for number, words in enumerate(
        (
            "first premier primer primo erstes eerste 一",
            "second deuxième segundo secondo zweites tweede 二",
            "third troisième tercer terzo drittes derde 三",
            "fourth quatrième cuarto quarto viertes vierde 四",
        ),
        1,
    )
    for word in folded_words(words)
}
_NUMERALS = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII")
ROMAN = {numeral: number for number, numeral in enumerate(_NUMERALS, 1)}
SEASONS = {"DJFMAMJJASONDJ"[month - 1 : month + 2]: month for month in range(1, 13)}
"""Three months by their initials, with the middle one, which dates them: DJF is January."""
ERAS = {"昭和": 1925, "平成": 1988, "令和": 2018}
"""The year before each Japanese era's first."""
UNITS = {
    "year": folded_words(
        "year years yr yyyy fy jahr jahre année années annee an año años anio anno ano jaar år vuosi rok év yıl год "
        "έτος 年 年度 年份 년 연도"
    ),
    "half": folded_words("half halfyear semester semestre halbjahr halfjaar halvår hj hy sem"),
    "quarter": folded_words(
        "quarter quarters qtr qrt quartal quartale vierteljahr vj trimestre trim kwartaal kvartal kv kwartał квартал "
        "čtvrtletí negyedév çeyrek neljännes кв 季度 季 四半期 분기"
    ),
    "month": folded_words(
        "month months mon mth mo mm mn monat monate mois mes meses mese maand måned månad kuukausi miesiąc měsíc "
        "месяц μήνας 月 月份 월"
    ),
    "week": folded_words(
        "week weeks wk woche kw kalenderwoche semaine semana settimana uke vecka uge viikko tydzień 週 周"
    ),
    "day": folded_words("day dd dy doy tag jour día giorno dag dzień день 日 일"),
    "hour": folded_words("hour hr hh stunde heure hora ora uur uhrzeit час"),
    "date": folded_words(
        "date dates when datum data fecha dato datetime timestamp time period periods periode perioden periodo zeit "
        "zeitraum tid tiempo temps tempo ds dt yearmonth yyyymm yyyymmdd дата период ημερομηνία tarih 日付 日期 年月 "
        "時点 时间 날짜"
    ),
}
FINANCIAL = folded_words("fy fye fiscal financial gj")
FILLERS = folded_words(
    "st nd rd th er e eme re o de del of the ending ended end beginning commencing starting to c w we wc as at "
    "a p r f est estimate estimated prov provisional revised preliminary projected forecast fcst actual act budget "
    "mid ye "
    "y x cy yr year jahr г года 年 年度 년 日 일 期 第"
)
"""Words that may stand in a date without changing it."""
TOTALS = folded_words(
    "total totals subtotal sum average avg mean annual ytd summe gesamt insgesamt durchschnitt moyenne totale totaal "
    "promedio media итого всего 合計 合计"
)
CODES = folded_words("id ids code codes no nr nbr sku key zip fips codigo codice")
COUNTERS = CODES | folded_words("index idx row rownames obs num t")
FLAGS = folded_words("flag flags status symbol footnote footnotes note notes comment comments decimals quality remarks")
ITEMS = folded_words(
    "item product model article part series name store shop site branch plant station region country customer account "
    "brand fund artikel produkt filiale produit producto"
)
EVENTS = folded_words(
    "order invoice transaction txn ticket call claim receipt booking case incident document doc voucher delivery "
    "shipment payment visit sale auftrag auftragsnummer rechnung rechnungsnummer beleg belegnummer bestellung commande "
    "facture pedido factura ordine заказ"
)
STAGES = folded_words(
    "actual actuals forecast budget plan estimate estimated projected projection provisional final preliminary history "
    "historical before after pre post train test phase era source basis base method vintage ist"
)
"""Words for stretches of one series, which are no reason to split it."""
TITLES = folded_words("title name libellé titel título titolo description bezeichnung")
_QUALIFIERS = folded_words(
    "of the no nr num number id code name iso calendar fiscal financial ref reference ending decimal"
)


@lru_cache(maxsize=4096)
def words_in(heading: str) -> tuple[str, ...]:
    """The words of a heading, which may be written in_snake_case or inCamelCase."""
    return tuple(re.findall(r"[^\W\d_]+", fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading))))


def mentions(heading: str, words: frozenset[str]) -> bool:
    return not words.isdisjoint(words_in(heading))


def ends_with(heading: str, words: frozenset[str]) -> bool:
    """Whether the last word is one of these: "Store no" is a code, and "No of visits" is not."""
    return not words.isdisjoint(words_in(heading)[-1:])


def time_unit(heading: str) -> str | None:
    """The unit of time that a heading names and nothing else: "Month no" is a month, "Sales per month" is not."""
    units = [
        next((unit for unit, names in UNITS.items() if word in names), None)
        for word in words_in(heading)
        if word not in _QUALIFIERS
    ]
    return units[0] if units and all(units) else None


def is_about_time(heading: str) -> bool:
    """Whether a heading would suit a column of dates, as "Order date" does."""
    words = words_in(heading)
    return time_unit(heading) is not None or (len(words) <= 3 and not {"date", "datum", "fecha"}.isdisjoint(words))


def looks_like_code(text: str) -> bool:
    """Whether a label is an identifier (DEU, v4169, 14.2) and not words (Germany)."""
    return " " not in text and text.isascii() and (text == text.upper() or bool(re.search(r"[\d_]", text)))
