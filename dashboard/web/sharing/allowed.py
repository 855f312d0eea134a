"""The list of what others may see. A key or field that is not named here stays with its owner."""

import json
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from typing import Any

from dashboard.charts.theme import axis_name
from dashboard.data.series import Dataset, Series
from dashboard.errors import InputError
from dashboard.exports.subjects.analysis.command_line import command_line
from dashboard.modelling.lesson import Source
from dashboard.planning.dataset.keys import all_keys
from dashboard.planning.dataset.lookup import find_driver
from dashboard.planning.driver_futures.paths import named
from dashboard.planning.portfolio.series_choice import NAME_KEY
from dashboard.planning.portfolio.spec import PortfolioSpec, split_cost
from dashboard.planning.related.pairs import pairs_in as pairs_named
from dashboard.planning.related.words import source_words
from dashboard.planning.settings.driver_notation import parse_plan, parse_scenario, parse_sign
from dashboard.planning.spec import AnalysisSpec
from dashboard.queries import Pairs, from_pairs, from_query, pairs_in, query_of

_MODEL = """method order seasonal period ar_lags ma_lags constant estimation transform power fourier event exclude
    easter trading_days leap_year holidays outliers critical ignore trend season alpha beta gamma phi bands treat accept
    overrule at_least at_most driver_roll_up leading max_lag thresholds choose_to estimate_to borrow"""
_FORECAST = """per year_starts combine start end gaps roll_up roll_up_by holdout horizon level point adjust title unit
    value date of path sense tolerance via span budget corridor residuals tail threshold discontinued"""
_PORTFOLIO = """way change lock group key_error key_weight far leave_out versus total by existing_total common backtests
    first_origin run against node launch row flip find"""
_VIEW = """tab fit show history target coefficients drivers fate lag edit window origins compare measure criterion vary
    most"""
PLAIN_KEYS = frozenset(f"{_MODEL} {_FORECAST} {_PORTFOLIO} {_VIEW}".split())
"""Keys of an address that can name no series but those that are shown."""
SERIES_KEYS: dict[str, Callable[[str], str]] = {
    "known": str,
    "inspect": str,
    "ended": str,
    "late": str,
    "future": lambda text: parse_plan(text).driver,
    "scenario": lambda text: parse_scenario(text)[1].driver,
    "sign": lambda text: parse_sign(text)[0],
}
"""Keys that are allowed where the series that they name is shown, each with the way to that name."""
PAIR_KEYS = frozenset({"like", "replaces"})
"""Keys that name two series, and are allowed where both are shown."""
MODEL_KEYS = frozenset({"pin", "first", "second"})
"""Keys that hold a model's own query, and are allowed where all of that is."""

_DOCUMENT = ("format", "release", "title", "span", "headline", "figures", "sections", "calendar", "values")
_OUTLINE = ("series", "keys", "totals")
_RUN_NAME = "Shared portfolio"


def alone(series: Sequence[Series]) -> list[Series]:
    """Without their keys, which one forecast does not use."""
    return [replace(one, keys={}) for one in series]


def settings(pairs: Pairs, dataset: Dataset, shown: Collection[str]) -> Pairs:
    """Those that tell nothing of the data set's series other than the `shown` ones."""

    def allows(key: str, text: str) -> bool:
        try:
            if key == "driver":
                return find_driver(dataset, text)[0].name in shown
            if key in PAIR_KEYS:
                return all(name in shown for name in pairs_named(dataset, (text,))[0])
            if key in SERIES_KEYS:
                return named(SERIES_KEYS[key](text), list(shown), dataset) in shown
        except InputError:
            return False
        if key in MODEL_KEYS:
            return all(allows(*pair) for pair in pairs_in(text))
        return key in PLAIN_KEYS

    return [pair for pair in pairs if allows(*pair)]


def forecast_query(query: str, dataset: Dataset, used: Sequence[Series]) -> str:
    """`used` begins with the series that is forecast."""
    return query_of([("series", used[0].name), *settings(pairs_in(query), dataset, {one.name for one in used})])


def document(stored: str, query: str, source: str, unshown: Collection[str]) -> str:
    """`query` is what is allowed of its settings, and `source` what its command is to call the data.

    Of the record's notes, those on the forecast stand in the text as well, and those on the file do not.
    """
    own, spec = _nameless(stored), from_query(AnalysisSpec, query)
    if not spec.title:
        _retitle(own, str(spec.series))
    caveats = [text for text in own["caveats"] if not any(f"“{name}”" in text for name in unshown)]
    said = {*caveats, *(text for section in own["sections"] for text in section["paragraphs"])}
    compares = any(section["key"] == "comparison" for section in own["sections"])
    made = {
        "caveats": caveats,
        "command": command_line(spec, [source, "--compare"] if compares else [source]),
        "settings": spec.to_pairs(),
        "record": own["record"] | {"notes": [note for note in own["record"].get("notes", []) if note in said]},
    }
    return json.dumps({key: own[key] for key in _DOCUMENT} | made)


def _nameless(stored: str) -> dict[str, Any]:
    """The group or the series that a season is borrowed from is the owner's to know."""
    own = json.loads(stored)
    if not (borrowed := own["record"].get("borrowed")):
        return own
    source = Source(**borrowed["source"])
    named, nameless = (json.dumps(source_words(one))[1:-1] for one in (source, source.nameless()))
    text = json.dumps(own)
    for word in ("from", "on", "that of"):
        text = text.replace(f"{word} {named}.", f"{word} {nameless}.")
    own = json.loads(text)
    own["record"]["borrowed"]["source"] = source.nameless().model_dump(mode="json")
    return own


def _retitle(stored: dict[str, Any], name: str) -> None:
    """A title that the owner did not type may be the file's name. The charts have it on their upright axes."""
    for section in stored["sections"]:
        if axis := (section.get("figure") or {}).get("layout", {}).get("yaxis", {}).get("title"):
            axis["text"] = axis["text"].replace(axis_name(stored["title"]), axis_name(name), 1)
    stored["title"] = name


def run_spec(
    spec: PortfolioSpec, dataset: Dataset, shown: Sequence[Series], unchosen: Collection[str]
) -> PortfolioSpec:
    """The extract that goes with it has the series that were chosen, and the `unchosen` ones that drive them."""
    names = {one.name for one in shown}
    labels = {label.casefold() for one in shown for label in (one.name, *one.keys.values())}
    costs = [("cost", text) for text in spec.cost if split_cost(text)[0].casefold() in labels]
    kept = [
        ("keep", f"{name}?{query_of(settings(pairs_in(model), dataset, names))}")
        for name, model in spec.kept.items()
        if name in names
    ]
    where = [("where", f"{NAME_KEY}!={name}") for name in unchosen if NAME_KEY not in all_keys(shown)]
    return from_pairs(PortfolioSpec, [*settings(spec.to_pairs(), dataset, names), *where, *costs, *kept])


def run_outline(outline: dict[str, Any], shown: Collection[str], notes: Sequence[str]) -> dict[str, Any]:
    costs = {name: cost for name, cost in outline["costs"].items() if name in shown}
    return {key: outline[key] for key in _OUTLINE} | {"name": _RUN_NAME, "costs": costs, "notes": list(notes)}
