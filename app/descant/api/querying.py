"""Hands a store's SPARQL queries to its worker processes."""

from collections.abc import Callable, Iterable, Sequence

from descant import limits
from descant.api.arguments import listed_ids
from descant.errors import LimitError
from descant.jobs.pool import Pool
from descant.rdf.terms import iri, plain
from descant.records import link_triples
from descant.sparql import evaluation
from descant.sparql.evaluation import QueryResult
from descant.sparql.forwarding import Destination
from descant.store.snapshots.snapshot import Snapshot
from descant.store.snapshots.triplestore import graph_iri


class Querying:
    """Runs queries in a pool of workers, within limits of time and size.

    A `Publisher` replaces two hooks: `destination` chooses an external store to answer for a snapshot, and `report` is
    given each result of doing so.
    """

    def __init__(self, seconds: float, workers: int, result_bytes: int) -> None:
        self._seconds = seconds
        self._result_bytes = result_bytes
        self.workers = Pool("query", workers, limits.QUERY_MEMORY_BYTES)
        self.destination: Callable[[Snapshot], Destination | None] = lambda snapshot: None
        self.report: Callable[[QueryResult], None] = lambda result: None

    def run(
        self,
        snapshot: Snapshot,
        query: str,
        format: str | Sequence[str],
        vocab: str | Iterable[str] | None,
        default_graphs: Iterable[str],
        named_graphs: Iterable[str],
    ) -> QueryResult:
        if len(query) > limits.QUERY_CHARACTERS:
            raise LimitError(f"A query has at most {limits.QUERY_CHARACTERS:,} characters")
        chosen = [graph_iri(snapshot.dataset(id).id) for id in listed_ids(vocab)]
        database, merge_parts = snapshot.graph_location()
        # An external store is given only what is stored, so a query that uses the links is answered here.
        uses_links = link_triples.are_used_by(query, snapshot)
        database = link_triples.database(snapshot, self._seconds) if uses_links else database
        job = evaluation.Job(
            database=str(database),
            merge_parts=merge_parts,
            query=query,
            formats=[format] if isinstance(format, str) else list(format),
            default_graphs=[*chosen, *(plain(iri(graph)) for graph in default_graphs)],
            named_graphs=[*chosen, *(plain(iri(graph)) for graph in named_graphs)],
            result_bytes=self._result_bytes,
            destination=None if uses_links else self.destination(snapshot),
        )
        result = self.workers.run(self._seconds, evaluation.evaluate, job)
        if job.destination:
            self.report(result)
        return result
