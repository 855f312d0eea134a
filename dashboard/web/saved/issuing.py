"""Turn a workbench address into a document, and into a saved version."""

from urllib.parse import parse_qsl, urlencode

from dashboard.exports.composing import compose
from dashboard.exports.document import Document
from dashboard.storage import saved
from dashboard.web import context
from dashboard.web.workbench.address import Address


def document_at(address: Address) -> Document:
    dataset = context.dataset(address.data)
    return compose(dataset, context.analysis(dataset, address.spec))


def issue(address: Address, note: str) -> tuple[saved.Version, str]:
    """What `saved.create` and `saved.add_version` take."""
    document = document_at(address)
    named = address.changed(series=document.title, saved=None)
    query = urlencode([pair for pair in parse_qsl(named.href[1:]) if pair[0] != "data"], safe=",:")
    version = saved.Version(dataset_id=address.data, query=query, summary=document.headline, note=note.strip())
    return version, document.model_dump_json()


def address_of(item: saved.Saved, version: saved.Version) -> Address:
    """Where the version opens in the workbench."""
    return Address.parse(f"data={version.dataset_id}&{version.query}").changed(saved=item.id)


def stored_document(item: saved.Saved, version: saved.Version) -> Document:
    return Document.model_validate_json(saved.document_of(context.database(), item.id, version.number) or "")
