"""Reads any number of files as one graph, and remembers where each triple stood."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain

from descant.formats import marc, marc_authorities, rdf_parser
from descant.formats.notices import Notice
from descant.formats.rdf_parser import Document
from descant.formats.sources import Source, unpack
from descant.rdf.blank_nodes import stable_labels
from descant.rdf.graph import Graph
from descant.rdf.terms import Term, Triple

_BLANK_OR_OTHER_TERM = re.compile(r'"(?:[^"\\]|\\.)*"|<[^<> ]*>|_:\S+')

Place = tuple[str, int]
"""A file and a line in it."""


@dataclass(frozen=True)
class Reading:
    graph: Graph
    documents: list[Document]

    @property
    def prefixes(self) -> dict[str, str]:
        return {name: base for doc in reversed(self.documents) for name, base in doc.prefixes.items()}

    @property
    def language_tags(self) -> list[str]:
        """Those that the files write with capitals."""
        return sorted(set().union(*(document.language_tags for document in self.documents)))

    @property
    def notices(self) -> list[Notice]:
        return [notice for document in self.documents for notice in document.notices]

    def places(self, triples: set[Triple]) -> dict[Triple, Place]:
        """Where each of these triples is first stated."""
        found: dict[Triple, Place] = {}
        for document in self.documents if triples else ():
            for triple, line in zip(document, document.lines, strict=True):
                if triple in triples:
                    found.setdefault(triple, (document.name, line))
        return found

    def first_mentions(self, subjects: set[Term]) -> dict[Term, Place]:
        """Where each is first described or, failing that, referred to."""
        found: dict[Term, Place] = {}
        for column in ("subjects", "objects"):
            for document in self.documents:
                for term, line in zip(getattr(document, column), document.lines, strict=True):
                    if term in subjects and term not in found:
                        found[term] = document.name, line
            if len(found) == len(subjects):
                break
        return found


def read(sources: Iterable[Source]) -> Reading:
    """Merges the files, and the named graphs within them."""
    documents = [_parse(member) for source in sources for member in unpack(source)]
    for document in documents:
        _relabel_blank_nodes(document)
    return Reading(Graph(chain.from_iterable(documents)), documents)


def _parse(source: Source) -> Document:
    return marc_authorities.parse(source) if marc.is_marc(source) else rdf_parser.parse(source)


def _relabel_blank_nodes(document: Document) -> None:
    labels = stable_labels(document)
    if not labels:
        return

    def relabel(term: Term) -> Term:
        if term.startswith("<<"):
            return _BLANK_OR_OTHER_TERM.sub(lambda found: labels.get(found[0], found[0]), term)
        return labels.get(term, term)

    document.subjects = [labels.get(subject, subject) for subject in document.subjects]
    document.objects = [relabel(o) for o in document.objects]
