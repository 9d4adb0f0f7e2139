"""Puts labels and notations in one Unicode normal form, NFC, so that a composed and a decomposed é are equal."""

import unicodedata
from collections.abc import Iterator
from itertools import filterfalse

from descant.rdf.graph import Graph
from descant.rdf.namespaces import SKOS
from descant.rdf.packed import PackedGraph
from descant.rdf.terms import Term, is_literal, plain, with_text
from descant.thesaurus.properties import LABELS

COMPARED = (*LABELS.values(), SKOS.notation)
"""The properties whose values the rules compare with each other."""


def normal(term: Term) -> Term:
    """Returns a literal in the normal form, and any other term as it is."""
    if term.isascii() or not is_literal(term) or unicodedata.is_normalized("NFC", term):
        return term
    return with_text(term, unicodedata.normalize("NFC", plain(term)))


def usual_forms(term: Term) -> set[Term]:
    """Returns a term as it is, fully composed and fully decomposed."""
    if term.isascii() or not is_literal(term):
        return {term}
    return {term, normal(term), with_text(term, unicodedata.normalize("NFD", plain(term)))}


def normalised(graph: PackedGraph) -> PackedGraph:
    """Returns the graph with its labels and notations in the normal form. It is the same object if they already are."""
    suspects = (p for p in COMPARED if not _is_normal(graph.distinct_objects(p)))
    odd = [(s, p, o) for p in suspects for s, o in graph.pairs(p) if normal(o) != o]
    return graph.minus(odd).plus((s, p, normal(o)) for s, p, o in odd) if odd else graph


def _is_normal(texts: list[Term]) -> bool:
    return unicodedata.is_normalized("NFC", "\n".join(filterfalse(str.isascii, texts)))


def as_written(graph: Graph, subject: Term, predicate: Term | None, value: Term) -> Iterator[Term]:
    """Yields the texts in `graph` that `value` is the normal form of. With no predicate, any name counts."""
    for candidate in (predicate,) if predicate else COMPARED:
        yield from (o for o in graph.objects(subject, candidate) if normal(o) == value)
