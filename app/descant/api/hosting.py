"""What a long-running server needs of a store, beyond the calls that any program makes."""

import time
from collections.abc import Callable, Mapping
from contextlib import ExitStack, suppress
from typing import TypeVar

import orjson

from descant import limits
from descant.api.store import Store
from descant.api.vocabulary import Vocabulary
from descant.jobs.pool import Pool
from descant.store.index.sqlite_index import OverrunError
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
    return orjson.dumps(concepts.view(thesaurus, found[0], wanted, vocabulary._others()))


def explosion_as_json(vocabulary: Vocabulary, named: Mapping[str, str | None], options: explosion.Options) -> bytes:
    """Returns the JSON of `Vocabulary.explode` without making its objects, which would take most of the time."""
    roots = lookup.find_all(vocabulary._thesaurus, **named, wanted=options.wanted)
    return explosion.explode_as_json(vocabulary._thesaurus, roots, options)


def read_within(store: Store, id: str | None, cpu_seconds: float, read: Callable[[], T]) -> T | None:
    """Calls `read`, and returns None if it is still reading an index after that much of this thread's CPU time.

    The limit applies to the index of vocabulary `id`, or with no id to every vocabulary's.
    """
    snapshot = store._snapshot()
    deadline = time.thread_time() + cpu_seconds

    def is_late() -> bool:
        return time.thread_time() >= deadline

    with suppress(OverrunError), ExitStack() as stack:
        for each in snapshot.thesauri:
            if id in (None, each):
                stack.enter_context(snapshot.indexes[each].limited(is_late, limits.READ_FAMILY_BYTES))
        return read()
    return None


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
    return sum(path.is_dir() for path in snapshots.folder.iterdir()) > 1


def recover(store: Store) -> None:
    """Finishes a dead writer's write if it reached the journal, and removes what the writer left half built."""
    with store._folder.writing():
        store._folder.snapshots.sweep()
