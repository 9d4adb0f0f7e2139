"""Reads any number of files as one graph, and remembers where each triple was stated."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import chain

from descant.formats import marc, marc_authorities, owl_classes, rdf_parser, term_lists
from descant.formats.document import Document
from descant.formats.doubts import Doubt, stop_at
from descant.formats.notices import Notice
from descant.formats.round_trip.origin import note_what_is_lacking, without_about_sheet
from descant.formats.sources import Source, unpack
from descant.formats.term_lists.detection import kind_of
from descant.formats.term_lists.entries import Part
from descant.formats.term_lists.plans import Plan, check_layout
from descant.rdf.blank_nodes import stable_labels
from descant.rdf.graph import Graph
from descant.rdf.merging import separating_labels
from descant.rdf.numbering import NumberedTriples
from descant.rdf.packed import PackedGraph
from descant.rdf.terms import Term, Triple

Place = tuple[str, int]
"""A file and a line in it."""


@dataclass(frozen=True)
class Reading:
    """The merged graph of some files, and each file's own triples with their lines.

    `parts` has the plan of each file or sheet that is not plain RDF or MARC.
    """

    graph: Graph
    documents: list[Document]
    parts: list[Part] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)

    @property
    def summaries(self) -> list[str]:
        """A line for each plan, which says how its file was read."""
        return [f"{part.document.name} was read as {part.plan}." for part in self.parts]

    @property
    def notes(self) -> list[str]:
        """A line for each thing that was assumed or left out of those parts. What concerns a whole file comes first."""
        notices = sorted((n for part in self.parts for n in part.document.notices), key=lambda n: n.line is not None)
        return [f"{n.file}:{n.line}: {n.message}" if n.line else f"{n.file}: {n.message}" for n in notices]

    @property
    def prefixes(self) -> dict[str, str]:
        return {name: base for doc in reversed(self.documents) for name, base in doc.prefixes.items()}

    @property
    def language_tags(self) -> list[str]:
        """The language tags that the files write with capitals, such as en-GB."""
        return sorted(set().union(*(document.language_tags for document in self.documents)))

    @property
    def notices(self) -> list[Notice]:
        return [notice for document in self.documents for notice in document.notices]

    def places(self, triples: set[Triple]) -> dict[Triple, Place]:
        """Returns the file and line where each of these triples is first stated."""
        found: dict[Triple, Place] = {}
        subjects = {subject for subject, _, _ in triples}
        for document in self.documents if triples else ():
            for at in document.rows_with(subjects, 0):
                if (triple := document.triple(at)) in triples:
                    found.setdefault(triple, (document.name, document.lines[at]))
        return found

    def first_mentions(self, subjects: set[Term]) -> dict[Term, Place]:
        """Returns where each node is first a subject or, failing that, an object."""
        found: dict[Term, Place] = {}
        for column in (0, 2):
            for document in self.documents:
                terms = document.objects if column else document.subjects
                wanted = subjects - found.keys()
                for at in document.rows_with(wanted, column) if wanted else ():
                    if terms[at] not in found:
                        found[terms[at]] = document.name, document.lines[at]
                        if len(found) == len(subjects):
                            return found
        return found


def read(sources: Iterable[Source], defaults: term_lists.Defaults | None = None) -> Reading:
    """Unpacks and parses the files, whatever their formats, and merges them and their named graphs into one graph.

    A doubt about how to read one raises an InputError, which names the options that would settle it.
    """
    reading = read_despite_doubts(sources, defaults)
    stop_at([doubt for part in reading.parts for doubt in part.doubts])
    return reading


def read_vocabulary(
    sources: Iterable[Source], defaults: term_lists.Defaults | None = None, *, packed: bool = False
) -> Reading:
    """Reads files that are meant to hold concepts, so that an ontology which has only classes is in doubt too.

    A `packed` graph is quicker to make and to validate, and slower to read node by node.
    """
    reading = read_despite_doubts(sources, defaults, packed=packed)
    stop_at(reading.doubts)
    return reading


def read_despite_doubts(
    sources: Iterable[Source], defaults: term_lists.Defaults | None = None, *, packed: bool = False
) -> Reading:
    """Reads the files as `read_vocabulary` does, but returns its doubts with its best guess."""
    defaults = defaults or term_lists.Defaults()
    documents, lists, parts = [], [], []
    for member in chain.from_iterable(map(unpack, sources)):
        check_layout(member.layout)
        if kind_of(member):
            lists.append(without_about_sheet(member))
            continue
        documents.append(marc_authorities.parse(member) if marc.is_marc(member) else rdf_parser.parse(member))
        was_owl = not member.layout and any(plan.layout == "owl" for plan in defaults.plans)
        if member.layout == "owl" or (was_owl and owl_classes.doubts(Graph(documents[-1]), documents[-1:])):
            documents[-1] = owl_classes.as_concepts(documents[-1])
            parts.append(Part(documents[-1], Plan("owl", layout_stated=True)))
    _label_blank_nodes(documents)
    listed = term_lists.parse(lists, defaults)
    note_what_is_lacking(listed)
    documents += [part.document for part in listed]
    graph = _packed(documents) if packed else Graph(chain.from_iterable(documents))
    for document in () if packed else documents:
        document.numbered = None
    doubts = [doubt for part in listed for doubt in part.doubts] + owl_classes.doubts(graph, documents)
    return Reading(graph, documents, parts + listed, doubts)


def _packed(documents: list[Document]) -> Graph:
    numbered = documents[0].numbered if len(documents) == 1 else None
    if not numbered:
        numbered = NumberedTriples()
        for document in documents:
            numbered.add(document.subjects, document.predicates, document.objects)
            document.numbered = None
    return PackedGraph.of_numbered(numbered)


def _label_blank_nodes(documents: list[Document]) -> None:
    """Labels each file's blank nodes by their content, and then changes the labels that clash between files."""
    mentions = [document.rows_with_blank_nodes() for document in documents]

    def triples() -> list[list[Triple]]:
        return [list(map(document.triple, rows)) for document, rows in zip(documents, mentions, strict=True)]

    for document, rows, own in zip(documents, mentions, triples(), strict=True):
        document.relabel(rows, stable_labels(own))
    for document, rows, labels in zip(documents, mentions, separating_labels(triples()), strict=True):
        document.relabel(rows, labels)
