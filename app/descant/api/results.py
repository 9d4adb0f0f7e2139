"""What the store's methods return. The same objects are the JSON of the HTTP API and of `--format json`."""

from dataclasses import dataclass, field

from descant.thesaurus.changes import Diff
from descant.validation.catalogue import Rule
from descant.validation.findings import Finding
from descant.validation.repairs import Repair


@dataclass
class VocabularyInfo:
    """`violations` counts those accepted and still on record. `graph` is the named graph in SPARQL.

    `rules` holds the changes to the profile, and `namespace` is where new URIs are minted.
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
    """`written` is false for a preview and for an edit that changes nothing.

    `findings` are the violations that the write adds, and for an edit the warnings too,
    and `conforms` is false if any of them is a violation.
    `violations` counts all that are on record afterwards. `diff` is null for a first load.
    """

    id: str
    version: int
    written: bool
    conforms: bool
    concepts: int
    violations: int
    findings: list[Finding]
    diff: Diff | None


@dataclass
class EditResult(WriteResult):
    """`added` and `removed` are triples as N-Triples lines. `created` has a URI for each create or insert."""

    added: list[str]
    removed: list[str]
    created: list[str]


@dataclass
class Version:
    """`action` is load, edit, rollback or delete. `summary` counts concepts by the kind of change."""

    version: int
    time: str
    author: str
    message: str
    action: str
    files: list[str]
    summary: dict[str, int]


@dataclass
class History:
    """Newest first."""

    id: str
    versions: list[Version]


@dataclass
class RuleList:
    profile: str
    rules: list[Rule]


@dataclass
class Fixed:
    """`made` lists the changes, and `left` the repairable findings that had no one right answer."""

    made: list[Repair]
    left: list[Repair]
    _content: bytes = field(repr=False)

    @property
    def content(self) -> bytes:
        return self._content
