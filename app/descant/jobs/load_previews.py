"""Works out what loading some files would change, in a worker, and returns only as much as a page shows."""

from dataclasses import dataclass, field, replace
from typing import Any

from descant.api.results import RefusedRecord
from descant.api.store import Store
from descant.formats.sources import Source
from descant.thesaurus.changes import Change, Diff
from descant.validation.findings import Finding

_SHOWN = 50


@dataclass
class LoadPreview:
    """What a load or an import would do. `before` and `after` count concepts or records.

    `changes`, `violations` and `unreadable` are the first few, each followed by the number of them all.
    `summaries` says how each term list was read.
    """

    before: int
    after: int
    replaces: bool
    conforms: bool
    counts: dict[str, int]
    changes: list[Change]
    change_count: int
    violations: list[Finding]
    violation_count: int
    unreadable: list[RefusedRecord]
    unreadable_count: int
    summaries: list[str] = field(default_factory=list)
    written: bool = False

    @property
    def removed(self) -> int:
        return self.counts.get("removed", 0)

    @property
    def removes_most(self) -> bool:
        return self.removed > self.before / 2


def preview_load(store: Store, id: str, *files: Source, **options: Any) -> LoadPreview:
    result = store.load(id, *files, dry_run=True, **options)
    before = store.vocabulary(id).info.concepts
    preview = _preview(before, result.concepts, True, result.conforms, result.diff, result.findings, [])
    return replace(preview, summaries=result.summaries)


def preview_import(store: Store, id: str, *files: Source, **options: Any) -> LoadPreview:
    result = store.collection(id).import_files(*files, dry_run=True, **options)
    before, unreadable = store.collection(id).info.records, [each for each in result.refused if each.id is None]
    replaces = bool(result.diff and any(change.kind != "added" for change in result.diff.changes))
    return _preview(before, result.records, replaces, result.conforms, result.diff, result.findings, unreadable)


def _preview(
    before: int,
    after: int,
    replaces: bool,
    conforms: bool,
    diff: Diff | None,
    findings: list[Finding],
    unreadable: list[RefusedRecord],
) -> LoadPreview:
    # What would be lost comes first, since only the first few are shown.
    changes = sorted(
        diff.changes if diff else [], key=lambda change: (change.kind != "removed", change.kind == "added")
    )
    violations = [finding for finding in findings if finding.severity == "violation"]
    return LoadPreview(
        before=before,
        after=after,
        replaces=replaces,
        conforms=conforms,
        counts=diff.counts if diff else {},
        changes=changes[:_SHOWN],
        change_count=len(changes),
        violations=violations[:_SHOWN],
        violation_count=len(violations),
        unreadable=unreadable[:_SHOWN],
        unreadable_count=len(unreadable),
    )
