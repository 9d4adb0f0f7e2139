"""Builds the next snapshot, which no reader sees until it is published.

A dataset that changes gets new files under a new stem, and those of its files that stay the same are hard links. The
Oxigraph database starts as hard links too. So only what a write changes takes time or space.
"""

import secrets
import shutil
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import orjson

from descant.rdf.graph import Graph
from descant.rdf.namespaces import OWL, RDF
from descant.rdf.terms import plain
from descant.store import disk, integrity
from descant.store.index import index_files
from descant.store.index.sqlite_index import SqliteIndex
from descant.store.journal.entries import VOCABULARY, Base, JournalEntry
from descant.store.journal.files import Position
from descant.store.kinds import Kind
from descant.store.snapshots import dataset_facts, triplestore
from descant.store.snapshots.leases import LEASE
from descant.store.snapshots.manifest import MANIFEST, Dataset, Descriptor, Manifest, uri_prefixes
from descant.store.snapshots.snapshot import DESCRIPTOR, GRAPH, VIOLATIONS, Snapshot
from descant.thesaurus.editing.draft import Draft
from descant.thesaurus.graphs import Graphs
from descant.thesaurus.properties import MAPPINGS
from descant.validation.findings import FindingKey

# Past this many edited nodes, the index's main file is built again and its small one starts afresh.
RECENT_NODES = 10_000
# Removing a triple takes about this many times as long as bulk-loading one.
_REMOVAL_COST = 5
# A smaller database is as quick to read without compaction, which would be a sixth of the time of a write.
_COMPACTED_TRIPLES = 5_000
# Beside other datasets, an unmerged one makes each lookup in the default graph two. Below this size that saves little.
_UNMERGED_TRIPLES = 100_000


class Staging:
    """With `new_graph`, the previous Oxigraph database is not used, and another is filled from the lookup indexes."""

    def __init__(self, folder: Path, previous: Snapshot | None, kinds: Mapping[str, Kind], new_graph: bool) -> None:
        self._token = secrets.token_hex(8)
        self.path = folder / self._token
        self._previous, self._kinds = previous, kinds
        self._manifest = previous.manifest.copy() if previous else Manifest()
        self._database: triplestore.Database | None = None
        self._has_new_graph = new_graph or not (previous and previous.manifest.kinds)
        self._missing_from_graph = set(self._manifest.kinds if self._has_new_graph else ())
        self._needs_compaction = self._has_new_graph
        if self._has_new_graph:
            self._empty_graph()
        self._staged: set[str] = set()

    def start(self) -> None:
        self.path.mkdir(parents=True)
        (self.path / LEASE).touch()
        if self._previous and not self._has_new_graph:
            self._previous.graph_location()
            self._previous.database.backup(self.path / GRAPH)

    def put(
        self, entry: JournalEntry, sequences: list[int], base: Base, graphs: Graphs, violations: Counter[FindingKey]
    ) -> None:
        """Adds a whole dataset, or replaces the one with its id. `sequences` numbers all its entries."""
        id, kind, stem = entry.dataset, self._kinds[base.kind], self._stem(entry.dataset)
        # When only the dataset's own files were damaged, the database already has this version.
        is_in_graph = id not in self._missing_from_graph and self._manifest.versions.get(id) == entry.version
        old = graphs.entailed if is_in_graph else self._in_graph(id)
        with self._replacing_graph(id, old, graphs.entailed):
            dataset = dataset_facts.of_whole(entry, base, kind, graphs, violations)
            nodes = kind.indexing(stem, graphs.nodes(), graphs.stated.describe)
            index_files.build(stem, nodes, dataset.default_language)
            self._forget(id)
            self._note_prefixes(dataset, graphs.entailed)
            files = dict.fromkeys((*index_files.INDEX_SUFFIXES, *kind.index_suffixes))
            self._record(entry, sequences, dataset, violations, files)

    def amend(self, entry: JournalEntry, sequences: list[int], draft: Draft, violations: Counter[FindingKey]) -> None:
        """Applies an edit, at a cost that follows the size of the edit."""
        assert self._previous
        id, previous, stem = entry.dataset, self._previous, self._stem(entry.dataset)
        (old, new), dataset, kind = draft.changed_graphs(), previous.dataset(id), previous.kind_of(id)
        dataset = dataset_facts.after_edit(dataset, entry, kind, draft, old, new, violations)
        self._graph.change(id, list(new.difference(old)), list(old.difference(new)), new)
        self._count(id, len(new) - len(old))
        # What is copied or merged gets a new checksum, so it is checked afresh first. What is linked keeps its own.
        checksums: dict[str, str | None] = {index_files.RECENT: None}
        shutil.copyfile(previous.file(id, index_files.RECENT, fresh=True), f"{stem}{index_files.RECENT}")
        for suffix, checksum in previous.descriptor(id).checksums.items():
            if suffix not in (index_files.RECENT, VIOLATIONS):
                disk.link_or_copy(previous.file(id, suffix), Path(f"{stem}{suffix}"))
                checksums[suffix] = checksum
        index_files.amend(stem, draft.changed_nodes())
        if len((index := SqliteIndex(stem)).recent) > RECENT_NODES:
            previous.file(id, index_files.MAIN, fresh=True)
            nodes = dict(index.nodes())
            in_order = kind.indexing(
                stem, sorted(nodes.items()), lambda term: nodes[term].stated if term in nodes else {}
            )
            index_files.build(stem, in_order, dataset.default_language)
            checksums = dict.fromkeys(checksums)
        if dataset_facts.changes_schemes(draft):
            dataset = dataset_facts.with_schemes_of(SqliteIndex(stem), dataset)
        self._note_prefixes(dataset, new)
        self._record(entry, sequences, dataset, violations, checksums)

    def drop(self, entry: JournalEntry, sequences: list[int]) -> None:
        id = entry.dataset
        if id in self._manifest.kinds and id not in self._missing_from_graph:
            self._count(id, -len(old := self._in_graph(id)))
            if self._remove_from_graph(id, old, Graph(), self._manifest.triples):
                self._graph.remove_graph(id)
        self._missing_from_graph.discard(id)
        self._forget(id)
        self._describe(entry, Descriptor(None, sequences, {}))

    def finish(self, position: Position) -> None:
        """Leaves the snapshot whole on the disk, ready to be published."""
        for id in sorted(self._missing_from_graph):
            with self._replacing_graph(id, Graph(), self._entailed(id)):
                pass
        if self._needs_compaction and self._manifest.triples >= _COMPACTED_TRIPLES:
            self._graph.store.optimize()
        self._graph.store.flush()
        self._manifest.unmerged = self._graph.unmerged
        self._database = None
        self._manifest.graph = self._graph_checksums()
        self._manifest.sequence, self._manifest.digest = position
        (self.path / MANIFEST).write_bytes(self._manifest.encoded())
        for path in (self.path / MANIFEST, self.path / LEASE, self.path / GRAPH, self.path, self.path.parent):
            disk.sync(path)

    def discard(self) -> None:
        self._database = None
        for file in self.path.parent.glob(f"*.{self._token}.*"):
            file.unlink(missing_ok=True)
        shutil.rmtree(self.path, ignore_errors=True)

    # The manifest and the descriptors.

    def _stem(self, id: str) -> Path:
        return self.path.with_name(f"{id}.{self._token}")

    def _forget(self, id: str) -> None:
        for table in (self._manifest.kinds, self._manifest.concept_prefixes, self._manifest.mapped_prefixes):
            table.pop(id, None)

    def _note_prefixes(self, dataset: Dataset, entailed: Graph) -> None:
        concepts = [RDF.type, OWL.deprecated]
        tables = (self._manifest.concept_prefixes, concepts), (self._manifest.mapped_prefixes, MAPPINGS.values())
        for table, predicates in tables if dataset.kind == VOCABULARY else ():
            uris = (plain(subject) for predicate in predicates for subject in entailed.table(predicate))
            if prefixes := uri_prefixes(uris, table.get(dataset.id, ())):
                table[dataset.id] = prefixes

    def _record(
        self,
        entry: JournalEntry,
        sequences: list[int],
        dataset: Dataset,
        violations: Counter[FindingKey],
        checksums: Mapping[str, str | None],
    ) -> None:
        """Lists a dataset with its files. Those that have no checksum yet are new, and are synced to the disk."""
        stem = self._stem(dataset.id)
        Path(f"{stem}{VIOLATIONS}").write_bytes(orjson.dumps(sorted(violations.elements())))
        files = {**checksums, VIOLATIONS: None}
        sealed = {suffix: checksum or _sync_and_hash(Path(f"{stem}{suffix}")) for suffix, checksum in files.items()}
        self._manifest.kinds[dataset.id] = dataset.kind
        self._describe(entry, Descriptor(dataset, sequences, sealed))

    def _describe(self, entry: JournalEntry, descriptor: Descriptor) -> None:
        id, stem = entry.dataset, self._stem(entry.dataset)
        (path := Path(f"{stem}{DESCRIPTOR}")).write_bytes(orjson.dumps(descriptor))
        self._manifest.versions[id], self._manifest.stems[id] = entry.version, stem.name
        self._manifest.checksums[id] = _sync_and_hash(path)
        self._staged.add(id)

    # The Oxigraph database.

    @property
    def _graph(self) -> triplestore.Database:
        if self._database is None:
            self._database = triplestore.Database(self.path / GRAPH, self._manifest.unmerged)
        return self._database

    def _empty_graph(self) -> None:
        self._database, self._manifest.triples, self._manifest.unmerged = None, 0, None
        self._missing_from_graph = set(self._manifest.kinds)

    def _count(self, id: str, growth: int) -> None:
        self._manifest.triples += growth
        if id == self._graph.unmerged:
            self._manifest.unmerged_triples += growth

    def _in_graph(self, id: str) -> Graph:
        """Returns the triples that the database has for a dataset."""
        return self._entailed(id) if id in self._manifest.kinds and id not in self._missing_from_graph else Graph()

    def _entailed(self, id: str) -> Graph:
        if id in self._staged or not self._previous:
            return SqliteIndex(self._stem(id)).graph(entailed=True)
        for suffix in index_files.INDEX_SUFFIXES:
            self._previous.file(id, suffix, fresh=True)
        return self._previous.indexes[id].graph(entailed=True)

    @contextmanager
    def _replacing_graph(self, id: str, old: Graph, new: Graph) -> Iterator[None]:
        """Changes a dataset's triples in the database. Much of that goes on while the caller's block runs."""
        size, old_size = len(new), len(old)
        if not self._remove_from_graph(id, old, new, self._manifest.triples - old_size + size):
            old, old_size = Graph(), 0
        self._missing_from_graph.discard(id)
        self._count(id, size - old_size)
        self._choose_unmerged(id, size, is_new=not old_size)
        # Compaction rewrites every dataset, which a small addition is not worth.
        self._needs_compaction |= (size - old_size) * _REMOVAL_COST >= self._manifest.triples
        compact = self._needs_compaction and id == self._graph.unmerged
        with self._graph.adding(id, Graph(new.difference(old)) if old_size else new, compact):
            yield

    def _remove_from_graph(self, id: str, old: Graph, new: Graph, triples_left: int) -> bool:
        """Removes what `new` lacks. If filling a new database is quicker, empties this one and returns False."""
        removed = list(old.difference(new))
        if len(removed) * _REMOVAL_COST > triples_left:
            self._empty_graph()
            shutil.rmtree(self.path / GRAPH)
            return False
        if removed:
            self._graph.change(id, [], removed, new)
        return True

    def _choose_unmerged(self, id: str, size: int, is_new: bool) -> None:
        """Decides which dataset the default graph leaves out, before this one's triples are added.

        That is one which is alone, or is large and has most of the triples. A database that is built again for several
        datasets leaves none out, so that rebuilding gives the quickest queries.
        """

        def qualifies(triples: int) -> bool:
            others = self._manifest.triples - triples
            return not others or (triples >= max(_UNMERGED_TRIPLES, others) and not self._has_new_graph)

        if is_new and qualifies(size):
            if self._graph.unmerged != id:
                self._merge()
            self._graph.unmerged, self._manifest.unmerged_triples = id, size
        elif not qualifies(self._manifest.unmerged_triples):
            self._merge()

    def _merge(self) -> None:
        if self._graph.unmerged:
            self._needs_compaction |= self._manifest.unmerged_triples * _REMOVAL_COST >= self._manifest.triples
            self._graph.merge()

    def _graph_checksums(self) -> dict[str, str]:
        checksums, earlier = {}, self._previous
        for file in sorted((self.path / GRAPH).iterdir()):
            if file.name.startswith("LOG") or file.name == "LOCK":
                file.unlink()
            elif earlier and file.name in earlier.manifest.graph and disk.is_same_file(file, earlier.path / GRAPH):
                checksums[file.name] = earlier.manifest.graph[file.name]
            else:
                checksums[file.name] = _sync_and_hash(file)
        return checksums


def stage(
    folder: Path,
    previous: Snapshot | None,
    kinds: Mapping[str, Kind],
    position: Position,
    build: Callable[[Staging], None],
    new_graph: bool = False,
) -> Staging:
    """Builds a whole snapshot with the changes that `build` makes, or leaves nothing behind."""
    staging = Staging(folder, previous, kinds, new_graph)
    try:
        staging.start()
        build(staging)
        staging.finish(position)
    except BaseException:
        staging.discard()
        raise
    return staging


def _sync_and_hash(path: Path) -> str:
    disk.sync(path)
    return integrity.remembered(integrity.xxh3, path, fresh=True)
