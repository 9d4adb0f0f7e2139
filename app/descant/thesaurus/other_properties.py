"""Finds what a file states about a concept that has no field of its own in a lookup."""

import re
from functools import lru_cache
from itertools import chain

from descant.rdf.namespaces import DCT, DESCANT, GVP, ISOTHES, MADS, OWL, RDF, RDFS, SKOS, SKOSXL
from descant.rdf.terms import Term, is_literal, plain
from descant.thesaurus import properties
from descant.thesaurus.index import Node
from descant.thesaurus.note_properties import NOTE_KINDS
from descant.thesaurus.results import Property, Refinement
from descant.thesaurus.values import ValueReader, local_name

_TEXTS = frozenset({*properties.LABELS.values(), SKOS.notation})
_LINKS = frozenset(
    {*properties.SEMANTIC_RELATIONS, *properties.MAPPINGS.values(), *properties.XL_LABELS.values()}
    | {SKOS.inScheme, SKOS.topConceptOf, DCT.isReplacedBy, ISOTHES.subordinateArray}
)
_TRANSITIVE = {
    predicate: SKOS[way]
    for way in ("broader", "narrower")
    for predicate in (
        SKOS[f"{way}Transitive"],
        *(GVP[f"{way}{kind}Extended"] for kind in ("", "Preferred", "Generic", "Partitive", "Instantial")),
    )
}
_REFINABLE = _TEXTS | _LINKS
_WHOLLY_SHOWN = frozenset({*_TEXTS, *NOTE_KINDS, OWL.deprecated})
_PLAIN_CLASSES = frozenset(
    {SKOS.Concept, GVP.Concept, GVP.Subject, MADS.Authority, OWL.NamedIndividual, OWL.Thing, RDFS.Resource}
)
_NAMING = re.compile(r"label|name|title|term", re.IGNORECASE)


def other_properties(reader: ValueReader, node: Node, label: str | None) -> tuple[list[Property], list[Refinement]]:
    """Returns the stated properties that no field shows, and the file's own sub-properties of those that one does.

    `label` is the label that the lookup shows, which may be an rdfs:label.
    """
    others: list[Property] = []
    refinements = []
    for predicate, objects in node.stated.items():
        if predicate in _WHOLLY_SHOWN:
            continue
        if predicate in _LINKS:
            # Text where a link should be is in no list of links. Literals sort first.
            kept = list(filter(is_literal, objects)) if min(objects)[0] == '"' else []
        elif predicate == RDF.type:
            kept = [o for o in objects if o not in _PLAIN_CLASSES]
        elif shown := _shown_as(reader, predicate):
            if not shown.isdisjoint(_REFINABLE) and not _is_standard(predicate):
                refinements.append(_refinement(reader, predicate, objects, shown))
            continue
        elif predicate in _TRANSITIVE:
            # The hierarchy shows these, unless they are all that the file has of it.
            kept = [] if _TRANSITIVE[predicate] in node.entailed else list(objects)
        elif _may_restate(predicate):
            known = set(chain.from_iterable(node.entailed[p] for p in _REFINABLE.intersection(node.entailed)))
            texts = {label, *(plain(o) for o in known if is_literal(o))}
            kept = [o for o in objects if o not in known and not (is_literal(o) and plain(o) in texts)]
        else:
            kept = list(objects)
        if kept:
            found = reader.property(predicate, kept)
            # Some files say a thing twice, as with dc:source and dct:source.
            if not any(each.label == found.label and each.values == found.values for each in others):
                others.append(found)
    return (
        sorted(others, key=lambda each: (each.label.casefold(), each.uri)),
        sorted(refinements, key=lambda each: each.uri),
    )


def _shown_as(reader: ValueReader, predicate: Term) -> set[Term]:
    """Returns the properties with fields of their own under which this one's values appear."""
    return {
        implied
        for implied, flipped in reader.thesaurus.schema.implied_by(predicate)
        if (implied == SKOS.member if flipped else implied in _REFINABLE or implied in NOTE_KINDS)
    }


def _refinement(reader: ValueReader, predicate: Term, objects: tuple[Term, ...], shown: set[Term]) -> Refinement:
    if not shown.isdisjoint(properties.XL_LABELS.values()):
        objects = tuple(form for label in objects for form in reader.stated(label).get(SKOSXL.literalForm, ()))
    return Refinement(plain(predicate), reader.label(predicate)[0], sorted(map(plain, objects)))


def _is_standard(predicate: Term) -> bool:
    return any(predicate in space for space in (SKOS, DESCANT, ISOTHES, GVP, MADS))


@lru_cache(maxsize=2048)
def _may_restate(predicate: Term) -> bool:
    """Says whether publishers use a property to repeat a SKOS label or link, as they do rdfs:label."""
    return _is_standard(predicate) or bool(_NAMING.search(local_name(predicate)))
