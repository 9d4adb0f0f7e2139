"""Reads and writes one collection of catalogue records."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any

from descant import deadlines, limits
from descant.api.arguments import Languages, check_id, listed, named_briefly, request_for
from descant.api.legacy_media import deriver_for
from descant.api.results import (
    CollectionInfo,
    ElementList,
    ImportResult,
    ProfileWrite,
    RecordWrite,
    RefusedRecord,
    StoredRecord,
    TermLink,
)
from descant.errors import InputError, LimitError, NotFoundError, RefusedError
from descant.formats.sources import Source, SourceLike, as_source, files_in
from descant.rdf.graph import Graph, bulk_work
from descant.rdf.terms import Term, storable
from descant.records import datatypes, profiles, triples
from descant.records import formats as record_files
from descant.records import validation as record_validation
from descant.records import writes as record_writes
from descant.records.formats.intake import Deriver, Intake, Item
from descant.records.kind import COLLECTION, CollectionKind
from descant.records.linking import Linker, give_uris, linker_for
from descant.records.model import Record, tidy
from descant.records.profiles.model import ID, RecordProfile
from descant.records.results import UnassignedTerms
from descant.records.term_checks import TermChecks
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
            dataset.id,
            dataset.size,
            dataset.version,
            dataset.modified,
            dataset.violations,
            graph_iri(dataset.id),
            self._profile().name,
        )

    @property
    def settings(self) -> RuleSettings:
        return self._folder.current().dataset(self._id, COLLECTION).base.settings.validation

    def elements(self) -> ElementList:
        """Returns the elements of the collection's profile."""
        self._index()
        return ElementList.of(self._profile())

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
                term = element.control, (value.place_names or [""])[-1], value.uri
                whole = linker.link(*term)
                for vocab, uri in [whole] if whole else linker.links(*term):
                    label = linker.thesaurus(vocab).title(uri, wanted)
                    found.append(TermLink(uri, label, vocab, element.name, position, bool(whole)))
        return found

    @bulk_work()
    def export(self, format: str = "json", *, record: str | None = None, version: int | None = None) -> bytes:
        """Returns every record, or one, as json, mods, oai_dc, csv or RDF. The journal gives an earlier version."""
        format = record_files.format_named(format)
        modified = self.info.modified if version is None else datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
        if record is not None:
            node, found = self._stored(record, version)
            return record_files.write_records([(node, found)], format, found.profile, modified, alone=True)
        graph = self._graph(version)
        profile = triples.profile_of(triples.collection_node(self._id), graph.describe)
        nodes = sorted(triples.records_in(graph))
        records = [(node, triples.from_triples(node, graph.describe, profile)) for node in nodes]
        return record_files.write_records(records, format, profile, modified)

    @bulk_work()
    def validate(
        self, *, settings: RuleSettings | None = None, baseline: SourceLike | None = None, engine: str | None = None
    ) -> Validation:
        known = read_baseline(as_source(baseline)) if baseline else []
        snapshot = self._folder.current()
        dataset, profile = snapshot.dataset(self._id, COLLECTION), self._profile()
        settings = (settings or self.settings).with_profile(profile.rules)
        records = record_validation.records_of(snapshot.indexes[dataset.id].graph(entailed=False))
        found = record_validation.check(records, settings, profile, linker_for(snapshot), engine=engine_named(engine))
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
        profile: SourceLike | None = None,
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
        out. `institution` is for the records that name none. `profile` is in-harmony, dublin-core, or a file of SHACL
        or DCTAP. The collection keeps it, so later imports need none.
        """
        check_id(self._id)
        if not files:
            raise InputError("Name at least one file to import")
        chosen = profiles.profile_given(profile) if profile else self._profile(settings.profile if settings else None)
        if settings:
            settings = settings.with_profile(chosen.rules)
            settings.check()
        sources = [as_source(file) for file in files_in(files)]
        snapshot = self._folder.current()
        columns = record_writes.remembered_columns(self._id, self._index().stated) if self._exists() else {}
        deriver = deriver_for(snapshot)
        intake = record_files.read_records(sources, deriver, chosen, columns)
        give_uris((item.record for item in intake.items), linker_for(snapshot))
        notices = [
            *deriver.notices,
            *(f"{chosen.name}: {note}" for note in chosen.notes if profile),
            *_about_terms(intake, linker_for(snapshot)),
        ]
        read = len(intake.items) + len(unreadable := _unreadable(intake))
        blocked = bool(unreadable) and not (accept_violations or skip_invalid)
        request = request_for(self._id, author, message or f"Import {named_briefly(intake.files)}", if_version)
        request = replace(request, accept_violations=accept_violations, dry_run=dry_run or blocked)
        given = Import(
            sources, intake, settings, institution, skip_invalid and not accept_violations, sets_profile=bool(profile)
        )
        try:
            outcome, counts = record_writes.import_records(self._folder, request, given)
        except RefusedError as error:
            raise _refusal(unreadable, error.details["findings"]) from None
        if blocked and not dry_run:
            raise _refusal(unreadable, outcome.change.verdict.new_violations)
        result = self._result(outcome)
        # A dry run counts the records that would refuse the import as refused, and as nothing else.
        faults = [] if accept_violations else outcome.change.verdict.new_violations
        at_fault = Counter(counts.replacing[focus] for focus in {f.focus for f in faults} & counts.replacing.keys())
        return ImportResult(
            **vars(replace(result, conforms=result.conforms and not blocked)),
            read=read,
            created=counts.created - at_fault[False],
            updated=counts.updated - at_fault[True],
            unchanged=counts.unchanged,
            refused=unreadable + _by_record([*counts.skipped, *(f for f in faults if f.focus in counts.replacing)]),
            unmapped=_commonest(intake.unmapped),
            dropped=_commonest(intake.dropped),
            notices=[f"{notice.file}: {notice.message}" for notice in intake.notices] + notices,
            diff=outcome.diff if dry_run else None,
            profile=chosen.name,
            columns=intake.columns,
            deleted=counts.deleted,
        )

    @bulk_work()
    def set_profile(
        self,
        profile: SourceLike,
        *,
        accept_violations: bool = False,
        dry_run: bool = False,
        author: str | None = None,
        message: str | None = None,
        if_version: int | None = None,
    ) -> ProfileWrite:
        """Gives the collection a built-in profile or a file's, and creates the collection if need be.

        It is refused if a record has a value that the new profile has no element for, or if it would add a violation.
        """
        check_id(self._id)
        chosen = profiles.profile_given(profile)
        request = request_for(self._id, author, message or f"Use the profile {chosen.name}", if_version)
        request = replace(request, accept_violations=accept_violations, dry_run=dry_run)
        columns = record_writes.remembered_columns(self._id, self._index().stated) if self._exists() else {}
        given = Import([], Intake(profile=chosen, remembered=columns), sets_profile=True)
        outcome, _ = record_writes.import_records(self._folder, request, given)
        return ProfileWrite(**vars(self._result(outcome)), profile=chosen.name, notes=list(chosen.notes))

    def put(
        self,
        record: RecordLike,
        *,
        id: str | None = None,
        only_new: bool = False,
        profile: str | None = None,
        dry_run: bool = False,
        author: str | None = None,
        message: str | None = None,
        if_version: int | None = None,
    ) -> StoredRecord:
        """Creates a record, or replaces the one with its ID. `id` supplies the ID, or must agree with it.

        `profile` names a built-in profile, for a collection that this write creates.
        """
        check_id(self._id)
        chosen = self._profile(profiles.built_in(profile).name if profile else None)
        if profile and profile != chosen.name:
            raise InputError(f"{self._id} has the profile {chosen.name}, and not {profile}")
        parsed = _one_record(record, deriver_for(self._folder.current()), chosen, id)
        give_uris([parsed], linker_for(self._folder.current()))
        if id is not None and parsed.text("id") != tidy(id):
            raise InputError(f"The record's ID is {parsed.text('id')!r}, not {id!r}")
        request = request_for(self._id, author, message or f"Write {parsed.text('id')}", if_version)
        given = Import([], Intake(items=[Item(parsed, "", None)], profile=chosen), only_new=only_new)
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

    def _exists(self) -> bool:
        return self._folder.current().manifest.kinds.get(self._id) == COLLECTION

    def _profile(self, if_new: str | None = None) -> RecordProfile:
        """Returns the collection's profile. One that does not exist yet has the built-in one named, or the default."""
        if self._exists():
            return triples.profile_of(triples.collection_node(self._id), self._index().stated)
        return profiles.built_in(if_new) if if_new in profiles.BUILT_IN else profiles.default_profile()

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
        return node, triples.from_triples(node, describe, triples.profile_of(node, describe))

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


def _one_record(given: RecordLike, deriver: Deriver, profile: RecordProfile, id: str | None) -> Record:
    record = _in_file(given, deriver, profile) if isinstance(given, Source) else Record.from_json(given, profile)
    # An ID that only repeats an identifier may have been filled in from it, and gives way to the one that is asked for.
    identifiers = [value.shown for value in record[profile.identifier.name]] if profile.identifier else []
    if id is not None and isinstance(given, Source) and record.text(ID) in identifiers:
        record.pop(ID)
    if id is not None and not record[ID]:
        record.add(ID, id)
    datatypes.settle(record)
    return record


def _in_file(given: Source, deriver: Deriver, profile: RecordProfile) -> Record:
    intake = record_files.read_records([given], deriver, profile)
    if intake.unreadable:
        raise InputError(intake.unreadable[0].reason)
    if len(intake.items) != 1:
        raise InputError(f"{given.name} holds {len(intake.items)} records. Send one, or import them.")
    if intake.unmapped:
        raise InputError(f"These have no element, and would be lost: {listed(intake.unmapped)}. Import it instead.")
    return intake.items[0].record


def _unreadable(intake: Intake) -> list[RefusedRecord]:
    return [RefusedRecord(None, file, line, [reason]) for reason, file, line in intake.unreadable]


def _about_terms(intake: Intake, linker: Linker) -> Iterator[str]:
    """Yields a notice for each vocabulary that the profile names, if it is missing or finds fault with some terms."""
    checks = TermChecks(intake.profile, linker)
    yield from checks.unloaded()
    for element in (each for each in checks.elements if each.control.named):
        terms = {(value.text, value.uri) for item in intake.items for value in item.record[element.name]}
        if faults := sum(not checks.is_sound(element, *term) for term in terms):
            yield (
                f"{element.name}: {faults:,} of {count(len(terms), 'term')} are unknown, variant or deprecated in its "
                "vocabulary. Validate the collection to see what to use."
            )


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
