"""Shows a vocabulary as it was at earlier versions, without reading those versions whole.

An earlier version is a draft of the present one, in which the later changes are taken back. To follow one concept
through the history, only the triples near it are taken back.
"""

from collections.abc import Iterator
from threading import Lock
from typing import NamedTuple

from cachetools import LRUCache

from descant import deadlines
from descant.errors import NotFoundError
from descant.rdf import blank_nodes
from descant.rdf.graph import Description, triples_of
from descant.rdf.terms import Term, Triple, is_blank, is_resource, plain
from descant.store.folder import Folder
from descant.store.journal.entries import JournalEntry
from descant.store.journal.versions import starts_afresh
from descant.store.snapshots.snapshot import Snapshot
from descant.thesaurus.editing import clashes
from descant.thesaurus.editing.clashes import Aspect, Clash, Delta, Value
from descant.thesaurus.editing.draft import Draft
from descant.thesaurus.entries import is_deprecated
from descant.thesaurus.statements import text_links

_CLASHES_TOLD = 20
_TRIPLES_CACHED = 500_000


class Step(NamedTuple):
    """The stated triples that lead from one version to another."""

    added: set[Triple]
    removed: set[Triple]


class Passage(NamedTuple):
    """One version that touched a node, with the vocabulary before and after it.

    The two drafts are right only near that node. They are reused, so read them before asking for the next passage.
    """

    entry: JournalEntry
    step: Step
    before: Draft
    after: Draft


# Comparing two loads means reading both, so the differences are kept, by the digests of the two journal entries.
_between_loads: LRUCache[tuple[str, ...], Step] = LRUCache(_TRIPLES_CACHED, lambda step: 1 + sum(map(len, step)))
_cache_lock = Lock()


class Timeline:
    """The versions of one vocabulary, up to the one that a snapshot has."""

    def __init__(self, folder: Folder, snapshot: Snapshot, id: str) -> None:
        self.last = snapshot.vocabulary(id).version
        self._folder, self._snapshot, self._id = folder, snapshot, id
        self._sequences = folder.sequences(snapshot, id)

    def entry(self, version: int) -> JournalEntry:
        if not 1 <= version <= self.last:
            raise NotFoundError(f"{self._id} has no version {version}. It has 1 to {self.last}.")
        return self._folder.journal.entry(self._sequences[version - 1])

    def step(self, entry: JournalEntry) -> Step:
        """Returns what one version changed."""
        if starts_afresh(entry) or entry.action == "lost":
            return self._between(entry.version - 1, entry.version)
        return Step(set(entry.added), set(entry.removed))

    def at(self, version: int) -> Draft:
        draft = self._snapshot.draft(self._id)
        draft.change(*self._between(self.last, self.entry(version).version))
        return draft

    def passages(self, node: Term, since: int = 0) -> Iterator[Passage]:
        """Yields the versions after `since` that touched a node, its labels or its notes, newest first."""
        before, after = self._snapshot.draft(self._id), self._snapshot.draft(self._id)
        own = _with_parts(after, node)
        for version in range(self.last, since, -1):
            deadlines.check_time()
            entry = self.entry(version)
            if version == 1:
                step = Step({*triples_of(node, after.stated(node)), *after.references_to(node)}, set())
            else:
                step = _near(self.step(entry), node, own)
            if step.added or step.removed:
                before.change(add=step.removed, remove=step.added)
                yield Passage(entry, step, before, after)
                after.change(add=step.removed, remove=step.added)
                own = _with_parts(after, node)

    def when_in_use(self, concept: Term) -> Description:
        """Returns what was entailed of a deprecated concept when it was last in use, or nothing if it never was."""
        earlier = (passage.before.node(concept).entailed for passage in self.passages(concept, since=1))
        return next((said for said in earlier if not is_deprecated(said)), {})

    def explain(self, found: list[tuple[Term, Aspect]], since: int, start: Draft, mine: Draft) -> list[Clash]:
        """Gives the first few clashes their texts, and the version after `since` that made the other change."""
        lang, theirs = self._snapshot.thesauri[self._id].default_language, self._snapshot.draft(self._id)
        told = []
        for node, aspect in found[:_CLASHES_TOLD]:
            lost = set(clashes.values_of(start, node, aspect)) - set(clashes.values_of(mine, node, aspect))
            entry = self._last_to_change(node, aspect, lost, since)
            texts = [clashes.as_texts(state, node, aspect, lang) for state in (start, theirs, mine)]
            if aspect == clashes.MENTIONS:
                texts = [[], [text for text in texts[1] if text not in texts[0]], []]
            name, what = clashes.name_of((theirs, start, mine), node, lang), clashes.in_words(aspect)
            made = (entry.version, entry.author, entry.time, entry.message)
            told.append(Clash(plain(node), name, what, texts[0], texts[1], texts[2], *made))
        return told

    def _last_to_change(self, node: Term, aspect: Aspect, contested: set[Value], since: int) -> JournalEntry:
        """Returns the last version that changed an aspect. In a list of variants, it must touch a contested one."""
        touching = []
        for entry, _, before, after in self.passages(node, since):
            was, now = (clashes.values_of(state, node, aspect) for state in (before, after))
            if clashes.is_cause(aspect, Delta(was, now), contested):
                return entry
            touching.append(entry)
        return touching[0] if touching else self.entry(self.last)

    def _between(self, first: int, second: int) -> Step:
        old, new = (self._folder.state(self._snapshot, self._id, version) for version in (first, second))
        if old.shares_base(new):
            return Step(*old.steps_to(new))
        journal = self._folder.journal
        key = tuple(journal.link(self._sequences[version - 1]).digest if version else "" for version in (first, second))
        with _cache_lock:
            step = _between_loads.get(key)
        if step is None:
            blobs = (journal.blob_path(state.base.triples) for state in (old, new) if state.base)
            deadlines.check_size(20 * sum(blob.stat().st_size for blob in blobs if blob.exists()))
            was, now = old.graph(journal), new.graph(journal)
            step = Step(set(now.difference(was)), set(was.difference(now)))
            if sum(map(len, step)) < _TRIPLES_CACHED:
                with _cache_lock:
                    _between_loads[key] = step
        return step


def _with_parts(state: Draft, node: Term) -> set[Term]:
    """Returns a node with its label and note resources, and the blank nodes that hang from it."""
    said, links = state.node(node).entailed, text_links(state.schema)
    texts = (o for predicate in said if predicate in links for o in said[predicate] if is_resource(o))
    return {node, *texts, *blank_nodes.dependents(said, state.stated)}


def _near(step: Step, node: Term, own: set[Term]) -> Step:
    """Returns the part of a step that concerns a node and its parts. Their neighbours are kept, to name them."""
    changed = [*step.added, *step.removed]
    touching = [(s, o) for s, _, o in changed if s in own or o == node]
    if not touching:
        return Step(set(), set())
    near = {end for pair in touching for end in pair}
    while more := {o for s, _, o in changed if s in near and is_blank(o)} - near:
        near |= more
    return Step(*({triple for triple in side if triple[0] in near} for side in step))
