"""Builds the next snapshot from the current one, out of every reader's sight."""

import os
import secrets
import shutil
from collections import Counter
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import orjson
import pyoxigraph as ox

from descant.rdf.graph import Graph
from descant.rdf.namespaces import MADS, RDF
from descant.rdf.terms import Triple
from descant.records.triples import is_record, records_in
from descant.store import disk, index_files, segment_files, triplestore
from descant.store.journal import Base, JournalEntry
from descant.store.manifest import Holding, Manifest
from descant.store.snapshots import GRAPH, LEASE, Snapshot, violations_file
from descant.store.sqlite_index import SqliteIndex
from descant.thesaurus import census
from descant.thesaurus.editing.draft import Draft
from descant.thesaurus.editing.links import HABITS
from descant.thesaurus.graphs import Graphs
from descant.validation.findings import FindingKey

# Past this many edited nodes, the index's main file is built again and its small one starts afresh.
RECENT_NODES = 10_000
# Removing a triple takes about this many times as long as bulk-loading one.
_REMOVAL_COST = 5


class Staging:
    def __init__(self, folder: Path, previous: Snapshot | None) -> None:
        self.path = folder / secrets.token_hex(8)
        self.path.mkdir(parents=True)
        self._previous = previous
        self._manifest = Manifest()
        self._database: ox.Store | None = None

    def start(self) -> None:
        (self.path / LEASE).touch()
        if previous := self._previous:
            self._manifest = Manifest(0, dict(previous.manifest.holdings), dict(previous.manifest.versions))
            for vocabulary in previous.manifest.holdings:
                for file in _files(previous.path, vocabulary):
                    _link(file, self.path / file.name)
            previous.database.backup(self.path / GRAPH)

    def put(self, entry: JournalEntry, base: Base, graphs: Graphs, violations: Counter[FindingKey]) -> None:
        """Takes in a whole vocabulary, new or replacing one."""
        vocabulary = entry.vocabulary
        languages = census.label_languages(graphs.entailed)
        old = self._entailed(vocabulary)
        self._hold(
            Holding(
                id=vocabulary,
                version=entry.version,
                modified=entry.time,
                base=base,
                stated_title=census.title(graphs.entailed, base.settings.language or census.main_language(languages)),
                concepts=census.concept_count(graphs.entailed),
                records=len(records := records_in(graphs.stated)),
                has_names=any(MADS.PersonalName in kinds for kinds in graphs.stated.table(RDF.type).values()),
                may_have_cycles=_may_have_cycles(base, violations),
                triples=len(graphs.stated),
                entailed_triples=len(graphs.entailed),
                violations=violations.total(),
                languages=dict(languages),
                declarations=graphs.schema.declarations,
                habits=sorted(HABITS.intersection(graphs.stated.tables)),
            ),
            violations,
        )
        # Oxigraph does most of its work outside the interpreter lock, so the two overlap.
        with ThreadPoolExecutor(1) as thread:
            loading = thread.submit(self._replace_graph, vocabulary, old, graphs.entailed)
            index_files.build(
                self.path,
                vocabulary,
                graphs.nodes(),
                self._manifest.holdings[vocabulary].default_language,
            )
            if self._manifest.holdings[vocabulary].is_collection:
                segment_files.write(self.path, vocabulary, records, graphs.stated.describe)
            loading.result()

    def amend(self, entry: JournalEntry, draft: Draft, violations: Counter[FindingKey]) -> None:
        """Takes in an edit, at a cost that follows the size of the edit."""
        vocabulary = entry.vocabulary
        changed = draft.changed_nodes()
        old, new = draft.changed_graphs()
        held = self._manifest.holdings[vocabulary]
        languages = Counter(held.languages) + census.label_languages(new) - census.label_languages(old)
        self._hold(
            replace(
                held,
                version=entry.version,
                modified=entry.time,
                concepts=held.concepts + census.concept_count(new) - census.concept_count(old),
                records=held.records + len(records_in(new)) - len(records_in(old)),
                may_have_cycles=_may_have_cycles(held.base, violations),
                triples=held.triples + len(draft.added) - len(draft.removed),
                entailed_triples=held.entailed_triples + len(new) - len(old),
                violations=violations.total(),
                languages=dict(languages),
            ),
            violations,
        )
        self._change_graph(vocabulary, list(old.difference(new)), list(new.difference(old)), new)
        index_files.amend(self.path, vocabulary, changed)
        if len((index := SqliteIndex(self.path, vocabulary)).recent) > RECENT_NODES:
            nodes = dict(index.nodes())
            index_files.build(self.path, vocabulary, nodes.items(), held.default_language)
            if held.is_collection:
                records = [subject for subject, node in nodes.items() if is_record(node.stated)]
                segment_files.write(self.path, vocabulary, records, lambda subject: nodes[subject].stated)

    def drop(self, entry: JournalEntry) -> None:
        vocabulary = entry.vocabulary
        old = self._entailed(vocabulary)
        self._manifest.versions[vocabulary] = entry.version
        if self._manifest.holdings.pop(vocabulary, None):
            self._replace_graph(vocabulary, old, Graph())
            self._store.remove_graph(ox.NamedNode(triplestore.graph_iri(vocabulary)))
            for file in _files(self.path, vocabulary):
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

    def _hold(self, holding: Holding, violations: Counter[FindingKey]) -> None:
        self._manifest.holdings[holding.id] = holding
        self._manifest.versions[holding.id] = holding.version
        file = violations_file(self.path, holding.id)
        file.unlink(missing_ok=True)
        file.write_bytes(orjson.dumps(sorted(violations.elements())))

    def _entailed(self, vocabulary: str) -> Graph:
        held = vocabulary in self._manifest.holdings
        return SqliteIndex(self.path, vocabulary).graph(entailed=True) if held else Graph()

    def _replace_graph(self, vocabulary: str, old: Graph, new: Graph) -> None:
        scratch = self.path / "loading.nt"
        removed = list(old.difference(new))
        total = sum(holding.entailed_triples for holding in self._manifest.holdings.values())
        if len(removed) * _REMOVAL_COST > total:
            self._database = None
            shutil.rmtree(self.path / GRAPH)
            for other in self._manifest.holdings.keys() - {vocabulary}:
                triplestore.add_many(self._store, other, self._entailed(other), scratch)
            triplestore.add_many(self._store, vocabulary, new, scratch)
        else:
            self._change_graph(vocabulary, removed, [], new)
            triplestore.add_many(self._store, vocabulary, new.difference(old), scratch)
            # Compaction rewrites every vocabulary, which a small addition is not worth.
            if (len(new) - len(old)) * _REMOVAL_COST < total:
                return
        self._store.optimize()

    def _change_graph(self, vocabulary: str, removed: list[Triple], added: Iterable[Triple], new: Graph) -> None:
        # Oxigraph holds 1.0 and 1.00 as one value, so removing either could take the other with it.
        twins = [
            (s, p, o) for s, p, gone in removed if gone.endswith(">") and gone[0] == '"' for o in new.objects(s, p)
        ]
        triplestore.change(self._store, vocabulary, [*added, *twins], removed)


def _may_have_cycles(base: Base, violations: Counter[FindingKey]) -> bool:
    checked = base.settings.validation.active().get("cycle") == "violation"
    return not checked or any(rule == "cycle" for rule, _, _ in violations)


def _files(snapshot: Path, vocabulary: str) -> list[Path]:
    kinds = (index_files.main_file, index_files.recent_file, violations_file, segment_files.segment_file)
    return [file for kind in kinds if (file := kind(snapshot, vocabulary)).exists()]


def _link(source: Path, target: Path) -> None:
    try:
        os.link(source, target)
    except PermissionError:
        # Some network and container volumes have no hard links.
        shutil.copyfile(source, target)
