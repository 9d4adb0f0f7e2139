"""Assembles everything that a lookup returns about one concept."""

from collections.abc import Iterator, Sequence
from itertools import chain

from descant import deadlines
from descant.rdf.blank_nodes import dependents
from descant.rdf.graph import Description, triples_of
from descant.rdf.namespaces import DCT, SKOS
from descant.rdf.terms import (
    Term,
    Triple,
    is_literal,
    is_resource,
    plain,
    resource,
    text_and_language,
)
from descant.thesaurus import hierarchy, memberships, properties
from descant.thesaurus.entries import Entry, linked
from descant.thesaurus.index import check_size
from descant.thesaurus.languages import choose_language
from descant.thesaurus.note_properties import NOTE_KINDS
from descant.thesaurus.notes import notes_of
from descant.thesaurus.other_properties import other_properties
from descant.thesaurus.results import Concept, ForeignReference, Label, Link, Mapping, Reference
from descant.thesaurus.thesaurus import Thesaurus, Vocabularies
from descant.thesaurus.values import ValueReader

_NOTE_PREDICATES = frozenset(NOTE_KINDS)
_MAPPING_PREDICATES = frozenset(properties.MAPPINGS.values())


def view(thesaurus: Thesaurus, uri: str, wanted: tuple[str, ...], others: Vocabularies) -> Concept:
    """Returns a concept with its labels, notes, links and paths.

    `others` are the vocabularies to search for mappings, and for the labels of links.
    """
    node = thesaurus.index.node(resource(uri))
    description = node.entailed
    check_size(description)
    languages = thesaurus.languages(wanted)
    entry_of = thesaurus.index.entry
    entry = entry_of(uri)
    related = [(other, "related") for other in linked(description, SKOS.related)]
    paths, truncated = hierarchy.paths_to_top(entry_of, uri)

    def links(steps: Sequence[tuple[str, str]]) -> list[Link]:
        if not steps:
            return []
        known = thesaurus.index.entries([other for other, _ in steps])
        found = [
            _link(other, known[other], relation, languages)
            if other in known
            else Link(other, thesaurus.title(other, wanted), relation, False)
            for other, relation in steps
        ]
        if len(found) == 1:
            return found
        deadlines.check_size(sum([len(link.prefLabel or "") for link in found]))
        order = thesaurus.display_languages(wanted)
        return sorted(
            found, key=lambda each: (known[each.uri].sort_key(order) if each.uri in known else b"\xff", each.uri)
        )

    label, narrower, reader = entry.label(languages), links(entry.narrower), ValueReader(thesaurus, languages, others)
    other, refinements = other_properties(reader, node, label)
    return Concept(
        uri=uri,
        vocab=thesaurus.id,
        prefLabel=label,
        lang=(choose_language(entry.preferred, languages) or None) if entry.preferred else None,
        altLabels=entry.variant_labels(languages),
        labels=[
            Label(kind, text, tag or None)
            for kind, predicate in properties.LABELS.items()
            if predicate in description
            for text, tag in map(text_and_language, sorted(filter(is_literal, description[predicate])))
        ],
        notations=sorted(map(plain, description.get(SKOS.notation, ()))),
        notes=[] if _NOTE_PREDICATES.isdisjoint(description) else notes_of(reader, uri, node),
        broader=links(entry.broader),
        narrower=narrower,
        related=links(related),
        mappings=mappings(thesaurus, uri, description, wanted, others),
        schemes=linked(description, SKOS.inScheme),
        topConceptOf=linked(description, SKOS.topConceptOf),
        deprecated=entry.deprecated,
        replacedBy=list(_replaced_by(thesaurus, uri, wanted, others)) if DCT.isReplacedBy in description else [],
        paths=[[Reference(step, entry_of(step).label(languages)) for step in path] for path in paths],
        pathsTruncated=truncated,
        properties=other,
        refinements=refinements,
        groups=memberships.groups_of(thesaurus, uri, languages),
        arrays=memberships.arrays_under(thesaurus, uri, description, narrower, languages),
    )


def _link(uri: str, entry: Entry, relation: str, languages: tuple[str, ...]) -> Link:
    tag = choose_language(entry.preferred, languages) if entry.preferred else ""
    return Link(uri, entry.preferred.get(tag), relation, entry.deprecated, tag or None)


def mappings(
    thesaurus: Thesaurus, uri: str, description: Description, wanted: tuple[str, ...], others: Vocabularies
) -> list[Mapping]:
    """Returns the concept's mappings, whichever of the loaded vocabularies states them.

    Those of another edition, which has the same concept and maps it outwards, are that edition's own and are left out.
    """
    sources = [(other, other.describe(uri)) for other in others.may_map(uri) if other is not thesaurus]
    stated = _MAPPING_PREDICATES.intersection(chain(description, *(said for _, said in sources)))
    found = []
    for relation, predicate in properties.MAPPINGS.items() if stated else ():
        if predicate not in stated:
            continue
        stated_by = {
            target: source
            for source, said in [*reversed(sources), (thesaurus, description)]
            for target in linked(said, predicate)
            if source is thesaurus or not source.entry(uri) or source.entry(target)
        }
        for target, source in sorted(stated_by.items()):
            deadlines.check_time()
            home = home_of(target, thesaurus, others)
            # Until the target's own vocabulary is loaded, the one that maps to it may have given it a label.
            label = home.references([target], wanted)[0].prefLabel if home else source.title(target, wanted)
            stated_in = None if source is thesaurus else source.id
            found.append(Mapping(target, label, relation, home.id if home else None, stated_in))
    return found


def replacements(thesaurus: Thesaurus, uri: str, others: Vocabularies) -> list[tuple[str, Thesaurus | None]]:
    """Returns what replaces a concept in the end, each with its vocabulary. A chain may run through several."""
    ends: dict[str, Thesaurus | None] = {}
    pending, seen = [(successor, thesaurus) for successor in thesaurus.successors(uri)], {uri}
    for successor, source in pending:
        home = home_of(successor, source, others)
        entry = home.entry(successor) if home else None
        onward = home.successors(successor) if home and home is not source and entry and entry.deprecated else []
        seen.add(successor)
        if home and onward and seen.isdisjoint(onward):
            pending += [(each, home) for each in onward]
        else:
            ends[successor] = home
    return sorted(ends.items())


def _replaced_by(thesaurus: Thesaurus, uri: str, wanted: tuple[str, ...], others: Vocabularies) -> Iterator[Reference]:
    for successor, home in replacements(thesaurus, uri, others):
        label = (home or thesaurus).title(successor, wanted)
        yield (
            ForeignReference(successor, label, home.id)
            if home and home is not thesaurus
            else Reference(successor, label)
        )


def home_of(uri: str, thesaurus: Thesaurus, others: Vocabularies) -> Thesaurus | None:
    """Returns the vocabulary that defines a concept: this one if it does, or else the first of the others."""
    return next((each for each in chain([thesaurus], others.may_define(uri)) if each.entry(uri)), None)


def as_triples(thesaurus: Thesaurus, uri: str) -> set[Triple]:
    """Returns a concept's entailed triples, with its notes, its SKOS-XL labels and its neighbours' labels."""

    def describe(node: Term) -> Description:
        found = thesaurus.index.node(node).entailed
        check_size(found)
        return found

    description = describe(resource(uri))
    parts = [*NOTE_KINDS, *properties.XL_LABELS.values()]
    owners = {resource(uri), *(o for p in parts for o in description.get(p, ()) if is_resource(o))}
    nodes = owners.union(*(dependents(describe(owner), describe) for owner in owners))
    triples = {triple for node in nodes for triple in triples_of(node, describe(node))}
    for predicate in properties.SEMANTIC_RELATIONS:
        for other in filter(is_resource, description.get(predicate, ())):
            triples.update((other, SKOS.prefLabel, label) for label in describe(other).get(SKOS.prefLabel, ()))
    return triples
