"""One state of the whole store, opened for reading.

A dataset's files are opened only when they are first needed, and are checked against their checksums before each use.
Those of a dataset that a write did not change stay open from one snapshot to the next, with their caches.
"""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Generic, TypeVar

import orjson
import pyoxigraph as ox

from descant.errors import NotFoundError
from descant.rdf.terms import Term
from descant.store import integrity
from descant.store.index.index_files import INDEX_SUFFIXES
from descant.store.index.sqlite_index import SqliteIndex
from descant.store.integrity import Damage, DamageError
from descant.store.journal.entries import VOCABULARY
from descant.store.snapshots import triplestore
from descant.store.snapshots.manifest import Dataset, Descriptor, Manifest, PrefixTable
from descant.thesaurus.editing.draft import Draft
from descant.thesaurus.entailment import Schema
from descant.thesaurus.thesaurus import Thesaurus
from descant.validation.findings import FindingKey

if TYPE_CHECKING:
    from descant.store.kinds import Kind

T = TypeVar("T")

GRAPH = "graph"
DESCRIPTOR = ".json"
VIOLATIONS = ".violations.json"

Mender = Callable[[DamageError], "Snapshot"]
"""Rebuilds the damaged parts of the current snapshot and returns the new one, or raises if it cannot."""


@dataclass
class _Opened:
    """What has been read of one version of a dataset. `stem` is the path of its files, less their suffixes."""

    stem: str
    descriptor: Descriptor
    thesaurus: Thesaurus | None = None
    index: SqliteIndex | None = None


class _ById(Mapping[str, T], Generic[T]):
    """A mapping that opens a value only when it is asked for."""

    def __init__(self, ids: Collection[str], open: Callable[[str], T]) -> None:
        self._ids, self._open = ids, open

    def __getitem__(self, id: str) -> T:
        if id not in self._ids:
            raise KeyError(id)
        return self._open(id)

    def __contains__(self, id: object) -> bool:
        return id in self._ids

    def __iter__(self) -> Iterator[str]:
        return iter(sorted(self._ids))

    def __len__(self) -> int:
        return len(self._ids)


class Snapshot:
    """It never changes, so a request that uses one snapshot sees no write half done.

    Its files stay on disk for as long as something holds `lease`.
    """

    def __init__(
        self, path: Path, manifest: Manifest, lease: object, kinds: "Mapping[str, Kind]", mend: Mender
    ) -> None:
        self.path, self.manifest, self.kinds = path, manifest, kinds
        self._lease, self.mend = lease, mend
        self._opened: dict[str, _Opened] = {}
        self._mended: Snapshot | None = None

    def take_over_from(self, earlier: "Snapshot") -> None:
        """Shares the open files of each dataset that has not changed, and lets them release the earlier snapshot."""
        for id, opened in earlier._opened.copy().items():
            if opened.stem == self._stem(id):
                self._opened[id] = opened
                if opened.index:
                    opened.index.lease = self._lease

    def hold(self, keeper: object) -> None:
        """Holds something else on which the files depend, for as long as the snapshot or one of its indexes lives."""
        self._lease = (self._lease, keeper)

    # Finding a dataset.

    def ids(self, kind: str | None = None) -> list[str]:
        return sorted(id for id, own in self.manifest.kinds.items() if kind in (None, own))

    def dataset(self, id: str, kind: str | None = None) -> Dataset:
        """Returns the dataset with this id. Raises NotFoundError if there is none, or it is not of the kind named."""
        own, wanted = self.manifest.kinds.get(id), kind or " or ".join(self.kinds)
        if own and kind in (None, own) and (dataset := self.descriptor(id).dataset):
            return dataset
        if own:
            raise NotFoundError(f"There is no {wanted} {id!r}: that is the id of {self.kinds[own].description}.")
        near = get_close_matches(id, self.ids(kind)) or self.ids(kind)[:20]
        hint = f"Did you mean: {', '.join(near)}?" if near else "The store has none."
        raise NotFoundError(f"There is no {wanted} {id!r}. {hint}")

    def vocabulary(self, id: str) -> Dataset:
        return self.dataset(id, VOCABULARY)

    def kind_of(self, id: str) -> "Kind":
        return self.kinds[self.dataset(id).kind]

    @property
    def datasets(self) -> Mapping[str, Dataset]:
        return _ById(self.manifest.kinds, self.dataset)

    @property
    def indexes(self) -> Mapping[str, SqliteIndex]:
        return _ById(self.manifest.kinds, self._index)

    @property
    def thesauri(self) -> Mapping[str, Thesaurus]:
        return _ById(self._vocabulary_ids, self._thesaurus)

    def may_define(self, uri: str) -> Iterator[Thesaurus]:
        """Yields the vocabularies that could have a concept with this URI."""
        return map(self._thesaurus, self._prefix_tables[0].covering(uri))

    def may_map(self, uri: str) -> Iterator[Thesaurus]:
        """Yields the vocabularies that could state a mapping from or to this URI."""
        return map(self._thesaurus, self._prefix_tables[1].covering(uri))

    # Reading its files.

    def descriptor(self, id: str) -> Descriptor:
        return self._checked(id, ()).descriptor

    def file(self, id: str, suffix: str, fresh: bool = False) -> Path:
        """Returns the path of one of a dataset's files, after checking it."""
        return Path(self._checked(id, [suffix], fresh).stem + suffix)

    def accepted_violations(self, id: str) -> Counter[FindingKey]:
        if id not in self.manifest.kinds:
            return Counter()
        return Counter(map(tuple, orjson.loads(self.file(id, VIOLATIONS, fresh=True).read_bytes())))

    def draft(self, id: str) -> Draft:
        """Returns a draft of the dataset, to which changes can be made without touching the snapshot."""

        def referrers(node: Term) -> list[Term]:
            return [subject for home, subject, _ in triplestore.references(self.database, id, node) if home == id]

        schema = Schema(self.dataset(id).declarations)
        return Draft(self.indexes[id], schema, referrers)

    def graph_location(self) -> tuple[Path, list[str | None]]:
        """Checks the Oxigraph database's files. Returns its folder, and its `triplestore.merge_parts`."""
        if not self._mended and (damage := self.graph_damage()):
            mended = self.mend(error := DamageError.of(damage))
            if mended.manifest.position != self.manifest.position or mended.graph_damage():
                raise error
            self._mended = mended
        if self._mended:
            return self._mended.graph_location()
        return self.path / GRAPH, triplestore.merge_parts(self.manifest.unmerged, len(self.manifest.kinds))

    @property
    def database(self) -> ox.Store:
        return self._opened_database[0]

    @property
    def default_graphs(self) -> list[triplestore.GraphName]:
        """The graphs of `database` that together are the merge of all the datasets, and that share no triple."""
        return self._opened_database[1]

    @cached_property
    def _opened_database(self) -> tuple[ox.Store, list[triplestore.GraphName]]:
        path, parts = self.graph_location()
        return ox.Store.read_only(str(path)), triplestore.graph_names(parts)

    # Checking its files.

    def has_sound_descriptor(self, id: str) -> bool:
        return not self._descriptor_damage(id, fresh=False)

    def owners_of_entries(self) -> dict[int, str]:
        """Returns the dataset of each journal entry by its number, as far as the descriptors are sound."""
        ids = filter(self.has_sound_descriptor, self.manifest.versions)
        return {sequence: id for id in ids for sequence in self.descriptor(id).sequences}

    def graph_damage(self, fresh: bool = False) -> list[Damage]:
        folder = f"{self.path}/{GRAPH}/"
        return self._damage(((folder + name, checksum) for name, checksum in self.manifest.graph.items()), None, fresh)

    def dataset_damage(self, id: str, fresh: bool = False) -> list[Damage]:
        stem = self._stem(id)
        if damage := self._descriptor_damage(id, fresh):
            return damage
        checksums = self._open(id).descriptor.checksums
        return self._damage(((stem + suffix, checksum) for suffix, checksum in checksums.items()), id, fresh)

    def damage(self, fresh: bool = False) -> list[Damage]:
        return [*self.graph_damage(fresh), *(d for id in self.manifest.stems for d in self.dataset_damage(id, fresh))]

    def _descriptor_damage(self, id: str, fresh: bool) -> list[Damage]:
        return self._damage([(self._stem(id) + DESCRIPTOR, self.manifest.checksums[id])], id, fresh)

    def _damage(self, files: Iterable[tuple[str, str]], id: str | None, fresh: bool) -> list[Damage]:
        return [
            Damage("snapshot", Path(path).relative_to(self.path.parents[1]).as_posix(), problem, id)
            for path, checksum in files
            if (problem := integrity.problem_with(path, checksum, integrity.xxh3, fresh))
        ]

    def _checked(self, id: str, suffixes: Collection[str], fresh: bool = False, may_mend: bool = True) -> _Opened:
        """Opens a dataset and checks some of its files. If they are damaged, rebuilt ones take their place."""
        try:
            opened = self._open(id)
            files = [(opened.stem + suffix, opened.descriptor.checksums[suffix]) for suffix in suffixes]
            if damage := self._damage(files, id, fresh):
                raise DamageError.of(damage)
        except DamageError as error:
            mended = self.mend(error) if may_mend else None
            if not mended or mended.manifest.versions.get(id) != self.manifest.versions[id]:
                raise
            opened = mended._checked(id, suffixes, may_mend=False)
            # The rebuilt files belong to the new snapshot, which must last as long as this one.
            self.hold(mended._lease)
            self._opened[id] = opened = replace(opened)
        return opened

    def _open(self, id: str) -> _Opened:
        if id not in self._opened:
            stem = self._stem(id)
            if damage := self._descriptor_damage(id, fresh=False):
                raise DamageError.of(damage)
            descriptor = Descriptor.from_json(orjson.loads(Path(stem + DESCRIPTOR).read_bytes()))
            self._opened.setdefault(id, _Opened(stem, descriptor))
        return self._opened[id]

    def _stem(self, id: str) -> str:
        return f"{self._folder}/{self.manifest.stems.get(id)}"

    def _index(self, id: str) -> SqliteIndex:
        opened = self._checked(id, INDEX_SUFFIXES)
        if not opened.index:
            opened.index = SqliteIndex(Path(opened.stem), self._lease, self.dataset(id).may_have_cycles)
        return opened.index

    def _thesaurus(self, id: str) -> Thesaurus:
        index = self._index(id)
        opened = self._opened[id]
        if not opened.thesaurus:
            dataset = self.dataset(id)
            schema, languages = Schema(dataset.declarations), tuple(dataset.all_languages)
            opened.thesaurus = Thesaurus(id, index, schema, dataset.default_language, languages)
        return opened.thesaurus

    @cached_property
    def _folder(self) -> str:
        return str(self.path.parent)

    @cached_property
    def _vocabulary_ids(self) -> set[str]:
        return {id for id, kind in self.manifest.kinds.items() if kind == VOCABULARY}

    @cached_property
    def _prefix_tables(self) -> tuple[PrefixTable, PrefixTable]:
        return PrefixTable(self.manifest.concept_prefixes), PrefixTable(self.manifest.mapped_prefixes)
