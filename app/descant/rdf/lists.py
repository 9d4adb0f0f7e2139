"""Reads RDF lists."""

from collections.abc import Callable, Iterator

from descant.rdf.graph import Description
from descant.rdf.namespaces import RDF
from descant.rdf.terms import Term, is_resource


def list_items(head: Term, describe: Callable[[Term], Description]) -> Iterator[Term]:
    """Yields the items of an RDF list in order, and stops if the list loops."""
    cells, seen = [head], {head, RDF.nil}
    for cell in cells:
        said = describe(cell)
        yield from sorted(said.get(RDF.first, ()))
        for rest in sorted(filter(is_resource, set(said.get(RDF.rest, ())) - seen)):
            seen.add(rest)
            cells.append(rest)
