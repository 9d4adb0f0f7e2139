"""Chooses the thesauri that the music rules consult."""

import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

from descant import bundled, deadlines
from descant.formats.reading import read
from descant.formats.sources import Source
from descant.jobs import temporary_files
from descant.music.media import Media
from descant.records.linking import linker_for
from descant.store.index import index_files
from descant.store.index.sqlite_index import SqliteIndex
from descant.store.snapshots.snapshot import Snapshot
from descant.thesaurus.graphs import Graphs
from descant.thesaurus.thesaurus import Thesaurus

if TYPE_CHECKING:
    from descant.api.store import Store

_LCSH = "id.loc.gov/authorities/subjects/"

# A cached value keeps its snapshot's files on disk, so it must be dropped with the snapshot.
_media: WeakKeyDictionary[Snapshot, Callable[[Thesaurus], Media]] = WeakKeyDictionary()
_subjects: WeakKeyDictionary[Snapshot, list[Thesaurus]] = WeakKeyDictionary()


@deadlines.paused()
def media_thesaurus(store: "Store | None", id: str | None = None) -> Media:
    """Returns the vocabulary named, or else the largest with the lcmpt profile or LCMPT's URIs, or else the sample."""
    return media_in_snapshot(None if store is None else store._snapshot(), id)


@deadlines.paused()
def media_in_snapshot(snapshot: Snapshot | None, id: str | None = None) -> Media:
    if snapshot is None:
        return _sample()[0]
    fitting = linker_for(snapshot).media if id is None else [snapshot.thesauri[snapshot.vocabulary(id).id]]
    return _media.setdefault(snapshot, cache(Media))(fitting[0]) if fitting else _sample()[0]


@deadlines.paused()
def subject_thesauri(store: "Store | None", id: str | None = None) -> list[Thesaurus]:
    """Returns the vocabulary named, or else those with the lcsh-music profile or LCSH's URIs, largest first."""
    if store is None:
        return []
    snapshot = store._snapshot()
    if id is not None:
        return [snapshot.thesauri[snapshot.vocabulary(id).id]]
    if snapshot not in _subjects:
        _subjects[snapshot] = _of_subjects(snapshot)
    return _subjects[snapshot]


def _of_subjects(snapshot: Snapshot) -> list[Thesaurus]:
    return [
        snapshot.thesauri[dataset.id]
        for dataset in sorted(map(snapshot.vocabulary, snapshot.thesauri), key=lambda dataset: -dataset.size)
        if dataset.base.settings.validation.profile == "lcsh-music"
        or snapshot.indexes[dataset.id].has_uris_under(_LCSH)
    ]


@cache
def _sample() -> tuple[Media, "tempfile.TemporaryDirectory[str]"]:
    """Indexes the sample of media. The index's temporary folder is returned too, so that the cache keeps it alive."""
    folder = temporary_files.process_folder()
    graphs = Graphs.of(read([Source.from_path(bundled.DATA / "media.ttl")]).graph)
    index_files.build(stem := Path(folder.name, "media"), graphs.nodes(), "en")
    return Media(Thesaurus("media", SqliteIndex(stem), graphs.schema, "en", ("en",))), folder
