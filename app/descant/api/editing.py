"""The methods of `Store` that start a vocabulary, edit it, and go back over its versions."""

import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypedDict, Unpack

from descant import deadlines
from descant.api.arguments import Languages, check_id, listed, listed_ids, page_end, request_for, without_private_parts
from descant.api.loading import RULES_AT_THE_START, settings_chooser
from descant.api.results import (
    AddResult,
    ConceptHistory,
    ConceptVersion,
    EditResult,
    History,
    RollbackResult,
    Version,
    WriteResult,
)
from descant.errors import ConflictError, InputError, NotFoundError
from descant.formats.languages import tag_in_heading
from descant.formats.reading import Reading
from descant.rdf.graph import Graph, bulk_work
from descant.rdf.namespaces import DCT, RDF, SKOS
from descant.rdf.terms import iri, language, literal, plain, resource, to_ntriples
from descant.records.kind import COLLECTION
from descant.store.folder import Folder
from descant.store.journal.entries import VOCABULARY, DatasetSettings, JournalEntry
from descant.store.snapshots.manifest import default_namespace
from descant.store.snapshots.snapshot import Snapshot
from descant.store.writes import actions, reverting
from descant.store.writes.commit import Outcome
from descant.store.writes.timeline import Timeline
from descant.thesaurus import changes, lookup
from descant.thesaurus.editing import dates
from descant.thesaurus.editing.draft import Draft
from descant.validation.settings import RuleSettings

if TYPE_CHECKING:
    from descant.api.drafting import Drafting
    from descant.api.work_list import WorkList


class EditOptions(TypedDict, total=False):
    """The options of `Store.edit`, for the methods that pass them on to it."""

    based_on: int | None
    dry_run: bool
    author: str | None
    message: str | None
    if_version: int | None


class Editing:
    """The part of `Store` that edits. It is a base class only so that it can have a file of its own."""

    _folder: Folder

    def new(
        self,
        id: str,
        *,
        title: str,
        language: Languages,
        namespace: str | None = None,
        description: str | None = None,
        licence: str | None = None,
        profile: str | None = None,
        dry_run: bool = False,
        author: str | None = None,
        message: str | None = None,
    ) -> WriteResult:
        """Starts a vocabulary that has a scheme and no concepts. The first of its languages is the default.

        New URIs are minted in `namespace`, which is also the scheme's URI.
        """
        check_id(id)
        tags, base = _language_tags(language), _as_namespace(namespace or default_namespace(id))
        graph = _scheme_graph(base, title, tags, description, licence)
        choose = settings_chooser(profile, RuleSettings(rules=RULES_AT_THE_START), None, tags[0], base)

        def settings(_: DatasetSettings) -> DatasetSettings:
            if id in self._folder.current().datasets:
                raise ConflictError(f"{id} already exists. Choose another id.")
            return choose(DatasetSettings())

        request = replace(request_for(id, author, message or f"Start {title.strip()}", None), dry_run=dry_run)
        outcome = actions.load(self._folder, request, [], Reading(graph, []), settings, "discard", lambda step: None)
        return WriteResult(**result_fields(id, outcome))

    def drafting(self, id: str) -> "Drafting":
        """Returns what turns a concept's form, or a pasted list, into operations for `edit` or for a proposal."""
        from descant.api.drafting import Drafting

        return Drafting(self._folder.current(), id)

    def edit(
        self,
        id: str,
        operations: Iterable[Mapping[str, Any]],
        *,
        based_on: int | None = None,
        dry_run: bool = False,
        author: str | None = None,
        message: str | None = None,
        if_version: int | None = None,
    ) -> EditResult:
        """Applies all of the operations or none. A preview reports violations, where an edit raises.

        `based_on` is the version that the editor saw. The edit fails if a later version changed the same thing.
        """
        from descant.store.writes.editors import editor_for, refuse_clashes
        from descant.thesaurus.editing.operations import parse

        batch = parse(operations)

        def change(snapshot: Snapshot, draft: Draft) -> list[str]:
            if based_on is not None:
                refuse_clashes(self._folder, snapshot, id, batch, based_on)
            editor = editor_for(self._folder, snapshot, id, draft)
            editor.apply(batch)
            return editor.created

        message = message or ", ".join(dict.fromkeys(op.op for op in batch))
        return amend(self._folder, id, change, dry_run, author, message, if_version)

    def save_concept(
        self, id: str, concept: Mapping[str, Any], was: Mapping[str, Any] | None = None, **options: Unpack[EditOptions]
    ) -> EditResult:
        """Adds a concept, or makes it as its form says, as one version. `Drafting.from_form` describes the forms."""
        operations = self.drafting(id).from_form(concept, was)
        labels = (text["text"] for text in concept.get("texts", ()) if text["kind"] == "prefLabel")
        verb = "Add" if operations and operations[0]["op"] == "create" else "Change"
        return self._edit_if_needed(id, operations, f"{verb} {next(filter(str.strip, labels), 'a concept')}", options)

    def add_terms(
        self,
        id: str,
        text: str,
        *,
        broader: str | None = None,
        scheme: str | None = None,
        language: Languages = None,
        **options: Unpack[EditOptions],
    ) -> AddResult:
        """Adds the terms of a list or an outline, as one version. `Drafting.from_list` describes the text."""
        found = self.drafting(id).from_list(text, broader=broader, scheme=scheme, language=language)
        names = [operation["prefLabel"] for operation in found.operations if operation["op"] == "create"]
        result = self._edit_if_needed(id, found.operations, f"Add {listed(names) or 'labels and notes'}", options)
        return AddResult(**vars(result), notes=found.notes)

    def work_list(self, id: str) -> "WorkList":
        """Returns a vocabulary's findings, to list, mend or dismiss."""
        from descant.api.work_list import WorkList

        return WorkList(self._folder, id)

    @bulk_work()
    def revert(
        self,
        id: str,
        version: int,
        *,
        accept_violations: bool = False,
        dry_run: bool = False,
        author: str | None = None,
        message: str | None = None,
        if_version: int | None = None,
    ) -> WriteResult:
        """Undoes one version and keeps the later ones. Raises ConflictError, with `clashes`, if one is in the way."""
        undone = Timeline(self._folder, self._folder.current(), id).entry(version)
        request = request_for(id, author, message or f"Revert version {version}: {undone.message}", if_version)
        request = replace(request, accept_violations=accept_violations, dry_run=dry_run)
        return WriteResult(**result_fields(id, reverting.revert(self._folder, request, version)))

    @bulk_work()
    def rollback(
        self,
        id: str,
        version: int,
        *,
        accept_violations: bool = False,
        dry_run: bool = False,
        author: str | None = None,
        message: str | None = None,
        if_version: int | None = None,
    ) -> RollbackResult:
        """Makes a new version with the content and settings of an earlier one, which undoes all the versions since."""
        request = request_for(id, author, message or f"Roll back to version {version}", if_version)
        request = replace(request, accept_violations=accept_violations, dry_run=dry_run)
        outcome = actions.rollback(self._folder, request, version)
        later = self._folder.sequences(self._folder.current(), id)[version : outcome.version - outcome.written]
        undoes = [Version(**_version_fields(self._folder.journal.entry(sequence))) for sequence in reversed(later)]
        return RollbackResult(**result_fields(id, outcome), undoes=undoes)

    def history(self, id: str, *, limit: int | None = None, offset: int = 0) -> History:
        """Lists the versions of a vocabulary or collection, newest first, even after its deletion."""
        journal, versions = self._folder.journal, []
        for sequence in self._folder.sequences(self._folder.current(), id)[::-1][offset : page_end(limit, offset)]:
            deadlines.check_time()
            # If the entry's file cannot be opened, reading it will say what is wrong.
            with suppress(OSError):
                deadlines.check_size(journal.entry_path(sequence).stat().st_size)
            versions.append(Version(**_version_fields(journal.entry(sequence))))
        return History(id, versions)

    def concept_history(self, id: str, term: str, *, limit: int | None = None, offset: int = 0) -> ConceptHistory:
        """Lists the versions that changed one concept, newest first. A deleted one, or a group, is named by its URI."""
        snapshot, end = self._folder.current(), page_end(limit, offset)
        timeline, thesaurus = Timeline(self._folder, snapshot, id), snapshot.thesauri[id]
        try:
            uri = lookup.find_one(thesaurus, term)
        except NotFoundError:
            if not re.fullmatch(r"\w[\w+.-]*:\S+", term):
                raise
            uri = plain(iri(term))
        versions = []
        for entry, step, before, after in timeline.passages(resource(uri)):
            diff = changes.compare(before, after, thesaurus.schema, *step, thesaurus.default_language, [resource(uri)])
            if own := [change for change in diff.changes if change.uri == uri]:
                versions.append(ConceptVersion(**_version_fields(entry), changes=own))
            if end is not None and len(versions) > end:
                break
        if not versions:
            lookup.find_one(thesaurus, term)
        return ConceptHistory(id, uri, end is not None and len(versions) > end, versions[offset:end])

    def _edit_if_needed(
        self, id: str, operations: list[dict[str, Any]], message: str, options: EditOptions
    ) -> EditResult:
        """Makes an edit that may have no operations, in which case the result says that nothing was written."""
        if operations:
            return self.edit(id, operations, **options | {"message": options.get("message") or message})
        return amend(self._folder, id, lambda snapshot, draft: [], True, None, message, options.get("if_version"))


def amend(
    folder: Folder,
    id: str,
    change: Callable[[Snapshot, Draft], list[str]],
    dry_run: bool,
    author: str | None,
    message: str,
    if_version: int | None,
) -> EditResult:
    """Commits what `change` does to a draft. That function returns the URIs that it has created."""
    created: list[str] = []

    def noting(snapshot: Snapshot, draft: Draft) -> None:
        created[:] = change(snapshot, draft)

    request = replace(request_for(id, author, message, if_version), dry_run=dry_run)
    outcome = actions.edit(folder, request, noting)
    added, removed = (
        to_ntriples(sorted(each)).split("\n")[:-1] for each in (outcome.change.added, outcome.change.removed)
    )
    return EditResult(**result_fields(id, outcome), added=added, removed=removed, created=created)


def _language_tags(given: Languages) -> list[str]:
    if not (tags := list(dict.fromkeys(map(_as_tag, listed_ids(given))))):
        raise InputError("Give the vocabulary's language, as a tag such as en or en-GB")
    return tags


def _as_tag(text: str) -> str:
    """Takes a language's name for its tag. A name such as English is well formed as a tag, but means nothing."""
    if len(re.split("[-_]", text)[0]) <= 3:
        return language(literal("", re.sub(r"_(?=\w)", "-", text)))
    if not (tag := tag_in_heading(text)):
        raise InputError(f"{text!r} is not a language that Descant knows. Give its tag, such as en or en-GB")
    return tag


def _as_namespace(address: str) -> str:
    return plain(iri(address if address.endswith(("/", "#", ":")) else f"{address}/"))


def _scheme_graph(uri: str, title: str, tags: list[str], description: str | None, licence: str | None) -> Graph:
    from descant.thesaurus.editing.schemes import licence_named

    if not title.strip():
        raise InputError("Give the vocabulary a title")
    scheme = iri(uri)
    triples = [(scheme, RDF.type, SKOS.ConceptScheme), (scheme, DCT.title, literal(title.strip(), tags[0]))]
    triples += [(scheme, DCT.language, literal(tag)) for tag in tags]
    if description and description.strip():
        triples.append((scheme, DCT.description, literal(description.strip(), tags[0])))
    triples += [(scheme, DCT.license, value) for value in licence_named(licence or "")]
    return Graph([*triples, *dates.of_new_scheme(scheme)])


def result_fields(id: str, outcome: Outcome) -> dict[str, Any]:
    return {
        "id": id,
        "version": outcome.version,
        "written": outcome.written,
        "conforms": not outcome.change.verdict.new_violations,
        "concepts": outcome.size if outcome.kind == VOCABULARY else 0,
        "records": outcome.size if outcome.kind == COLLECTION else 0,
        "violations": outcome.change.verdict.on_record.total(),
        "findings": outcome.change.verdict.new,
        "diff": outcome.diff,
    }


def _version_fields(entry: JournalEntry) -> dict[str, Any]:
    told = ("version", "time", "author", "message", "action", "summary", "proposal", "reviewer")
    files = [without_private_parts(name) for name, _ in entry.files]
    return {name: getattr(entry, name) for name in told} | {"files": files}
