"""Reads the SHACL shapes that a user adds to the built-in rules, and describes their results."""

from collections.abc import Iterable
from functools import lru_cache

from descant.errors import InputError
from descant.formats.reading import read
from descant.formats.sources import Source
from descant.rdf.blank_nodes import relabelled
from descant.rdf.graph import Graph
from descant.rdf.merging import separating_labels
from descant.rdf.namespaces import HOME, SH, shorten
from descant.rdf.terms import Term, Triple, from_ntriples, is_blank, plain, to_ntriples
from descant.validation.catalogue import SEVERITY_NAMES, local_name
from descant.validation.findings import Severity
from descant.validation.shacl.compiling import targeted_shapes

_ANONYMOUS = f"{HOME}shapes/anonymous/"


def read_shapes(sources: Iterable[Source], earlier: str = "") -> str:
    """Returns the `earlier` shapes and the shape files as one N-Triples text, which can be stored with a vocabulary."""
    files = []
    for source in sources:
        graph = read([source]).graph
        if not targeted_shapes(graph):
            raise InputError(f"{source.name} has no SHACL shape with a target, so it would check nothing")
        files.append(sorted(graph))
    if not files:
        return earlier
    parts = [_triples_in(earlier), *files]
    return to_ntriples(
        (relabelled(s, labels), p, relabelled(o, labels))
        for triples, labels in zip(parts, separating_labels(parts), strict=True)
        for s, p, o in triples
    )


def _triples_in(text: str) -> list[Triple]:
    return [from_ntriples(line) for line in text.split("\n") if line]


class OwnShapes:
    """The user's shapes, parsed from the text that `read_shapes` returns."""

    def __init__(self, text: str) -> None:
        written = Graph(_triples_in(text))
        # Anonymous shapes get IRIs, because engines rename blank nodes and a result must lead back to its shape.
        shapes = {*targeted_shapes(written), *(shape for _, shape in written.pairs(SH.property))}
        named = {shape: f"<{_ANONYMOUS}{shape[2:]}>" for shape in shapes if is_blank(shape)}
        # The other blank nodes are marked as the user's, because this graph is published with the built-in shapes.
        named = {node: f"_:own{node[2:]}" for s, _, o in written for node in (s, o) if is_blank(node)} | named
        self.graph = Graph((named.get(s, s), p, named.get(o, o)) for s, p, o in written)
        self._parents = {shape: parent for parent, shape in self.graph.pairs(SH.property)}
        self.rules = {self.rule(named.get(shape, shape)) for shape in shapes}

    def rule(self, shape: Term) -> str:
        """Returns a shape's rule id: its own local name, or that of the named shape that contains it."""
        for candidate in (shape, self._parents.get(shape)):
            if candidate and not is_blank(candidate) and not candidate.startswith(_ANONYMOUS, 1):
                return local_name(candidate)
        return "own-shape"

    def severity(self, shape: Term) -> Severity:
        stated = self.graph.objects(shape, SH.severity)
        return SEVERITY_NAMES.get(stated[0], "info") if stated else "violation"

    def path(self, shape: Term) -> Term | None:
        """Returns the shape's path if it is a single property, and otherwise None."""
        return next((path for path in self.graph.objects(shape, SH.path) if not is_blank(path)), None)

    def message(self, shape: Term, component: Term, engine_message: str | None) -> str:
        """Returns the message for a result: the shape's own, or else a description of the failed constraint."""
        if component not in SH or component == SH.SPARQLConstraintComponent:
            return engine_message or "fails a SPARQL constraint"
        if messages := sorted(self.graph.objects(shape, SH.message)):
            return plain(messages[0])
        name = local_name(component).removesuffix("ConstraintComponent")
        parameter = SH[name[0].lower() + name[1:]]
        arguments = [a for a in self.graph.objects(shape, parameter) if not is_blank(a)]
        shown = " ".join(shorten(a) if a[0] == "<" else plain(a) for a in arguments)
        on = f" on {shorten(path)}" if (path := self.path(shape)) else ""
        return f"fails {shorten(parameter)} {shown}".rstrip() + on


own_shapes = lru_cache(maxsize=16)(OwnShapes)
