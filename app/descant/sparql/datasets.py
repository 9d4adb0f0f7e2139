"""Works out a query's RDF dataset: the default and named graphs that it sees."""

import re
from functools import partial
from itertools import combinations, product
from string import ascii_lowercase
from typing import Any

import pyoxigraph as ox

from descant.rdf.namespaces import HOME, PREFIXES
from descant.store.snapshots.triplestore import graph_names

_FROM = re.compile("from", re.IGNORECASE)


def choose(
    store: ox.Store, query: str, merge_parts: list[str | None], default_graphs: list[str], named_graphs: list[str]
) -> tuple[ox.Store, dict[str, Any]]:
    """Returns the store to query and the keyword arguments for `Store.query`.

    Graphs given through the protocol win over the query's FROM. Default graphs that share a triple are merged into a
    temporary store. A query that names no graphs reads `merge_parts`.
    """
    if not (default_graphs or named_graphs):
        if merge_parts != [None] and not _may_name_graphs(query):
            return store, {"default_graph": graph_names(merge_parts)}
        # Oxigraph gets one FROM right by itself, and rdflib is slow.
        stated = from_clauses(query) if len(_FROM.findall(query)) > 1 else None
        default_graphs, named_graphs = stated or ([], [])
        if len(default_graphs) < 2:
            return store, {}
    default, named = ([ox.NamedNode(iri) for iri in dict.fromkeys(iris)] for iris in (default_graphs, named_graphs))
    if not overlap(store, default_graphs):
        return store, {"default_graph": default, "named_graphs": named}

    # Oxigraph would give a triple once for each of these graphs that holds it.
    merged = ox.Store()
    for graph in default:
        merged.extend(ox.Quad(*quad.triple) for quad in store.quads_for_pattern(None, None, None, graph))
    for graph in named:
        merged.extend(store.quads_for_pattern(None, None, None, graph))
    return merged, {"default_graph": ox.DefaultGraph(), "named_graphs": named}


def _may_name_graphs(query: str) -> bool:
    """Returns whether a query has a FROM or FROM NAMED clause. It may also say so of one that is not valid SPARQL.

    With every "from" misspelt, a query that still parses had the word only in names and text.
    """
    if not _FROM.search(query):
        return False
    # The misspelling is new to the query, so two variables never become one. The f stays, as in the IRI <a%2Fromance>.
    lowered = query.lower()
    words = ("f" + "".join(ending) for ending in product(ascii_lowercase[::-1], repeat=3))
    wrong = next((word for word in words if word not in lowered), "fzzz")
    misspelt = _FROM.sub(lambda found: _in_case_of(found[0], wrong), query)
    try:
        ox.Store().query(misspelt, base_iri=HOME, prefixes=PREFIXES)
    except SyntaxError:
        return True
    except (OSError, RuntimeError):
        pass  # It parsed, and then failed on the empty store.
    return False


def _in_case_of(model: str, word: str) -> str:
    return "".join(letter.upper() if like.isupper() else letter for like, letter in zip(model, word, strict=True))


def overlap(store: ox.Store, graphs: list[str]) -> bool:
    """Returns whether any two of these graphs share a triple."""
    pairs = combinations(filter(store.contains_named_graph, map(ox.NamedNode, dict.fromkeys(graphs))), 2)
    return any(store.query(f"ASK {{ GRAPH {a} {{ ?s ?p ?o }} GRAPH {b} {{ ?s ?p ?o }} }}") for a, b in pairs)


def from_clauses(query: str) -> tuple[list[str], list[str]] | None:
    """Returns the graphs of a query's FROM and FROM NAMED clauses, or None if the query cannot be parsed.

    Oxigraph does not expose a query's dataset, so rdflib parses the query for this.
    """
    if not _FROM.search(query):
        return [], []
    from rdflib.plugins.sparql import algebra, parser

    # Only these clauses are translated, since rdflib cannot translate some valid queries, such as a bare DESCRIBE.
    try:
        declarations, parsed = parser.parseQuery(query)
        resolve = partial(algebra.translatePName, prologue=algebra.translatePrologue(declarations, HOME, PREFIXES))
        clauses = algebra.traverse(parsed.datasetClause or [], visitPost=resolve)
    except Exception:  # rdflib raises no narrower type. Oxigraph has the last word on the syntax.
        return None
    return [str(c.default) for c in clauses if c.default], [str(c.named) for c in clauses if c.named]
