"""Reads thesauri that are not RDF: tagged text, tables, outlines and OBO.

`tagged`, `obo` and `workbook` read a file into entries, `naming` gives the entries URIs, and `building` turns them into
triples. A table is read by a plan: `plans` describes one, `inference` finds it, and `spreadsheet` follows it.
`writing` exports a vocabulary as a term list.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from descant.errors import InputError
from descant.formats.rdf_parser import DEFAULT_BASE
from descant.formats.sources import Source
from descant.formats.term_lists import building, checks, detection, obo, tagged, workbook
from descant.formats.term_lists.entries import Part, quoted_list
from descant.formats.term_lists.plans import Plan
from descant.rdf.graph import Graph
from descant.rdf.namespaces import SKOS
from descant.rdf.terms import iri, language, plain


@dataclass(frozen=True)
class Defaults:
    """The namespace for minted URIs and the language of the text, for a term list that states neither.

    `plans` are those by which the vocabulary's tables were last read.
    """

    namespace: str = DEFAULT_BASE
    language: str | None = None
    plans: tuple[Plan, ...] = ()

    @classmethod
    def behind(cls, graph: Graph) -> "Defaults":
        """Infers the defaults with which a term list would have given this graph."""
        schemes = {plain(scheme) for _, scheme in graph.pairs(SKOS.inScheme) if scheme.endswith(("/>", "#>", ":>"))}
        languages = {language(label) for _, label in graph.pairs(SKOS.prefLabel)}
        return cls(min(schemes) if len(schemes) == 1 else DEFAULT_BASE, min(languages) if len(languages) == 1 else None)


def parse(sources: Iterable[Source], defaults: Defaults) -> list[Part]:
    """Reads the term lists together, because a term in one file or sheet may refer to a term in another."""
    files = [(source, _read(source, defaults)) for source in sources]
    _check_choices(files)
    namespaces = {part: _namespace(source, defaults) for source, parts in files for part in parts}
    references = building.build(namespaces, defaults.language)
    for part in namespaces:
        checks.check_links(part, references[part.document.name])
    return list(namespaces)


def _read(source: Source, defaults: Defaults) -> list[Part]:
    match detection.kind_of(source):
        case "tagged":
            return [tagged.read(source, defaults.plans)]
        case "obo":
            return [obo.read(source)]
        case _:
            return workbook.read(source, defaults.plans)


def _check_choices(files: list[tuple[Source, list[Part]]]) -> None:
    """Refuses a choice that names no column of any file, since a misspelt one would otherwise do nothing."""
    used = {name for source, parts in files for name in source.columns if name not in parts[0].unused_choices}
    for source, parts in files:
        if unknown := [name for name in parts[0].unused_choices if name not in used]:
            names = list(dict.fromkeys(c.name for part in parts for c in part.plan.columns if c.name not in unknown))
            has = f" It has: {quoted_list(names, 30)}" if names else ""
            raise InputError(f'{source.name} has no column or tag "{unknown[0]}".{has}')


def _namespace(source: Source, defaults: Defaults) -> str:
    base = source.base
    # A download's base is only the file's own address. It is ignored, because the same file must give the same URIs
    # wherever it is kept.
    if not base or (source.name.lower().startswith(("http://", "https://")) and not base.endswith(("/", "#"))):
        return defaults.namespace
    return plain(iri(base if base.endswith(("/", "#", ":")) else f"{base}/"))
