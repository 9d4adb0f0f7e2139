"""Carries the links from terms to concepts over an edit of a vocabulary, so that only those it touches are redone."""

from typing import NamedTuple

from descant.records.linking import Link, Linker, linker_for
from descant.records.search.facets import Facets
from descant.records.search.segment import normalized_uri
from descant.store.index.index_files import MAIN
from descant.store.snapshots.snapshot import Snapshot
from descant.thesaurus.entries import names_of
from descant.thesaurus.labels import fold
from descant.thesaurus.thesaurus import Thesaurus


class _State(NamedTuple):
    """A vocabulary's version, the identity of its main index file, and the nodes that were edited since."""

    version: int
    main_file: tuple[int, int]
    edited: frozenset[str]


class Relinker:
    """Holds the facets of the snapshot that was last asked for."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.facets = Facets(linker_for(snapshot))
        self._states = {id: _state_of(snapshot, id) for id in snapshot.thesauri}

    def move_to(self, snapshot: Snapshot) -> None:
        old, new = self.facets.linker, linker_for(snapshot)
        if old is new:
            return
        before, versions = self._states, snapshot.manifest.versions
        same = {id: state for id, state in before.items() if state.version == versions.get(id)}
        after = {id: same.get(id) or _state_of(snapshot, id) for id in snapshot.thesauri}
        changed = [id for id in after if id not in same]
        # This also has the new linker take over the elements that the old one has seen.
        is_alike = old.looks_up_as(new)
        # Membership of a scheme is inherited, so an edit can change it for concepts that the edit does not touch.
        is_alike = is_alike and not any(map(new.keeps_to_a_scheme, changed))
        if before == after:
            self.facets.linker = new
        elif is_alike and all(before[id].main_file == after[id].main_file for id in changed):
            names, moved = set[str](), set[Link]()
            for link in (Link(id, uri) for id in changed for uri in before[id].edited | after[id].edited):
                _compare(link, old, new, names, moved)
            self.facets = self.facets.after_edits(new, names, moved)
        else:
            self.facets = Facets(new)
        self._states = after


def _state_of(snapshot: Snapshot, id: str) -> _State:
    status = snapshot.file(id, MAIN).stat()
    return _State(snapshot.manifest.versions[id], (status.st_ino, status.st_mtime_ns), snapshot.indexes[id].recent)


def _compare(link: Link, old: Linker, new: Linker, names: set[str], moved: set[Link]) -> None:
    """Adds a concept's labels to `names` if they could find something else now, and itself to `moved` if it moved."""
    was, now = (_findable_by(linker.thesaurus(link.vocab), link.uri) for linker in (old, new))
    if was != now:
        names.update([normalized_uri(link.uri), *(fold(text) for text, *_ in was ^ now)])
    if old.upward(link) != new.upward(link):
        moved.add(link)


def _findable_by(thesaurus: Thesaurus, uri: str) -> set[tuple[str, str]]:
    """Returns each text that finds a concept, with all that decides whether it is the best match for that text."""
    if not (entry := thesaurus.entry(uri)):
        return set()
    names = names_of(uri, thesaurus.describe(uri))
    return {(uri, ""), *((name.text, repr((name, entry.is_concept))) for name in names)}
