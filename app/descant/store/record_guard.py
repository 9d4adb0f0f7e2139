"""Keeps a change to a vocabulary from cutting records off from their concepts."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from descant.errors import ConflictError
from descant.music.plurals import plural
from descant.rdf.namespaces import DC, DCT
from descant.rdf.terms import Term, plain, resource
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

_INDEXING = frozenset(
    {DCT.subject, DC.subject, DCT.type, DCT.spatial, DCT.temporal, "<http://xmlns.com/foaf/0.1/topic>"}
    | {f"<{scheme}://schema.org/{name}>" for scheme in ("http", "https") for name in ("about", "genre")}
)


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
            uris = [plain(node), *predecessors(thesaurus, entry.replaces)]
            names |= {name.text for uri in uris for name in names_of(uri, thesaurus.describe(uri))}
            advice = f"{label!r} cannot be removed: it indexes {{}}. Merge or deprecate it instead."
        records = {record for uri in uris for record in _other_resources(snapshot, vocabulary, resource(uri))}
        if snapshot.collections and (names or uris):
            concepts = {Link(vocabulary, uri) for uri in (plain(node), *uris)}
            records.update(_catalogue_records(folder, snapshot, concepts, uris, names))
        if records:
            before, _, rest = advice.rpartition("{}")
            such_as = f"{count(len(records), 'record')}, such as <{min(records)}>"
            raise ConflictError(before + such_as + rest, records=sorted(records)[:100])


def _catalogue_records(
    folder: "Folder", snapshot: Snapshot, concepts: set[Link], uris: list[str], labels: set[str]
) -> Iterator[str]:
    """Those with one of the URIs, and those that only one of the labels links to one of the concepts."""
    for _, segment, live, _ in folder.shelving.shelves(snapshot, snapshot.collections):
        numbers = [number for uri in uris for number in segment.terms_called(uri)]
        spellings = [text for label in labels for text in (label, plural(label))]
        for number in {n for text in spellings for n in segment.terms_called(text) + segment.statements_naming(text)}:
            element, text, uri = segment.terms[number]
            facet, linker = ELEMENTS[element].facet, snapshot.linker
            if facet and not linker.link(facet, "", uri) and not concepts.isdisjoint(linker.links(facet, text, "")):
                numbers.append(number)
        yield from (plain(segment.nodes[at]) for at in (live & segment.with_terms(numbers)).nonzero()[0])


def _other_resources(snapshot: Snapshot, vocabulary: str, concept: Term) -> Iterator[str]:
    """Whatever was loaded as plain RDF and is indexed with the concept."""
    for home, subject, predicate in triplestore.references(snapshot.database, vocabulary, concept):
        if predicate in _INDEXING and home not in snapshot.collections:
            yield plain(subject)
