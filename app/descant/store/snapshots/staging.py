"""Builds the next snapshot in a folder of its own, which no reader sees until it is published.

It starts as hard links to the files of the previous snapshot, so only what a write changes takes time or space.
"""

import os
import secrets
import shutil
from collections import Counter
from collections.abc import Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import orjson
import pyoxigraph as ox

from descant.rdf.graph import Graph
from descant.rdf.namespaces import MADS, RDF
from descant.rdf.terms import Triple
from descant.store import disk
from descant.store.index import index_files
from descant.store.index.sqlite_index import SqliteIndex
from descant.store.journal.entries import Base, JournalEntry
from descant.store.kinds import Kind
from descant.store.snapshots import triplestore
from descant.store.snapshots.manifest import Dataset, Manifest
from descant.store.snapshots.snapshot import GRAPH, LEASE, Snapshot, violations_file
from descant.thesaurus import statistics
from descant.thesaurus.editing.draft import Draft
from descant.thesaurus.editing.links import LINK_STYLE_PROPERTIES
from descant.thesaurus.graphs import Graphs
from descant.validation.findings import FindingKey

# Past this many edited nodes, the index's main file is built again and its small one starts afresh.
RECENT_NODES = 10_000
# Removing a triple takes about this many times as long as bulk-loading one.
_REMOVAL_COST = 5


class Staging:
    def __init__(self, folder: Path, previous: Snapshot | None, kinds: Mapping[str, Kind]) -> None:
        self._kinds = kinds
        self.path = folder / secrets.token_hex(8)
        self.path.mkdir(parents=True)
        self._previous = previous
        self._manifest = Manifest()
        self._database: ox.Store | None = None

    def start(self) -> None:
        (self.path / LEASE).touch()
        if previous := self._previous:
            self._manifest = Manifest(0, dict(previous.manifest.datasets), dict(previous.manifest.versions))
            for file in previous.path.glob("*.*"):
                if file.name != "manifest.json":
                    _link(file, self.path / file.name)
            previous.database.backup(self.path / GRAPH)

    def put(self, entry: JournalEntry, base: Base, graphs: Graphs, violations: Counter[FindingKey]) -> None:
        """Adds a whole dataset, or replaces the one with its id."""
        id, kind = entry.vocabulary, self._kinds[base.kind]
        languages = statistics.label_languages(graphs.entailed)
        old = self._entailed(id)
        self._record(
            Dataset(
                id=id,
                version=entry.version,
                modified=entry.time,
                base=base,
                stated_title=statistics.title(
                    graphs.entailed, base.settings.language or statistics.main_language(languages)
                ),
                size=kind.size(graphs.entailed),
                has_personal_names=any(MADS.PersonalName in kinds for kinds in graphs.stated.table(RDF.type).values()),
                may_have_cycles=_may_have_cycles(base, violations),
                triples=len(graphs.stated),
                entailed_triples=len(graphs.entailed),
                violations=violations.total(),
                languages=dict(languages),
                declarations=graphs.schema.declarations,
                link_style=sorted(LINK_STYLE_PROPERTIES.intersection(graphs.stated.tables)),
            ),
            violations,
        )
        # Oxigraph does most of its work outside the interpreter lock, so it loads while the indexes are written.
        with ThreadPoolExecutor(1) as thread:
            loading = thread.submit(self._replace_graph, id, old, graphs.entailed)
            index_files.build(
                self.path,
                id,
                graphs.nodes(),
                self._manifest.datasets[id].default_language,
            )
            kind.write_index(self.path, id, graphs.stated.table(RDF.type), graphs.stated.describe)
            loading.result()

    def amend(self, entry: JournalEntry, draft: Draft, violations: Counter[FindingKey]) -> None:
        """Applies an edit, at a cost that follows the size of the edit."""
        id = entry.vocabulary
        changed = draft.changed_nodes()
        old, new = draft.changed_graphs()
        dataset = self._manifest.datasets[id]
        kind = self._kinds[dataset.kind]
        languages = Counter(dataset.languages) + statistics.label_languages(new) - statistics.label_languages(old)
        self._record(
            replace(
                dataset,
                version=entry.version,
                modified=entry.time,
                size=dataset.size + kind.size(new) - kind.size(old),
                may_have_cycles=_may_have_cycles(dataset.base, violations),
                triples=dataset.triples + len(draft.added) - len(draft.removed),
                entailed_triples=dataset.entailed_triples + len(new) - len(old),
                violations=violations.total(),
                languages=dict(languages),
            ),
            violations,
        )
        self._change_graph(id, list(old.difference(new)), list(new.difference(old)), new)
        index_files.amend(self.path, id, changed)
        if len((index := SqliteIndex(self.path, id)).recent) > RECENT_NODES:
            nodes = dict(index.nodes())
            index_files.build(self.path, id, nodes.items(), dataset.default_language)
            kind.write_index(self.path, id, nodes, lambda subject: nodes[subject].stated)

    def drop(self, entry: JournalEntry) -> None:
        id = entry.vocabulary
        old = self._entailed(id)
        self._manifest.versions[id] = entry.version
        if self._manifest.datasets.pop(id, None):
            self._replace_graph(id, old, Graph())
            self._store.remove_graph(ox.NamedNode(triplestore.graph_iri(id)))
            for file in self.path.glob(f"{id}.*"):
                file.unlink()

    def finish(self, sequence: int) -> None:
        """Leaves the snapshot whole on the disk, ready to be published."""
        self._store.flush()
        self._database = None
        for log in (self.path / GRAPH).glob("LOG*"):
            log.unlink()
        self._manifest.sequence = sequence
        self._manifest.write(self.path)
        disk.sync_tree(self.path)

    def discard(self) -> None:
        self._database = None
        shutil.rmtree(self.path, ignore_errors=True)

    @property
    def _store(self) -> ox.Store:
        if self._database is None:
            self._database = ox.Store(self.path / GRAPH)
        return self._database

    def _record(self, dataset: Dataset, violations: Counter[FindingKey]) -> None:
        self._manifest.datasets[dataset.id] = dataset
        self._manifest.versions[dataset.id] = dataset.version
        file = violations_file(self.path, dataset.id)
        file.unlink(missing_ok=True)
        file.write_bytes(orjson.dumps(sorted(violations.elements())))

    def _entailed(self, id: str) -> Graph:
        return SqliteIndex(self.path, id).graph(entailed=True) if id in self._manifest.datasets else Graph()

    def _replace_graph(self, id: str, old: Graph, new: Graph) -> None:
        scratch = self.path / "loading.nt"
        removed = list(old.difference(new))
        total = sum(dataset.entailed_triples for dataset in self._manifest.datasets.values())
        if len(removed) * _REMOVAL_COST > total:
            self._database = None
            shutil.rmtree(self.path / GRAPH)
            for other in self._manifest.datasets.keys() - {id}:
                triplestore.add_many(self._store, other, self._entailed(other), scratch)
            triplestore.add_many(self._store, id, new, scratch)
        else:
            self._change_graph(id, removed, [], new)
            triplestore.add_many(self._store, id, new.difference(old), scratch)
            # Compaction rewrites every dataset, which a small addition is not worth.
            if (len(new) - len(old)) * _REMOVAL_COST < total:
                return
        self._store.optimize()

    def _change_graph(self, id: str, removed: list[Triple], added: Iterable[Triple], new: Graph) -> None:
        # Oxigraph holds 1.0 and 1.00 as one value, so removing either could take the other with it.
        twins = [
            (s, p, o) for s, p, gone in removed if gone.endswith(">") and gone[0] == '"' for o in new.objects(s, p)
        ]
        triplestore.change(self._store, id, [*added, *twins], removed)


def _may_have_cycles(base: Base, violations: Counter[FindingKey]) -> bool:
    checked = base.settings.validation.active().get("cycle") == "violation"
    return not checked or any(rule == "cycle" for rule, _, _ in violations)


def _link(source: Path, target: Path) -> None:
    try:
        os.link(source, target)
    except PermissionError:
        # Some network and container volumes have no hard links.
        shutil.copyfile(source, target)
