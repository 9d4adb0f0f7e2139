"""What a vocabulary says of itself as a whole."""

from collections import Counter
from collections.abc import Mapping

from descant.rdf.graph import Graph
from descant.rdf.namespaces import DC, DCT, RDF, RDFS, SKOS
from descant.rdf.terms import is_literal, language, plain
from descant.thesaurus.labels import choose_language


def concept_count(entailed: Graph) -> int:
    return len(entailed.instances(SKOS.Concept, by=RDF.type))


def label_languages(entailed: Graph) -> Counter[str]:
    """How many preferred labels of concepts there are in each language."""
    types = entailed.table(RDF.type)
    pairs = entailed.pairs(SKOS.prefLabel)
    return Counter(language(o) for s, o in pairs if is_literal(o) and SKOS.Concept in types.get(s, ()))


def main_language(languages: Mapping[str, int]) -> str:
    """English if it is used nearly as much as any other language, and otherwise the most used."""
    tagged = {tag: uses for tag, uses in languages.items() if tag and uses}
    if not tagged:
        return ""
    best = min(tagged, key=lambda tag: (-tagged[tag], tag))
    return "en" if tagged.get("en", 0) >= 0.9 * tagged[best] else best


def title(entailed: Graph, lang: str) -> str | None:
    """The title of the scheme that holds most of the concepts, if one does."""
    schemes = entailed.instances(SKOS.ConceptScheme, by=RDF.type)
    if len(schemes) > 1:
        members = Counter(scheme for _, scheme in entailed.pairs(SKOS.inScheme))
        schemes = sorted(s for s in schemes if members[s] * 2 > len(entailed.table(SKOS.inScheme)))
    for scheme in schemes:
        for predicate in (DCT.title, DC.title, SKOS.prefLabel, RDFS.label):
            names = sorted(filter(is_literal, entailed.objects(scheme, predicate)), reverse=True)
            if texts := {language(name): plain(name) for name in names}:
                return texts[choose_language(texts, (lang,))]
    return None
