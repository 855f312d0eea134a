import json
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest

from dashboard.errors import InputError, NotAllowedError, NotFoundError
from dashboard.exports.formats import lagwise_file
from dashboard.exports.subjects.analysis.sections import compose
from dashboard.planning.pipeline import analyse
from dashboard.planning.spec import AnalysisSpec
from dashboard.storage import catalogue, saved
from dashboard.storage.database import Database
from dashboard.storage.datasets import list_datasets, load_dataset, store_dataset
from tests.support import dataset

DATA = dataset(sales=[3, 1, 4, 1, 5, float("nan"), 2, 6], wages=range(8))


def with_documents(database, item):
    return [(version, saved.document_of(database, item.id, version.number)) for version in item.versions]


def duplicate(database, saved_id, owner, name):
    return saved.create(database, name, owner, with_documents(database, saved.load(database, saved_id)))


def version(data="airline", series="sales", note=""):
    return saved.Version(dataset_id=data, query=f"series={series}&method=naive", summary="Up", note=note)


def test_saves_at_once_all_become_versions(database):
    with ThreadPoolExecutor(8) as pool:
        made = list(pool.map(lambda i: saved.save(database, "Plan", "ann", version(note=str(i)), f"[{i}]"), range(24)))
    (item,) = saved.list_saved(database, "ann")
    assert sorted(number for _, number in made) == list(range(1, 25))
    assert all(document == f"[{one.note}]" for one, document in with_documents(database, item))


def test_a_name_belongs_to_one_owner_and_one_series(database):
    first, _ = saved.save(database, "Plan", "ann", version(), "{}")
    assert saved.save(database, "Plan", "bob", version(), "{}")[0] != first
    with pytest.raises(InputError, match="another name"):
        saved.save(database, "Plan", "ann", version(series="wages"), "{}")
    assert saved.load(database, duplicate(database, first, "ann", "Plan")).name == "Plan (2)"


def test_a_link_lets_others_view_and_copy_but_not_change(database):
    data = store_dataset(database, DATA, "ann")
    item, _ = saved.save(database, "Plan", "ann", version(data), "{}")
    for store, key in ((saved, item), (catalogue, data)):
        for change, more in ((store.rename, {"name": "Mine"}), (store.share, {"shared": True}), (store.delete, {})):
            with pytest.raises(NotAllowedError):
                change(database, key, "bob", **more)
    with pytest.raises(NotAllowedError):
        saved.add_version(database, item, "bob", version(), "{}", after=1)
    assert (saved.list_saved(database, "bob"), list_datasets(database, "bob")) == ([], {})
    saved.share(database, item, "ann", shared=True)
    catalogue.share(database, data, "ann", shared=True)
    assert ([one.id for one in saved.list_saved(database, "bob")], list(list_datasets(database, "bob"))) == (
        [item],
        [data],
    )
    copy = duplicate(database, item, "bob", "Mine")
    saved.delete(database, item, "ann")
    assert saved.load(database, copy).owner == "bob"


def test_deleting_a_data_set_spares_what_is_saved_on_it(database):
    needed, loose = (store_dataset(database, DATA, "ann") for _ in range(2))
    item, _ = saved.save(database, "Plan", "ann", version(needed), "{}")
    assert [one.needed_by for one in catalogue.catalogue(database, "ann")] == [(), (item,)]
    for data in (needed, loose):
        catalogue.delete(database, data, "ann")
    assert catalogue.catalogue(database, "ann") == []
    assert load_dataset(database, needed).series[0].values[-1] == 6
    with pytest.raises(NotFoundError):
        load_dataset(database, loose)


@pytest.fixture
def parcel(database):
    document = compose(DATA, analyse(DATA, AnalysisSpec(method="naive"))).model_dump_json()
    data = store_dataset(database, DATA, "ann")
    return lagwise_file.pack(
        "Plan", [(version(data, note=note), document) for note in ("First", "Second")], partial(load_dataset, database)
    )


def test_an_analysis_travels_whole_and_without_the_other_series(parcel, tmp_path):
    there = Database.open(tmp_path / "there")
    item = saved.load(there, lagwise_file.unpack(there, lagwise_file.contents_of(parcel), "bob"))
    assert [one.note for one in item.versions] == ["First", "Second"]
    assert [one.name for one in load_dataset(there, item.latest.dataset_id).series] == ["sales"]
    assert lagwise_file.pack(item.name, with_documents(there, item), partial(load_dataset, there)) == parcel


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda content: content.update(format=2), "newer Lagwise"),
        (lambda content: content.pop("kind"), "not a Lagwise"),
        (lambda content: content["versions"][0].update(data=5), "damaged"),
        (lambda content: content["versions"][1]["document"].update(record={}), "damaged"),
        (lambda content: content["datasets"][0]["series"][0].update(calendar={}), "damaged"),
    ],
)
def test_a_faulty_file_stores_nothing(parcel, database, damage, cause):
    content = json.loads(parcel)
    damage(content)
    with pytest.raises(InputError, match=cause):
        lagwise_file.unpack(database, lagwise_file.contents_of(json.dumps(content).encode()), "bob")
    assert (saved.list_saved(database, "bob"), list_datasets(database, "bob")) == ([], {})
