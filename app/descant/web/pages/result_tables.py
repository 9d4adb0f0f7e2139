"""A SPARQL result as rows of terms, whatever the form of the query."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pyoxigraph as ox

from descant.sparql.evaluation import QueryResult

# These two can be read a row at a time.
FORMATS = ("tsv", "ntriples")


@dataclass
class Cell:
    """`note` is a literal's language or datatype."""

    text: str = ""
    is_iri: bool = False
    note: str | None = None


@dataclass
class Table:
    columns: list[str]
    rows: Iterator[list[Cell]]
    is_graph: bool = False


def table_of(result: QueryResult) -> Table:
    if not result.media_type.startswith("text/tab"):
        triples = ox.parse(result.content, ox.RdfFormat.N_TRIPLES, lenient=True)
        rows = ([_cell(quad.subject), _cell(quad.predicate), _cell(quad.object)] for quad in triples)
        return Table(["subject", "predicate", "object"], rows, is_graph=True)
    answer = ox.parse_query_results(result.content, ox.QueryResultsFormat.TSV)
    if isinstance(answer, ox.QueryBoolean):
        return Table(["answer"], iter([[Cell("yes" if answer else "no")]]))
    return Table([variable.value for variable in answer.variables], (list(map(_cell, row)) for row in answer))


def _cell(term: Any) -> Cell:
    if isinstance(term, ox.NamedNode):
        return Cell(term.value, is_iri=True)
    if isinstance(term, ox.Literal):
        datatype = term.datatype.value.rpartition("#")[2]
        return Cell(term.value, note=term.language or (None if datatype == "string" else datatype))
    return Cell("" if term is None else str(term))
