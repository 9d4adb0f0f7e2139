"""What a long-running server needs of a store, beyond the calls that any program makes."""

from collections.abc import Callable, Iterable, Mapping
from typing import TypeVar
from weakref import WeakKeyDictionary

from descant import deadlines, limits
from descant.api.loading import term_list_defaults
from descant.api.store import Store
from descant.api.vocabulary import Vocabulary
from descant.formats.sources import Source
from descant.formats.term_lists.plans import Plan
from descant.jobs.pool import Pool
from descant.store.index.connections import OverrunError, limited
from descant.store.journal.entries import VOCABULARY
from descant.store.verification import Verification, verify
from descant.thesaurus import browsing, concepts, explosion, lookup
from descant.thesaurus.group_nesting import nesting_of
from descant.thesaurus.results import Explosion

T = TypeVar("T")

# The concepts of each index that proved too large for the event loop. Finding that out again would itself be too slow.
_large_concepts: WeakKeyDictionary[object, set[str]] = WeakKeyDictionary()


def vocabulary_or_none(store: Store, id: str) -> Vocabulary | None:
    """Returns a vocabulary, or None. `Store.vocabulary` would compare an unknown id with every other, for its error."""
    snapshot = store._snapshot()
    return Vocabulary(snapshot, id) if snapshot.manifest.kinds.get(id) == VOCABULARY else None


def remembered_plans(store: Store, id: str) -> tuple[Plan, ...]:
    """Returns the plans by which a vocabulary's tables were last read."""
    return term_list_defaults(store._snapshot(), id, lambda same: same).plans


def quick_concept_as_json(
    vocabulary: Vocabulary, named: Mapping[str, str | None], wanted: tuple[str, ...]
) -> bytes | None:
    """Returns the JSON of `Vocabulary.concept`, or None if the lookup is too slow or too large for the event loop.

    A miss is slow because it looks for near matches. `named` has the concept's uri, label or notation.
    """
    thesaurus = vocabulary._thesaurus

    def look_up() -> bytes | None:
        found = lookup.candidates(thesaurus, **named, wanted=wanted)
        if len(found) != 1 or found[0] in _large_concepts.get(thesaurus.index, ()):
            return None
        try:
            return concepts.view_as_json(thesaurus, found[0], wanted, vocabulary._snapshot)
        except deadlines.TooLargeError:
            _large_concepts.setdefault(thesaurus.index, set()).add(found[0])
            raise

    return read_within(limits.QUICK_LOOKUP_CPU_SECONDS, look_up, limits.QUICK_LOOKUP_BYTES)


def concept_as_json(vocabulary: Vocabulary, named: Mapping[str, str | None], wanted: tuple[str, ...]) -> bytes:
    """Returns the JSON of `Vocabulary.concept`, which for a large family is much quicker than making its objects."""
    uri = lookup.find_one(vocabulary._thesaurus, **named, wanted=wanted)
    return concepts.view_as_json(vocabulary._thesaurus, uri, wanted, vocabulary._snapshot)


def explosion_as_json(vocabulary: Vocabulary, named: Mapping[str, str | None], options: explosion.Options) -> bytes:
    """Returns the JSON of `Vocabulary.explode` without making its objects, which would take most of the time."""
    roots = lookup.find_all(vocabulary._thesaurus, **named, wanted=options.wanted, scheme=options.scheme)
    return explosion.explode_as_json(vocabulary._thesaurus, roots, options)


def abridged_concept(
    vocabulary: Vocabulary, named: Mapping[str, str | None], wanted: tuple[str, ...], most: int
) -> concepts.Abridged:
    """Does as `Vocabulary.concept` for a page, which shows only the first `most` of a large family."""
    uri = lookup.find_one(vocabulary._thesaurus, **named, wanted=wanted)
    return concepts.abridged(vocabulary._thesaurus, uri, wanted, vocabulary._snapshot, most)


def explosion_glimpse(vocabulary: Vocabulary, uri: str, limit: int, wanted: tuple[str, ...]) -> Explosion:
    """Returns what `Vocabulary.explode` would with a small limit, and is quick for a vast family."""
    return explosion.glimpse(vocabulary._thesaurus, uri, limit, wanted)


def large_level(vocabulary: Vocabulary, parent: str, wanted: tuple[str, ...]) -> list[str] | None:
    """Returns the URIs of all the `Vocabulary.children`, or None unless they are many and in no arrays."""
    if parent in nesting_of(thesaurus := vocabulary._thesaurus).arrays_under:
        return None
    level = browsing.large_level(thesaurus, parent, wanted, None)
    return level.uris if level else None


def is_returned_workbook(store: Store, id: str, sources: list[Source]) -> bool:
    """Says whether a load would take the files as an edit, made in a workbook that the vocabulary was exported to."""
    return store._returned_workbook(id, sources) is not None


def read_within(cpu_seconds: float, read: Callable[[], T], size_bytes: int | None = None) -> T | None:
    """Calls `read`, and returns None if it passes that much of this thread's CPU time or meets too large a piece."""
    size_bytes = size_bytes or limits.READ_FAMILY_BYTES
    try:
        deadlines.start(cpu_seconds, size_bytes)
        with limited(deadlines.is_late, size_bytes):
            return read()
    except (OverrunError, deadlines.OutOfTimeError, deadlines.TooLargeError):
        return None
    finally:
        deadlines.end()


def vocabularies_that_may_describe(store: Store, uris: Iterable[str]) -> list[Vocabulary]:
    """Returns the few vocabularies that could give a type to one of these URIs, over http or https, in order of id.

    It opens the files of no others.
    """
    snapshot = store._snapshot()
    spellings = {
        spelling
        for uri in map(str.strip, uris)
        for spelling in (uri, uri.replace("http:", "https:", 1), uri.replace("https:", "http:", 1))
    }
    # Opening a vocabulary is done once for all requests, and vocabularies can share a namespace.
    with deadlines.paused():
        ids = {thesaurus.id for spelling in spellings for thesaurus in snapshot.may_define(spelling)}
        return [Vocabulary(snapshot, id) for id in sorted(ids)]


def version_of(store: Store, id: str) -> int:
    """Returns the version of a vocabulary or collection, or 0 if there is none with this id."""
    manifest = store._snapshot().manifest
    return manifest.versions[id] if id in manifest.kinds else 0


def check_kind(store: Store, id: str, kind: str) -> None:
    """Raises NotFoundError if `id` names a dataset of another kind. An id that is deleted or unknown passes."""
    if id in (snapshot := store._snapshot()).indexes:
        snapshot.dataset(id, kind)


def query_pool(store: Store) -> Pool:
    return store._querying.workers


def release_old_snapshots(store: Store) -> bool:
    """Lets go of old snapshots, so that they can be deleted. Returns whether any is still on the disk."""
    snapshots = store._folder.snapshots
    if current := snapshots.current():
        store._collections.release_old_snapshots(current)
    return len(snapshots.paths()) > 1


def recover(store: Store) -> None:
    """Finishes a dead writer's write if it reached the journal, and removes what the writer left half built."""
    with store._folder.reporting_faults(), store._folder.lock():
        store._folder.rebuilder.catch_up()
        store._folder.snapshots.sweep()


def check(store: Store, fresh: bool) -> Verification:
    """Verifies the store. Without `fresh`, it reads only the files that have changed since this process read them."""
    return verify(store._folder, fresh)


def mend(store: Store) -> None:
    """Makes again whatever is damaged and follows from the journal."""
    store._folder.mend()


def open_for_serving(store: Store) -> int:
    """Builds a snapshot if there is none, and returns the number of triples in it.

    From then on, a read that meets damage fails instead of rebuilding it, which is too slow for a server's process.
    """
    triples = store._snapshot().manifest.triples
    store._folder.mender.is_on = False
    return triples
