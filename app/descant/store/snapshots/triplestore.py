"""The Oxigraph database of a snapshot.

Each dataset is a named graph, with its derived triples. A query's default graph is the merge of them all. Oxigraph's
own union cannot serve as that, because it repeats a triple for each graph that holds it.

So the database's default graph has a copy of each triple, with one exception that saves a third of a large load. One
dataset may be *unmerged*, and the stored default graph then has none of its triples, even those that others state too.
The two graphs share nothing, so a query that reads both sees each triple once.
"""

import re
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import chain, islice
from pathlib import Path

import pyoxigraph as ox

from descant.rdf.graph import Graph
from descant.rdf.namespaces import HOME
from descant.rdf.terms import Term, Triple, from_ntriples, to_ntriples
from descant.store.journal.files import ntriples_in_parts

GRAPHS = f"{HOME}graphs/"
# A bulk load leaves files of its own, each of which a reader keeps open. Datasets smaller than this share theirs.
_BULK_TRIPLES = 5_000
# Oxigraph's loader needs about five times a file's size in memory, so a large dataset is given to it in parts.
_BYTES_IN_A_FILE = 2**26
_BLANK_OR_TEXT = re.compile(r'"(?:[^"\\]|\\.)*"|<[^<> ]*>|_:')

GraphName = ox.NamedNode | ox.BlankNode | ox.DefaultGraph


def graph_iri(id: str) -> str:
    return GRAPHS + id


def merge_parts(unmerged: str | None, datasets: int) -> list[str | None]:
    """Returns the graphs that together hold each triple once, as IRIs, with None for the stored default graph."""
    if unmerged is None:
        return [None]
    return [graph_iri(unmerged)] if datasets == 1 else [graph_iri(unmerged), None]


def graph_names(parts: Iterable[str | None]) -> list[GraphName]:
    return [ox.NamedNode(part) if part else ox.DefaultGraph() for part in parts]


def subjects(store: ox.Store, id: str, predicate: Term, value: Term) -> Iterator[Term]:
    """Yields a dataset's subjects that have this property and value. It reads no more of them than the caller takes."""
    (pattern,) = _parsed(id, [(predicate, predicate, value)])
    for quad in store.quads_for_pattern(None, pattern.predicate, pattern.object, _graph(id)):
        subject = str(quad.subject)
        yield subject.replace(_blank_prefix(id), "_:", 1) if subject.startswith("_:") else subject


def references(store: ox.Store, id: str, node: Term) -> Iterator[tuple[str, Term, Term]]:
    """Yields the dataset, subject and predicate of each triple, in any graph, whose object is this node."""
    (pattern,) = _parsed(id, [(node, f"<{GRAPHS}>", node)])
    for quad in store.quads_for_pattern(None, None, pattern.object):
        if isinstance(quad.graph_name, ox.NamedNode):
            home = quad.graph_name.value.removeprefix(GRAPHS)
            yield home, str(quad.subject).replace(_blank_prefix(home), "_:", 1), str(quad.predicate)


class Database:
    """A database that is being changed. `unmerged` is the id of the dataset that the default graph leaves out."""

    def __init__(self, path: Path, unmerged: str | None) -> None:
        self.store, self.unmerged = ox.Store(path), unmerged
        self._scratch = path.with_name("loading")

    def change(self, id: str, added: list[Triple], removed: list[Triple], after: Graph) -> None:
        """Applies an edit to a dataset. `after` has at least the changed nodes, as they are afterwards."""
        # Oxigraph holds 1.0 and 1.00 as one value, so removing either could take the other with it.
        typed = ((s, p) for s, p, gone in removed if gone.endswith(">") and gone[0] == '"')
        twins = [(s, p, o) for s, p in typed for o in after.objects(s, p)]
        graph = _graph(id)
        for triple in _parsed(id, removed):
            self.store.remove(_quad(triple, graph))
            self._settle(triple)
        triples = list(_parsed(id, added + twins))
        quads = [_quad(triple, graph) for triple in triples]
        if id != self.unmerged:
            quads += [ox.Quad(*triple) for triple in triples if not self._is_unmerged(triple)]
        elif self._has_merged_triples():
            for triple in triples:
                if (copy := ox.Quad(*triple)) in self.store:
                    self.store.remove(copy)
        self.store.extend(quads)

    @contextmanager
    def adding(self, id: str, triples: Graph, compact: bool) -> Iterator[None]:
        """Adds triples to a dataset, and then compacts the database if asked to.

        Many triples go through files, which Oxigraph loads without the interpreter lock while the caller's block runs.
        """
        self.store.add_graph(graph := _graph(id))
        if len(first := list(islice(triples, _BULK_TRIPLES))) < _BULK_TRIPLES:
            self.change(id, first, [], Graph())
            yield
            return
        targets: list[GraphName] = [graph] if id == self.unmerged else [graph, ox.DefaultGraph()]
        with_blank_nodes: list[Triple] = []

        def load(file: Path) -> None:
            for target in targets:
                self.store.bulk_load(path=file, format=ox.RdfFormat.N_TRIPLES, to_graph=target, lenient=True)
            file.unlink()

        def finish() -> None:
            self.store.bulk_extend(_quad(triple, each) for triple in _parsed(id, with_blank_nodes) for each in targets)
            self._remove_copies_of_unmerged(id)
            if compact:
                self.store.optimize()

        thread = ThreadPoolExecutor(1)
        try:
            steps = [thread.submit(load, file) for file in _written(self._scratch, triples, with_blank_nodes)]
            steps.append(thread.submit(finish))
            yield
            for step in steps:
                step.result()
        finally:
            thread.shutdown(cancel_futures=True)

    def merge(self) -> None:
        """Copies the unmerged dataset, if there is one, into the default graph."""
        if self.unmerged:
            stored = self.store.quads_for_pattern(None, None, None, _graph(self.unmerged))
            copies = (ox.Quad(*quad.triple) for quad in stored)
            first = list(islice(copies, _BULK_TRIPLES))
            (self.store.extend if len(first) < _BULK_TRIPLES else self.store.bulk_extend)(chain(first, copies))
            self.unmerged = None

    def remove_graph(self, id: str) -> None:
        """Removes the name of a dataset whose triples have been removed."""
        self.store.remove_graph(_graph(id))
        if id == self.unmerged:
            self.unmerged = None

    def _remove_copies_of_unmerged(self, loaded: str) -> None:
        """Takes out of the default graph what the unmerged dataset shares with the others, after one's bulk load."""
        if self.unmerged and self._has_merged_triples():
            # The smaller graph is read, and each of its triples is looked up in the larger.
            smaller = "?s ?p ?o" if loaded == self.unmerged else f"GRAPH {_graph(loaded)} {{ ?s ?p ?o }}"
            shared = f"{smaller} FILTER EXISTS {{ GRAPH {_graph(self.unmerged)} {{ ?s ?p ?o }} }}"
            self.store.update(f"DELETE {{ ?s ?p ?o }} WHERE {{ {shared} }}")

    def _settle(self, triple: ox.Triple) -> None:
        """Puts a triple into the default graph or takes it out, according to the datasets that now have it."""
        quads = self.store.quads_for_pattern(triple.subject, triple.predicate, triple.object)
        holders = {quad.graph_name for quad in quads}
        is_stored = ox.DefaultGraph() in holders
        belongs = len(holders) > is_stored and not (self.unmerged and _graph(self.unmerged) in holders)
        if belongs != is_stored:
            (self.store.add if belongs else self.store.remove)(ox.Quad(*triple))

    def _is_unmerged(self, triple: ox.Triple) -> bool:
        return self.unmerged is not None and _quad(triple, _graph(self.unmerged)) in self.store

    def _has_merged_triples(self) -> bool:
        return next(self.store.quads_for_pattern(None, None, None, ox.DefaultGraph()), None) is not None


def _written(stem: Path, graph: Graph, with_blank_nodes: list[Triple]) -> Iterator[Path]:
    """Writes triples to files, and yields each file's path. Those with blank nodes go to the list instead.

    Oxigraph's loader would rename blank nodes, and edits have to find them again.
    """
    parts = ntriples_in_parts(graph)
    for number, first in enumerate(parts):
        with (path := stem.with_suffix(f".{number}.nt")).open("wb") as file:
            for text in chain([first], parts):
                if "_:" in text:
                    triples = list(map(from_ntriples, text.split("\n")[:-1]))
                    with_blank_nodes += filter(_has_blank_node, triples)
                    text = to_ntriples(triple for triple in triples if not _has_blank_node(triple))
                file.write(text.encode())
                if file.tell() > _BYTES_IN_A_FILE:
                    break
        yield path


def _graph(id: str) -> ox.NamedNode:
    return ox.NamedNode(graph_iri(id))


def _quad(triple: ox.Triple, graph: GraphName) -> ox.Quad:
    return ox.Quad(triple.subject, triple.predicate, triple.object, graph)


def _has_blank_node(triple: Triple) -> bool:
    return triple[0][0] == "_" or triple[2].startswith(("_", "<<"))


def _blank_prefix(id: str) -> str:
    """Returns what the dataset's blank node labels begin with, which keeps them apart from other datasets'."""
    return f"_:{id}_"


def _parsed(id: str, triples: Iterable[Triple]) -> Iterator[ox.Triple]:
    prefix = _blank_prefix(id)
    text = to_ntriples(triples)
    if "_:" in text:
        text = _BLANK_OR_TEXT.sub(lambda found: prefix if found[0] == "_:" else found[0], text)
    return (quad.triple for quad in ox.parse(text, ox.RdfFormat.N_TRIPLES, lenient=True))
