"""Sends a query to the external triple store, unless that store might answer it differently from the local one."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from urllib.parse import urlencode

import pyoxigraph as ox

from descant.rdf.namespaces import HOME, PREFIXES
from descant.sparql import datasets
from descant.store.replication.external import NTRIPLES, Endpoint, ExternalError
from descant.store.replication.publication import MERGED, RECEIPT, GraphStore, Receipt
from descant.store.snapshots.triplestore import GRAPHS

Answer = ox.QuerySolutions | ox.QueryBoolean | ox.QueryTriples | ox.QuadParser
Dataset = tuple[list[str], list[str]]

# Some engines undo these escapes before they parse, so what is plain text here could be a SERVICE clause there.
_CODE_POINT = re.compile(r"\\[uU]")
_GRAPH = re.compile("graph", re.IGNORECASE)
_PROLOGUE = f"BASE <{HOME}> " + "".join(f"PREFIX {name}: <{base}> " for name, base in PREFIXES.items())
_EMPTY = f"{HOME}published/nothing"


@dataclass(frozen=True)
class Destination:
    """An external store to query. `receipt` is the one that it gives while it holds the query's snapshot."""

    queries: Endpoint
    graphs: GraphStore
    receipt: Receipt
    seconds: float

    def dataset(self, local: ox.Store, query: str, default: list[str], named: list[str]) -> Dataset | None:
        """Returns the default and named graphs to send with a query, or None if it must be answered locally.

        The graphs are always stated, and only those that Descant published, so that a query cannot see the external
        store's other data.
        """
        if _CODE_POINT.search(query):
            return None
        if not (default or named):
            if (stated := datasets.from_clauses(query)) is None:
                return None
            default, named = stated
        ours = [graph for graph in self.receipt if graph not in (MERGED, RECEIPT)]
        default, named = (sorted(set(default)), sorted(set(named))) if default or named else (ours, ours)
        # With no named graph stated, some stores offer all of theirs.
        if not set(ours) >= {*default, *named} or (not named and _GRAPH.search(query.replace(GRAPHS, ""))):
            return None
        if MERGED in self.receipt and len(default) == len(ours):
            default = [MERGED]
        elif MERGED in self.receipt and datasets.overlap(local, default):
            return None
        return default or [_EMPTY], named

    @contextmanager
    def answer(self, query: str, dataset: Dataset, gives_graph: bool) -> Iterator[Answer]:
        """Sends the query, and yields an answer that is parsed as it arrives."""
        default, named = dataset
        fields = [("query", _PROLOGUE + query), *(("default-graph-uri", graph) for graph in default)]
        body = urlencode([*fields, *(("named-graph-uri", graph) for graph in named)]).encode()
        headers = {
            "Content-Type": "application/x-www-form-urlencoded",
            "Accept": f"{NTRIPLES}, text/turtle;q=0.9" if gives_graph else "application/sparql-results+json",
        }
        with self.queries.request("POST", {}, headers, body, self.seconds) as response:
            try:
                if gives_graph:
                    yield ox.parse(response, ox.RdfFormat.TURTLE, lenient=True)
                else:
                    yield ox.parse_query_results(response, ox.QueryResultsFormat.JSON)
            except SyntaxError:
                raise ExternalError("The external store's answer is not a SPARQL result.") from None
            if response.length:
                raise ExternalError("The external store's answer broke off.")

    def is_current(self) -> bool:
        """Returns whether the store still holds the snapshot. It may have been emptied or updated during a query."""
        return self.graphs.receipt() == self.receipt
