"""What a long-running server needs of a store, beyond the calls that any program makes."""

import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import TypeVar

import orjson

from descant import limits
from descant.api.store import Store
from descant.api.vocabulary import Vocabulary
from descant.jobs.pool import Pool
from descant.store.index.connections import OverrunError, limited
from descant.store.verification import Verification, verify
from descant.thesaurus import concepts, explosion, lookup

T = TypeVar("T")

_QUICK_NARROWER = 500


def quick_concept_as_json(
    vocabulary: Vocabulary, named: Mapping[str, str | None], wanted: tuple[str, ...]
) -> bytes | None:
    """Returns the JSON of `Vocabulary.concept`, or None if the lookup could be too slow for the event loop.

    A miss is slow because it looks for near matches, and so is a concept with very many narrower ones.
    `named` has the concept's uri, label or notation.
    """
    thesaurus = vocabulary._thesaurus
    found = lookup.candidates(thesaurus, **named, wanted=wanted)
    entry = thesaurus.entry(found[0]) if len(found) == 1 else None
    if entry is None or len(entry.narrower) > _QUICK_NARROWER:
        return None
    return orjson.dumps(concepts.view(thesaurus, found[0], wanted, vocabulary._snapshot))


def explosion_as_json(vocabulary: Vocabulary, named: Mapping[str, str | None], options: explosion.Options) -> bytes:
    """Returns the JSON of `Vocabulary.explode` without making its objects, which would take most of the time."""
    roots = lookup.find_all(vocabulary._thesaurus, **named, wanted=options.wanted)
    return explosion.explode_as_json(vocabulary._thesaurus, roots, options)


def read_within(cpu_seconds: float, read: Callable[[], T]) -> T | None:
    """Calls `read`, and returns None if it is still reading an index after that much of this thread's CPU time."""
    deadline = time.thread_time() + cpu_seconds
    with suppress(OverrunError), limited(lambda: time.thread_time() >= deadline, limits.READ_FAMILY_BYTES):
        return read()
    return None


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
        store._folder.catch_up()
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
