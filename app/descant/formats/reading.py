"""Reads any number of files as one graph, and remembers where each triple was stated."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain

from descant.errors import ParseError
from descant.formats import marc, marc_authorities, rdf_parser, term_lists
from descant.formats.decoding import text_head
from descant.formats.notices import USE_RECORDS_IMPORT, Notice
from descant.formats.rdf_parser import Document
from descant.formats.sources import Source, unpack
from descant.formats.term_lists.detection import kind_of
from descant.formats.term_lists.spreadsheet import HOW_TO_HEAD
from descant.rdf.blank_nodes import relabelled, stable_labels
from descant.rdf.graph import Graph
from descant.rdf.merging import separating_labels
from descant.rdf.terms import Term, Triple

_RDF_PUNCTUATION = re.compile(r"(?im)^[^\S\n]*+(?:[<{\[@]|[\w-]*:\w|prefix\s|base\s)")

Place = tuple[str, int]
"""A file and a line in it."""


@dataclass(frozen=True)
class Reading:
    """The merged graph of some files, and each file's own triples with their lines."""

    graph: Graph
    documents: list[Document]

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
        for document in self.documents if triples else ():
            for triple, line in zip(document, document.lines, strict=True):
                if triple in triples:
                    found.setdefault(triple, (document.name, line))
        return found

    def first_mentions(self, subjects: set[Term]) -> dict[Term, Place]:
        """Returns where each node is first a subject or, failing that, an object."""
        found: dict[Term, Place] = {}
        for column in ("subjects", "objects"):
            for document in self.documents:
                for term, line in zip(getattr(document, column), document.lines, strict=True):
                    if term in subjects and term not in found:
                        found[term] = document.name, line
            if len(found) == len(subjects):
                break
        return found


def read(sources: Iterable[Source], defaults: term_lists.Defaults | None = None) -> Reading:
    """Unpacks and parses the files, whatever their formats, and merges them and their named graphs into one graph."""
    documents, lists = [], []
    for member in chain.from_iterable(map(unpack, sources)):
        if kind_of(member):
            lists.append(member)
        else:
            documents.append(_parse(member))
    _label_blank_nodes(documents)
    documents += term_lists.parse(lists, defaults or term_lists.Defaults())
    return Reading(Graph(chain.from_iterable(documents)), documents)


def _parse(source: Source) -> Document:
    if marc.is_marc(source):
        return marc_authorities.parse(source)
    try:
        return rdf_parser.parse(source)
    except ParseError as error:
        if _RDF_PUNCTUATION.search(text_head(source)):
            raise
        raise ParseError(
            f"{source.name} is not RDF, nor tagged text with lines such as BT and NT, nor a table of terms. "
            f"{HOW_TO_HEAD} {USE_RECORDS_IMPORT}",
            **error.details,
        ) from error


def _label_blank_nodes(documents: list[Document]) -> None:
    """Labels each file's blank nodes by their content, and then changes the labels that clash between files."""
    for document in documents:
        _relabel(document, stable_labels(document))
    for document, labels in zip(documents, separating_labels(documents), strict=True):
        _relabel(document, labels)


def _relabel(document: Document, labels: dict[Term, Term]) -> None:
    if labels:
        document.subjects = [labels.get(subject, subject) for subject in document.subjects]
        document.objects = [relabelled(o, labels) for o in document.objects]
