"""Assembles everything that a lookup returns about one concept."""

from collections.abc import Iterator, Sequence
from itertools import chain, compress, count, islice
from typing import Any, NamedTuple

import orjson

from descant import deadlines
from descant.rdf.blank_nodes import dependents
from descant.rdf.graph import Description, bulk_work, triples_of
from descant.rdf.namespaces import DCT, ISOTHES, SKOS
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
from descant.thesaurus.large_families import LARGE, Children, tag_of
from descant.thesaurus.note_properties import NOTE_KINDS
from descant.thesaurus.notes import notes_of
from descant.thesaurus.other_properties import other_properties
from descant.thesaurus.results import Array, Concept, ForeignReference, Label, Link, Mapping, Reference
from descant.thesaurus.thesaurus import Thesaurus, Vocabularies
from descant.thesaurus.values import ValueReader

_ISO_NARROWER = (ISOTHES.narrowerGeneric, ISOTHES.narrowerPartitive, ISOTHES.narrowerInstantial)
_BYTES_FOR_EACH_LINK = 100
_NOTE_PREDICATES = frozenset(NOTE_KINDS)
_MAPPING_PREDICATES = frozenset(properties.MAPPINGS.values())
_DOWNWARD = frozenset({SKOS.narrower, SKOS.narrowerTransitive, *properties.TYPED_NARROWER.values(), *_ISO_NARROWER})


class Abridged(NamedTuple):
    """A concept whose `narrower` may be cut short, and the number of links that are `left_out` of that list."""

    concept: Concept
    left_out: int


def view(thesaurus: Thesaurus, uri: str, wanted: tuple[str, ...], others: Vocabularies) -> Concept:
    """Returns a concept with its labels, notes, links and paths.

    `others` are the vocabularies to search for mappings, and for the labels of links.
    """
    return _view(thesaurus, uri, wanted, others, None)


def abridged(thesaurus: Thesaurus, uri: str, wanted: tuple[str, ...], others: Vocabularies, most: int) -> Abridged:
    """Does as `view`, but of a large family it lists only the members of arrays and the first `most` of the others."""
    concept = _view(thesaurus, uri, wanted, others, most)
    return Abridged(concept, len(thesaurus.index.entry(uri).narrower) - len(concept.narrower))


def view_as_json(thesaurus: Thesaurus, uri: str, wanted: tuple[str, ...], others: Vocabularies) -> bytes:
    """Returns the JSON of `view`. It makes no objects for the links of a large family."""
    if (size := len(thesaurus.index.entry(uri).narrower)) <= LARGE:
        return orjson.dumps(_view(thesaurus, uri, wanted, others, None))
    deadlines.check_size(size * _BYTES_FOR_EACH_LINK)
    children = thesaurus.index.children(uri, thesaurus.display_languages(wanted))
    _check_labels(children.labels)
    fields = vars(_view(thesaurus, uri, wanted, others, 0))
    return orjson.dumps(fields | {"narrower": orjson.Fragment(children.as_json())})


def _view(thesaurus: Thesaurus, uri: str, wanted: tuple[str, ...], others: Vocabularies, most: int | None) -> Concept:
    node = thesaurus.index.node(resource(uri))
    description = node.entailed
    check_size(description if most is None else {p: v for p, v in description.items() if p not in _DOWNWARD})
    languages = thesaurus.languages(wanted)
    entry_of = thesaurus.index.entry
    entry = entry_of(uri)
    related = [(other, "related") for other in linked(description, SKOS.related)]
    paths, truncated = hierarchy.paths_to_top(entry_of, uri)
    if len(entry.narrower) > LARGE:
        children = thesaurus.index.children(uri, thesaurus.display_languages(wanted))
        labels = zip(children.uris, children.labels, strict=True)
        arrays = memberships.arrays_under(thesaurus, uri, description, labels, languages)
        narrower = _links_to(children, arrays, most)
    else:
        narrower = _links(thesaurus, entry.narrower, wanted)
        labelled = ((link.uri, link.prefLabel) for link in narrower)
        arrays = memberships.arrays_under(thesaurus, uri, description, labelled, languages)
    label, reader = entry.label(languages), ValueReader(thesaurus, languages, others)
    other, refinements = other_properties(reader, node, label)
    return Concept(
        uri=uri,
        vocab=thesaurus.id,
        prefLabel=label,
        lang=tag_of(entry, languages),
        altLabels=entry.variant_labels(languages),
        labels=[
            Label(kind, text, tag or None)
            for kind, predicate in properties.LABELS.items()
            if predicate in description
            for text, tag in map(text_and_language, sorted(filter(is_literal, description[predicate])))
        ],
        notations=sorted(map(plain, description.get(SKOS.notation, ()))),
        notes=[] if _NOTE_PREDICATES.isdisjoint(description) else notes_of(reader, uri, node),
        broader=_links(thesaurus, entry.broader, wanted),
        narrower=narrower,
        related=_links(thesaurus, related, wanted),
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
        arrays=arrays,
    )


def _links(thesaurus: Thesaurus, steps: Sequence[tuple[str, str]], wanted: tuple[str, ...]) -> list[Link]:
    """Returns links to concepts, in order of their notations and labels."""
    if not steps:
        return []
    known, languages = thesaurus.index.entries([other for other, _ in steps]), thesaurus.languages(wanted)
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
    return sorted(found, key=lambda each: (known[each.uri].sort_key(order) if each.uri in known else b"\xff", each.uri))


def _links_to(children: Children, arrays: list[Array], most: int | None) -> list[Link]:
    """Returns links to all the children, or else to those in the arrays and the first `most` of the others."""
    columns: Sequence[Sequence[Any]] = children[:5]
    if most is not None:
        arrayed = {member.uri for array in arrays for member in array.members}
        is_arrayed = [uri in arrayed for uri in children.uris] if arrayed else []
        others = (place for place, uri in enumerate(children.uris) if uri not in arrayed)
        places = sorted([*compress(count(), is_arrayed), *islice(others, most)])
        columns = [[column[place] for place in places] for column in columns]
    _check_labels(columns[1])
    with bulk_work():
        return list(map(Link, *columns))


def _check_labels(labels: Sequence[str | None]) -> None:
    deadlines.check_size(sum(map(len, filter(None, labels))))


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
