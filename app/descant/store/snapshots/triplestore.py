"""The Oxigraph database of a snapshot.

Each dataset is a named graph, with its derived triples. The default graph is stored too, as the merge of them all,
because Oxigraph's own union repeats a triple for each graph that holds it, and overrides a query's FROM.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from pathlib import Path

import pyoxigraph as ox

from descant.rdf.graph import Graph
from descant.rdf.namespaces import HOME
from descant.rdf.terms import Term, Triple, to_ntriples

GRAPHS = f"{HOME}graphs/"
_BULK_TRIPLES = 5_000
_BLANK_OR_TEXT = re.compile(r'"(?:[^"\\]|\\.)*"|<[^<> ]*>|_:')


def graph_iri(id: str) -> str:
    return GRAPHS + id


def subjects(store: ox.Store, id: str, predicate: Term, value: Term) -> Iterator[Term]:
    """Yields a dataset's subjects that have this property and value. It reads no more of them than the caller takes."""
    (pattern,) = _parsed(id, [(predicate, predicate, value)])
    for quad in store.quads_for_pattern(None, pattern.predicate, pattern.object, ox.NamedNode(graph_iri(id))):
        subject = str(quad.subject)
        yield subject.replace(_blank_prefix(id), "_:", 1) if subject.startswith("_:") else subject


def add_many(store: ox.Store, id: str, triples: Iterable[Triple], scratch: Path) -> None:
    """Adds triples to a dataset. Many go through a file at `scratch`, which Oxigraph parses on several cores."""
    graph = ox.NamedNode(graph_iri(id))
    store.add_graph(graph)
    remaining = iter(triples)
    # A bulk load leaves files of its own, each of which a reader keeps open. Small datasets share theirs.
    if len(first := list(islice(remaining, _BULK_TRIPLES))) < _BULK_TRIPLES:
        return change(store, id, first, [], Graph())
    remaining, with_blank_nodes = chain(first, remaining), list[Triple]()
    with scratch.open("w", encoding="utf-8", newline="\n") as file:
        while chunk := list(islice(remaining, 50_000)):
            # The loader would rename blank nodes, and edits have to find them again.
            with_blank_nodes += filter(_has_blank_node, chunk)
            file.write(to_ntriples(triple for triple in chunk if not _has_blank_node(triple)))
    for target in (graph, ox.DefaultGraph()):
        store.bulk_load(path=scratch, format=ox.RdfFormat.N_TRIPLES, to_graph=target, lenient=True)
        store.bulk_extend(_quad(triple, target) for triple in _parsed(id, with_blank_nodes))
    return scratch.unlink()


def change(store: ox.Store, id: str, added: list[Triple], removed: list[Triple], after: Graph) -> None:
    """Applies an edit to a dataset. `after` has at least the changed nodes, as they are afterwards."""
    # Oxigraph holds 1.0 and 1.00 as one value, so removing either could take the other with it.
    twins = [(s, p, o) for s, p, gone in removed if gone.endswith(">") and gone[0] == '"' for o in after.objects(s, p)]
    graph = ox.NamedNode(graph_iri(id))
    for triple in _parsed(id, removed):
        store.remove(_quad(triple, graph))
        holders = store.quads_for_pattern(triple.subject, triple.predicate, triple.object)
        if all(isinstance(quad.graph_name, ox.DefaultGraph) for quad in holders):
            store.remove(ox.Quad(*triple))
    targets = (graph, ox.DefaultGraph())
    store.extend(_quad(triple, target) for triple in _parsed(id, added + twins) for target in targets)


def references(store: ox.Store, id: str, node: Term) -> Iterator[tuple[str, Term, Term]]:
    """Yields the dataset, subject and predicate of each triple, in any graph, whose object is this node."""
    (pattern,) = _parsed(id, [(node, f"<{GRAPHS}>", node)])
    for quad in store.quads_for_pattern(None, None, pattern.object):
        if isinstance(quad.graph_name, ox.NamedNode):
            home = quad.graph_name.value.removeprefix(GRAPHS)
            yield home, str(quad.subject).replace(_blank_prefix(home), "_:", 1), str(quad.predicate)


def _quad(triple: ox.Triple, graph: ox.NamedNode | ox.DefaultGraph) -> ox.Quad:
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
