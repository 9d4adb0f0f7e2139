"""Stops a change to a vocabulary from cutting records off from the concepts that they are indexed with."""

from collections.abc import Iterable, Iterator

from descant.errors import ConflictError
from descant.rdf.terms import Term, plain
from descant.store.kinds import Loss
from descant.store.snapshots.snapshot import Snapshot
from descant.thesaurus.entries import is_concept, is_deprecated, names_of
from descant.thesaurus.explosion import predecessors
from descant.thesaurus.index import Hierarchy
from descant.thesaurus.labels import fold
from descant.thesaurus.thesaurus import Thesaurus
from descant.validation.findings import count

_RECORDS_LISTED = 100


def protect(snapshot: Snapshot, thesaurus: Thesaurus, after: Hierarchy, changed: Iterable[Term]) -> None:
    """Refuses to remove a concept that records use, or a label that is their only link to it."""
    for loss in _losses(thesaurus, after, sorted(set(changed))):
        if records := sorted({uri for kind in snapshot.kinds.values() for uri in kind.dependents(snapshot, loss)}):
            label = thesaurus.references([loss.concept], ())[0].prefLabel or loss.concept
            users = f"{count(len(records), 'record')}, such as <{records[0]}>"
            if loss.uris:
                message = f"{label!r} cannot be removed: it indexes {users}. Merge or deprecate it instead."
            else:
                message = f"{label!r} cannot lose that label: it links {users}. Keep it as a variant."
            raise ConflictError(message, records=records[:_RECORDS_LISTED])


def _losses(thesaurus: Thesaurus, after: Hierarchy, nodes: list[Term]) -> Iterator[Loss]:
    # A label that moves to another concept, as in a merge, is not lost.
    kept = {fold(name.text) for node in nodes for name in names_of(plain(node), after.node(node).entailed)}

    def labels(*uris: str) -> set[str]:
        return {name.text for uri in uris for name in names_of(uri, thesaurus.describe(uri))}

    for node in nodes:
        if not (entry := thesaurus.entry(concept := plain(node))):
            continue
        if not (is_concept(said := after.node(node).entailed) or is_deprecated(said)):
            uris = [concept, *predecessors(thesaurus, entry.replaces)]
            yield Loss(thesaurus.id, concept, uris, labels(*uris))
        elif lost := {label for label in labels(concept) if fold(label) not in kept}:
            yield Loss(thesaurus.id, concept, [], lost)
