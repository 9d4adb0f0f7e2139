"""Converts Descant's terms to rdflib's and back, leaving literals as they were written.

This is a module of its own because rdflib is slow to import, and is needed only when pySHACL runs.
"""

from collections.abc import Iterable
from functools import cache

import rdflib
from rdflib.term import Node

from descant.rdf.namespaces import XSD
from descant.rdf.terms import Term, Triple, is_blank, is_literal, language, literal, plain


def to_rdflib_graph(triples: Iterable[Triple]) -> rdflib.Graph:
    graph = rdflib.Graph()
    convert = cache(_to_rdflib)
    graph.addN((convert(s), convert(p), convert(o), graph) for s, p, o in triples if not o.startswith("<<"))
    return graph


def _to_rdflib(term: Term) -> Node:
    if is_blank(term):
        return rdflib.BNode(term[2:])
    if not is_literal(term):
        return rdflib.URIRef(plain(term))
    datatype = term[term.rindex('"') + 4 : -1] if term.endswith(">") else None
    return rdflib.Literal(plain(term), language(term) or None, datatype, normalize=False)


def from_rdflib(node: Node) -> Term:
    if not isinstance(node, rdflib.Literal):
        return f"_:{node}" if isinstance(node, rdflib.BNode) else f"<{node}>"
    typed = node.datatype and f"<{node.datatype}>" != XSD.string
    return literal(str(node), node.language) + (f"^^<{node.datatype}>" if typed else "")
