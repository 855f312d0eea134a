"""Turn a workbench address into a document, and into a saved version; and find a saved version again."""

from dashboard.data.reading import ReadOptions
from dashboard.data.samples import SAMPLES
from dashboard.errors import InputError
from dashboard.exports.document import Document, Heading
from dashboard.exports.subjects.analysis.command_line import SAMPLE_PREFIX, source_words
from dashboard.exports.subjects.analysis.sections import compose
from dashboard.planning.comparison.leaderboard import rank
from dashboard.queries import keys_in, pairs_in, query_of
from dashboard.storage import datasets, saved
from dashboard.web import context
from dashboard.web.sharing.items import make_for_others, visible_document, visible_item
from dashboard.web.widgets.parts import when
from dashboard.web.workbench.address import Address
from dashboard.web.workbench.compare_tab.field import entry, field


def document_at(address: Address) -> Document:
    """It has the comparison if a model is pinned or the Compare tab is open."""
    dataset = context.dataset(address.data)
    analysis = context.analysis(dataset, address.spec)
    compares = address.view.pin or address.view.tab == "compare"
    board = rank(entry(address, spec) for spec in field(address).values()) if compares else None
    return compose(dataset, analysis, _source(address.data), board)


def _source(dataset_id: str) -> list[str]:
    """The file, its reading options and the files added to it. FILE stands for data that are not from one's own."""
    database, added = context.database(), list[str]()
    while dataset_id not in SAMPLES:
        if (origin := datasets.origin_of(database, dataset_id, context.visitor())) is None:
            return source_words("FILE", ReadOptions(), added)
        name = datasets.file_name(database, origin.file_id)
        if origin.base_id is None:
            return source_words(name, origin.options, added)
        dataset_id, added = origin.base_id, [name, *added]
    return source_words(SAMPLE_PREFIX + dataset_id, ReadOptions(), added)


def issue(address: Address, note: str) -> tuple[saved.Version, str]:
    """What `save` and `saved.add_version` take."""
    document = document_at(address)
    named = address.changed(series=document.record["series"]["name"], saved=None, portfolio=None)
    query = query_of(pair for pair in pairs_in(named.href) if pair[0] != "data")
    version = saved.Version(dataset_id=address.data, query=query, summary=document.headline, note=note.strip())
    return version, document.model_dump_json()


def save(name: str, version: saved.Version, document: str | None) -> tuple[str, int]:
    """For this visitor. Gives the item's id and the version's number."""
    saved_id, number = saved.save(context.database(), name, context.visitor(), version, document)
    make_for_others(saved_id)
    return saved_id, number


def address_of(item: saved.Saved, version: saved.Version) -> Address:
    """Where the version opens in the workbench."""
    return Address.parse(f"data={version.dataset_id}&{version.query}").changed(saved=item.id)


def chosen_version(query: str) -> tuple[saved.Saved, saved.Version]:
    """The one that `item` and `version` name; without a number, the latest."""
    keys = keys_in(query)
    number = keys.get("version", "")
    if number and not (number.isascii() and number.isdecimal() and len(number) < 10):
        raise InputError(f"“{number[:20]}” will not do for version: give its number.")
    item = visible_item(keys.get("item", ""))
    return item, item.version(int(number) if number else None)


def stored_document(item: saved.Saved, version: saved.Version) -> Document:
    if (text := visible_document(item, version)) is None:
        raise InputError(f"“{item.name}” is a portfolio run, not the forecast of one series.")
    return Document.model_validate_json(text)


def heading_of(item: saved.Saved, version: saved.Version) -> Heading:
    return Heading(name=item.name, issued=f"Version {version.number}, saved {when(version.created)}", note=version.note)
