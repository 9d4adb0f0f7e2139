"""The library's entry point: a store of vocabularies and records, which can be searched, queried and changed."""

import os
import weakref
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from descant import limits
from descant.api.arguments import (
    Languages,
    check_id,
    check_page,
    listed_ids,
    named_briefly,
    request_for,
)
from descant.api.collection import Collection
from descant.api.editing import Editing, result_fields
from descant.api.inspecting import NOTES_SHOWN, Inspection, inspection_of
from descant.api.loading import remembering_plans, settings_chooser, term_list_defaults
from descant.api.querying import Querying
from descant.api.results import (
    CollectionInfo,
    LoadResult,
    Location,
    VocabularyInfo,
)
from descant.api.vocabulary import Vocabulary, export_graph, info_of
from descant.errors import InputError
from descant.formats.reading import read_vocabulary
from descant.formats.round_trip.reading import Returned, find_returned
from descant.formats.sources import Source, SourceLike, as_source, files_in
from descant.rdf.graph import Graph, bulk_work
from descant.rdf.terms import storable
from descant.records.kind import COLLECTION, CollectionKind
from descant.records.results import RecordResults, Suggestions
from descant.records.triples import is_record, key_of
from descant.sparql.evaluation import QueryResult
from descant.sparql.named import named_query
from descant.store.folder import Folder
from descant.store.journal.entries import VOCABULARY
from descant.store.repair import StoreRepair, repair
from descant.store.replication import copying
from descant.store.snapshots.snapshot import Snapshot
from descant.store.verification import Verification, verify
from descant.store.vocabularies import VocabularyKind
from descant.store.writes import actions, comparing
from descant.store.writes.local_edits import LocalEdits
from descant.thesaurus import label_search, lookup, search
from descant.thesaurus.changes import Diff
from descant.thesaurus.graphs import Graphs
from descant.thesaurus.languages import wanted_languages
from descant.thesaurus.results import SearchResults
from descant.validation.settings import RuleSettings

if TYPE_CHECKING:
    import rdflib

    from descant.api.proposals import Proposals
    from descant.people.accounts import People


class Store(Editing):
    """A folder of vocabularies and collections. Any number of threads and processes may use one at the same time.

    Every write takes `author` and `message` for the history. It also takes `if_version`, which is the version that the
    caller last saw, or 0 for none. Without it, a write goes on top of whatever is there.
    """

    def __init__(
        self,
        path: str | os.PathLike[str],
        *,
        create: bool = True,
        query_timeout: float = limits.QUERY_SECONDS,
        query_workers: int = limits.QUERY_WORKERS,
        query_result_bytes: int = limits.QUERY_RESULT_BYTES,
    ) -> None:
        self._collections = CollectionKind()
        self._folder = Folder(Path(path), [VocabularyKind(), self._collections])
        self._folder.open(create)
        self._querying = Querying(query_timeout, query_workers, query_result_bytes)
        weakref.finalize(self, self._querying.workers.close)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Stops the query workers."""
        self._querying.workers.close()

    @property
    def path(self) -> Path:
        """The store's folder, as an absolute path."""
        return self._folder.path

    @property
    def is_read_only(self) -> bool:
        """Whether the store is a replica, or in a folder that cannot be written to."""
        return self._folder.is_read_only

    def vocabularies(self) -> list[VocabularyInfo]:
        snapshot = self._folder.current()
        return [info_of(snapshot.vocabulary(id)) for id in snapshot.thesauri]

    def vocabulary(self, id: str) -> Vocabulary:
        return Vocabulary(self._folder.current(), id)

    def search(
        self,
        text: str,
        *,
        vocab: str | Iterable[str] | None = None,
        under: str | None = None,
        scheme: str | None = None,
        deprecated: bool = False,
        limit: int = limits.SEARCH_PAGE,
        offset: int = 0,
        lang: Languages = None,
    ) -> SearchResults:
        """Finds labels that equal the text, then begin with it, then have its words, whole or inside their own.

        A * stands for any text. `under` keeps to the subtree of a concept, and `scheme` to the concept scheme with that
        URI. `deprecated` takes in deprecated concepts.
        """
        check_page(limit, offset, limits.SEARCH_PAGE_MAX)
        snapshot, wanted = self._folder.current(), wanted_languages(lang)
        ids = [snapshot.vocabulary(id).id for id in listed_ids(vocab)]
        within = label_search.confine([snapshot.thesauri[id] for id in ids or snapshot.thesauri], under, scheme, wanted)
        return search.search(
            [snapshot.thesauri[id] for id in within],
            lookup.checked_text(text),
            limit=limit,
            offset=offset,
            wanted=wanted,
            within=within,
            deprecated=deprecated,
        )

    def locate(self, uris: Iterable[str], *, prefer: str | None = None) -> dict[str, Location]:
        """Says which vocabulary or collection describes each URI, and leaves out any that is no concept or record.

        If several vocabularies have a concept, the one whose id is `prefer` wins.
        """
        sought, snapshot = set(map(storable, [uris] if isinstance(uris, str) else uris)), self._folder.current()
        found: dict[str, Location] = {}
        for uri in sought:
            if homes := [each.id for each in snapshot.may_define(uri) if each.entry(uri)]:
                found[uri] = Location("concept", prefer if prefer and prefer in homes else homes[-1], None)
        for id in snapshot.ids(COLLECTION):
            records = [uri for uri in sought - found.keys() if is_record(snapshot.indexes[id].stated(f"<{uri}>"))]
            found |= {uri: Location("record", id, key_of(f"<{uri}>")) for uri in records}
        return found

    def collections(self) -> list[CollectionInfo]:
        return [self.collection(id).info for id in self._folder.current().ids(COLLECTION)]

    def collection(self, id: str) -> Collection:
        """Returns a collection of records, which need not exist until it is written to."""
        return Collection(self._folder, self._collections, id)

    def search_records(
        self,
        text: str = "",
        *,
        collection: str | Iterable[str] | None = None,
        filter: Mapping[str, str | Iterable[str]] | str | Iterable[str] | None = None,
        date: str | None = None,
        explode: bool = True,
        stated_only: bool = False,
        sort: str = "relevance",
        limit: int = limits.SEARCH_PAGE,
        offset: int = 0,
        facet_limit: int = limits.SEARCH_PAGE,
        lang: Languages = None,
        **facets: str | Iterable[str] | None,
    ) -> RecordResults:
        """Finds the records that have every word and pass every filter.

        `filter` gives labels or URIs for any element or facet, as a mapping or as texts like "subject=Rivers". A facet
        may also be an argument of its own, as in `topic="Rivers"`.
        `date` is a year or a range. `sort` is relevance, title, date or -date. `stated_only` leaves out derived values.
        """
        from descant.api import records

        page = {"limit": limit, "offset": offset, "facet_limit": facet_limit}
        return records.search(
            self._snapshot(),
            self._collections,
            text,
            collection,
            records.joined_filters(filter, facets),
            date=date,
            explode=explode,
            stated_only=stated_only,
            sort=sort,
            lang=lang,
            **page,
        )

    def suggest(
        self,
        element: str,
        text: str = "",
        *,
        collection: str | Iterable[str] | None = None,
        institution: str | None = None,
        limit: int = limits.SEARCH_PAGE,
    ) -> Suggestions:
        """Suggests values for a controlled element. `institution` keeps local subjects to that institution's own."""
        from descant.api import records

        return records.suggest(self._snapshot(), self._collections, element, text, collection, institution, limit)

    def query(
        self,
        query: str,
        *,
        format: str | Sequence[str] = ("turtle", "json"),
        vocab: str | Iterable[str] | None = None,
        default_graphs: Iterable[str] = (),
        named_graphs: Iterable[str] = (),
    ) -> QueryResult:
        """Runs SPARQL in a worker process, over every vocabulary unless `vocab` or the graphs say otherwise.

        Of several formats, the first that suits the form of the query is used.
        """
        return self._querying.run(self._folder.current(), query, format, vocab, default_graphs, named_graphs)

    def named_query(
        self,
        name: str,
        parameters: Mapping[str, str] | None = None,
        *,
        format: str | Sequence[str] = ("turtle", "json"),
        vocab: str | Iterable[str] | None = None,
    ) -> QueryResult:
        """Runs one of the queries that come with Descant."""
        return self.query(named_query(name).bind(parameters or {}), format=format, vocab=vocab)

    def graph(self, vocab: str | None = None) -> "rdflib.Graph":
        """Returns one vocabulary, or all, with entailments, as a read-only rdflib graph of the present snapshot."""
        from descant.store.snapshots.rdflib_view import graph_of

        return graph_of(self._folder.current(), vocab)

    @bulk_work()
    def load(
        self,
        id: str,
        *files: SourceLike,
        profile: str | None = None,
        settings: RuleSettings | None = None,
        title: str | None = None,
        language: str | None = None,
        namespace: str | None = None,
        accept_violations: bool = False,
        local_edits: LocalEdits | None = None,
        dry_run: bool = False,
        author: str | None = None,
        message: str | None = None,
        if_version: int | None = None,
        progress: Callable[[str], None] = lambda step: None,
    ) -> LoadResult:
        """Adds a vocabulary, or replaces one, from the files together. Settings left out stay as they were.

        If the files lack edits that were made here, `local_edits` must say whether to keep or discard them.
        A workbook that was exported from the vocabulary does not replace it: what was changed in it is made as an edit.
        """
        from descant.api import round_trip

        check_id(id)
        if not files:
            raise InputError("Name at least one file to load")
        if local_edits not in (None, "keep", "discard"):
            raise InputError(f"local_edits is keep or discard, not {local_edits!r}")
        choose = settings_chooser(profile, settings, title, language, namespace)
        defaults = term_list_defaults(self._folder.current(), id, choose)
        progress("Reading")
        sources = [as_source(file) for file in files_in(files)]
        request = request_for(id, author, message or f"Load {named_briefly(s.name for s in sources)}", if_version)
        request = replace(request, accept_violations=accept_violations, dry_run=dry_run)
        if returned := self._returned_workbook(id, sources):
            outcome, summaries, notes = round_trip.apply_workbook(self._folder, request, returned, choose)
            told: dict[str, Any] = {
                "summaries": summaries,
                "notes": notes[:NOTES_SHOWN],
                "note_count": len(notes),
            }
            return LoadResult(**result_fields(id, outcome) | told)
        reading = read_vocabulary(sources, defaults, packed=True)
        if id in self._folder.current().thesauri:
            round_trip.refuse_unmarked(id, reading)
        choose = remembering_plans(choose, reading, sources)
        # An empty file is most likely a failed export, which must not be able to wipe a vocabulary.
        if not reading.graph.tables:
            raise InputError(f"There is nothing to load in {', '.join(source.name for source in sources)}")
        outcome = actions.load(self._folder, request, sources, reading, choose, local_edits, progress)
        notes = reading.notes
        return LoadResult(
            **result_fields(id, outcome), summaries=reading.summaries, notes=notes[:NOTES_SHOWN], note_count=len(notes)
        )

    def inspect(self, id: str, file: SourceLike) -> Inspection:
        """Shows how `load` would read a file, with the plan that the vocabulary remembers."""
        check_id(id)
        source = as_source(file)
        found = inspection_of(source, term_list_defaults(self._folder.current(), id, lambda same: same))
        if returned := self._returned_workbook(id, [source]):
            # The tree of the table alone is not the one that the edit would leave.
            return replace(found, summaries=[returned.summary], tree=[], doubts=[], notes=[], note_count=0)
        return found

    @bulk_work()
    def delete(
        self, id: str, *, author: str | None = None, message: str | None = None, if_version: int | None = None
    ) -> None:
        """Stops serving a vocabulary or collection. Its history stays, and `rollback` brings it back."""
        actions.delete(self._folder, request_for(id, author, message or "Delete", if_version))

    @bulk_work()
    def diff(self, id: str, old: int | None = None, new: int | None = None) -> Diff:
        """Returns what changed between two versions. `new` defaults to the last, and `old` to the one before it."""
        return comparing.of_versions(self._folder, id, old, new)

    @bulk_work()
    def export(self, id: str, format: str = "turtle", *, inferred: bool = False, version: int | None = None) -> bytes:
        """Exports a vocabulary as `Vocabulary.export` does. An earlier `version` is read from the journal."""
        if version is None:
            return self.vocabulary(id).export(format, inferred=inferred)
        if inferred:
            raise InputError("An earlier version is exported as it was written. Leave out inferred, or version.")
        state = self._folder.earlier(id, version, VOCABULARY)

        def read_graph(entailed: bool) -> Graph:
            stated = state.graph(self._folder.journal)
            return Graphs.of(stated).entailed if entailed else stated

        language = state.base.settings.language if state.base else None
        return export_graph(read_graph, format, False, state.base, language, id, version)

    def proposals(self, id: str) -> "Proposals":
        """Returns a vocabulary's proposals, which are edits that wait for review."""
        from descant.api.proposals import Proposals

        return Proposals(self._folder, self._collections, id)

    def people(self) -> "People":
        """Returns the accounts of those who may write through a server."""
        from descant.people.accounts import People

        return People(self.path)

    def backup(self, target: str | os.PathLike[str]) -> None:
        """Copies the store, as it is now, into a new folder that is itself a store."""
        copying.back_up(self._folder, Path(target))

    def replicate(self, target: str | os.PathLike[str]) -> None:
        """Makes a read-only copy of the store, or brings one up to date while servers read it."""
        copying.replicate(self._folder, Path(target))

    def rebuild(self) -> None:
        """Builds the snapshot again from the journal alone."""
        self._folder.rebuild()

    def verify(self) -> Verification:
        """Reads every file of the store, and says what is damaged and what to do."""
        return verify(self._folder)

    def repair(self, backup: str | os.PathLike[str] | None = None) -> StoreRepair:
        """Mends a damaged store and keeps every sound write. A `backup` supplies damaged files if it can."""
        return repair(self._folder, Path(backup) if backup else None)

    def _returned_workbook(self, id: str, sources: list[Source]) -> Returned | None:
        """Returns the exported workbook among the files, if there is a vocabulary to apply it to."""
        return find_returned(sources) if id in self._folder.current().thesauri else None

    def _snapshot(self) -> Snapshot:
        """Returns the current snapshot, for the other modules of this package."""
        return self._folder.current()
