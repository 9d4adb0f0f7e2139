"""Reads and writes one collection of catalogue records."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from descant import deadlines, limits
from descant.api.arguments import Languages, check_id, listed, named_briefly, request_for
from descant.api.legacy_media import deriver_for
from descant.api.results import CollectionInfo, ImportResult, RecordWrite, RefusedRecord, StoredRecord, TermLink
from descant.errors import InputError, LimitError, NotFoundError, RefusedError
from descant.formats.sources import Source, SourceLike, as_source, files_in
from descant.rdf.graph import Graph, bulk_work
from descant.rdf.terms import Term, storable
from descant.records import formats as record_files
from descant.records import triples
from descant.records import validation as record_validation
from descant.records import writes as record_writes
from descant.records.elements import PROFILE
from descant.records.formats.intake import Deriver, Intake, Item
from descant.records.kind import COLLECTION, CollectionKind
from descant.records.linking import linker_for
from descant.records.model import Record, tidy
from descant.records.results import UnassignedTerms
from descant.records.writes import Import
from descant.store.folder import Folder
from descant.store.index.sqlite_index import SqliteIndex
from descant.store.snapshots.triplestore import graph_iri
from descant.store.writes.commit import Outcome
from descant.thesaurus.languages import wanted_languages
from descant.validation.engines import engine_named
from descant.validation.findings import Finding, count
from descant.validation.reports import Validation, read_baseline
from descant.validation.settings import RuleSettings

RecordLike = Mapping[str, Any] | Source
"""A record as plain JSON, or a file that holds one record in any format."""


class Collection:
    """A collection of records. It always shows the latest version, and the first write creates it.

    Writes take `author`, `message` and `if_version`, as those of a `Store` do.
    """

    def __init__(self, folder: Folder, kind: CollectionKind, id: str) -> None:
        self._kind = kind
        self._folder = folder
        self._id = id

    @property
    def info(self) -> CollectionInfo:
        dataset = self._folder.current().dataset(self._id, COLLECTION)
        return CollectionInfo(
            dataset.id, dataset.size, dataset.version, dataset.modified, dataset.violations, graph_iri(dataset.id)
        )

    @property
    def settings(self) -> RuleSettings:
        return self._folder.current().dataset(self._id, COLLECTION).base.settings.validation

    def get(self, id: str) -> dict[str, Any]:
        """Returns one record as plain JSON."""
        return self._stored(id)[1].as_json()

    def links(self, id: str, *, lang: Languages = None) -> list[TermLink]:
        """Returns the concepts that a record's terms stand for, in the vocabularies that are loaded now."""
        with deadlines.paused():
            linker, wanted, found = linker_for(self._folder.current()), wanted_languages(lang), []
        for element, values in self._stored(id)[1].items():
            if not element.facet:
                continue
            for position, value in enumerate(values):
                term = element.facet, (value.place_names or [""])[-1], value.uri
                whole = linker.link(*term)
                for vocab, uri in [whole] if whole else linker.links(*term):
                    label = linker.thesaurus(vocab).title(uri, wanted)
                    found.append(TermLink(uri, label, vocab, element.name, position, bool(whole)))
        return found

    @bulk_work()
    def export(self, format: str = "json", *, record: str | None = None, version: int | None = None) -> bytes:
        """Returns every record, or one, as json, mods, csv or RDF. An earlier version is read from the journal."""
        format = record_files.format_named(format)
        if record is not None:
            return record_files.write_records([self._stored(record, version)], format)
        graph = self._graph(version)
        nodes = sorted(triples.records_in(graph))
        return record_files.write_records(
            [(node, triples.from_triples(node, graph.describe)) for node in nodes], format
        )

    @bulk_work()
    def validate(
        self, *, settings: RuleSettings | None = None, baseline: SourceLike | None = None, engine: str | None = None
    ) -> Validation:
        known = read_baseline(as_source(baseline)) if baseline else []
        snapshot = self._folder.current()
        dataset, settings = snapshot.dataset(self._id, COLLECTION), (settings or self.settings).with_profile(PROFILE)
        records = record_validation.records_of(snapshot.indexes[dataset.id].graph(entailed=False))
        found = record_validation.check(records, settings, engine=engine_named(engine))
        report = Validation.of(found, settings.profile, [], dataset.size)
        return report.without(known) if known else report

    def unassigned(self) -> UnassignedTerms:
        """Returns the subject terms that have no element yet, each with a suggestion."""
        from descant.records.search import suggesting

        snapshot = self._folder.current()
        segments = self._kind.cache.segments(snapshot, [snapshot.dataset(self._id, COLLECTION).id])
        return UnassignedTerms(suggesting.unassigned(segments, self._kind.cache.facets(snapshot).linker))

    @bulk_work()
    def import_files(
        self,
        *files: SourceLike,
        institution: str | None = None,
        settings: RuleSettings | None = None,
        accept_violations: bool = False,
        skip_invalid: bool = False,
        dry_run: bool = False,
        author: str | None = None,
        message: str | None = None,
        if_version: int | None = None,
    ) -> ImportResult:
        """Adds the records of files and folders, and replaces those with the same ID.

        A record at fault refuses the whole import, unless `accept_violations` takes it in or `skip_invalid` leaves it
        out. `institution` is for the records that name none.
        """
        check_id(self._id)
        if not files:
            raise InputError("Name at least one file to import")
        if settings:
            settings = settings.with_profile(PROFILE)
            settings.check()
        sources = [as_source(file) for file in files_in(files)]
        intake = record_files.read_records(sources, deriver_for(self._folder.current()))
        unreadable = [RefusedRecord(None, file, line, [reason]) for reason, file, line in intake.unreadable]
        blocked = bool(unreadable) and not (accept_violations or skip_invalid)
        request = request_for(self._id, author, message or f"Import {named_briefly(intake.files)}", if_version)
        request = replace(request, accept_violations=accept_violations, dry_run=dry_run or blocked)
        given = Import(sources, intake, settings, institution, skip_invalid and not accept_violations)
        try:
            outcome, counts = record_writes.import_records(self._folder, request, given)
        except RefusedError as error:
            raise _refusal(unreadable, error.details["findings"]) from None
        if blocked and not dry_run:
            raise _refusal(unreadable, outcome.change.verdict.new_violations)
        result = self._result(outcome)
        return ImportResult(
            **vars(replace(result, conforms=result.conforms and not blocked)),
            read=len(intake.items) + len(unreadable),
            created=counts.created,
            updated=counts.updated,
            unchanged=counts.unchanged,
            refused=unreadable + _by_record(counts.skipped),
            unmapped=_commonest(intake.unmapped),
            dropped=_commonest(intake.dropped),
            notices=[f"{notice.file}: {notice.message}" for notice in intake.notices],
            diff=outcome.diff if dry_run else None,
        )

    def put(
        self,
        record: RecordLike,
        *,
        id: str | None = None,
        only_new: bool = False,
        dry_run: bool = False,
        author: str | None = None,
        message: str | None = None,
        if_version: int | None = None,
    ) -> StoredRecord:
        """Creates a record, or replaces the one with its ID. `id` supplies the ID, or must agree with it."""
        check_id(self._id)
        parsed = _one_record(record, deriver_for(self._folder.current()))
        if id is not None and not parsed["id"]:
            parsed.add("id", id)
        if id is not None and parsed.text("id") != tidy(id):
            raise InputError(f"The record's ID is {parsed.text('id')!r}, not {id!r}")
        request = request_for(self._id, author, message or f"Write {parsed.text('id')}", if_version)
        given = Import([], Intake(items=[Item(parsed, "", None)]), only_new=only_new)
        outcome, counts = record_writes.import_records(self._folder, replace(request, dry_run=dry_run), given)
        return StoredRecord(**vars(self._result(outcome)), id=parsed.text("id"), created=bool(counts.created))

    def delete(
        self, id: str, *, author: str | None = None, message: str | None = None, if_version: int | None = None
    ) -> RecordWrite:
        request = request_for(self._id, author, message or f"Delete {id}", if_version)
        return self._result(record_writes.delete_record(self._folder, request, storable(id)))

    @bulk_work()
    def assign(
        self,
        elements: Mapping[str, str],
        *,
        author: str | None = None,
        message: str | None = None,
        if_version: int | None = None,
    ) -> RecordWrite:
        """Gives each unassigned term its element, or "discard", in every record now and later."""
        if len(elements) > limits.BATCH_OPERATIONS:
            raise LimitError(f"Assign at most {limits.BATCH_OPERATIONS:,} terms at a time")
        decisions = {tidy(text): element for text, element in elements.items()}
        if not decisions or "" in decisions:
            raise InputError("Name each term to assign")
        request = request_for(self._id, author, message or f"Assign {listed(decisions)}", if_version)
        return self._result(record_writes.assign(self._folder, self._kind, request, decisions))

    def _graph(self, version: int | None) -> Graph:
        if version is not None:
            return self._folder.earlier(self._id, version, COLLECTION).graph(self._folder.journal)
        return self._index().graph(entailed=False)

    def _index(self) -> SqliteIndex:
        snapshot = self._folder.current()
        return snapshot.indexes[snapshot.dataset(self._id, COLLECTION).id]

    def _stored(self, id: str, version: int | None = None) -> tuple[Term, Record]:
        describe = self._index().stated if version is None else self._graph(version).describe
        node = triples.record_node(self._id, tidy(id))
        if not triples.is_record(describe(node)):
            raise NotFoundError(f"There is no record {id!r} in {self._id}")
        return node, triples.from_triples(node, describe)

    def _result(self, outcome: Outcome) -> RecordWrite:
        verdict = outcome.change.verdict
        return RecordWrite(
            collection=self._id,
            version=outcome.version,
            written=outcome.written,
            conforms=not verdict.new_violations,
            records=outcome.size,
            violations=verdict.on_record.total(),
            findings=verdict.new,
        )


def _one_record(given: RecordLike, deriver: Deriver) -> Record:
    if not isinstance(given, Source):
        return Record.from_json(given)
    intake = record_files.read_records([given], deriver)
    if intake.unreadable:
        raise InputError(intake.unreadable[0].reason)
    if len(intake.items) != 1:
        raise InputError(f"{given.name} holds {len(intake.items)} records. Send one, or import them.")
    if intake.unmapped:
        raise InputError(f"These have no element, and would be lost: {listed(intake.unmapped)}. Import it instead.")
    return intake.items[0].record


def _refusal(unreadable: list[RefusedRecord], findings: list[Finding]) -> RefusedError:
    refused = unreadable + _by_record(findings)
    message = f"Refused, and nothing was changed: {count(len(refused), 'record')} at fault."
    return RefusedError(message, findings=findings, refused=refused)


def _by_record(findings: Iterable[Finding]) -> list[RefusedRecord]:
    refused: dict[str, RefusedRecord] = {}
    for f in findings:
        refused.setdefault(f.focus, RefusedRecord(triples.key_of(f"<{f.focus}>"), f.file, f.line, [])).reasons.append(
            f.message
        )
    return sorted(refused.values(), key=lambda record: (record.file or "", record.line or 0))


def _commonest(counts: Counter[str]) -> dict[str, int]:
    return dict(sorted(counts.items(), key=lambda item: (-item[1], item[0])))
