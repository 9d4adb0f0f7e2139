"""Works out facts about a whole vocabulary: its size, its languages and its title."""

from collections import Counter
from collections.abc import Iterable, Mapping

from descant.rdf.graph import Graph
from descant.rdf.namespaces import DC, DCT, RDF, RDFS, SKOS
from descant.rdf.terms import Term, is_literal, language, plain
from descant.thesaurus.languages import choose_language, primary
from descant.thesaurus.mapping_targets import own_concepts

_TITLES = (DCT.title, DC.title, SKOS.prefLabel, RDFS.label)


def concept_count(entailed: Graph) -> int:
    return len(own_concepts(entailed))


def label_languages(entailed: Graph, predicate: Term = SKOS.prefLabel) -> Counter[str]:
    """Counts the concepts' preferred labels, or their labels of another kind, in each language."""
    rows = filter(None, map(entailed.table(predicate).get, own_concepts(entailed)))
    # Labels are first counted by what follows their text, so that each tag is worked out once.
    endings = Counter([label[label.rfind('"') :] for row in rows for label in row if label[0] == '"'])
    languages = Counter[str]()
    for ending, uses in endings.items():
        languages[language(f'"{ending}')] += uses
    return languages


def main_language(languages: Mapping[str, int]) -> str:
    """Returns the most used language, or English if that is used nearly as much. Returns "" if none is used."""
    tagged = {tag: uses for tag, uses in languages.items() if tag and uses}
    totals = Counter[str]()
    for tag, uses in tagged.items():
        totals[primary(tag)] = max(totals[primary(tag)], uses)
    if not totals:
        return ""
    best = min(totals, key=lambda language: (-totals[language], language))
    chosen = "en" if totals["en"] >= 0.9 * totals[best] else best
    # The plain tag is taken if it is used nearly as much as any regional one.
    own = {tag: uses for tag, uses in tagged.items() if primary(tag) == chosen}
    return chosen if own.get(chosen, 0) >= 0.9 * totals[chosen] else min(own, key=lambda tag: (-own[tag], tag))


def title(entailed: Graph, lang: str) -> str | None:
    """Returns the title of the only scheme, or of the scheme that holds most of the concepts, if there is one."""
    schemes = entailed.instances(SKOS.ConceptScheme, by=RDF.type)
    if len(schemes) > 1:
        members = Counter(scheme for _, scheme in entailed.pairs(SKOS.inScheme))
        schemes = sorted(s for s in schemes if members[s] * 2 > len(entailed.table(SKOS.inScheme)))
    return first_title(({p: entailed.objects(scheme, p) for p in _TITLES} for scheme in schemes), lang)


def first_title(schemes: Iterable[Mapping[Term, Iterable[Term]]], lang: str) -> str | None:
    """Returns the title of the first of these schemes that has one. Each is given by its description."""
    for said in schemes:
        for predicate in _TITLES:
            names = sorted(filter(is_literal, said.get(predicate, ())), reverse=True)
            if texts := {language(name): plain(name) for name in names}:
                return texts[choose_language(texts, (lang,))]
    return None
