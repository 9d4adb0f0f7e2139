"""Keeps a change to a vocabulary from cutting records off from their concepts."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from descant.errors import ConflictError
from descant.music.plurals import plural
from descant.rdf.namespaces import DCT, RDF, SKOS, SKOSXL
from descant.rdf.terms import Term, is_blank, plain, resource
from descant.records.elements import ELEMENTS
from descant.records.linking import Link
from descant.store import triplestore
from descant.store.snapshots import Snapshot
from descant.thesaurus.entries import is_concept, is_deprecated, names_of
from descant.thesaurus.explosion import predecessors
from descant.thesaurus.index import Hierarchy
from descant.thesaurus.labels import fold
from descant.validation.findings import count

if TYPE_CHECKING:
    from descant.store.folder import Folder

_NOT_RECORDS = frozenset({SKOS.Concept, SKOS.ConceptScheme, SKOS.Collection, SKOSXL.Label})


def protect(folder: "Folder", snapshot: Snapshot, vocabulary: str, after: Hierarchy, changed: Iterable[Term]) -> None:
    """Refuses to remove a concept that records use, or a label that is their only link to it."""
    thesaurus, nodes = snapshot.thesauri[vocabulary], sorted(set(changed))
    kept = {fold(name.text) for node in nodes for name in names_of(plain(node), after.node(node).entailed)}
    for node in nodes:
        if not (entry := thesaurus.entry(plain(node))):
            continue
        said, label = after.node(node).entailed, entry.label(thesaurus.languages(())) or plain(node)
        names = {name.text for name in names_of(plain(node), thesaurus.describe(plain(node)))}
        if is_concept(said) or is_deprecated(said):
            uris, names = [], {name for name in names if fold(name) not in kept}
            advice = f"{label!r} cannot lose that label: it links {{}}. Keep it as a variant."
        else:
            uris = [plain(node), *predecessors(thesaurus, entry)]
            advice = f"{label!r} cannot be removed: it indexes {{}}. Merge or deprecate it instead."
        records = {record for uri in uris for record in _other_resources(snapshot, vocabulary, resource(uri))}
        if snapshot.collections and (names or uris):
            records.update(_catalogue_records(folder, snapshot, Link(vocabulary, plain(node)), uris, names))
        if records:
            before, _, rest = advice.rpartition("{}")
            such_as = f"{count(len(records), 'record')}, such as <{min(records)}>"
            raise ConflictError(before + such_as + rest, records=sorted(records)[:100])


def _catalogue_records(
    folder: "Folder", snapshot: Snapshot, concept: Link, uris: list[str], labels: set[str]
) -> Iterator[str]:
    """Those with one of the URIs, and those that only one of the labels links to the concept."""
    for _, segment, live, _ in folder.shelving.shelves(snapshot, snapshot.collections):
        numbers = [number for uri in uris for number in segment.terms_called(uri)]
        for number in (n for label in labels for text in (label, plural(label)) for n in segment.terms_called(text)):
            element, text, uri = segment.terms[number]
            facet = ELEMENTS[element].facet
            if facet and not snapshot.linker.link(facet, "", uri) and snapshot.linker.link(facet, text, "") == concept:
                numbers.append(number)
        yield from (plain(segment.nodes[at]) for at in (live & segment.with_terms(numbers)).nonzero()[0])


def _other_resources(snapshot: Snapshot, vocabulary: str, concept: Term) -> Iterator[str]:
    """Anything loaded as plain RDF that refers to the concept, and is not itself part of a thesaurus."""
    own_parts = {o for objects in snapshot.indexes[vocabulary].stated(concept).values() for o in objects}
    for home, subject, predicate in triplestore.references(snapshot.database, vocabulary, concept):
        if home in snapshot.collections or predicate in SKOS or predicate in (DCT.isReplacedBy, DCT.replaces):
            continue
        said = snapshot.indexes[home].node(subject).entailed
        # A change note that points back at its concept, say, or a cell of an ordered collection's list.
        is_part = home == vocabulary and (is_blank(subject) or subject in own_parts)
        if not (is_part or is_deprecated(said)) and _NOT_RECORDS.isdisjoint(said.get(RDF.type, ())):
            yield plain(subject)
