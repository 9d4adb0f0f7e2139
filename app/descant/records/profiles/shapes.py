"""Finds, in anyone's SHACL, the shape that describes a record, and the constraints that can be run on its values."""

import re
from collections import defaultdict
from collections.abc import Iterator

from descant.errors import InputError
from descant.rdf.graph import Graph, triples_of
from descant.rdf.namespaces import DESCANT, HOME, RDF, RDFS, SH, SKOS, TRUE, XSD, shorten
from descant.rdf.terms import Term, Triple, is_blank, is_resource, plain
from descant.records.profiles.ties import URI_STEM, Tie, allowed, members, tie_of
from descant.validation.catalogue import local_name

RECORD_SHAPE = f"<{HOME}shapes/record>"

_CONSTRAINTS = {
    SH[name]
    for names in (
        "minCount maxCount datatype nodeKind pattern flags minLength maxLength languageIn uniqueLang in hasValue",
        "minInclusive maxInclusive minExclusive maxExclusive equals disjoint lessThan lessThanOrEquals",
        "or and not xone node sparql class qualifiedValueShape qualifiedMinCount qualifiedMaxCount",
    )
    for name in names.split()
}
_CARRIED = {SH.path, SH.message, SH.severity}
_DESCRIPTIVE = {SH.name, SH.description, SH.order, SH.group, RDF.type, RDFS.label, RDFS.comment, SKOS.broadMatch}
_OF_THE_RECORD = {SH["or"], SH["not"], SH.xone, SH.sparql}
# A record can have no property but its elements, so every profile is closed.
_SETTLED = {SH.property, SH.targetClass, SH.closed, SH.ignoredProperties, SH.node, SH["and"], SH.deactivated}
# A controlled term may be given by its label, so the rules about terms take the place of these.
_ABOUT_CONCEPTS = {SH["class"], SH.node, SH.nodeKind, SH.property}


class RecordShape:
    """The node shape of a record, with its property shapes by path. `notes` collects what is not used."""

    def __init__(self, graph: Graph, file: str) -> None:
        self.graph, self.notes = graph, list[str]()
        shapes = [shape for shape in graph.table(SH.property) if not self._is_off(shape)]
        if not shapes:
            raise InputError(f"{file} has no SHACL shape with an sh:property, so it gives a record no elements")
        self.node = max(shapes, key=self._likelihood)
        self.lineage = self._with_inherited(self.node)
        self.classes = self._classes(self.node)
        self.by_path: dict[Term, list[Term]] = defaultdict(list)
        self._schemes: dict[Term, list[Term]] = defaultdict(list)
        for shape in (shape for node in self.lineage for shape in graph.objects(node, SH.property)):
            self._take(shape)
        if others := [self._name(shape) for shape in shapes if shape not in self.lineage and not is_blank(shape)]:
            self.notes.append(f"Records follow the shape {self._name(self.node)}. Not used: {', '.join(others)}.")
        if not self.by_path:
            raise InputError(f"{file}: the shape {self._name(self.node)} has no property that could be an element")

    def objects(self, path: Term, predicate: Term) -> list[Term]:
        """Returns what all the shapes of one path say with this predicate."""
        return [o for shape in self.by_path[path] for o in self.graph.objects(shape, predicate)]

    def tie(self, path: Term) -> Tie:
        return tie_of(self.graph, path, self.by_path[path], self._schemes[path])

    def describes_others(self, shape: Term) -> bool:
        """Returns whether a shape asks something of a value's own description, which a record does not hold."""
        return any(predicate in (SH["class"], SH.path) for _, predicate, _ in self._reached(shape))

    def constraints(self) -> Graph:
        """Returns the shapes to run, with a target of every record, and notes each constraint that is left out."""
        triples = [(RECORD_SHAPE, RDF.type, SH.NodeShape), (RECORD_SHAPE, SH.targetClass, DESCANT.Record)]
        for number, (path, shape) in enumerate((p, s) for p, shapes in self.by_path.items() for s in shapes):
            # The shape gets an IRI, because engines rename blank nodes and a result must lead back to its shape.
            kept, name = list(self._property_constraints(path, shape)), f"{RECORD_SHAPE[:-1]}/{number}>"
            if any(predicate in _CONSTRAINTS for predicate, _ in kept):
                triples += [(RECORD_SHAPE, SH.property, name), *((name, p, o) for p, o in kept)]
        for node in self.lineage:
            for _, predicate, o in triples_of(node, self.graph.describe(node)):
                if predicate in _OF_THE_RECORD | _CARRIED:
                    triples.append((RECORD_SHAPE, predicate, o))
                elif predicate not in _SETTLED | _DESCRIPTIVE and predicate not in DESCANT:
                    self.notes.append(f"{self._name(node)}: {shorten(predicate)} is not used.")
        if len(triples) == 2:
            return Graph()
        return Graph([*triples, *(t for _, p, o in triples[2:] if p in _CONSTRAINTS for t in self._reached(o))])

    def _property_constraints(self, path: Term, shape: Term) -> Iterator[tuple[Term, Term]]:
        tie = self.tie(path)
        for _, predicate, o in triples_of(shape, self.graph.describe(shape)):
            if predicate in _DESCRIPTIVE or predicate in DESCANT or predicate == SH.deactivated:
                continue
            self._check_argument(path, predicate, o)
            is_stem = predicate == SH.pattern and URI_STEM.fullmatch(plain(o)) and not tie.needs_uris
            is_about_concepts = predicate in _ABOUT_CONCEPTS or self._needs_a_description(shape, predicate, o)
            if tie.takes_concepts and (is_about_concepts or is_stem):
                continue
            if predicate not in _CONSTRAINTS | _CARRIED:
                self.notes.append(f"{local_name(path)}: {shorten(predicate)} is not used.")
            elif self._needs_a_description(shape, predicate, o):
                what = f"{shorten(predicate)} {'' if is_blank(o) else self._name(o)}".strip()
                hint = " If its values are terms, name their vocabulary with descant:vocabulary." * (
                    predicate == SH["class"]
                )
                self.notes.append(
                    f"{local_name(path)}: {what} is not checked. The value is kept as text or a URI.{hint}"
                )
            else:
                yield predicate, o

    def _needs_a_description(self, shape: Term, predicate: Term, o: Term) -> bool:
        if predicate == SH.nodeKind:
            return "Blank" in o and "Literal" not in o
        if predicate in (SH.qualifiedMinCount, SH.qualifiedMaxCount):
            return any(map(self.describes_others, self.graph.objects(shape, SH.qualifiedValueShape)))
        nests = predicate in (SH.node, SH["or"], SH["and"], SH["not"], SH.xone, SH.qualifiedValueShape)
        return predicate == SH["class"] or (nests and (self.describes_others(o) or not self.graph.describe(o)))

    def _check_argument(self, path: Term, predicate: Term, o: Term) -> None:
        """Refuses an argument that an engine would fail on, or pass over."""
        counts = (SH.minCount, SH.maxCount, SH.minLength, SH.maxLength)
        if predicate in counts and not re.fullmatch(rf'"[0-9]{{1,9}}"\^\^{XSD.integer}', o):
            raise InputError(f"{local_name(path)}: {shorten(predicate)} takes a whole number, not {o}")
        if predicate == SH.pattern:
            try:
                re.compile(re.sub(r"\\[pP]\{\w+\}", "a", plain(o)))
            except (re.error, OverflowError, RecursionError) as error:
                raise InputError(f"{local_name(path)}: {o} is not a regular expression: {error}") from error

    def _take(self, shape: Term) -> None:
        path = next(iter(self.graph.objects(shape, SH.path)), "_:")
        if self._is_off(shape):
            self.notes.append(f"{self._name(shape if is_blank(path) else path)} is deactivated, and is no element.")
        elif path == RDF.type:
            self.classes += [o for o in self.graph.objects(shape, SH.hasValue) if o not in self.classes]
        elif path[0] == "<":
            self.by_path[path].append(shape)
        elif (steps := members(self.graph, path))[1:] == [SKOS.inScheme] and (schemes := allowed(self.graph, shape)):
            self._schemes[steps[0]] += schemes
        else:
            self.notes.append(f"{self._name(shape)} is not used, since its path is not a single property.")

    def _likelihood(self, shape: Term) -> tuple[bool, bool, bool, int]:
        """Ranks a shape as the record's: it is marked, no other's values follow it, it has a target, it is large."""
        graph, classes = self.graph, self._classes(shape)
        own = set(graph.objects(shape, SH.property))
        used = {o for p in (SH.node, SH["class"], RDF.first) for s, o in graph.pairs(p) if s not in own}
        is_marked = TRUE in graph.objects(shape, DESCANT.isRecord)
        return is_marked, used.isdisjoint([shape, *classes]), bool(classes), len(own)

    def _classes(self, shape: Term) -> list[Term]:
        implicit = [shape] if RDFS.Class in self.graph.objects(shape, RDF.type) else []
        return [o for o in (*self.graph.objects(shape, SH.targetClass), *implicit) if o[0] == "<"]

    def _with_inherited(self, shape: Term) -> list[Term]:
        lineage = [shape]
        for node in lineage:
            joined = (member for head in self.graph.objects(node, SH["and"]) for member in members(self.graph, head))
            lineage += [other for other in (*self.graph.objects(node, SH.node), *joined) if other not in lineage]
        return lineage

    def _reached(self, start: Term) -> Iterator[Triple]:
        """Yields the triples of a node and of all that it leads to, without targets that would make them run alone."""
        nodes = [start] if is_resource(start) else []
        for node in nodes:
            for triple in triples_of(node, self.graph.describe(node)):
                if not triple[1].startswith(f"<{SH.base}target") and triple[1] != RDF.type:
                    yield triple
                    nodes += [triple[2]] if is_resource(triple[2]) and triple[2] not in nodes else []

    def _is_off(self, shape: Term) -> bool:
        return TRUE in self.graph.objects(shape, SH.deactivated)

    def _name(self, node: Term) -> str:
        names = (*self.graph.objects(node, SH.name), *self.graph.objects(node, RDFS.label))
        return (f'"{plain(names[0])}"' if names else "An unnamed shape") if is_blank(node) else local_name(node)
