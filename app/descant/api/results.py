"""What the store's methods return. The same objects are the JSON of the HTTP API and of `--format json`."""

from dataclasses import dataclass, field
from typing import Literal

from descant.records.formats import formats_for
from descant.records.profiles.model import RecordProfile
from descant.records.results import ColumnRole
from descant.store.verification import Verification as Verification
from descant.thesaurus.changes import Change, Diff
from descant.thesaurus.results import Reference
from descant.validation.catalogue import Rule
from descant.validation.findings import Finding
from descant.validation.right_answers import Repair


@dataclass
class VocabularyInfo:
    """A summary of a vocabulary.

    `violations` counts those that were accepted and are still on record. `rules` holds the changes to the profile.
    `graph` is the named graph in SPARQL, and `namespace` is where new URIs are minted.
    """

    id: str
    title: str
    profile: str
    concepts: int
    languages: list[str]
    version: int
    defaultLanguage: str | None
    modified: str
    triples: int
    violations: int
    rules: dict[str, str]
    graph: str
    namespace: str


@dataclass
class VocabularyList:
    vocabularies: list[VocabularyInfo]


@dataclass
class WriteResult:
    """The outcome of a write. `written` is false for a preview and for an edit that changes nothing.

    `findings` are the violations that the write adds, and for an edit the warnings too. `conforms` is false if any of
    them is a violation. `violations` counts all that are on record afterwards. `diff` is null for a first load.
    `records` is set when a collection is rolled back.
    """

    id: str
    version: int
    written: bool
    conforms: bool
    concepts: int
    records: int
    violations: int
    findings: list[Finding]
    diff: Diff | None


@dataclass
class LoadResult(WriteResult):
    """The outcome of a load. `summaries` says how each term list was read.

    `notes` has the first of the `note_count` things that were assumed in them or left out.
    """

    summaries: list[str]
    notes: list[str]
    note_count: int


@dataclass
class EditResult(WriteResult):
    """The outcome of an edit. `added` and `removed` are N-Triples lines, and `created` has the new URIs."""

    added: list[str]
    removed: list[str]
    created: list[str]


@dataclass
class AddResult(EditResult):
    """The outcome of adding a list of terms. `notes` says what was assumed or left out."""

    notes: list[str]


@dataclass
class GenericLink:
    """A link which says that all of the `narrower` kind are of the `broader` kind (ISO 25964-1, 10.2.2.1)."""

    narrower: Reference
    broader: Reference


@dataclass
class Location:
    """Where a URI is described. `dataset` is the id of a vocabulary or a collection, and `key` is a record's ID."""

    kind: Literal["concept", "record"]
    dataset: str
    key: str | None


@dataclass
class Version:
    """One entry of a history.

    `action` is load, import, edit, rollback or delete, or after damage repair or lost.

    `summary` counts concepts by the kind of change. A version that a proposal made has its number in `proposal`, its
    writers in `author`, and whoever accepted it in `reviewer`.
    """

    version: int
    time: str
    author: str
    message: str
    action: str
    files: list[str]
    summary: dict[str, int]
    proposal: int | None = None
    reviewer: str | None = None


@dataclass
class History:
    """The versions of a vocabulary or a collection, newest first."""

    id: str
    versions: list[Version]


@dataclass
class RollbackResult(WriteResult):
    """The outcome of a rollback. `undoes` has the versions after the one that is brought back, newest first."""

    undoes: list[Version]


@dataclass
class ConceptVersion(Version):
    """A version that changed a concept, with those changes."""

    changes: list[Change] = field(default_factory=list)


@dataclass
class ConceptHistory:
    """The versions that changed one concept, newest first. `truncated` says that there are older ones."""

    id: str
    uri: str
    truncated: bool
    versions: list[ConceptVersion]


@dataclass
class RuleList:
    profile: str
    rules: list[Rule]


@dataclass
class Fixed:
    """A repaired file. `format` names the syntax of `content`.

    `made` lists the changes, and `left` the repairable findings that had no one right answer.
    """

    made: list[Repair]
    left: list[Repair]
    format: str
    _content: bytes = field(repr=False)

    @property
    def content(self) -> bytes:
        return self._content


@dataclass
class CollectionInfo:
    id: str
    records: int
    version: int
    modified: str
    violations: int
    graph: str
    profile: str = "in-harmony"


@dataclass
class CollectionList:
    collections: list[CollectionInfo]


@dataclass
class RecordWrite:
    """The outcome of a write to a collection, with the fields of a `WriteResult`.

    `records` is the collection's size afterwards. When one record is written, `findings` has its warnings too.
    """

    collection: str
    version: int
    written: bool
    conforms: bool
    records: int
    violations: int
    findings: list[Finding]


@dataclass
class StoredRecord(RecordWrite):
    id: str
    created: bool


@dataclass
class ProfileWrite(RecordWrite):
    """The outcome of setting a collection's profile. `notes` says what the profile's file has that is not used."""

    profile: str
    notes: list[str]


@dataclass
class TermLink(Reference):
    """A concept that a record's value stands for. `position` is the value's place in its element, counted from 0.

    `whole` is false for a medium that is only one part of a statement such as "violin and piano".
    """

    vocab: str
    element: str
    position: int
    whole: bool


@dataclass
class RefusedRecord:
    """A record that was not imported, and why. In binary MARC and in JSON, `line` is the record's number."""

    id: str | None
    file: str | None
    line: int | None
    reasons: list[str]


@dataclass
class ImportResult(RecordWrite):
    """The outcome of an import. Every record that was `read` is created, updated, unchanged or refused.

    `unmapped` counts the source fields that found no element, and `dropped` the subject terms on a stop list.
    `diff` says what a dry run would change in an existing collection, and is otherwise null. `columns` says how
    tables were read, and `deleted` counts the stored records that were removed since a harvest marks them deleted.
    """

    read: int
    created: int
    updated: int
    unchanged: int
    refused: list[RefusedRecord]
    unmapped: dict[str, int]
    dropped: dict[str, int]
    notices: list[str]
    diff: Diff | None = None
    profile: str = "in-harmony"
    columns: list[ColumnRole] = field(default_factory=list)
    deleted: int = 0


@dataclass
class ElementInfo:
    """An element of a record.

    `parts` are what a value can have beside its text. `aligned` is the property that has it as a plain triple.
    """

    name: str
    label: str
    required: bool
    repeatable: bool
    controlled: bool
    parts: list[str]
    facet: str | None
    aligned: str | None
    vocabularies: list[str]
    datatypes: list[str]
    choices: list[str]


@dataclass
class ElementList:
    """The elements of a record profile, the formats of its exports, and `notes` on its unused parts."""

    elements: list[ElementInfo]
    profile: str
    formats: list[str]
    notes: list[str]

    @classmethod
    def of(cls, profile: RecordProfile) -> "ElementList":
        elements = [
            ElementInfo(
                e.name,
                e.label,
                e.required,
                e.repeatable,
                e.controlled,
                list(e.parts),
                e.facet,
                e.aligned and e.aligned[1:-1],
                list(e.control.named),
                [datatype[1:-1] for datatype in e.datatypes],
                list(e.choices),
            )
            for e in profile.elements.values()
        ]
        return cls(elements, profile.name, formats_for(profile), list(profile.notes))
