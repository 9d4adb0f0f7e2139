"""Reads thesauri that are not RDF: tagged text, and tables of terms.

`tagged` and `spreadsheet` read a file into entries, `naming` gives the entries URIs, and `building` turns them into
triples. `writing` exports a vocabulary in the same two forms.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from descant.errors import InputError
from descant.formats.notices import USE_RECORDS_IMPORT
from descant.formats.rdf_parser import DEFAULT_BASE, Document
from descant.formats.sources import Source
from descant.formats.term_lists import building, detection, spreadsheet, tagged
from descant.formats.term_lists.entries import TermEntry
from descant.rdf.graph import Graph
from descant.rdf.namespaces import SKOS
from descant.rdf.terms import iri, language, plain


@dataclass(frozen=True)
class Defaults:
    """The namespace for minted URIs and the language of the text, for a term list that states neither."""

    namespace: str = DEFAULT_BASE
    language: str | None = None

    @classmethod
    def behind(cls, graph: Graph) -> "Defaults":
        """Infers the defaults with which a term list would have given this graph."""
        schemes = {plain(scheme) for _, scheme in graph.pairs(SKOS.inScheme) if scheme.endswith(("/>", "#>", ":>"))}
        languages = {language(label) for _, label in graph.pairs(SKOS.prefLabel)}
        return cls(min(schemes) if len(schemes) == 1 else DEFAULT_BASE, min(languages) if len(languages) == 1 else None)


def parse(sources: Iterable[Source], defaults: Defaults) -> list[Document]:
    """Reads the term lists together, because a term in one file or sheet may refer to a term in another."""
    documents = []
    namespaces: dict[TermEntry, str] = {}
    for source in sources:
        for document, entries in _read(source):
            documents.append(document)
            namespaces |= dict.fromkeys(entries, _namespace(source, defaults))
    building.build(namespaces, defaults.language)
    return documents


def _read(source: Source) -> list[tuple[Document, list[TermEntry]]]:
    if detection.kind_of(source) == "tagged":
        return [tagged.read(source)]
    if not detection.holds_terms(source):
        raise InputError(f"{source.name} is a table, but not of terms. {spreadsheet.HOW_TO_HEAD} {USE_RECORDS_IMPORT}")
    return spreadsheet.read(source)


def _namespace(source: Source, defaults: Defaults) -> str:
    base = source.base
    # A download's base is only the file's own address. It is ignored, because the same file must give the same URIs
    # wherever it is kept.
    if not base or (source.name.lower().startswith(("http://", "https://")) and not base.endswith(("/", "#"))):
        return defaults.namespace
    return plain(iri(base if base.endswith(("/", "#", ":")) else f"{base}/"))
