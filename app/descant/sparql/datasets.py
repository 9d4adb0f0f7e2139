"""Which graphs a query sees."""

import re
from itertools import combinations
from typing import Any

import pyoxigraph as ox

from descant.rdf.namespaces import HOME, PREFIXES


def choose(
    store: ox.Store, query: str, default_graphs: list[str], named_graphs: list[str]
) -> tuple[ox.Store, dict[str, Any]]:
    """The store to ask and the arguments for it. The protocol's graphs win over the query's FROM."""
    if not (default_graphs or named_graphs):
        default_graphs, named_graphs = _from_clauses(query)
        if len(default_graphs) < 2:
            return store, {}
    default, named = ([ox.NamedNode(iri) for iri in dict.fromkeys(iris)] for iris in (default_graphs, named_graphs))
    if not any(_overlap(store, *pair) for pair in combinations(filter(store.contains_named_graph, default), 2)):
        return store, {"default_graph": default, "named_graphs": named}

    # Oxigraph would give a triple once for each of these graphs that holds it.
    merged = ox.Store()
    for graph in default:
        merged.extend(ox.Quad(*quad.triple) for quad in store.quads_for_pattern(None, None, None, graph))
    for graph in named:
        merged.extend(store.quads_for_pattern(None, None, None, graph))
    return merged, {"default_graph": ox.DefaultGraph(), "named_graphs": named}


def _overlap(store: ox.Store, one: ox.NamedNode, other: ox.NamedNode) -> bool:
    return bool(store.query(f"ASK {{ GRAPH {one} {{ ?s ?p ?o }} GRAPH {other} {{ ?s ?p ?o }} }}"))


def _from_clauses(query: str) -> tuple[list[str], list[str]]:
    """Oxigraph does not tell a query's dataset, so rdflib reads those few that may have two FROMs."""
    if len(re.findall("from", query, re.IGNORECASE)) < 2:
        return [], []
    from rdflib.plugins.sparql import prepareQuery

    try:
        clauses = prepareQuery(query, initNs=PREFIXES, base=HOME).algebra.datasetClause or []
    except Exception:  # rdflib raises no narrower type. Oxigraph has the last word on the syntax.
        return [], []
    return [str(c.default) for c in clauses if c.default], [str(c.named) for c in clauses if c.named]
